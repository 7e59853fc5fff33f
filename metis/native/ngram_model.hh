// A KenLM model of any storage type.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "lm/model.hh"

namespace metis {

using WordIndex = lm::WordIndex;
using ModelState = lm::ngram::State;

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
  double score_words(const std::vector<std::string>& words, bool begin, bool end) const;

 private:
  std::unique_ptr<lm::base::Model> model_;
  float bonus_;
};

void compile_arpa(const std::string& arpa_path, const std::string& binary_path);

}  // namespace metis
