// What the target language's generator and models say of a sense's words, remembered. The
// questions go to metis/graph/target_words.py.
#pragma once

#include <forward_list>

#include "ranker.hh"
#include "recent_cache.hh"

namespace metis {

// Target words as the search needs them.
struct Phrase {
  py::object words;
  Words compiled;
  SmallVector<std::uint16_t, 4> counted;  // features, each worth 1
  Guess guess;
};
using Phrases = SmallVector<Phrase, 1>;

// One spelling of a sense's words, as the dictionaries have it.
struct Target {
  py::object text;
  bool has_frequency = false, has_spellings = false;
  float frequency = 0;
  SmallVector<std::shared_ptr<Target>, 1> spellings = {};
  std::forward_list<std::pair<std::uint64_t, Phrases>> forms = {};
};
using TargetPtr = std::shared_ptr<Target>;

class TargetWords {
 public:
  TargetWords(const Ranker& ranker, py::object source, std::size_t capacity);

  int feature(const char* name) const { return source.attr("features")[name].cast<int>(); }
  TargetPtr target(py::handle text);
  float log_frequency(Target& target);
  const SmallVector<TargetPtr, 1>& spellings(Target& target);
  // Valid as long as the target is.
  const Phrases& phrases(Target& target, py::handle pos, py::handle form, py::handle facts);
  Phrase literal(py::handle text, py::handle pos);
  Phrase compiled(py::object words);

  const Ranker& ranker;
  const py::object source;

 private:
  struct Known {
    Word word;
    bool is_spoken, is_unknown, is_unspoken;
  };
  Known look_up(py::handle word) const;

  py::object phrases_, model_keys_;
  std::vector<py::object> kinds_;
  int word_model_ = -1, speech_model_ = -1;
  py::str speech_ = "speech";
  int words_, punctuation_, unknown_words_, unspoken_words_;  // features
  RecentCache<TargetPtr> targets_;
  RecentCache<Known> known_;
};

}  // namespace metis
