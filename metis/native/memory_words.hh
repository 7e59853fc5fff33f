// A small network that says how much likelier a target word is in its context than it is in general
// for the source word that it goes with. The context is the source words around that one, and the
// target words before (after Devlin et al. 2014).
#pragma once

#include "memory_arrays.hh"

namespace metis::memory {

class WordNetwork {
 public:
  static constexpr int kWidth = 64;
  static constexpr int kHistory = 3;
  using Row = Vector<kWidth>;

  // Words are the indices of the memory's n-gram model. An anchor is a source position.
  struct History {
    std::array<int, kHistory> words{};
    int anchor = -1;

    void push(int word, int own_anchor) {
      std::copy_backward(words.begin(), words.end() - 1, words.end());
      words[0] = word;
      anchor = own_anchor;
    }
  };
  // What the source sentence adds to the hidden layer: as the anchor, and as the one before it.
  struct Source {
    std::vector<Row> anchored, left;
  };

  WordNetwork(const Row* rows, int clue_count) : rows_(rows), clue_count_(clue_count) {}

  Source read(const std::vector<Clues>& words) const;
  // A log10 ratio.
  float score(const Source& source, const History& history, int word, int anchor) const {
    if (!word) return 0;
    Row layer = hidden(source, history, anchor);
    layer.rectify();
    return kLog10OfE * layer.dot(rows_[word_row(word, kHistory)]);
  }

 private:
  friend class WordTrainer;
  static constexpr int kReach = 3;
  static constexpr int kLeftSlot = 2 * kReach + 1, kTopicSlot = kLeftSlot + 1, kSlots = kTopicSlot + 1;
  enum { kFirstWord, kSameAnchor, kOtherAnchor, kSteps };

  int step_row(const History& history, int anchor) const {
    const int step = history.anchor < 0 ? kFirstWord : history.anchor == anchor ? kSameAnchor : kOtherAnchor;
    return clue_count_ * kSlots + step;
  }
  // One for each place in the history, and then the output's.
  int word_row(int word, int place) const {
    return clue_count_ * kSlots + kSteps + word * (kHistory + 1) + place;
  }
  static bool has_moved(const History& history, int anchor) {
    return history.anchor >= 0 && history.anchor != anchor;
  }
  Row hidden(const Source& source, const History& history, int anchor) const {
    Row layer = source.anchored[anchor];
    layer += rows_[step_row(history, anchor)];
    if (has_moved(history, anchor)) layer += source.left[history.anchor];
    for (int place = 0; place < kHistory; ++place) layer += rows_[word_row(history.words[place], place)];
    return layer;
  }

  const Row* rows_;
  int clue_count_;
};

py::bytes train_word_network(const py::dict& arrays, int clue_count, int passes);

}  // namespace metis::memory
