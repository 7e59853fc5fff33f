// The log-linear model (Carl et al. 2008, eq. 7): n-gram models and a weight for each feature.
#pragma once

#include <memory>
#include <vector>

#include "graph.hh"

namespace metis {

struct Pruning {
  int beam;         // hypotheses kept after each node
  float threshold;  // and how far below the best they may score
};

// What the models say of some words out of context, weighted.
struct Guess {
  float first_model, later_models;
};

// Bags that follow each other, with features of their own.
using Series = std::pair<SmallVector<BagPtr, 3>, Features>;

struct Ranker {
  // Feature i is the log10 probability under model i.
  std::vector<std::shared_ptr<NgramModel>> models;
  std::vector<float> weights;
  Pruning pruning;
  int first_model;  // the one with most weight, which a search asks first

  int model_count() const { return static_cast<int>(models.size()); }

  // A model skips a word whose key is empty.
  WordIndex index(int model, std::string_view key) const {
    return key.empty() ? kSkipped : models[model]->index(key);
  }

  Guess guess(const Words& words) const;
  // Fills in the option's scores.
  void add_option(Bag& bag, Option option, Guess guess) const;
  // Every way through each series. Options whose features alone put them further behind than the
  // search's threshold allows are left out.
  BagPtr join(const std::vector<Series>& alternatives) const;

  float weigh(const Features& features) const {
    float total = 0;
    for (auto [feature, value] : features) total += weights.at(feature) * value;
    return total;
  }

  float weigh(const SenseFeatures& features, SenseKey sense) const {
    float total = 0;
    for (const SenseFeature& own : features) {
      if (own.sense == sense) total += weights.at(own.feature) * own.value;
    }
    return total;
  }

  // Scores the words with one model, and moves the state past them.
  float score(int model, const Words& words, ModelState& state) const {
    float total = 0;
    for (const Word& word : words) {
      if (word.indices[model] == kSkipped) continue;
      const ModelState before = state;
      total += models[model]->score(before, word.indices[model], state);
    }
    return total;
  }

  float score_end(int model, const ModelState& state) const {
    ModelState after;
    return models[model]->score(state, models[model]->sentence_end(), after);
  }
};

BagPtr best_first(Bag bag);

}  // namespace metis
