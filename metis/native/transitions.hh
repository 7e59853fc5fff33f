// The n-gram models as automata with numbered states, for one search. Hypotheses ask the same
// questions again and again, and an answer from this small table costs far less than one from a
// model that does not fit in the processor's cache.
#pragma once

#include <cstdint>
#include <vector>

#include "ranker.hh"
#include "recent_cache.hh"

namespace metis {

class Transitions {
 public:
  // Forgets all states, but keeps the memory.
  void reset(const Ranker& ranker) {
    ranker_ = &ranker;
    states_.clear();
    hashes_.clear();
    ++generation_;
  }

  int start(int model, bool of_sentence) {
    return add(model, ranker_->models[model]->start(of_sentence));
  }
  // Equal for equal states of one model.
  std::uint64_t hash(int state) const { return hashes_[state]; }

  // For a call of `score` that will come soon.
  void prefetch(int model, const Words& words, int state) const {
    if (words.empty() || words[0].indices[model] == kSkipped) return;
    const WordIndex index = words[0].indices[model];
    const std::uint64_t key = key_of(state, index);
    if (table_[key % kEntries].key != key) ranker_->models[model]->prefetch(states_[state], index);
  }

  // log10 probability of the words; moves the state past them.
  float score(int model, const Words& words, int& state) {
    float total = 0;
    for (const Word& word : words) {
      const WordIndex index = word.indices[model];
      if (index == kSkipped) continue;
      const std::uint64_t key = key_of(state, index);
      Entry& entry = table_[key % kEntries];
      if (entry.key != key) {
        ModelState next;
        const float score = ranker_->models[model]->score(states_[state], index, next);
        entry = {key, score, add(model, next)};
      }
      total += entry.score;
      state = entry.next;
    }
    return total;
  }

  float score_end(int model, int state) const { return ranker_->score_end(model, states_[state]); }

 private:
  static constexpr std::size_t kEntries = 1 << 12;
  struct Entry {
    std::uint64_t key;
    float score;
    int next;
  };

  std::uint64_t key_of(int state, WordIndex index) const {
    return mix(hashes_[state], generation_ << 32 | index);
  }

  int add(int model, const ModelState& state) {
    std::uint64_t hash = mix(model + 1, 0);
    for (int i = 0; i < state.length; ++i) hash = mix(hash, state.words[i]);
    states_.push_back(state);
    hashes_.push_back(mix(hash, state.length));
    return static_cast<int>(states_.size()) - 1;
  }

  const Ranker* ranker_ = nullptr;
  std::vector<Entry> table_ = std::vector<Entry>(kEntries);
  std::vector<ModelState> states_;
  std::vector<std::uint64_t> hashes_;
  std::uint64_t generation_ = 0;
};

}  // namespace metis
