// From a chart to its AND/OR graph. An edge is one way to translate a stretch of tokens: a unit, a
// rule's match or a proposal. A stretch is the OR of all sequences of edges that tile it, and edges
// are made of stretches and units, so every path covers each token exactly once.
#include <algorithm>

#include "chart.hh"

namespace metis {
namespace {

// Nested alternatives multiply the search's work; an edge that would cost more is left out.
constexpr double kMaxEdgeWork = 250;
constexpr int kNothing = -2;  // a piece that writes no word, unlike kNoNode, which cannot be written
constexpr int kUnknown = -3;
constexpr int kNodesPerUnit = 6;

class GraphBuilder {
 public:
  GraphBuilder(Chart& chart, const Realize& realize)
      : chart_(chart),
        grammar_(chart.grammar),
        lattice_(chart.lattice),
        realize_(realize),
        ending_(lattice_.length() + 1),
        plain_leaves_(lattice_.units.size()),
        stretches_(ending_.size() * ending_.size(), kUnknown) {
    graph_.reserve(kNodesPerUnit * lattice_.units.size());
  }

  Graph build() {
    prefetch_bags();
    for (int id = 0; id < static_cast<int>(lattice_.units.size()); ++id) {
      const Unit& unit = lattice_.units[id];
      plain_leaves_[id] = unit_node(id, *unit.fact_set, 0, true, Split::kWhole, {});
      add_edge(unit.start, unit.end, plain_leaves_[id]);
    }
    // Shorter edges first, then in the rules' order: an edge is made only of those before it.
    std::vector<Pending> pending = find_pending();
    std::stable_sort(pending.begin(), pending.end(), [](const Pending& a, const Pending& b) {
      return a.match.end - a.match.start < b.match.end - b.match.start;
    });
    for (const Pending& edge : pending) {
      if (is_bound(edge.match.start) || is_bound(edge.match.end)) continue;
      if (edge.proposal) {
        add_edge(edge.match.start, edge.match.end, proposal_node(*edge.proposal));
        continue;
      }
      Children nodes;
      for (const Output& output : grammar_.rules[edge.rule].outputs) {
        nodes.push_back(output_node(edge.rule, output, edge.match));
      }
      if (grammar_.rules[edge.rule].binds) bind(edge.match.start, edge.match.end, nodes);
      for (int node : nodes) add_edge(edge.match.start, edge.match.end, node);
    }
    graph_.root = stretch(0, lattice_.length());
    return std::move(graph_);
  }

 private:
  struct Edge {
    int start, node;
  };
  using Edges = SmallVector<Edge, 7>;
  struct Pending {
    Match match;
    int rule;
    const Proposal* proposal;
  };

  // Three steps lead to a unit's bag, and each is taken for all units at once.
  void prefetch_bags() const {
    for (const auto& item : chart_.items) fetch_soon(item.get());
    for (const auto& item : chart_.items) {
      if (!item->bags.empty()) fetch_soon(&item->bags.front());
      fetch_soon(item->fact_set.get());
    }
    for (const auto& item : chart_.items) {
      if (item->bags.empty()) continue;
      for (const auto& [head, tail] : item->bags.front().second) fetch_soon(tail.get());
    }
  }

  std::vector<Pending> find_pending() {
    std::vector<Pending> pending;
    pending.reserve(chart_.rule_matches().size() + chart_.proposals.size());
    for (const auto& [match, rule] : chart_.rule_matches()) pending.push_back({match, rule, nullptr});
    std::vector<int> ruled;
    for (const Pending& edge : pending) ruled.push_back(key(edge.match.start, edge.match.end));
    for (const Proposal& proposal : chart_.proposals) {
      const int own = key(proposal.start, proposal.end);
      if (proposal.yields && std::find(ruled.begin(), ruled.end(), own) != ruled.end()) continue;
      pending.push_back({{proposal.start, proposal.end, 0, {}}, -1, &proposal});
    }
    return pending;
  }

  void add_edge(int start, int end, int node) {
    if (node < 0 || graph_[node].work > kMaxEdgeWork) return;
    ending_[end].push_back({start, node});
    stretches_[key(start, end)] = kUnknown;
  }

  bool is_bound(int position) const { return !bound_.empty() && bound_[position]; }

  // Takes away every edge that overlaps the span, if one of `nodes` can stand in their place.
  void bind(int start, int end, const Children& nodes) {
    const auto fits = [&](int node) { return node >= 0 && graph_[node].work <= kMaxEdgeWork; };
    if (std::none_of(nodes.begin(), nodes.end(), fits)) return;
    bound_.resize(lattice_.length() + 1);
    std::fill(bound_.begin() + start + 1, bound_.begin() + end, true);
    const int reach = std::min(lattice_.length(), end + kMaxMatchTokens);
    for (int position = start + 1; position <= reach; ++position) {
      Edges kept;
      for (const Edge& edge : ending_[position]) {
        if (edge.start >= end) kept.push_back(edge);
      }
      ending_[position] = std::move(kept);
    }
    const int first = std::max(0, start - kMaxMatchTokens);
    std::fill(stretches_.begin() + key(first, 0), stretches_.begin() + key(end, 0), kUnknown);
  }

  int key(int start, int end) const { return start * (lattice_.length() + 1) + end; }

