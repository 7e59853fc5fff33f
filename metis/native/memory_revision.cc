// Revises a draft with a memory: a stack search (Koehn 2004) that writes the translation from left
// to right, and may take the source's words in any order that the order network thinks likely.
#include <cstring>
#include <queue>
#include <unordered_set>

#include "memory_pieces.hh"
#include "transitions.hh"

namespace metis::memory {
namespace {

constexpr int kNone = -1;
constexpr WordIndex kNotAsked = kSkipped - 1;
constexpr int kTriesPerPlace = 4;     // offers that are scored in full, for each place in the beam
constexpr float kOfferSlack = 1.3f;  // times the threshold, for an offer's guess

class Reviser {
 public:
  // `general_index` gives the index in the pair's model of one of the memory's target words.
  Reviser(const py::dict& arrays, Ranker ranker, int general, int own, py::function general_index)
      : tables(arrays),
        ranker(std::move(ranker)),
        general(general),
        own(own),
        general_index_(std::move(general_index)),
        general_indices_(tables.indices.size(), kNotAsked) {}

  WordIndex general_index(int number) {
    WordIndex& index = general_indices_[number];
    if (index == kNotAsked) index = static_cast<WordIndex>(general_index_(number).cast<long>());
    return index;
  }

  std::vector<bool> has_bigrams(const std::vector<int>& numbers) const {
    std::vector<std::uint64_t> hashes;
    for (std::size_t at = 1; at < numbers.size(); ++at) {
      hashes.push_back((numbers[at - 1] + 1) * kHashBase + numbers[at] + 1);
    }
    std::vector<bool> found;
    for (int place : places_of(hashes, tables.bigrams)) {
      found.push_back(place >= 0 && numbers[found.size()] >= 0 && numbers[found.size() + 1] >= 0);
    }
    return found;
  }

  // How much likelier the memory's model finds the draft than `other` does: log10, for each word.
  float familiarity(const Draft& draft, int other, bool begins, bool ends) const {
    const auto log_probability = [&](int number) {
      const NgramModel& model = *ranker.models.at(number);
      ModelState state = model.start(begins);
      float total = 0;
      for (const Step& leaf : draft.leaves) {
        for (const Word& word : leaf.option->words) {
          const WordIndex index = word.indices[number];
          if (index != kSkipped) total += model.score(ModelState(state), index, state);
        }
      }
      return total + (ends ? model.score(ModelState(state), model.sentence_end(), state) : 0);
    };
    int length = 1;
    for (const Step& leaf : draft.leaves) length += leaf.option->words.size();
    return (log_probability(own) - log_probability(other)) / length;
  }

  const MemoryTables tables;
  const Ranker ranker;
  const int general, own;

 private:
  py::function general_index_;
  std::vector<WordIndex> general_indices_;
};

// One way to reach a hypothesis. The ways to one hypothesis form a list, best first.
struct Arc {
  int from, piece;
  float score;
  int next;
  std::array<float, kRevisionFeatures - kOwnModel> values;
};

struct Hypothesis {
  Coverage done;
  std::uint64_t done_hash, hash;
  ModelState own, general;
  WordNetwork::History history;
  int last;  // source word
  float score, outlook;
  int arc;
};

// A hypothesis and a piece that may follow it, with a guess at the whole translation's score.
struct Offer {
  float guess, order;
  int from, piece;
  bool leaps;
};

struct Revision {
  float score;
  std::vector<int> arcs;
};

class Search {
 public:
  Search(Reviser& reviser, const RevisedSentence& sentence, const Values& weights, Pruning pruning)
      : pieces(reviser.tables, reviser.ranker, reviser.general, reviser.own, weights, sentence),
        reviser_(reviser),
        own_(*reviser.ranker.models[reviser.own]),
        general_(*reviser.ranker.models[reviser.general]),
        sentence_(sentence),
        weights_(weights),
        pruning_(pruning),
        offers_(sentence.length() + 1),
        floors_(sentence.length() + 1, -INFINITY),
        waits_for_(sentence.length(), kNone) {
    for (std::size_t turn = 1; turn < sentence.in_turn.size(); ++turn) {
      waits_for_.at(sentence.in_turn[turn]) = sentence.in_turn[turn - 1];
    }
    hypotheses_.reserve(pruning.beam * sentence.length() + 1);
  }

