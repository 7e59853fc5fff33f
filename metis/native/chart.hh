// A sentence's units, and the alternatives that rules and other proposers add to them.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "grammar.hh"

namespace metis {

using Span = std::pair<int, int>;

// A function word's tokens, and what is written in their place.
using Replacement = std::tuple<int, int, BagPtr>;
using ProposalPart = std::variant<Span, BagPtr, Replacement>;

// Another order for a stretch of tokens: its parts, with bags of inserted words among them.
struct Proposal {
  int start, end;
  std::vector<ProposalPart> parts;
  Features features;
  int label;
  bool yields;  // is left out if a rule matches the same tokens
};

struct RuleMatch {
  Match match;
  int rule;
};

class Chart {
 public:
  // Item, start, end, cost, likely. Each token needs a unit of its own.
  using UnitSpec = std::tuple<std::shared_ptr<Item>, int, int, float, bool>;
  // Chunk rule (-1 for a unit outside any chunk), start, end, head unit.
  using ChunkSpec = std::tuple<int, int, int, int>;

  Chart(Grammar& grammar, int length, const std::vector<UnitSpec>& units);
  Chart(const Chart&) = delete;

  // Left to right, longest first; of equal lengths, the earlier rule.
  std::vector<ChunkSpec> chunks();
  void add_facts(const std::vector<std::pair<int, int>>& positions_and_facts);
  void apply_marks();
  // In the rules' order. Found at the first call, so all facts must have been added.
  const std::vector<RuleMatch>& rule_matches();
  // For each token, 1 if a rule's match holds it, else 0.
  std::string ruled_tokens();
  // Only a `learned` one, from a translation memory, may replace more than a function word.
  void propose(Proposal proposal, bool learned = false);
  void add_sense_feature(int unit, SenseFeature feature);
  std::vector<int> facts_of(int unit) const;

  Grammar& grammar;
  std::vector<std::shared_ptr<Item>> items;
  Lattice lattice;
  Matcher matcher;
  std::vector<Proposal> proposals;
  std::vector<std::shared_ptr<SenseFeatures>> sense_features;  // by unit; null for none

 private:
  void change_facts(int unit, const Facts& facts);

  std::optional<std::vector<RuleMatch>> rule_matches_;
};

Facts edited(Facts facts, const Edit& edit, const Match& match, const Lattice& lattice);

// Called for each bag that is not yet cached; with no item, for a row that uses no senses.
using Realize = std::function<Variants(Item*, const Request&)>;
Graph build_graph(Chart& chart, const Realize& realize);

}  // namespace metis
