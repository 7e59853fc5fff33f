// The AND/OR graph of a sentence: every path through it is a translation (Carl et al. 2008, §6.4).
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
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

using Features = SmallVector<std::pair<int, float>, 5>;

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
  std::uint32_t hash;  // of the written form: paths with equal forms are one translation
};
using Words = SmallVector<Word, 1>;
inline std::uint32_t form_hash(std::string_view form) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>()(form));
}

// What Python knows of some words. Few senses are ever written, so a sense's own object is made
// only when it is asked for.
class Choice {
 public:
  Choice(py::object made) : object_(std::move(made)) {}
  // Its features are the first `feature_count` of its option's.
  Choice(py::handle type, py::object words, py::object entry, py::object sense, int feature_count)
      : object_(std::move(words)),
        type_(type),
        entry_(std::move(entry)),
        sense_(std::move(sense)),
        end_(feature_count) {}

  // `features` are its option's.
  const py::object& object(const Features& features) const;
  // Call it when other features are put before its own.
  void shift(int features) { first_ += features, end_ += features; }

 private:
  mutable py::object object_;  // until it is made, its words
  mutable py::handle type_;    // null once it is made
  py::object entry_, sense_;
  int first_ = 0, end_ = 0;
};

struct Option {
  Words words;
  SenseKey sense;
  float score;        // of the features
  float later_guess;  // what all models but the first say of the words out of context
  float guess;        // score, and all models out of context
  // A search reads only what is above.
  Features features;
  SmallVector<Choice, 1> choices;  // one for each bag joined in it
};

// The options of one leaf, best guess first. Made by one Ranker, and shared between graphs.
struct Bag {
  std::vector<Option> options;
};
using BagPtr = std::shared_ptr<Bag>;

enum class NodeKind { kLeaf, kAnd, kOr };
using Children = SmallVector<int, 4>;

struct Node {
  NodeKind kind;
  Children children;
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
  int add_and(Children children, Features features = {}, int label = -1, int start = 0,
              int end = 0);
  int add_or(Children children);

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

// To Python a word is opaque bytes, which are far cheaper to make and keep than a bound class.
template <>
struct pybind11::detail::type_caster<metis::Word> {
  PYBIND11_TYPE_CASTER(metis::Word, const_name("bytes"));

  bool load(handle source, bool) {
    if (!PyBytes_Check(source.ptr()) || PyBytes_GET_SIZE(source.ptr()) != sizeof value) return false;
    std::memcpy(&value, PyBytes_AS_STRING(source.ptr()), sizeof value);
    return true;
  }
  static handle cast(const metis::Word& word, return_value_policy, handle) {
    return PyBytes_FromStringAndSize(reinterpret_cast<const char*>(&word), sizeof word);
  }
};
