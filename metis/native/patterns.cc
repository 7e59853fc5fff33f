#include "patterns.hh"

#include <algorithm>

namespace metis {
namespace {

constexpr int kMaxSteps = 4000;
constexpr float kMaxMatchCost = 1.6f;
constexpr std::size_t kFactSets = 6000;

}  // namespace

Tests::Tests(std::vector<Test> tests) : tests_(std::move(tests)), fact_sets_(kFactSets) {}

void Tests::add(Pattern& pattern) {
  pattern.number = static_cast<int>(first_tests_.size());
  first_tests_.push_back(pattern.first_tests);
  needed_tests_.insert(pattern.needed_tests.begin(), pattern.needed_tests.end());
}

FactSetPtr Tests::fact_set(const Facts& facts) {
  return fact_sets_.get(std::hash<Facts>()(facts), [&] {
    const Bits untested(tests_.size());
    auto set = std::make_shared<FactSet>(FactSet{Bits(pattern_count()), untested, untested, facts});
    for (std::size_t pattern = 0; pattern < pattern_count(); ++pattern) {
      const std::vector<int>& first = first_tests_[pattern];
      if (std::any_of(first.begin(), first.end(), [&](int test) { return holds(test, *set); })) {
        set->starts.set(pattern);
      }
    }
    for (int test : needed_tests_) holds(test, *set);
    return set;
  });
}

Matcher::Matcher(const Lattice& lattice, const Tests& tests)
    : lattice_(lattice),
      tests_(tests),
      starts_(lattice.length() + 1, Bits(tests.pattern_count())),
      starts_anywhere_(tests.pattern_count()),
      passed_anywhere_(tests.size()) {
  for (const Unit& unit : lattice.units) notice(unit);
}

void Matcher::notice(const Unit& unit) {
  starts_[unit.start] |= unit.fact_set->starts;
  starts_anywhere_ |= unit.fact_set->starts;
  passed_anywhere_ |= unit.fact_set->passed;
}

void Matcher::find(const Pattern& pattern, int start, bool likely_only) {
  pattern_ = &pattern;
  likely_only_ = likely_only;
  steps_left_ = kMaxSteps;
  run(0, start, {start, start, 0, {}});
}

void Matcher::run(int counter, int position, const Match& start) {
  Match match = start;
  while (--steps_left_ > 0) {
    const auto [operation, a, b] = pattern_->code[counter++];
    switch (operation) {
      case Operation::kTest: {
        unsigned lengths_tried = 0;
        for (int id : lattice_.starting[position]) {
          const Unit& unit = lattice_.units[id];
          if (unit.end - match.start > kMaxMatchTokens || (likely_only_ && !unit.likely)) continue;
          // Unless the unit is captured, only the cheapest reading of each length matters.
          const unsigned length = 1u << (unit.end - position);
          if ((b < 0 && (lengths_tried & length)) || !holds(a, id)) continue;
          lengths_tried |= length;
          if (b >= 0) {
            match.captures[b] = {position, unit.end, id};
          } else {
            match.cost = start.cost + unit.cost;
          }
          if (match.cost <= kMaxMatchCost) run(counter, unit.end, match);
        }
        return;
      }
      case Operation::kSplit:
        run(a, position, match);
        counter = b;
        break;
      case Operation::kJump:
        counter = a;
        break;
      case Operation::kOpen:
        match.captures[a] = {position, position, -1};
        break;
      case Operation::kClose:
        match.captures[a].end = position;
        break;
      case Operation::kAhead:
      case Operation::kBehind:
        if (context_matches(counter, position, operation == Operation::kAhead) != (b != 0)) return;
        counter = a;
        break;
      case Operation::kEdge:
        if (position != (a ? lattice_.length() : 0)) return;
        break;
      case Operation::kAccept:
        match.end = position;
        accept(match);
        return;
    }
  }
}

// Context is read from the likely units alone; code for what lies behind is compiled backwards.
bool Matcher::context_matches(int counter, int position, bool ahead) {
  while (--steps_left_ > 0) {
    const auto [operation, a, b] = pattern_->code[counter++];
    switch (operation) {
      case Operation::kTest:
        for (int id : (ahead ? lattice_.starting : lattice_.ending)[position]) {
          const Unit& unit = lattice_.units[id];
          if (unit.likely && holds(a, id) &&
              context_matches(counter, ahead ? unit.end : unit.start, ahead)) {
            return true;
          }
        }
        return false;
      case Operation::kSplit:
        if (context_matches(a, position, ahead)) return true;
        counter = b;
        break;
      case Operation::kJump:
        counter = a;
        break;
      case Operation::kAhead:
      case Operation::kBehind:
        if (context_matches(counter, position, operation == Operation::kAhead) != (b != 0)) {
          return false;
        }
        counter = a;
        break;
      case Operation::kEdge:
        if (position != (a ? lattice_.length() : 0)) return false;
        break;
      case Operation::kAccept:
        return true;
      case Operation::kOpen:
      case Operation::kClose:
        break;
    }
  }
  return false;
}

void Matcher::accept(const Match& match) {
  if (match.end == match.start) return;
  for (const Agreement& agreement : pattern_->agreements) {
    const int first = match.captures[agreement.first].unit;
    const int second = match.captures[agreement.second].unit;
    if (first < 0 || second < 0) continue;
    const Facts one = lattice_.units[first].facts() & agreement.values;
    const Facts other = lattice_.units[second].facts() & agreement.values;
    if (one.any() && other.any() && (one & other).none()) return;
  }
  for (Match& known : matches_) {
    if (known.end == match.end && known.captures == match.captures) {
      known.cost = std::min(known.cost, match.cost);
      return;
    }
  }
  matches_.push_back(match);
}

}  // namespace metis
