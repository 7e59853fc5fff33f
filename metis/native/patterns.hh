// Regular patterns over a lattice of units, as compiled by metis/rules/compiler.py.
#pragma once

#include <array>
#include <bitset>
#include <vector>

namespace metis {

constexpr int kMaxFacts = 1024;
constexpr int kMaxCaptures = 12;
constexpr int kMaxMatchTokens = 24;

// What is known of a unit: its tag, features, classes and words, numbered by the grammar.
using Facts = std::bitset<kMaxFacts>;

// Holds if each condition does. A condition asks for any of its facts, or for none.
struct Test {
  struct Condition {
    bool wanted;
    std::vector<int> facts;
  };
  std::vector<Condition> conditions;

  bool operator()(const Facts& facts) const {
    for (const Condition& condition : conditions) {
      bool found = false;
      for (int fact : condition.facts) found |= facts[fact];
      if (found != condition.wanted) return false;
    }
    return true;
  }

  // Whether a unit that has some of these facts could pass.
  bool may_hold(const Facts& facts) const {
    for (const Condition& condition : conditions) {
      bool found = !condition.wanted;
      for (int fact : condition.facts) found |= facts[fact];
      if (!found) return false;
    }
    return true;
  }
};

// One reading of one or more source tokens.
struct Unit {
  int start, end;
  float cost;
  bool likely;  // the best reading of its tokens
  Facts facts;
};

struct Lattice {
  std::vector<Unit> units;
  std::vector<std::vector<int>> starting, ending;  // by position, cheapest first

  int length() const { return static_cast<int>(starting.size()) - 1; }
};

enum class Operation { kTest, kSplit, kJump, kOpen, kClose, kAhead, kBehind, kEdge, kAccept };

// kTest: test a, saved as capture b if b >= 0. kSplit: go on at a and at b. kOpen, kClose: capture
// a. kAhead, kBehind: the code that follows must match (b) or not (!b), then go on at a.
// kEdge: the sentence's start (a = 0) or end.
struct Instruction {
  Operation operation;
  int a, b;
};

struct Capture {
  int start = -1, end = -1, unit = -1;

  bool empty() const { return start == end; }
  bool operator==(const Capture& other) const {
    return start == other.start && end == other.end && unit == other.unit;
  }
};

struct Match {
  int start, end;
  float cost;  // of the readings that the pattern relied on without capturing them
  std::array<Capture, kMaxCaptures> captures;
};

// Two captured units must share a value of a feature, if both have one.
struct Agreement {
  int first, second;
  Facts values;
};

struct Pattern {
  std::vector<Instruction> code;
  std::vector<Agreement> agreements;
  std::vector<int> first_tests;  // one of these must hold for a match's first unit
};

// Matches patterns in one lattice, remembering which tests held.
class Matcher {
 public:
  Matcher(const Lattice& lattice, const std::vector<Test>& tests);

  // All matches that start at a position and differ in their captures. The work is bounded, so
  // a pattern that is ambiguous beyond reason finds only some. Valid until the next call.
  const std::vector<Match>& matches(const Pattern& pattern, int start, bool likely_only);
  // False if no unit of the lattice can start a match.
  bool may_match(const Pattern& pattern) const;
  // Call after changing the unit's facts.
  void forget(int unit);

 private:
  bool holds(int test, int unit);
  bool may_start(const Pattern& pattern, int start);
  void run(int counter, int position, Match match);
  bool context_matches(int counter, int position, bool ahead);
  void accept(const Match& match);

  const Lattice& lattice_;
  const std::vector<Test>& tests_;
  std::vector<signed char> verdicts_;
  Facts present_;  // all that some unit has, or had
  std::vector<Match> matches_;
  const Pattern* pattern_ = nullptr;
  bool likely_only_ = false;
  int steps_left_ = 0;
};

}  // namespace metis
