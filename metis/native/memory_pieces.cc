#include "memory_pieces.hh"

#include <numeric>

#include "transitions.hh"

namespace metis::memory {
namespace {

constexpr int kMostSourceWords = 7;
constexpr int kMostOfDraftedBag = 4, kMostOfOtherBag = 2;
constexpr float kEvidenceMargin = 2.2f;  // how far behind a phrase's best translation another may be
constexpr int kLikenessReach = 8;
constexpr float kLeastRareness = 0.3f;  // of a commoner phrase, the one example says nothing
constexpr int kFetchedAhead = 4;
constexpr float kHopeless = -1000;

template <typename Item>
bool has(const std::vector<Item>& items, Item item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

bool is_content(int flags) { return !(flags & (kMarker | kCloser)); }

}  // namespace

MemoryTables::MemoryTables(const py::dict& arrays)
    : hashes(arrays, "hashes"),
      bigrams(arrays, "bigrams"),
      affinity_keys(arrays, "affinity_keys"),
      clue_hashes(arrays, "clue_hashes"),
      first_rows(arrays, "first_rows"),
      examples(arrays, "examples"),
      source(arrays, "source"),
      target(arrays, "target"),
      anchors(arrays, "anchors"),
      turns(arrays, "turns"),
      indices(arrays, "indices"),
      word_flags(arrays, "word_flags"),
      linked(arrays, "linked"),
      evidence(arrays, "evidence"),
      affinities(arrays, "affinities"),
      frequencies(arrays, "frequencies"),
      word_rows(arrays, "word_rows"),
      order_rows(arrays, "order_rows"),
      word_network(reinterpret_cast<const WordNetwork::Row*>(word_rows.begin()), clue_hashes.size()),
      order_network(reinterpret_cast<const OrderNetwork::Row*>(order_rows.begin()), clue_hashes.size()) {}

Pieces::Pieces(const MemoryTables& tables, const Ranker& ranker, int general, int own, const Values& weights,
               const RevisedSentence& sentence)
    : by_entry(sentence.length()),
      tables_(tables),
      ranker_(ranker),
      general_(general),
      own_(own),
      weights_(weights),
      sentence_(sentence),
      graph_(sentence.draft.graph),
      is_fixed_(sentence.length()),
      drafted_sense_(sentence.length()),
      offered_(sentence.length()),
      drafted_(sentence.length()),
      met_(sentence.length()) {
  all.reserve(24 * sentence.length());
  words.reserve(48 * sentence.length());
  for (int at : sentence.fixed) is_fixed_.at(at) = true;
  read_source();
  add_draft();
  add_other_leaves();
  add_phrases();
  rank();
}

void Pieces::read_source() {
  const Array<std::uint64_t>& keys = tables_.affinity_keys;
  std::vector<std::uint32_t> hashes;
  for (int at = 0; at < sentence_.length(); ++at) {
    const std::uint32_t* own = &sentence_.hashes[at * kDraftClue];
    hashes.insert(hashes.end(), own, own + kDraftClue);
    hashes.push_back(sentence_.draft.wordings[at]);
  }
  const std::vector<int> places = places_of(hashes, tables_.clue_hashes);
  std::vector<Clues> clues(sentence_.length());
  for (int at = 0; at < sentence_.length(); ++at) {
    const std::uint32_t* own = &hashes[at * kClues];
    for (int kind = 0; kind < kClues; ++kind) clues[at][kind] = own[kind] ? places[at * kClues + kind] : kNoClue;
    if (sentence_.numbers[at] >= 0 && !sentence_.flags[at]) has_word_.set(sentence_.numbers[at] % has_word_.size());
    const std::uint64_t lemma = std::uint64_t{own[kLemmaClue]} << 32;
    const std::uint64_t* first = std::lower_bound(keys.begin(), keys.end(), lemma);
    const std::uint64_t* last = std::upper_bound(first, keys.end(), lemma | ~std::uint32_t{0});
    affinity_rows_.emplace_back(first - keys.begin(), last - keys.begin());
  }
  word_source = tables_.word_network.read(clues);
  order_source = tables_.order_network.read(clues, sentence_.draft.ranks, sentence_.flags.data());
  for (int at = 0; at < sentence_.length(); ++at) {
    looseness_.push_back(tables_.order_network.looseness(order_source, at));
  }
}

// A lemma's first row is that of the words that it never went with.
float Pieces::affinity(const PieceWord& word) const {
  const auto [first, last] = affinity_rows_[word.anchor];
  if (first == last) return 0;
  const std::uint64_t* keys = tables_.affinity_keys.begin();
  const std::uint64_t* found = std::lower_bound(keys + first, keys + last, keys[first] | word.own);
  return tables_.affinities[found != keys + last && *found == (keys[first] | word.own) ? found - keys : first];
}

float Pieces::sense_score(const Step& leaf) const {
  const Node& node = graph_[leaf.node];
  const float own = node.by_sense ? ranker_.weigh(*node.by_sense, leaf.option->sense) : 0;
  return leaf.option->score + own + ranker_.weigh(node.features);
}

// Each part of the draft as it is, and with one of its leaves changed.
void Pieces::add_draft() {
  const Draft& draft = sentence_.draft;
  std::vector<Step> own;
  for (const Draft::Part& part : draft.parts) {
    own.assign(&draft.leaves[part.first], &draft.leaves[part.first] + (part.last - part.first));
    const Step& main = draft.leaves[part.own];
    const Node& node = graph_[main.node];
    const Step *first = own.data(), *last = first + own.size();
    add_entry(first, last, main, 0, true);
    const bool is_fixed = std::count(is_fixed_.begin() + node.start, is_fixed_.begin() + node.end, true);
    for (int at = node.start; at < node.end; ++at) {
      is_fixed_[at] = is_fixed;
      drafted_sense_[at] = sense_score(main) / (node.end - node.start);
      drafted_[at] = offered_[at];
    }
    for (Step& leaf : own) {
      const Step drafted = leaf;
      const std::vector<Option>& options = graph_[leaf.node].bag->options;
      for (int n = 0; !is_fixed && n < std::min<int>(options.size(), kMostOfDraftedBag); ++n) {
        leaf.option = &options[n];
        add_entry(first, last, main, sense_score(leaf) - sense_score(drafted), false);
      }
      leaf = drafted;
    }
  }
}

// Other readings and forms. A word is dropped only by its rule, unless it has nothing else.
void Pieces::add_other_leaves() {
  std::vector<Step> empty;
  for (int id = 0; id < graph_.size(); ++id) {
    const Node& node = graph_[id];
    if (node.kind != NodeKind::kLeaf || !node.covers) continue;
    if (std::count(is_fixed_.begin() + node.start, is_fixed_.begin() + node.end, true)) continue;
    float drafted = 0;
    for (int at = node.start; at < node.end; ++at) drafted += drafted_sense_[at];
    for (int n = 0; n < std::min<int>(node.bag->options.size(), kMostOfOtherBag); ++n) {
      const Step leaf{id, &node.bag->options[n]};
      if (leaf.option->words.empty()) empty.push_back(leaf);
      else add_entry(&leaf, &leaf + 1, leaf, sense_score(leaf) - drafted, false);
    }
  }
  std::vector<bool> is_served(sentence_.length());
  for (const Piece& piece : all) is_served[piece.start] = is_served[piece.start] || piece.end == piece.start + 1;
  for (const Step& leaf : empty) {
    if (!is_served[graph_[leaf.node].start]) add_entry(&leaf, &leaf + 1, leaf, 0, false);
  }
}

void Pieces::add_entry(const Step* first, const Step* last, const Step& own, float sense, bool is_kept) {
  const int start = graph_[own.node].start, end = graph_[own.node].end;
  std::uint64_t hash = end;
  for (const Step* leaf = first; leaf != last; ++leaf) {
    for (const Word& word : leaf->option->words) hash = mix(hash, word.hash);
  }
  if (has(met_[start], hash)) return;
  met_[start].push_back(hash);
  Piece piece{start, end, start, end - 1, -1, int(words.size()), 0, int(leaves.size()), 0, 0, 0, {}};
  int anchor = start;
  while (anchor < end && !is_content(sentence_.flags[anchor])) ++anchor;
  if (anchor == end) anchor = start;
  for (const Step* leaf = first; leaf != last; ++leaf) {
    leaves.push_back(*leaf);
    for (const Word& word : leaf->option->words) {
      const WordIndex index = word.indices[own_];
      if (index == kSkipped) continue;
      words.push_back({index, word.indices[general_], anchor});
      for (int at = start; at < end; ++at) {
        if (!has(offered_[at], index)) offered_[at].push_back(index);
      }
    }
  }
  piece.last_word = words.size();
  piece.last_leaf = leaves.size();
  piece.values[kEntry] = 1;
  piece.values[kKept] = is_kept ? end - start : 0;
  piece.values[kSense] = std::min(sense, 0.f);
  for (int at = start; at < end && piece.first_word == piece.last_word; ++at) piece.values[kLoose] += looseness_[at];
  all.push_back(piece);
}

// The tables are large, so each loop asks for what the next one reads.
void Pieces::add_phrases() {
  struct Match {
    int start, end, first_row, last_row;
  };
  std::vector<Match> spans, matches, chosen;
  std::vector<std::uint64_t> hashes;
  for (int start = 0; start < sentence_.length(); ++start) {
    std::uint64_t hash = 0;
    for (int end = start + 1; end <= std::min(start + kMostSourceWords, sentence_.length()); ++end) {
      if (sentence_.numbers[end - 1] < 0 || is_fixed_[end - 1]) break;
      hashes.push_back(hash = hash * kHashBase + sentence_.numbers[end - 1] + 1);
      spans.push_back({start, end, 0, 0});
    }
  }
  const std::vector<int> places = places_of(hashes, tables_.hashes);
  for (std::size_t at = 0; at < spans.size(); ++at) {
    if (places[at] < 0) continue;
    const int* rows = &tables_.first_rows[places[at]];
    matches.push_back({spans[at].start, spans[at].end, rows[0], rows[1]});
    fetch_soon(&tables_.evidence[kEvidence * rows[0]]);
    fetch_soon(&tables_.examples[3 * rows[0]]);
  }
  for (const Match& match : matches) {
    float floor = -INFINITY;  // the rows are about best first
    for (int row = match.first_row; row < match.last_row; ++row) {
      const float* evidence = &tables_.evidence[kEvidence * row];
      const float score = std::inner_product(evidence, evidence + kEvidence, weights_.begin(), 0.f);
      floor = std::max(floor, score - kEvidenceMargin);
      if (score < floor) continue;
      chosen.push_back({match.start, match.end, row, row + 1});
      const int source = tables_.examples[3 * row], target = tables_.examples[3 * row + 1];
      fetch_soon(&tables_.turns[source]);
      fetch_soon(&tables_.linked[source]);
      fetch_soon(&tables_.source[source]);
      fetch_soon(&tables_.anchors[target]);
      fetch_soon(&tables_.target[target]);
    }
  }
  for (const Match& match : chosen) add_phrase(match.first_row, match.start, match.end);
}

void Pieces::add_phrase(int row, int start, int end) {
  const int* example = &tables_.examples[3 * row];
  const int shift = start - example[0];  // from the corpus's positions to the sentence's
  Piece piece{start, end, start, start, row, int(words.size()), 0, 0, 0, 0, 0, {}};
  std::copy_n(&tables_.evidence[kEvidence * row], kEvidence, piece.values.begin());
  piece.values[kPhrase] = 1;
  piece.values[kCovered] = end - start;
  piece.values[kAlike] = piece.values[kRare] < kLeastRareness ? 0 : likeness(start - shift, end - shift);
  for (int at = start; at < end; ++at) {
    const int turn = tables_.turns[at - shift];
    if (turn < tables_.turns[piece.entry - shift]) piece.entry = at;
    if (turn > tables_.turns[piece.exit - shift]) piece.exit = at;
    if (!tables_.linked[at - shift]) piece.values[kLoose] += looseness_[at];
  }
  for (int at = example[1]; at < example[2]; ++at) {
    int anchor = tables_.anchors[at] + shift;
    if (anchor < start || anchor >= end) anchor = at == example[1] ? piece.entry : words.back().anchor;
    const WordIndex number = tables_.target[at];
    words.push_back({WordIndex(tables_.indices[number]), number, anchor});
  }
  piece.last_word = words.size();
  all.push_back(piece);
}

// How many of the words around an example this sentence has too.
float Pieces::likeness(int start, int end) const {
  int shared = 0;
  for (int at = std::max(start - kLikenessReach, 0); at < std::min(end + kLikenessReach, tables_.source.size()); ++at) {
    shared += (at < start || at >= end) && has_word_[tables_.source[at] % has_word_.size()];
  }
  return std::log2(1.f + shared);
}

void Pieces::prefetch(const Piece& piece, ModelState before) const {
  const NgramModel& model = *ranker_.models[own_];
  for (int at = piece.first_word; at < piece.last_word; ++at) {
    model.prefetch(before, words[at].own);
    before.length = std::min<int>(before.length + 1, model.order() - 1);
    std::copy_backward(before.words, before.words + before.length - 1, before.words + before.length);
    before.words[0] = words[at].own;
  }
}

void Pieces::score(Piece& piece) {
  const NgramModel& model = *ranker_.models[own_];
  Values& values = piece.values;
  ModelState states[2] = {model.start(false), {}};
  float guess = 0;
  for (int at = piece.first_word; at < piece.last_word; ++at) {
    const PieceWord& word = words[at];
    const int flags = tables_.word_flags[word.own];
    values[flags & kPunctuation ? kMarks : kWords] += 1;
    values[kUnknown] += !word.own;
    values[kFrequency] += tables_.frequencies[word.own];
    values[kAffinity] += affinity(word);
    values[kOffered] += is_content(flags) && has(offered_[word.anchor], word.own);
    values[kDrafted] += has(drafted_[word.anchor], word.own);
    const int turn = (at - piece.first_word) & 1;
    guess += model.score(states[turn], word.own, states[!turn]);
  }
  for (int feature = 0; feature < kOwnModel; ++feature) piece.score += weights_[feature] * values[feature];
  piece.gain = piece.score + (weights_[kOwnModel] + weights_[kGeneralModel]) * guess;
}

// A word's outlook is its share of the best way through the sentence in the source's order.
void Pieces::rank() {
  const int length = sentence_.length();
  for (int id = 0; id < static_cast<int>(all.size()); ++id) {
    if (id + kFetchedAhead < static_cast<int>(all.size())) prefetch(all[id + kFetchedAhead], {});
    score(all[id]);
    by_entry[all[id].entry].push_back(id);
  }
  std::vector<std::vector<const Piece*>> ending(length + 1);
  for (const Piece& piece : all) ending[piece.end].push_back(&piece);
  std::vector<float> best(length + 1, 0), shares(length, 0);
  std::vector<const Piece*> last(length + 1, nullptr);
  for (int end = 1; end <= length; ++end) {
    best[end] = best[end - 1] + kHopeless;
    for (const Piece* piece : ending[end]) {
      if (best[piece->start] + piece->gain <= best[end]) continue;
      best[end] = best[piece->start] + piece->gain;
      last[end] = piece;
    }
  }
  for (int end = length; end > 0; end = last[end] ? last[end]->start : end - 1) {
    if (const Piece* piece = last[end]) {
      std::fill(&shares[piece->start], &shares[0] + end, piece->gain / (end - piece->start));
    }
  }
  outlook.assign(1, 0);
  for (float share : shares) outlook.push_back(outlook.back() + share);
  for (Piece& piece : all) piece.gain -= outlook[piece.end] - outlook[piece.start];
  for (std::vector<int>& ids : by_entry) {
    std::sort(ids.begin(), ids.end(), [&](int a, int b) {
      return all[a].gain != all[b].gain ? all[a].gain > all[b].gain : a < b;
    });
  }
}

}  // namespace metis::memory