  std::vector<Revision> run(int count) {
    hypotheses_.push_back({{}, 0, 0, own_.start(sentence_.begins), general_.start(sentence_.begins), {},
                           kNone, 0, pieces.outlook.back(), kNone});
    std::size_t first = 0;
    for (int size = 0; size < sentence_.length(); ++size) {
      make_offers(first, size);
      first = hypotheses_.size();
      fill_stack(size + 1, count > 1);
    }
    return first < hypotheses_.size() ? best_revisions(hypotheses_[first], count) : std::vector<Revision>();
  }

  Pieces pieces;
  std::vector<Arc> arcs;

 private:
  // From the stack that begins at `first`. Hypotheses in the same situation share their moves.
  void make_offers(std::size_t first, int size) {
    floor_ = -INFINITY;
    std::vector<bool> is_served(hypotheses_.size() - first);
    for (std::size_t id = first; id < hypotheses_.size(); ++id) {
      if (is_served[id - first]) continue;
      const Hypothesis& own = hypotheses_[id];
      const auto turn = std::find_if(sentence_.in_turn.begin(), sentence_.in_turn.end(),
                                     [&](int at) { return !own.done[at]; });
      const int wanted = turn == sentence_.in_turn.end() ? kNone : *turn;
      reviser_.tables.order_network.moves(pieces.order_source, own.done, own.last, wanted, moves_);
      for (std::size_t twin = id; twin < hypotheses_.size(); ++twin) {
        if (hypotheses_[twin].done_hash != own.done_hash || hypotheses_[twin].last != own.last) continue;
        is_served[twin - first] = true;
        for (const OrderNetwork::Move& move : moves_) offer(twin, move, size);
      }
    }
  }

  void offer(int from, const OrderNetwork::Move& move, int size) {
    const Hypothesis& before = hypotheses_[from];
    const float base = before.score + before.outlook + weights_[kOrder] * move.score;
    const int due = moves_[0].to;
    for (int id : pieces.by_entry[move.to]) {
      const Piece& piece = pieces.all[id];
      if (base + piece.gain < floor_) break;
      const int reached = size + piece.end - piece.start;
      const bool leaps = due < piece.start || due >= piece.end;
      const float guess = base + piece.gain + (leaps ? weights_[kLeap] : 0);
      if (reached > sentence_.length() || guess < floors_[reached] || !is_free(before.done, piece)) continue;
      floors_[reached] = std::max(floors_[reached], guess - kOfferSlack * pruning_.threshold);
      floor_ = std::max(floor_, guess - kOfferSlack * pruning_.threshold);
      offers_[reached].push_back({guess, move.score, from, id, leaps});
    }
  }

  bool is_free(const Coverage& done, const Piece& piece) const {
    for (int at = piece.start; at < piece.end; ++at) {
      const int awaited = waits_for_[at];
      if (done[at] || (awaited != kNone && !done[awaited] && (awaited < piece.start || awaited >= piece.end))) {
        return false;
      }
    }
    return true;
  }

  // The last stack is one hypothesis, which all whole translations reach.
  void fill_stack(int size, bool keep_merged) {
    std::vector<Offer>& offers = offers_[size];
    const auto is_hopeless = [&](const Offer& own) { return own.guess < floors_[size]; };
    offers.erase(std::remove_if(offers.begin(), offers.end(), is_hopeless), offers.end());
    const std::size_t most = std::min<std::size_t>(offers.size(), kTriesPerPlace * pruning_.beam);
    std::nth_element(offers.begin(), offers.begin() + most, offers.end(),
                     [](const Offer& a, const Offer& b) { return a.guess > b.guess; });
    for (std::size_t at = 0; at < most; ++at) prefetch(offers[at]);
    tried_.clear();
    ranked_.clear();
    for (std::size_t at = 0; at < most; ++at) {
      tried_.push_back(extended(offers[at], size == sentence_.length()));
      ranked_.emplace_back(-tried_.back().first.score - tried_.back().first.outlook, tried_.size() - 1);
    }
    std::sort(ranked_.begin(), ranked_.end());
    const std::size_t first = hypotheses_.size();
    for (auto [cost, at] : ranked_) {
      if (cost > ranked_[0].first + pruning_.threshold) break;
      auto& [own, arc] = tried_[at];
      const auto twin = std::find_if(hypotheses_.begin() + first, hypotheses_.end(),
                                     [hash = own.hash](const Hypothesis& other) { return other.hash == hash; });
      if (twin == hypotheses_.end()) {
        if (hypotheses_.size() - first == static_cast<std::size_t>(pruning_.beam)) continue;
        own.arc = arcs.size();
        hypotheses_.push_back(own);
        arcs.push_back(arc);
      } else if (keep_merged) {
        int last = twin->arc;
        while (arcs[last].next != kNone) last = arcs[last].next;
        arcs[last].next = arcs.size();
        arcs.push_back(arc);
      }
    }
  }

