// A beam of hypotheses is pushed through each node in turn. The hypotheses that leave a node have
// all translated the same source words, so they compare fairly with no estimate of future cost.
#include "search.hh"

#include <algorithm>
#include <limits>
#include <queue>
#include <unordered_set>

#include "transitions.hh"

namespace metis {
namespace {

constexpr int kNone = -1;
constexpr double kWorst = -std::numeric_limits<double>::infinity();
// Shares of the threshold, for pruning by an option's guess, and then by the first model's score.
constexpr float kGuessSlack = 1.3f;
constexpr float kFirstModelSlack = 0.9f;

using States = std::array<int, kMaxModels>;

// One way to reach a hypothesis. The ways to one hypothesis form a list, best first.
struct Arc {
  int from;
  Step step;
  double score;
  int next;
};

// All partial translations that the models cannot tell apart from here on.
struct Hypothesis {
  double score;
  std::uint64_t hash;
  States states;
  int arc;
};

// A run of hypotheses, best first.
struct Beam {
  int begin, end;
};

struct Candidate {
  double score;
  int from;
  Step step;
  std::uint64_t hash;
  States states;
};

class Search {
 public:
  Search(const Ranker& ranker, const Graph& graph, bool keep_merged, Transitions& transitions)
      : ranker_(ranker),
        graph_(graph),
        keep_merged_(keep_merged),
        transitions_(transitions),
        visits_of_(graph.size(), kNone) {
    for (int m = 0; m < ranker.model_count(); ++m) {
      if (m != ranker.first_model && ranker.weights[m] != 0) later_models_.push_back(m);
    }
    hypotheses_.reserve(8 * graph.size());
    arcs_.reserve(8 * graph.size());
  }

  std::vector<Path> run(int count, bool begin, bool end) {
    prefetch_bags();
    transitions_.reset(ranker_);
    States start{};
    for (int m = 0; m < ranker_.model_count(); ++m) start[m] = transitions_.start(m, begin);
    hypotheses_.push_back({0, hash(start), start, kNone});
    const Beam last = advance(graph_.root, {0, 1});

    candidates_.clear();
    for (int id = last.begin; id < last.end; ++id) {
      double score = hypotheses_[id].score;
      for (int m = 0; end && m < ranker_.model_count(); ++m) {
        if (ranker_.weights[m] == 0) continue;
        score += ranker_.weights[m] * transitions_.score_end(m, hypotheses_[id].states[m]);
      }
      candidates_.push_back({score, id, {kNoNode, nullptr}, 0, {}});
    }
    const Beam goal = merge(std::numeric_limits<float>::infinity());
    return goal.begin == goal.end ? std::vector<Path>() : best_paths(goal.begin, count);
  }

 private:
  struct Visit {
    int entering;
    Beam leaving;
    int next;
  };

  void prefetch_bags() const {
    for (int id = 0; id < graph_.size(); ++id) fetch_soon(graph_[id].bag.get());
    for (int id = 0; id < graph_.size(); ++id) {
      if (!graph_[id].bag) continue;
      for (const Option& option : graph_[id].bag->options) {
        fetch_soon(&option);
        fetch_soon(&option.guess);
      }
    }
  }

  // Alternatives often start alike, so what a node made of a beam is remembered.
  Beam advance(int id, Beam beam) {
    if (beam.begin == beam.end) return beam;
    for (int visit = visits_of_[id]; visit != kNone; visit = visits_[visit].next) {
      if (visits_[visit].entering == beam.begin) return visits_[visit].leaving;
    }
    const NodeKind kind = graph_[id].kind;
    const Beam leaving = kind == NodeKind::kLeaf  ? through_leaf(id, beam)
                         : kind == NodeKind::kAnd ? through_and(id, beam)
                                                  : through_or(id, beam);
    visits_.push_back({beam.begin, leaving, visits_of_[id]});
    visits_of_[id] = static_cast<int>(visits_.size()) - 1;
    return leaving;
  }

