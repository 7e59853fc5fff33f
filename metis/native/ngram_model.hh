// A KenLM model of any storage type.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "lm/model.hh"

namespace metis {

using WordIndex = lm::WordIndex;
using ModelState = lm::ngram::State;

inline void fetch_soon(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // or GCC removes a loop that only prefetches
}

class NgramModel {
 public:
  // Maps a KenLM binary; pages are read as they are needed. `bonus` is added to every score.
  explicit NgramModel(const std::string& path, float bonus = 0);

  int order() const { return model_->Order(); }
  // 0 for a word that the model lacks.
  WordIndex index(std::string_view word) const {
    return model_->BaseVocabulary().Index(StringPiece(word.data(), word.size()));
  }
  WordIndex sentence_end() const { return model_->BaseVocabulary().EndSentence(); }
  ModelState start(bool of_sentence) const {
    return *static_cast<const ModelState*>(of_sentence ? model_->BeginSentenceMemory()
                                                       : model_->NullContextMemory());
  }

  // log10 p(word | from). `to` must not be `from`.
  float score(const ModelState& from, WordIndex word, ModelState& to) const {
    return model_->BaseScore(&from, word, &to) + bonus_;
  }
  // Starts to fetch what `score` will read. A search waits mostly for memory, and several reads
  // take hardly longer than one.
  void prefetch(const ModelState& from, WordIndex word) const {
    if (!unigrams_) return;
    fetch_soon(unigrams_ + word);
    std::uint64_t hash = word;
    for (int length = 0; length < from.length; ++length) {
      hash = lm::ngram::detail::CombineWordHash(hash, from.words[length]);
      const Table& table = tables_[length];
      fetch_soon(table.entries + hash % table.size * table.entry_bytes);
    }
  }
  double score_words(const std::vector<std::string>& words, bool begin, bool end) const;

 private:
  struct Table {
    const char* entries;
    std::size_t size, entry_bytes;
  };

  std::unique_ptr<lm::base::Model> model_;
  float bonus_;
  // Only of a model that is stored as hash tables.
  const lm::ProbBackoff* unigrams_ = nullptr;
  std::array<Table, KENLM_MAX_ORDER - 1> tables_;  // from the bigrams on
};

void compile_arpa(const std::string& arpa_path, const std::string& binary_path);

}  // namespace metis
