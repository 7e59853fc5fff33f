// Cuts a word into morphemes, with a trigram model of their tags (Wartena 2019, HanTa).
// metis/taggers/hanta_tables.py writes the table, and says what its rows hold.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "packed_table.hh"

namespace metis::analysers {

// The model's own numbers. A word's tag is the negative of the last state of its morphemes.
constexpr int kNoTag = 0, kStartTag = 1, kEndTag = 2;

struct Morpheme {
  int end, tag;
};

struct MorphemeCut {
  int tag;       // of the whole word
  double score;  // the natural logarithm of P(word, tag)
  SmallVector<Morpheme, 4> morphemes;
};

using MorphemeCuts = std::vector<MorphemeCut>;

class MorphemeModel {
 public:
  MorphemeModel(const py::buffer& table, const py::dict& facts);

  // The best for each tag, best first. With `guess`, the first morpheme may be a new one.
  MorphemeCuts cuts(LetterView word, bool guess) const;
  // Of a word of the training text.
  MorphemeCuts stored_cuts(LetterView word) const;
  // Of the first `count` morphemes, as a word of that class.
  Letters lemma(LetterView word, const MorphemeCut& cut, std::size_t count, LetterView tag) const;

  PackedRow noun(LetterView form) const { return table_.find(KeyHash(U"n") + form); }
  const Letters& name(int tag) const { return names_.at(tag); }
  const std::unordered_map<int, Letters>& names() const { return names_; }

 private:
  struct Scored {
    int tag;
    double score;
  };
  using Tags = SmallVector<Scored, 16>;
  struct OpenTag {
    int tag;
    std::vector<double> by_length;
  };
  struct Path;
  class Lattice;

  Tags guesses(LetterView word, std::size_t length) const;
  const std::vector<Scored>& following(int first, int second) const;

  PackedTable table_;
  std::unordered_map<int, Letters> names_;
  std::unordered_map<std::int64_t, std::vector<Scored>> following_;  // sorted by tag
  std::vector<OpenTag> open_tags_;
  std::unordered_map<Letters, std::vector<int>> inflections_;
};

}  // namespace metis::analysers
