#include "chart.hh"

#include <algorithm>
#include <stdexcept>

#include "bag_maker.hh"

namespace metis {
namespace {

Lattice make_lattice(Tests& tests, int length, const std::vector<Chart::UnitSpec>& specs) {
  if (length < 1) throw std::invalid_argument("a chart needs a token");
  if (length > kMaxUnits || specs.size() > kMaxUnits) throw std::invalid_argument("too many units");
  // Items, and what they point to, are seldom still in the processor's cache.
  for (const auto& spec : specs) fetch_soon(std::get<0>(spec).get());
  for (const auto& spec : specs) {
    if (const auto& item = std::get<0>(spec)) fetch_soon(item->fact_set.get());
  }
  Lattice lattice;
  lattice.units.reserve(specs.size());
  lattice.starting.resize(length + 1);
  lattice.ending.resize(length + 1);
  for (const auto& [item, start, end, cost, likely] : specs) {
    if (!item || start < 0 || end <= start || end > length) throw std::out_of_range("bad unit");
    const int id = static_cast<int>(lattice.units.size());
    if (!item->fact_set) {
      Facts facts;
      for (int fact : item->facts) facts.set(fact);
      item->fact_set = tests.fact_set(facts);
    }
    lattice.units.push_back({start, end, cost, likely, item->fact_set});
    lattice.starting[start].push_back(id);
    lattice.ending[end].push_back(id);
  }
  for (auto& ids : lattice.starting) {
    if (ids.size() < 2) continue;
    std::sort(ids.begin(), ids.end(), [&](int a, int b) {
      return std::pair(lattice.units[a].cost, a) < std::pair(lattice.units[b].cost, b);
    });
  }
  return lattice;
}

const Match* longest(const std::vector<Match>& matches) {
  const Match* best = nullptr;
  for (const Match& match : matches) {
    if (!best || match.end > best->end) best = &match;
  }
  return best;
}

}  // namespace

Facts edited(Facts facts, const Edit& edit, const Match& match, const Lattice& lattice) {
  facts = (facts & ~edit.cleared) | edit.added;
  for (const auto& [capture, values] : edit.copies) {
    const int unit = match.captures[capture].unit;
    if (unit >= 0) facts = (facts & ~values) | (lattice.units[unit].facts() & values);
  }
  return facts;
}

Chart::Chart(Grammar& grammar, int length, const std::vector<UnitSpec>& units)
    : grammar(grammar),
      lattice(make_lattice(grammar.tests, length, units)),
      matcher(lattice, grammar.tests) {
  items.reserve(units.size());
  for (const UnitSpec& unit : units) items.push_back(std::get<0>(unit));
  sense_features.resize(units.size());
}

std::vector<Chart::ChunkSpec> Chart::chunks() {
  std::vector<ChunkSpec> chunks;
  for (int start = 0; start < lattice.length();) {
    int rule = -1, end = start, head = -1;
    for (int id = 0; id < static_cast<int>(grammar.chunks.size()); ++id) {
      const Match* match = longest(matcher.matches(grammar.chunks[id], start, true));
      if (match && match->end > end && match->captures[0].unit >= 0) {
        rule = id, end = match->end, head = match->captures[0].unit;
      }
    }
    for (int id : lattice.starting[start]) {
      const Unit& unit = lattice.units[id];
      if (head < 0 || (unit.likely && unit.end > end)) rule = -1, end = unit.end, head = id;
    }
    if (head < 0) throw std::invalid_argument("a token has no unit");
    chunks.emplace_back(rule, start, end, head);
    start = end;
  }
  return chunks;
}

void Chart::change_facts(int id, const Facts& facts) {
  Unit& unit = lattice.units[id];
  if (facts == unit.facts()) return;
  unit.fact_set = grammar.tests.fact_set(facts);
  matcher.notice(unit);
}

void Chart::add_facts(const std::vector<std::pair<int, int>>& positions_and_facts) {
  for (auto [position, fact] : positions_and_facts) {
    for (int id : lattice.starting.at(position)) {
      change_facts(id, Facts(lattice.units[id].facts()).set(fact));
    }
  }
}

// A mark goes to every reading that fits the pattern, so that unlikely ones compete on equal terms.
void Chart::apply_marks() {
  for (const MarkRule& mark : grammar.marks) {
    if (!matcher.may_match(mark.pattern)) continue;
    for (int start = 0; start < lattice.length(); ++start) {
      for (const Match& match : matcher.matches(mark.pattern, start, false)) {
        if (match.cost > 0) continue;
        for (const auto& [capture, edit] : mark.edits) {
          const int id = match.captures[capture].unit;
          if (id < 0) continue;
          change_facts(id, edited(lattice.units[id].facts(), edit, match, lattice));
        }
      }
    }
  }
}

const std::vector<RuleMatch>& Chart::rule_matches() {
  if (rule_matches_) return *rule_matches_;
  std::vector<RuleMatch>& found = rule_matches_.emplace();
  for (int rule = 0; rule < static_cast<int>(grammar.rules.size()); ++rule) {
    const Pattern& pattern = grammar.rules[rule].pattern;
    if (!matcher.may_match(pattern)) continue;
    for (int start = 0; start < lattice.length(); ++start) {
      for (const Match& match : matcher.matches(pattern, start, false)) found.push_back({match, rule});
    }
  }
  return found;
}

std::string Chart::ruled_tokens() {
  std::string ruled(lattice.length(), 0);
  for (const auto& [match, rule] : rule_matches()) {
    std::fill(ruled.begin() + match.start, ruled.begin() + match.end, 1);
  }
  return ruled;
}

void Chart::propose(Proposal proposal, bool learned) {
  std::vector<Span> spans;
  for (const auto& part : proposal.parts) {
    if (const Span* span = std::get_if<Span>(&part)) spans.push_back(*span);
    if (const Replacement* replaced = std::get_if<Replacement>(&part)) {
      const int start = std::get<0>(*replaced), end = std::get<1>(*replaced);
      const auto& ids = lattice.starting.at(start);
      if (!learned && std::none_of(ids.begin(), ids.end(), [&](int id) {
            return lattice.units[id].end == end && items[id]->has(grammar.function_word_fact);
          })) {
        throw std::invalid_argument("only a function word may be replaced");
      }
      spans.emplace_back(start, end);
    }
  }
  std::sort(spans.begin(), spans.end());
  int reached = proposal.start;
  bool tiles = proposal.start >= 0 && proposal.end <= lattice.length() && !spans.empty();
  for (auto [start, end] : spans) {
    tiles = tiles && start == reached && end > start;
    reached = end;
  }
  if (!tiles || reached != proposal.end) {
    throw std::invalid_argument("a proposal must cover each of its tokens once");
  }
  proposals.push_back(std::move(proposal));
}

void Chart::add_sense_feature(int unit, SenseFeature feature) {
  std::shared_ptr<SenseFeatures>& own = sense_features.at(unit);
  if (!own) (own = std::make_shared<SenseFeatures>())->reserve(16);
  own->push_back(feature);
}

std::vector<int> Chart::facts_of(int unit) const {
  std::vector<int> facts;
  for (int fact = 0; fact < kMaxFacts; ++fact) {
    if (lattice.units.at(unit).facts()[fact]) facts.push_back(fact);
  }
  return facts;
}

void bind_chart(py::module_& module) {
  py::class_<Chart>(module, "Chart")
      .def(py::init<Grammar&, int, const std::vector<Chart::UnitSpec>&>(), py::keep_alive<1, 2>(),
           py::arg("grammar"), py::arg("length"), py::arg("units"))
      .def("chunks", &Chart::chunks)
      .def("add_facts", &Chart::add_facts, py::arg("positions_and_facts"))
      .def("apply_marks", &Chart::apply_marks)
      .def(
          "add_sense_feature",
          [](Chart& chart, int unit, std::string_view sense, int feature, float value) {
            chart.add_sense_feature(unit, {sense_key(sense), feature, value});
          },
          py::arg("unit"), py::arg("sense"), py::arg("feature"), py::arg("value"))
      .def("ruled_tokens", [](Chart& chart) { return py::bytes(chart.ruled_tokens()); })
      .def("facts_of", &Chart::facts_of, py::arg("unit"))
      .def(
          "propose",
          [](Chart& chart, int start, int end, std::vector<ProposalPart> parts, Features features,
             int label, bool yields, bool learned) {
            chart.propose({start, end, std::move(parts), std::move(features), label, yields},
                          learned);
          },
          py::arg("start"), py::arg("end"), py::arg("parts"), py::arg("features"), py::arg("label"),
          py::arg("yields") = false, py::arg("learned") = false)
      .def(
          "graph",
          [](Chart& chart, BagMaker& bags) {
            return build_graph(
                chart, [&](Item* item, const Request& asked) { return bags.realize(item, asked); });
          },
          py::arg("realize"))
      .def(
          "graph",
          [](Chart& chart, const py::function& realize) {
            return build_graph(chart, [&](Item* item, const Request& asked) {
              return realize(item ? item->meaning : py::none(), asked.row).cast<Variants>();
            });
          },
          py::arg("realize"));
}

}  // namespace metis
