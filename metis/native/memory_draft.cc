#include "memory_draft.hh"

#include <algorithm>
#include <stdexcept>

#include "transitions.hh"

namespace metis::memory {

Draft::Draft(const Graph& graph, const std::vector<std::pair<int, int>>& steps, int length, bool has_suffixes)
    : graph(graph), ranks(length, -1), wordings(length) {
  for (auto [id, option] : steps) {
    if (id < 0 || id >= graph.size()) throw std::out_of_range("no such node");
    const Node& node = graph[id];
    if (option >= 0) leaves.push_back({id, &node.bag->options.at(option)});
    else if (node.label >= 0) rules.emplace_back(node.label, node.start, node.end);
  }
  const auto same_span = [&](int one, int other) {
    const Node &a = graph[leaves[one].node], &b = graph[leaves[other].node];
    return a.start == b.start && a.end == b.end;
  };
  for (int own = 0; own < static_cast<int>(leaves.size()); ++own) {
    if (!graph[leaves[own].node].covers) continue;
    int first = 0;
    if (!parts.empty()) {
      const int before = parts.back().own;
      first = has_suffixes ? own : before + 1;
      while (has_suffixes && first - 1 > before && same_span(first - 1, own)) --first;
      while (!has_suffixes && first < own && same_span(first, before)) ++first;
      parts.back().last = first;
    }
    parts.push_back({first, own, static_cast<int>(leaves.size())});
  }
  int rank = 0;
  for (const Part& part : parts) {
    std::uint64_t hash = 1;
    for (int leaf = part.first; leaf < part.last; ++leaf) {
      for (const Word& word : leaves[leaf].option->words) hash = mix(hash, word.hash);
    }
    const Node& node = graph[leaves[part.own].node];
    for (int at = node.start; at < node.end; ++at) {
      ranks.at(at) = rank++;
      wordings[at] = static_cast<std::uint32_t>(mix(hash, at == node.start)) | 1;
    }
  }
  if (rank != length || std::count(ranks.begin(), ranks.end(), -1)) {
    throw std::invalid_argument("a draft must cover each word once");
  }
}

bool Draft::has_any(int model, const std::vector<WordIndex>& indices) const {
  for (const Step& leaf : leaves) {
    for (const Word& word : leaf.option->words) {
      if (std::count(indices.begin(), indices.end(), word.indices.at(model))) return true;
    }
  }
  return false;
}

}  // namespace metis::memory
