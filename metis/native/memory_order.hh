// A small network that says which source word is translated next, given those that are done, and
// whether a word is left without a translation. It sees the order of the dictionary engine's draft.
#pragma once

#include <bitset>

#include "memory_arrays.hh"

namespace metis::memory {

constexpr int kMostRevisedWords = 256;
using Coverage = std::bitset<kMostRevisedWords>;

class OrderNetwork {
 public:
  static constexpr int kWidth = 32;
  using Row = Vector<kWidth>;

  struct Source {
    std::vector<int> ranks, drafted;  // each word's place in the draft, and the reverse
    std::vector<int> marks;           // punctuation marks before each word
    std::vector<Row> from, to, due;   // `from` has one more, for the start
  };
  static constexpr int kSituations = 7;
  struct Move {
    int to;
    float score;  // log10 probability
    std::array<int, kSituations> rows;
  };

  OrderNetwork(const Row* rows, int clue_count) : rows_(rows), own_(clue_count * kSlots) {}

  Source read(const std::vector<Clues>& words, std::vector<int> ranks, const std::uint8_t* flags) const;
  // The words that may follow `last`, which is -1 at the start. The first is the one that is due in
  // the draft. `wanted` is among them unless it is -1.
  void moves(const Source& source, const Coverage& done, int last, int wanted, std::vector<Move>& found) const;
  // log10 odds that the word has no translation.
  float looseness(const Source& source, int at) const {
    return kLog10OfE * loose_layer(source, at).dot(rows_[own_ + kLooseOutput]);
  }

 private:
  friend class OrderTrainer;
  static constexpr int kReach = 2, kWindow = 2 * kReach + 1;
  static constexpr int kFromSlot = 0, kToSlot = kWindow, kDueSlot = 2 * kWindow, kSlots = kDueSlot + 1;
  static constexpr int kValues = 15;  // of a situation
  enum { kOutput, kLooseOutput, kLooseBias, kFirstSituation, kOwnRows = kFirstSituation + kSituations * kValues };

  Row layer(const Source& source, int last, int due, const Move& move) const;
  Row loose_layer(const Source& source, int at) const;

  const Row* rows_;
  int own_;  // the first row that is no clue's
};

py::bytes train_order_network(const py::dict& arrays, int clue_count, int passes);

}  // namespace metis::memory
