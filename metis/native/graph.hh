// The AND/OR graph of a sentence: every path through it is a translation (Carl et al. 2008, §6.4).
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "bindings.hh"
#include "ngram_model.hh"

namespace metis {

constexpr int kMaxModels = 5;
constexpr WordIndex kSkipped = ~WordIndex{0};  // a word that a model does not see
constexpr int kNoNode = -1;

using Features = std::vector<std::pair<int, float>>;

using SenseKey = std::uint64_t;  // 0 for words that are no sense of their unit
inline SenseKey sense_key(std::string_view target) {
  return std::hash<std::string_view>()(target) | 1;
}

// A feature that one occurrence of a unit adds to the options of one sense. Bags are shared
// between sentences, so what depends on the context cannot be in them.
struct SenseFeature {
  SenseKey sense;
  int feature;
  float value;
};
using SenseFeatures = std::vector<SenseFeature>;

struct Word {
  std::array<WordIndex, kMaxModels> indices;
  std::uint64_t hash;  // of the written form: paths with equal forms are one translation
};

struct Option {
  std::vector<Word> words;
  Features features;
  float score;        // of the features
  float later_guess;  // what all models but the first say of the words out of context
  float guess;        // score, and all models out of context
  std::vector<py::object> choices;  // what Python knows of it: one for each bag joined in it
  SenseKey sense = 0;
};

// The options of one leaf, best guess first. Made by one Ranker, and shared between graphs.
struct Bag {
  std::vector<Option> options;
};
using BagPtr = std::shared_ptr<Bag>;

enum class NodeKind { kLeaf, kAnd, kOr };

struct Node {
  NodeKind kind;
  std::vector<int> children;
  Features features;
  BagPtr bag;
  int start = 0, end = 0;  // source tokens
  bool covers = false;     // a leaf that translates its tokens, rather than being added for them
  int label = -1;          // the rule or proposal that made an AND node
  double work = 1;         // leaves that a search visits, at most
  std::shared_ptr<const SenseFeatures> by_sense = {};  // of a leaf, if it has any
};

// Children come before their parents, so the graph has no cycle.
class Graph {
 public:
  int add_leaf(BagPtr bag, int start, int end, bool covers, Features features);
  int add_and(std::vector<int> children, Features features = {}, int label = -1, int start = 0,
              int end = 0);
  int add_or(std::vector<int> children);

  const Node& operator[](int id) const { return nodes_[id]; }
  Node& operator[](int id) { return nodes_[id]; }
  void reserve(std::size_t nodes) { nodes_.reserve(nodes); }
  int size() const { return static_cast<int>(nodes_.size()); }

  int root = kNoNode;

 private:
  int add(Node node);

  std::vector<Node> nodes_;
};

}  // namespace metis