  int stretch(int start, int end) {
    if (const int known = stretches_[key(start, end)]; known != kUnknown) return known;
    Children ways;
    double work = 0;
    for (const Edge& edge : ending_[end]) {
      if (edge.start < start) continue;
      const int before = edge.start == start ? kNothing : stretch(start, edge.start);
      if (before == kNoNode) continue;
      ways.push_back(before == kNothing ? edge.node : graph_.add_and({before, edge.node}));
      work += graph_[edge.node].work;
    }
    const int node = any_of(std::move(ways));
    // The ways share what comes before their last edge, and the search goes through that once.
    if (node != kNoNode && graph_[node].kind == NodeKind::kOr && end - start > 1) {
      const int shorter = stretch(start, end - 1);
      graph_[node].work = work + (shorter == kNoNode ? 0 : graph_[shorter].work);
    }
    return stretches_[key(start, end)] = node;
  }

  int any_of(Children nodes) {
    if (nodes.size() < 2) return nodes.empty() ? kNoNode : nodes[0];
    return graph_.add_or(std::move(nodes));
  }

  int proposal_node(const Proposal& proposal) {
    Children children;
    for (const auto& part : proposal.parts) {
      if (const Span* span = std::get_if<Span>(&part)) {
        children.push_back(stretch(span->first, span->second));
      } else if (const BagPtr* inserted = std::get_if<BagPtr>(&part)) {
        children.push_back(graph_.add_leaf(*inserted, proposal.start, proposal.end, false, {}));
      } else {
        const auto& [start, end, bag] = std::get<Replacement>(part);
        children.push_back(graph_.add_leaf(bag, start, end, true, {}));
      }
      if (children.back() == kNoNode) return kNoNode;
    }
    return graph_.add_and(std::move(children), proposal.features, proposal.label, proposal.start,
                          proposal.end);
  }

  int output_node(int rule, const Output& output, const Match& match) {
    Children children;
    if (!write(output.pieces, match, children)) return kNoNode;
    Features features = output.features;
    if (match.cost > 0) features.emplace_back(grammar_.assumed_reading_feature, -match.cost);
    return graph_.add_and(std::move(children), std::move(features), rule, match.start, match.end);
  }

  bool write(const std::vector<Piece>& pieces, const Match& match, Children& nodes) {
    for (const Piece& piece : pieces) {
      const int node = piece_node(piece, match);
      if (node == kNoNode) return false;
      if (node != kNothing) nodes.push_back(node);
    }
    return true;
  }

  int piece_node(const Piece& piece, const Match& match) {
    if (piece.capture < 0) {
      const Variants& words = variants(nullptr, grammar_.tables[piece.table][0], {}, Split::kWhole);
      return words.empty() ? kNoNode
                           : graph_.add_leaf(words[0].second, match.start, match.end, false, {});
    }
    const Capture& capture = match.captures[piece.capture];
    Children inside;
    if (!write(piece.inside, match, inside)) return kNoNode;
    if (capture.empty()) return inside.empty() ? kNothing : graph_.add_and(std::move(inside));
    if (piece.table < 0) return stretch(capture.start, capture.end);

    const FactSetPtr& own = lattice_.units[capture.unit].fact_set;
    const Facts facts = edited(own->facts, piece.edit, match, lattice_);
    const bool is_same = facts == own->facts;
    if (piece.table == 0 && inside.empty() && is_same) return plain_leaves_[capture.unit];
    const FactSetPtr set = is_same ? own : grammar_.tests.fact_set(facts);
    const Split split = inside.empty() ? Split::kWhole : piece.split;
    return unit_node(capture.unit, *set, piece.table, piece.covers, split, inside);
  }

  int unit_node(int id, FactSet& facts, int table, bool covers, Split split,
                const Children& inside) {
    const Unit& unit = lattice_.units[id];
    Item& item = *chart_.items[id];
    // Only a function word may be replaced by words that are not its senses, or by none.
    const bool replaceable = !covers || item.has(grammar_.function_word_fact);
    const std::vector<Row>& rows = grammar_.tables[table];
    const auto row = std::find_if(rows.begin(), rows.end(), [&](const Row& row) {
      return (row.uses_senses || replaceable) && grammar_.tests.holds(row.test, facts);
    });
    if (row == rows.end()) return covers ? kNoNode : kNothing;

    Features features;
    if (covers && unit.cost != 0) features.emplace_back(grammar_.reading_feature, -unit.cost);
    Children ways;
    for (const auto& [head, tail] : variants(&item, *row, facts.facts, split)) {
      Children children;
      if (head) children.push_back(graph_.add_leaf(head, unit.start, unit.end, false, {}));
      children.append(inside);
      children.push_back(graph_.add_leaf(tail, unit.start, unit.end, covers, features));
      if (covers) graph_[children.back()].by_sense = chart_.sense_features[id];
      ways.push_back(children.size() == 1 ? children[0] : graph_.add_and(std::move(children)));
    }
    return any_of(std::move(ways));
  }

  const Variants& variants(Item* item, const Row& row, const Facts& facts, Split split) {
    Request request{row.id, split, 0};
    for (std::size_t at = 0; at < grammar_.inflecting_facts.size(); ++at) {
      request.facts |= std::uint64_t{facts[grammar_.inflecting_facts[at]]} << at;
    }
    if (!row.uses_senses) item = nullptr;
    BagCache& cache = item ? item->bags : grammar_.fixed_bags[row.id];
    for (const auto& [known, variants] : cache) {
      if (known == request) return variants;
    }
    Variants made = realize_(item, request);
    return cache.emplace_front(request, std::move(made)).second;
  }

  Chart& chart_;
  Grammar& grammar_;
  const Lattice& lattice_;
  const Realize& realize_;
  Graph graph_;
  std::vector<Edges> ending_;
  std::vector<int> plain_leaves_;
  std::vector<int> stretches_;  // by key
  std::vector<bool> bound_;  // the places between words that lie inside a binding match
};

}  // namespace

Graph build_graph(Chart& chart, const Realize& realize) {
  return GraphBuilder(chart, realize).build();
}

}  // namespace metis
