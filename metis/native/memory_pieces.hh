// What a revision is put together from: the memory's phrases, and the dictionary's words.
#pragma once

#include "memory_draft.hh"
#include "memory_order.hh"
#include "memory_words.hh"

namespace metis::memory {

// In the order of metis.memory.revision.MEASURES. docs/revision.md says what they measure.
enum RevisionFeature {
  kForward, kBackward, kWordForward, kWordBackward, kRare, kChunk,  // the phrase table's evidence
  kPhrase, kCovered, kAlike, kLoose, kEntry, kKept, kSense, kOffered, kDrafted,
  kWords, kMarks, kUnknown, kFrequency, kAffinity,
  kOwnModel, kGeneralModel, kContext, kOrder, kLeap,  // these depend on what came before
  kRevisionFeatures,
};
constexpr int kEvidence = kChunk + 1;
using Values = std::array<float, kRevisionFeatures>;

constexpr std::uint64_t kHashBase = 0x9E3779B97F4A7C15ULL;  // as in metis/memory/phrase_table.py

// A memory's mapped arrays; metis/memory/revision_tables.py describes them.
struct MemoryTables {
  explicit MemoryTables(const py::dict& arrays);

  Array<std::uint64_t> hashes, bigrams, affinity_keys;
  Array<std::uint32_t> clue_hashes;
  Array<int> first_rows, examples, source, target, anchors, turns, indices;
  Array<std::uint8_t> word_flags, linked;
  Array<float> evidence, affinities, frequencies, word_rows, order_rows;
  WordNetwork word_network;
  OrderNetwork order_network;
};

// A sentence as the memory sees it.
struct RevisedSentence {
  const Draft& draft;
  std::vector<int> numbers;  // of its words among the memory's, or -1
  std::vector<std::uint8_t> flags;
  std::vector<std::uint32_t> hashes;  // of each word's clues but the draft's
  std::vector<int> fixed;             // words for which only the draft's will do
  std::vector<int> in_turn;           // words that must be translated in this order
  bool begins, ends;

  int length() const { return numbers.size(); }
};

struct PieceWord {
  WordIndex own;      // in the memory's model
  WordIndex general;  // in the pair's; for a phrase, the word's number in the memory instead
  int anchor;         // the source word that it goes with
};

struct Piece {
  int start, end;
  int entry, exit;  // the source words that it translates first and last
  int row;          // in the phrase table, or -1
  int first_word, last_word, first_leaf, last_leaf;
  float score;  // of the features that need no context
  float gain;   // with a guess at the others, less the outlook of its source words
  Values values;
};

class Pieces {
 public:
  // `general` and `own` number the models in the graph's words.
  Pieces(const MemoryTables& tables, const Ranker& ranker, int general, int own, const Values& weights,
         const RevisedSentence& sentence);

  // Starts to fetch its n-grams in the memory's model.
  void prefetch(const Piece& piece, ModelState before) const;

  std::vector<Piece> all;
  std::vector<PieceWord> words;
  std::vector<Step> leaves;
  std::vector<std::vector<int>> by_entry;  // best gain first
  std::vector<float> outlook;              // before each word, the score that the words promise
  WordNetwork::Source word_source;
  OrderNetwork::Source order_source;

 private:
  void read_source();
  void add_draft();
  void add_other_leaves();
  void add_entry(const Step* first, const Step* last, const Step& own, float sense, bool is_kept);
  void add_phrases();
  void add_phrase(int row, int start, int end);
  void score(Piece& piece);
  void rank();
  float likeness(int start, int end) const;
  float sense_score(const Step& leaf) const;
  float affinity(const PieceWord& word) const;

  const MemoryTables& tables_;
  const Ranker& ranker_;
  const int general_, own_;
  const Values& weights_;
  const RevisedSentence& sentence_;
  const Graph& graph_;
  std::bitset<4096> has_word_;  // by the low bits of the numbers of its content words
  std::vector<bool> is_fixed_;
  std::vector<float> looseness_, drafted_sense_;
  std::vector<std::pair<int, int>> affinity_rows_;
  std::vector<std::vector<WordIndex>> offered_, drafted_;
  std::vector<std::vector<std::uint64_t>> met_;  // by start, the entries' hashes
};

}  // namespace metis::memory
