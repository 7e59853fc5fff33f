// The dictionary engine's best path, cut into parts that a revision may keep, move or replace.
#pragma once

#include "search.hh"

namespace metis::memory {

struct Draft {
  // A leaf that translates source words, with the words that rules wrote beside it.
  struct Part {
    int first, own, last;  // into `leaves`; `last` is exclusive
  };

  // `steps` are those of `Ranker.best_steps`. Inserted words go with the leaf after them, or in a
  // language that `has_suffixes` with the one before.
  Draft(const Graph& graph, const std::vector<std::pair<int, int>>& steps, int length, bool has_suffixes);

  bool has_any(int model, const std::vector<WordIndex>& indices) const;

  const Graph& graph;
  std::vector<Step> leaves;
  std::vector<Part> parts;
  std::vector<int> ranks;              // each source word's place in the draft's order
  std::vector<std::uint32_t> wordings;  // and a hash of what it became
  std::vector<std::tuple<int, int, int>> rules;  // label, start and end
};

}  // namespace metis::memory
