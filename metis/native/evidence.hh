// The features of a sense: what the dictionaries and the corpus say for it, out of context.
#pragma once

#include <optional>

#include "target_words.hh"

namespace metis {

// One sense in one spelling.
struct WeighedSense {
  py::handle option;  // the meaning keeps it alive
  TargetPtr target;   // null for a word that is copied
  SenseKey key;
  double score;
  Features features;
};

struct Weighed {
  double best;                       // of the senses that may be left out
  std::vector<WeighedSense> senses;  // best first
};

class Evidence {
 public:
  // A sense whose features put it more than `margin` behind the best is left out: the models
  // could hardly make up for that, and making its words is most of the cost of a new word.
  Evidence(TargetWords& words, std::vector<double> weights, double margin);

  Weighed weigh(py::handle meaning, bool is_function_word) const;

 private:
  using LetterPairs = SmallVector<std::uint16_t, 32>;
  LetterPairs letter_pairs(py::handle word) const;
  double add(Features& features, int feature, double value) const;

  TargetWords& words_;
  std::vector<double> weights_;
  double margin_;
  std::string copied_, glossary_;  // origins
  int share_, function_share_, imported_, imported_phrase_, phrase_, long_phrase_, copied_name_,
      dropped_, agreement_, cognate_, frequency_, spelling_variant_;
};

}  // namespace metis
