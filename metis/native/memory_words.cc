#include "memory_words.hh"

#include <numeric>

namespace metis::memory {

WordNetwork::Source WordNetwork::read(const std::vector<Clues>& words) const {
  const int length = words.size();
  Source source{std::vector<Row>(length), std::vector<Row>(length)};
  Row topic;
  for (const Clues& word : words) {
    if (word[kLemmaClue] == kNoClue) continue;
    topic.add(1 / std::sqrt(float(length)), rows_[word[kLemmaClue] * kSlots + kTopicSlot]);
  }
  vectorized([&] {
    for (int at = 0; at < length; ++at) {
      Row anchored = topic, left;
      for (int offset = -kReach; offset <= kReach; ++offset) {
        for_clue_rows(words, at + offset, kSlots, offset + kReach, [&](int row) { anchored += rows_[row]; });
      }
      for_clue_rows(words, at, kSlots, kLeftSlot, [&](int row) { left += rows_[row]; });
      source.anchored[at] = anchored;
      source.left[at] = left;
    }
  });
  return source;
}

// Teaches the network to tell each word of the memory from rivals: words that went with the same
// source lemma elsewhere. A word's rows are its own plus those of its class, such as plural nouns.
class WordTrainer {
  using Row = WordNetwork::Row;
  using History = WordNetwork::History;
  static constexpr int kHistory = WordNetwork::kHistory, kSlots = WordNetwork::kSlots;
  static constexpr int kRivals = 6;
  static constexpr float kRate = 0.1f, kCaution = 2, kLeftOut = 0.25f, kScatter = 0.05f;

 public:
  WordTrainer(const py::dict& arrays, int clue_count)
      : clues_(arrays, "clues"),
        source_starts_(arrays, "source_starts"),
        target_starts_(arrays, "target_starts"),
        words_(arrays, "words"),
        anchors_(arrays, "anchors"),
        classes_(arrays, "classes"),
        peers_(arrays, "peers"),
        first_peers_(arrays, "first_peers"),
        peer_counts_(arrays, "peer_counts"),
        trusts_(arrays, "trusts"),
        network_(nullptr, clue_count),
        learned_(network_.word_row(classes_.size() + *std::max_element(classes_.begin(), classes_.end()) + 1, 0),
                 kRate, kCaution) {
    network_.rows_ = learned_.rows.data();
    learned_.scatter(0, network_.word_row(0, 0), kScatter, random_);
  }

  py::bytes train(int passes) {
    std::vector<int> order(source_starts_.size() - 1);
    std::iota(order.begin(), order.end(), 0);
    for (int pass = 0; pass < passes; ++pass) {
      random_.shuffle(order);
      for (std::size_t done = 0; done < order.size(); ++done) {
        learned_.pace = std::min(1.0f, 2 * (1 - (pass + float(done) / order.size()) / passes));
        learn(order[done]);
        if (PyErr_CheckSignals()) throw py::error_already_set();
      }
    }
    for (int word = 1; word < classes_.size(); ++word) {
      for (int place = 0; place <= kHistory; ++place) {
        learned_.rows[network_.word_row(word, place)] += learned_.rows[class_row(word, place)];
      }
    }
    return learned_.bytes(network_.word_row(classes_.size(), 0));
  }

 private:
  int class_row(int word, int place) const {
    return network_.word_row(classes_.size() + classes_[word], place);
  }

  void learn(int sentence) {
    const int start = source_starts_[sentence], length = source_starts_[sentence + 1] - start;
    const std::vector<Clues> clues = thinned_clues(clues_, start, start + length, kLeftOut, random_);
    const WordNetwork::Source source = network_.read(clues);
    WordNetwork::Source gradients{std::vector<Row>(length), std::vector<Row>(length)};
    History history;
    for (int at = target_starts_[sentence]; at < target_starts_[sentence + 1]; ++at) {
      const int anchor = anchors_[at] - start;
      const Row gradient = learn_word(source, history, at, anchor);
      gradients.anchored[anchor] += gradient;
      if (WordNetwork::has_moved(history, anchor)) gradients.left[history.anchor] += gradient;
      history.push(words_[at], anchor);
    }
    Row topic;
    for (int at = 0; at < length; ++at) {
      topic += gradients.anchored[at];
      for (int slot = 0; slot < WordNetwork::kLeftSlot; ++slot) {
        step_clues(clues, at + slot - WordNetwork::kReach, slot, gradients.anchored[at]);
      }
      step_clues(clues, at, WordNetwork::kLeftSlot, gradients.left[at]);
    }
    const float square = mean_square(topic);
    for (const Clues& word : clues) {
      if (word[kLemmaClue] == kNoClue) continue;
      learned_.step(word[kLemmaClue] * kSlots + WordNetwork::kTopicSlot, topic, square,
                    1 / std::sqrt(float(length)));
    }
  }

  void step_clues(const std::vector<Clues>& clues, int at, int slot, const Row& gradient) {
    const float square = mean_square(gradient);
    if (square == 0) return;
    for_clue_rows(clues, at, kSlots, slot, [&](int row) { learned_.step(row, gradient, square); });
  }

  // Returns the gradient at the hidden layer's input.
  Row learn_word(const WordNetwork::Source& source, const History& history, int at, int anchor) {
    History thinned = history;
    for (int& word : thinned.words) word = random_.share() < kLeftOut ? 0 : word;
    Row layer = network_.hidden(source, thinned, anchor), gradient;
    for (int place = 0; place < kHistory; ++place) {
      if (history.words[place]) layer += learned_.rows[class_row(history.words[place], place)];
    }
    layer.rectify();
    const float layer_square = mean_square(layer);
    const int truth = words_[at];
    std::array<int, kRivals> rivals;
    int alike = 0, count = 0;  // rivals that are the word itself, and the others
    for (int drawn = 0; drawn < kRivals; ++drawn) {
      const int rival = random_.share() < trusts_[at]
                            ? peers_[first_peers_[at] + random_.below(peer_counts_[at])]
                            : peers_[random_.below(peers_.size())];
      if (rival == truth) ++alike;
      else rivals[count++] = rival;
    }
    for (int own = -1; own < count; ++own) {
      const int word = own < 0 ? truth : rivals[own];
      const int rows[] = {network_.word_row(word, kHistory), class_row(word, kHistory)};
      Row output = learned_.rows[rows[0]];
      output += learned_.rows[rows[1]];
      const float belief = 1 / (1 + kRivals * std::exp(-std::clamp(layer.dot(output), -20.f, 20.f)));
      const float error = own < 0 ? 1 - (1 + alike) * belief : -belief;
      gradient.add(error, output);
      for (int row : rows) learned_.step(row, layer, layer_square, error);
    }
    gradient.keep_active(layer);
    const float square = mean_square(gradient);
    learned_.step(network_.step_row(history, anchor), gradient, square);
    for (int place = 0; place < kHistory; ++place) {
      if (thinned.words[place]) learned_.step(network_.word_row(thinned.words[place], place), gradient, square);
      if (history.words[place]) learned_.step(class_row(history.words[place], place), gradient, square);
    }
    return gradient;
  }

  Array<int> clues_, source_starts_, target_starts_, words_, anchors_, classes_;
  Array<int> peers_, first_peers_, peer_counts_;
  Array<float> trusts_;
  WordNetwork network_;
  LearnedRows<WordNetwork::kWidth> learned_;
  Random random_;
};

py::bytes train_word_network(const py::dict& arrays, int clue_count, int passes) {
  return WordTrainer(arrays, clue_count).train(passes);
}

}  // namespace metis::memory
