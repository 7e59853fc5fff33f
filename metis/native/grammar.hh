// A pair's rules in compiled form. docs/rules.md describes the language.
#pragma once

#include <forward_list>
#include <unordered_map>
#include <vector>

#include "graph.hh"
#include "patterns.hh"

namespace metis {

// A change to a unit's facts. A copy takes a feature's values from another captured unit.
struct Edit {
  Facts cleared, added;
  std::vector<std::pair<int, Facts>> copies;
};

// How a unit's words are split so that other words can stand inside them.
enum class Split { kWhole, kAfterAuxiliary, kAfterOperator };

// One piece of what a rule writes.
struct Piece {
  int capture;  // -1 for words that depend on no unit
  int table;    // -1 for a stretch of tokens, in any of its translations
  bool covers;  // false if the words are inserted
  Edit edit;
  Split split;
  std::vector<Piece> inside;
};

struct Output {
  std::vector<Piece> pieces;
  Features features;
};

struct Rule {
  Pattern pattern;
  std::vector<Output> outputs;
  bool binds;  // whether its alternatives replace all others for the words that it matches
};

struct MarkRule {
  Pattern pattern;
  std::vector<std::pair<int, Edit>> edits;
};

// The first row of a table whose test holds says how a unit is put into words.
struct Row {
  int test;
  int id;
  bool uses_senses;
};

// The words before the split, if any, and those after it.
using Variants = SmallVector<std::pair<BagPtr, BagPtr>, 1>;

// All that decides which words a unit gets, besides its meaning.
struct Request {
  int row;
  Split split;
  std::uint64_t facts;  // a bit for each of the grammar's inflecting facts

  bool operator==(const Request& other) const {
    return row == other.row && split == other.split && facts == other.facts;
  }
};
using BagCache = std::forward_list<std::pair<Request, Variants>>;

struct SenseLemmas;
struct Weighed;

// A dictionary entry in one reading: what all its occurrences share.
struct Item {
  py::object meaning;
  SmallVector<std::uint16_t, 12> facts;
  BagCache bags = {};
  FactSetPtr fact_set = {};                        // made on first use, in chart.cc
  std::shared_ptr<const SenseLemmas> lemmas = {};  // in cooccurrence.cc
  std::shared_ptr<const Weighed> weighed = {};     // in bag_maker.cc

  bool has(int fact) const { return fact_set->facts[fact]; }  // once it has been in a chart
};

struct Grammar {
  Tests tests;
  std::vector<Pattern> chunks;  // capture 0 is the head
  std::vector<MarkRule> marks;
  std::vector<Rule> rules;
  std::vector<std::vector<Row>> tables;  // table 0 is the default
  std::vector<int> inflecting_facts;
  int function_word_fact;
  int reading_feature, assumed_reading_feature;
  std::unordered_map<int, BagCache> fixed_bags;  // by row, of those that use no senses
};

}  // namespace metis
