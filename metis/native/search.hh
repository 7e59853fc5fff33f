// Beam search through an AND/OR graph.
#pragma once

#include <vector>

#include "ranker.hh"

namespace metis {

struct Step {
  int node;
  const Option* option;  // null at an AND node
};

struct Path {
  double score;
  std::vector<Step> steps;
};

// Up to `count` paths with different words, best first. Exact if the pruning never bites.
// `begin` and `end` say whether the graph starts and ends a sentence. Touches no Python object.
std::vector<Path> search(const Ranker& ranker, const Graph& graph, int count, bool begin, bool end);

}  // namespace metis
