#include "patterns.hh"

#include <algorithm>

namespace metis {
namespace {

constexpr int kMaxSteps = 4000;
constexpr float kMaxMatchCost = 1.6f;
constexpr signed char kUntested = -1;

}  // namespace

Matcher::Matcher(const Lattice& lattice, const std::vector<Test>& tests)
    : lattice_(lattice), tests_(tests), verdicts_(lattice.units.size() * tests.size(), kUntested) {
  for (const Unit& unit : lattice.units) present_ |= unit.facts;
}

void Matcher::forget(int unit) {
  std::fill_n(verdicts_.begin() + unit * tests_.size(), tests_.size(), kUntested);
  present_ |= lattice_.units[unit].facts;
}

bool Matcher::may_match(const Pattern& pattern) const {
  return std::any_of(pattern.first_tests.begin(), pattern.first_tests.end(),
                     [&](int test) { return tests_[test].may_hold(present_); });
}

bool Matcher::holds(int test, int unit) {
  signed char& verdict = verdicts_[unit * tests_.size() + test];
  if (verdict == kUntested) verdict = tests_[test](lattice_.units[unit].facts);
  return verdict;
}

bool Matcher::may_start(const Pattern& pattern, int start) {
  for (int unit : lattice_.starting[start]) {
    for (int test : pattern.first_tests) {
      if (holds(test, unit)) return true;
    }
  }
  return false;
}

const std::vector<Match>& Matcher::matches(const Pattern& pattern, int start, bool likely_only) {
  matches_.clear();
  if (may_start(pattern, start)) {
    pattern_ = &pattern;
    likely_only_ = likely_only;
    steps_left_ = kMaxSteps;
    run(0, start, {start, start, 0, {}});
  }
  return matches_;
}

void Matcher::run(int counter, int position, Match match) {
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
          Match longer = match;
          if (b >= 0) {
            longer.captures[b] = {position, unit.end, id};
          } else {
            longer.cost += unit.cost;
          }
          if (longer.cost <= kMaxMatchCost) run(counter, unit.end, longer);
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
    const Facts one = lattice_.units[first].facts & agreement.values;
    const Facts other = lattice_.units[second].facts & agreement.values;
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