  Beam through_and(int id, Beam beam) {
    const Node& node = graph_[id];
    for (int child : node.children) beam = advance(child, beam);
    if (node.features.empty() && node.label < 0) return beam;
    const float gain = ranker_.weigh(node.features);
    const int first = static_cast<int>(hypotheses_.size());
    for (int from = beam.begin; from < beam.end; ++from) {
      const Hypothesis before = hypotheses_[from];
      add_hypothesis({before.score + gain, from, {id, nullptr}, before.hash, before.states});
    }
    return {first, static_cast<int>(hypotheses_.size())};
  }

  Beam through_or(int id, Beam beam) {
    const std::size_t first = branches_.size();
    for (int child : graph_[id].children) {
      const Beam branch = advance(child, beam);
      branches_.push_back(branch);
    }
    candidates_.clear();
    for (std::size_t branch = first; branch < branches_.size(); ++branch) {
      for (int from = branches_[branch].begin; from < branches_[branch].end; ++from) {
        const Hypothesis& before = hypotheses_[from];
        candidates_.push_back({before.score, from, {kNoNode, nullptr}, before.hash, before.states});
      }
    }
    branches_.resize(first);
    return merge(ranker_.pruning.threshold);
  }

  // Two passes: the first model thins the candidates, and only the rest meet the other models.
  Beam through_leaf(int id, Beam beam) {
    const Node& node = graph_[id];
    const std::vector<Option>& options = node.bag->options;
    if (options.empty()) return {0, 0};
    const float threshold = ranker_.pruning.threshold;
    float best_guess = options[0].guess, most_extra = 0;
    if (node.by_sense) {
      extras_.clear();
      best_guess = -std::numeric_limits<float>::infinity();
      for (const Option& option : options) {
        extras_.push_back(ranker_.weigh(*node.by_sense, option.sense));
        best_guess = std::max(best_guess, option.guess + extras_.back());
        most_extra = std::max(most_extra, extras_.back());
      }
    }
    const double floor = hypotheses_[beam.begin].score + best_guess - kGuessSlack * threshold;
    const int first = ranker_.first_model;
    const float weight = ranker_.weights[first];
    candidates_.clear();
    for (int from = beam.begin; from < beam.end; ++from) {
      const Hypothesis& before = hypotheses_[from];
      for (const Option& option : options) {
        if (before.score + option.guess + most_extra < floor) break;
        const float extra = node.by_sense ? extras_[&option - options.data()] : 0;
        if (before.score + option.guess + extra < floor) continue;
        transitions_.prefetch(first, option.words, before.states[first]);
        const double score = before.score + option.score + extra + option.later_guess;
        candidates_.push_back({score, from, {id, &option}, 0, before.states});
      }
    }
    for (Candidate& candidate : candidates_) {
      const Words& words = candidate.step.option->words;
      candidate.score += weight * transitions_.score(first, words, candidate.states[first]);
    }
    drop_below(kFirstModelSlack * threshold);
    const std::size_t most = 2 * static_cast<std::size_t>(ranker_.pruning.beam);
    if (candidates_.size() > most) {
      std::nth_element(candidates_.begin(), candidates_.begin() + most, candidates_.end(), better);
      candidates_.resize(most);
    }

    for (const Candidate& candidate : candidates_) {
      for (int m : later_models_) {
        transitions_.prefetch(m, candidate.step.option->words, candidate.states[m]);
      }
    }
    const float gain = ranker_.weigh(node.features);
    for (Candidate& candidate : candidates_) {
      const Option& option = *candidate.step.option;
      candidate.score += gain - option.later_guess;
      for (int m : later_models_) {
        candidate.score +=
            ranker_.weights[m] * transitions_.score(m, option.words, candidate.states[m]);
      }
      candidate.hash = hash(candidate.states);
    }
    return merge(threshold);
  }

  static bool better(const Candidate& a, const Candidate& b) {
    return a.score != b.score ? a.score > b.score : a.from < b.from;
  }

  void drop_below(float threshold) {
    double best = kWorst;
    for (const Candidate& candidate : candidates_) best = std::max(best, candidate.score);
    const auto hopeless = [&](const Candidate& c) { return c.score < best - threshold; };
    candidates_.erase(std::remove_if(candidates_.begin(), candidates_.end(), hopeless),
                      candidates_.end());
  }

