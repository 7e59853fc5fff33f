// Regular patterns over a lattice of units, as compiled by metis/rules/programs.py.
#pragma once

#include <array>
#include <bitset>
#include <memory>
#include <set>
#include <vector>

#include "recent_cache.hh"
#include "small_vector.hh"

namespace metis {

constexpr int kMaxFacts = 1024;
constexpr int kMaxCaptures = 12;
constexpr int kMaxMatchTokens = 24;
constexpr int kMaxUnits = 32767;

// What is known of a unit: its tag, features, classes and words, numbered by the grammar.
using Facts = std::bitset<kMaxFacts>;

// Holds if each condition does. A condition asks for any of its facts, or for none.
struct Test {
  struct Condition {
    bool wanted;
    SmallVector<std::uint16_t, 8> few;  // its facts, unless they are many
    Facts many;
  };
  std::vector<Condition> conditions;

  bool operator()(const Facts& facts) const {
    for (const Condition& condition : conditions) {
      bool found = condition.few.empty() && (facts & condition.many).any();
      for (int fact : condition.few) found |= facts[fact];
      if (found != condition.wanted) return false;
    }
    return true;
  }
};

class Bits {
 public:
  explicit Bits(std::size_t size) {
    words_.reserve(size / 64 + 1);
    for (std::size_t at = 0; at <= size / 64; ++at) words_.push_back(0);
  }
  bool operator[](std::size_t at) const { return words_[at / 64] >> at % 64 & 1; }
  void set(std::size_t at) { words_[at / 64] |= std::uint64_t{1} << at % 64; }
  void operator|=(const Bits& other) {
    for (std::size_t at = 0; at < words_.size(); ++at) words_[at] |= other.words_[at];
  }

 private:
  SmallVector<std::uint64_t, 8> words_;
};

// Some facts, and what follows from them. All units that have the same facts share one.
struct FactSet {
  Bits starts;  // the patterns that such a unit may start
  Bits tested, passed;
  Facts facts;
};
using FactSetPtr = std::shared_ptr<FactSet>;

// One reading of one or more source tokens.
struct Unit {
  int start, end;
  float cost;
  bool likely;  // the best reading of its tokens
  FactSetPtr fact_set;

  const Facts& facts() const { return fact_set->facts; }
};

struct Lattice {
  std::vector<Unit> units;
  std::vector<SmallVector<int, 4>> starting, ending;  // by position, cheapest first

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
  // Small, because a match is copied at each step.
  std::int16_t start = -1, end = -1, unit = -1;

  Capture() = default;
  Capture(int start, int end, int unit) : start(start), end(end), unit(unit) {}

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
  std::vector<int> first_tests;   // one of these must hold for a match's first unit
  std::vector<int> needed_tests;  // each of these must hold for some unit of the sentence
  int number = 0;                 // among all the grammar's patterns
};

// A grammar's tests, with what they said of the facts that came lately.
class Tests {
 public:
  explicit Tests(std::vector<Test> tests);

  // Numbers it. All patterns must be added before the first call of `fact_set`.
  void add(Pattern& pattern);
  std::size_t pattern_count() const { return first_tests_.size(); }
  std::size_t size() const { return tests_.size(); }
  FactSetPtr fact_set(const Facts& facts);
  bool holds(int test, FactSet& set) const {
    if (!set.tested[test]) {
      set.tested.set(test);
      if (tests_[test](set.facts)) set.passed.set(test);
    }
    return set.passed[test];
  }

 private:
  std::vector<Test> tests_;
  std::vector<std::vector<int>> first_tests_;  // by pattern
  std::set<int> needed_tests_;                 // by any pattern
  RecentCache<FactSetPtr> fact_sets_;
};

// Matches patterns in one lattice.
class Matcher {
 public:
  Matcher(const Lattice& lattice, const Tests& tests);

  // All matches that start at a position and differ in their captures. The work is bounded, so
  // a pattern that is ambiguous beyond reason finds only some. Valid until the next call.
  const std::vector<Match>& matches(const Pattern& pattern, int start, bool likely_only) {
    matches_.clear();
    if (starts_[start][pattern.number]) find(pattern, start, likely_only);
    return matches_;
  }
  // False if the lattice lacks a unit that any match needs.
  bool may_match(const Pattern& pattern) const {
    return starts_anywhere_[pattern.number] &&
           std::all_of(pattern.needed_tests.begin(), pattern.needed_tests.end(),
                       [&](int test) { return passed_anywhere_[test]; });
  }
  // Call after changing the unit's facts.
  void notice(const Unit& unit);

 private:
  bool holds(int test, int unit) { return tests_.holds(test, *lattice_.units[unit].fact_set); }
  void find(const Pattern& pattern, int start, bool likely_only);
  void run(int counter, int position, const Match& start);
  bool context_matches(int counter, int position, bool ahead);
  void accept(const Match& match);

  const Lattice& lattice_;
  const Tests& tests_;
  std::vector<Bits> starts_;  // by position, the patterns that some unit may start, or once might
  Bits starts_anywhere_, passed_anywhere_;
  std::vector<Match> matches_;
  const Pattern* pattern_ = nullptr;
  bool likely_only_ = false;
  int steps_left_ = 0;
};

}  // namespace metis