  void prefetch(const Offer& offer) const {
    const Piece& piece = pieces.all[offer.piece];
    if (piece.first_word == piece.last_word) return;
    own_.prefetch(hypotheses_[offer.from].own, pieces.words[piece.first_word].own);
  }

  std::pair<Hypothesis, Arc> extended(const Offer& offer, bool is_whole) {
    const Piece& piece = pieces.all[offer.piece];
    Hypothesis next = hypotheses_[offer.from];
    const bool asks_general = weights_[kGeneralModel] != 0;
    float own = 0, general = 0, context = 0;
    for (int at = piece.first_word; at < piece.last_word; ++at) {
      const PieceWord& word = pieces.words[at];
      own += own_.score(ModelState(next.own), word.own, next.own);
      if (asks_general) {
        const WordIndex index = piece.row < 0 ? word.general : reviser_.general_index(word.general);
        if (index != kSkipped) general += general_.score(ModelState(next.general), index, next.general);
      }
      context += vectorized([&] {
        return reviser_.tables.word_network.score(pieces.word_source, next.history, word.own, word.anchor);
      });
      next.history.push(word.own, word.anchor);
    }
    if (is_whole && sentence_.ends) {
      own += own_.score(ModelState(next.own), own_.sentence_end(), next.own);
      if (asks_general) general += general_.score(ModelState(next.general), general_.sentence_end(), next.general);
    }
    Arc arc{offer.from, offer.piece, 0, kNone, {own, general, context, offer.order, float(offer.leaps)}};
    next.score += piece.score;
    for (std::size_t at = 0; at < arc.values.size(); ++at) next.score += weights_[kOwnModel + at] * arc.values[at];
    arc.score = next.score;
    next.outlook -= pieces.outlook[piece.end] - pieces.outlook[piece.start];
    next.last = piece.exit;
    for (int at = piece.start; at < piece.end; ++at) {
      next.done.set(at);
      next.done_hash ^= mix(mix(1, at), 0);
    }
    next.hash = is_whole ? 0 : hash(next);
    return {next, arc};
  }

  // Hypotheses that differ only in the word network's oldest words are taken for equal.
  static std::uint64_t hash(const Hypothesis& own) {
    std::uint64_t value = mix(mix(own.done_hash, own.last), own.history.words[0]);
    for (int at = 0; at < own.own.length; ++at) value = mix(value, own.own.words[at]);
    value = mix(value, 0);
    for (int at = 0; at < own.general.length; ++at) value = mix(value, own.general.words[at]);
    return value;
  }

  // Walks back from the goal, best first, and gives up a walk that can only repeat a translation.
  std::vector<Revision> best_revisions(const Hypothesis& goal, int count) const {
    struct Detour {
      float score;
      int arc, trail;
      std::uint64_t words;
      bool operator<(const Detour& other) const { return score < other.score; }
    };
    std::vector<Revision> found;
    std::vector<std::pair<int, int>> trails;  // an arc, and the trail after it
    std::unordered_set<std::uint64_t> seen;
    std::priority_queue<Detour> detours;
    detours.push({goal.score, goal.arc, kNone, 1});
    while (!detours.empty() && static_cast<int>(found.size()) < count) {
      auto [score, id, trail, words] = detours.top();
      detours.pop();
      bool is_new = true;
      for (; id != kNone && is_new; id = hypotheses_[arcs[id].from].arc) {
        const Arc& arc = arcs[id];
        if (arc.next != kNone) detours.push({score - arc.score + arcs[arc.next].score, arc.next, trail, words});
        trails.emplace_back(id, trail);
        trail = trails.size() - 1;
        const Piece& piece = pieces.all[arc.piece];
        for (int at = piece.last_word; at-- > piece.first_word;) {
          const WordIndex index = pieces.words[at].own;
          words = mix(words, index ? index : ~std::uint64_t(at));
        }
        is_new = count == 1 || seen.insert(mix(words, arc.from)).second;
      }
      if (!is_new) continue;
      Revision& revision = found.emplace_back(Revision{score, {}});
      for (; trail != kNone; trail = trails[trail].second) revision.arcs.push_back(trails[trail].first);
    }
    return found;
  }