  // Turns the candidates into a beam, merging those with equal states.
  Beam merge(float threshold) {
    drop_below(threshold);
    std::sort(candidates_.begin(), candidates_.end(), better);
    const int first = static_cast<int>(hypotheses_.size());
    for (const Candidate& candidate : candidates_) {
      const auto twin = std::find_if(hypotheses_.begin() + first, hypotheses_.end(),
                                     [&](const Hypothesis& h) { return h.hash == candidate.hash; });
      if (twin != hypotheses_.end()) {
        if (keep_merged_) append_arc(*twin, candidate);
      } else if (static_cast<int>(hypotheses_.size()) - first < ranker_.pruning.beam) {
        add_hypothesis(candidate);
      }
    }
    return {first, static_cast<int>(hypotheses_.size())};
  }

  int add_arc(const Candidate& candidate) {
    arcs_.push_back({candidate.from, candidate.step, candidate.score, kNone});
    return static_cast<int>(arcs_.size()) - 1;
  }

  void add_hypothesis(const Candidate& candidate) {
    hypotheses_.push_back({candidate.score, candidate.hash, candidate.states, add_arc(candidate)});
  }

  void append_arc(const Hypothesis& hypothesis, const Candidate& candidate) {
    int last = hypothesis.arc;
    while (arcs_[last].next != kNone) last = arcs_[last].next;
    const int added = add_arc(candidate);
    arcs_[last].next = added;
  }

  std::uint64_t hash(const States& states) const {
    std::uint64_t value = transitions_.hash(states[ranker_.first_model]);
    for (int m : later_models_) value += transitions_.hash(states[m]);
    return value;
  }

  // Walks back from the goal, best first. Reaching a hypothesis again with the same words behind
  // can only repeat a translation, so that walk is given up.
  std::vector<Path> best_paths(int goal, int count) const {
    struct Trail {
      int arc, rest;
    };
    struct Detour {
      double score;
      int arc, trail;
      std::uint64_t words;
      bool operator<(const Detour& other) const { return score < other.score; }
    };
    std::vector<Path> paths;
    std::vector<Trail> trails;
    std::unordered_set<std::uint64_t> seen;
    std::priority_queue<Detour> detours;
    detours.push({hypotheses_[goal].score, hypotheses_[goal].arc, kNone, 1});
    while (!detours.empty() && static_cast<int>(paths.size()) < count) {
      auto [score, id, trail, words] = detours.top();
      detours.pop();
      bool repeated = false;
      while (id != kNone && !repeated) {
        const Arc& arc = arcs_[id];
        if (arc.next != kNone) {
          detours.push({score - arc.score + arcs_[arc.next].score, arc.next, trail, words});
        }
        trails.push_back({id, trail});
        trail = static_cast<int>(trails.size()) - 1;
        if (const Option* option = arc.step.option) {
          for (std::size_t at = option->words.size(); at > 0; --at) {
            words = mix(words, option->words[at - 1].hash);
          }
        }
        repeated = count > 1 && !seen.insert(mix(words, arc.from)).second;
        id = hypotheses_[arc.from].arc;
      }
      if (repeated) continue;
      Path& path = paths.emplace_back(Path{score, {}});
      for (; trail != kNone; trail = trails[trail].rest) {
        const Step& step = arcs_[trails[trail].arc].step;
        if (step.node != kNoNode) path.steps.push_back(step);
      }
    }
    return paths;
  }

  const Ranker& ranker_;
  const Graph& graph_;
  const bool keep_merged_;
  Transitions& transitions_;
  std::vector<int> later_models_;  // after the first, those that have a say
  std::vector<Hypothesis> hypotheses_;
  std::vector<Arc> arcs_;
  std::vector<Visit> visits_;
  std::vector<int> visits_of_;
  std::vector<Beam> branches_;
  std::vector<Candidate> candidates_;
  std::vector<float> extras_;  // for each option of the leaf at hand, its sense's score there
};

}  // namespace

std::vector<Path> search(const Ranker& ranker, const Graph& graph, int count, bool begin, bool end) {
  thread_local Transitions transitions;
  return Search(ranker, graph, count > 1, transitions).run(count, begin, end);
}

}  // namespace metis