  Reviser& reviser_;
  const NgramModel &own_, &general_;
  const RevisedSentence& sentence_;
  const Values& weights_;
  const Pruning pruning_;
  std::vector<Hypothesis> hypotheses_;
  std::vector<std::vector<Offer>> offers_;  // by the number of source words done
  std::vector<float> floors_;               // for their guesses
  float floor_ = 0;                         // and for those from the stack at hand
  std::vector<int> waits_for_;
  std::vector<OrderNetwork::Move> moves_;
  std::vector<std::pair<Hypothesis, Arc>> tried_;
  std::vector<std::pair<float, int>> ranked_;
};

// A phrase is one leaf: its row in the table, its start and its end.
py::list leaves_of(const Piece& piece, const Pieces& pieces, const Graph& graph) {
  py::list leaves;
  if (piece.row >= 0) leaves.append(py::make_tuple(piece.row, piece.start, piece.end));
  for (int at = piece.first_leaf; at < piece.last_leaf; ++at) {
    const Node& node = graph[pieces.leaves[at].node];
    const Option& option = *pieces.leaves[at].option;
    for (const Choice& choice : option.choices) {
      leaves.append(py::make_tuple(choice.object(option.features), node.start, node.end, node.covers));
    }
  }
  return leaves;
}

py::list revise(Reviser& reviser, const Draft& draft, std::vector<int> numbers, std::vector<std::uint8_t> flags,
                const std::string& clues, std::vector<int> fixed, std::vector<int> in_turn, bool begins,
                bool ends, const Values& weights, std::pair<int, float> pruning, int count, bool with_features) {
  const std::size_t length = draft.ranks.size();
  std::vector<std::uint32_t> hashes(length * kDraftClue);
  if (numbers.size() != length || flags.size() != length || clues.size() != hashes.size() * sizeof hashes[0]) {
    throw std::invalid_argument("each word needs a number, flags and clues");
  }
  py::list result;
  if (length > kMostRevisedWords) return result;
  std::memcpy(hashes.data(), clues.data(), clues.size());
  const RevisedSentence sentence{draft, std::move(numbers), std::move(flags), std::move(hashes),
                                 std::move(fixed), std::move(in_turn), begins, ends};
  Search search(reviser, sentence, weights, {pruning.first, pruning.second});
  std::vector<py::object> known(search.pieces.all.size());  // revisions share most of their leaves
  for (const Revision& revision : search.run(count)) {
    py::list leaves;
    std::vector<double> totals(with_features ? kRevisionFeatures : 0);
    for (int id : revision.arcs) {
      const Arc& arc = search.arcs[id];
      const Piece& piece = search.pieces.all[arc.piece];
      if (!known[arc.piece]) known[arc.piece] = leaves_of(piece, search.pieces, draft.graph);
      for (py::handle leaf : known[arc.piece]) leaves.append(leaf);
      for (std::size_t at = 0; at < totals.size(); ++at) {
        totals[at] += at < kOwnModel ? piece.values[at] : arc.values[at - kOwnModel];
      }
    }
    result.append(py::make_tuple(revision.score, leaves, totals));
  }
  return result;
}

}  // namespace

void bind_revision(py::module_& module) {
  py::class_<Draft>(module, "Draft")
      .def(py::init<const Graph&, const std::vector<std::pair<int, int>>&, int, bool>(), py::keep_alive<1, 2>(),
           py::arg("graph"), py::arg("steps"), py::arg("length"), py::arg("has_suffixes"))
      .def("has_any", &Draft::has_any, py::arg("model"), py::arg("indices"))
      .def_readonly("ranks", &Draft::ranks)
      .def_readonly("wordings", &Draft::wordings)
      .def_readonly("rules", &Draft::rules);
  py::class_<Reviser>(module, "Reviser")
      .def(py::init<const py::dict&, Ranker, int, int, py::function>(), py::arg("arrays"), py::arg("ranker"),
           py::arg("general"), py::arg("own"), py::arg("general_index"))
      .def("has_bigrams", &Reviser::has_bigrams, py::arg("numbers"))
      .def("familiarity", &Reviser::familiarity, py::arg("draft"), py::arg("other"), py::arg("begins"),
           py::arg("ends"))
      .def("revise", &revise);
  module.def("train_word_network", &train_word_network, py::arg("arrays"), py::arg("clue_count"), py::arg("passes"));
  module.def("train_order_network", &train_order_network, py::arg("arrays"), py::arg("clue_count"), py::arg("passes"));
}

}  // namespace metis::memory
