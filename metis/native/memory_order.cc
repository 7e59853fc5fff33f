#include "memory_order.hh"

namespace metis::memory {
namespace {

// A move goes to one of the first open words in the draft or in the source, or to one nearby.
constexpr int kDraftedMoves = 7, kFirstMoves = 2, kNearMoves = 3;

}  // namespace

OrderNetwork::Source OrderNetwork::read(const std::vector<Clues>& words, std::vector<int> ranks,
                                        const std::uint8_t* flags) const {
  const int length = words.size();
  Source source{std::move(ranks), std::vector<int>(length), {0}, {}, {}, {}};
  const auto window = [&](int at, int first_slot, int reach) {
    return vectorized([&] {
      Row sum;
      for (int offset = -reach; offset <= reach; ++offset) {
        for_clue_rows(words, at + offset, kSlots, first_slot + offset + reach, [&](int row) { sum += rows_[row]; });
      }
      return sum;
    });
  };
  for (auto* rows : {&source.from, &source.to, &source.due}) rows->reserve(length + 1);
  source.from.push_back(window(-1, kFromSlot, kReach));
  for (int at = 0; at < length; ++at) {
    source.drafted[source.ranks[at]] = at;
    source.marks.push_back(source.marks.back() + ((flags[at] & kPunctuation) != 0));
    source.from.push_back(window(at, kFromSlot, kReach));
    source.to.push_back(window(at, kToSlot, kReach));
    source.due.push_back(window(at, kDueSlot, 0));
  }
  return source;
}

void OrderNetwork::moves(const Source& source, const Coverage& done, int last, int wanted,
                         std::vector<Move>& found) const {
  const int length = source.ranks.size();
  int open_before[kMostRevisedWords + 1] = {0};
  for (int at = 0; at < length; ++at) open_before[at + 1] = open_before[at] + !done[at];
  const auto state = [&](int at) { return at < 0 || at >= length ? 2 : int(done[at]); };
  const auto signed_value = [](int value) { return std::clamp(value + kValues / 2, 0, kValues - 1); };
  found.clear();
  int passed = 0;  // open words before this one in the draft
  for (int to : source.drafted) {
    if (done[to]) continue;
    const int gap = open_before[to] - open_before[last + 1] + (to > last);
    if (passed < kDraftedMoves || open_before[to] < kFirstMoves || std::abs(gap) <= kNearMoves || to == wanted) {
      const int marks = to > last ? source.marks[to] - source.marks[last + 1]
                                  : source.marks[to + 1] - source.marks[last];
      Move move{to, 0,
                {signed_value(gap), signed_value(to - last), std::min(passed, kValues - 1),
                 signed_value(source.ranks[to] - (last < 0 ? -1 : source.ranks[last])),
                 3 * state(to - 1) + state(to + 1), std::min(open_before[to], kValues - 1),
                 signed_value(std::clamp(marks, -2, 2))}};
      for (int kind = 0; kind < kSituations; ++kind) move.rows[kind] += own_ + kFirstSituation + kind * kValues;
      found.push_back(move);
    }
    ++passed;
  }
  float best = -INFINITY, total = 0;
  vectorized([&] {
    for (Move& move : found) {
      move.score = layer(source, last, found[0].to, move).dot(rows_[own_ + kOutput]);
      best = std::max(best, move.score);
    }
  });
  for (const Move& move : found) total += std::exp(move.score - best);
  const float normalizer = best + std::log(total);
  for (Move& move : found) move.score = kLog10OfE * (move.score - normalizer);
}

OrderNetwork::Row OrderNetwork::layer(const Source& source, int last, int due, const Move& move) const {
  Row sum = source.from[last + 1];
  sum += source.to[move.to];
  sum += source.due[due];
  for (int row : move.rows) sum += rows_[row];
  sum.rectify();
  return sum;
}

OrderNetwork::Row OrderNetwork::loose_layer(const Source& source, int at) const {
  Row sum = source.to[at];
  sum += rows_[own_ + kLooseBias];
  sum.rectify();
  return sum;
}

class OrderTrainer {
  using Row = OrderNetwork::Row;
  static constexpr float kRate = 0.1f, kCaution = 1, kLeftOut = 0.25f, kScatter = 0.05f;
  static constexpr float kLeastError = 0.002f;  // most moves are plainly wrong, and teach nothing

 public:
  OrderTrainer(const py::dict& arrays, int clue_count)
      : clues_(arrays, "clues"),
        starts_(arrays, "source_starts"),
        ranks_(arrays, "ranks"),
        turns_(arrays, "turns"),
        flags_(arrays, "source_flags"),
        linked_(arrays, "linked"),
        network_(nullptr, clue_count),
        own_(network_.own_),
        learned_(own_ + OrderNetwork::kOwnRows, kRate, kCaution) {
    network_.rows_ = learned_.rows.data();
    learned_.scatter(0, own_, kScatter, random_);
    learned_.scatter(own_, learned_.rows.size(), 4 * kScatter, random_);
  }

  py::bytes train(int passes) {
    std::vector<int> order;
    for (int sentence = 0; sentence + 1 < starts_.size(); ++sentence) {
      const int start = starts_[sentence];
      if (starts_[sentence + 1] - start <= kMostRevisedWords && ranks_[start] >= 0) order.push_back(sentence);
    }
    for (int pass = 0; pass < passes; ++pass) {
      random_.shuffle(order);
      for (std::size_t done = 0; done < order.size(); ++done) {
        learned_.pace = std::min(1.0f, 2 * (1 - (pass + float(done) / order.size()) / passes));
        learn(starts_[order[done]], starts_[order[done] + 1] - starts_[order[done]]);
        if (PyErr_CheckSignals()) throw py::error_already_set();
      }
    }
    return learned_.bytes(learned_.rows.size());
  }

 private:
  void learn(int start, int length) {
    const std::vector<Clues> clues = thinned_clues(clues_, start, start + length, kLeftOut, random_);
    const OrderNetwork::Source source =
        network_.read(clues, {&ranks_[start], &ranks_[start] + length}, &flags_[start]);
    std::vector<Row> from(length + 1), to(length), due(length);
    std::vector<int> visited(length);
    for (int at = 0; at < length; ++at) visited[turns_[start + at]] = at;
    Coverage done;
    int last = -1;
    for (int next : visited) {
      network_.moves(source, done, last, next, moves_);
      for (const OrderNetwork::Move& move : moves_) {
        const float error = (move.to == next) - std::exp(move.score / kLog10OfE);
        if (std::abs(error) < kLeastError) continue;
        const Row gradient = learn_output(OrderNetwork::kOutput, network_.layer(source, last, moves_[0].to, move), error);
        const float square = mean_square(gradient);
        for (int row : move.rows) learned_.step(row, gradient, square);
        from[last + 1] += gradient;
        to[move.to] += gradient;
        due[moves_[0].to] += gradient;
      }
      done.set(last = next);
      const float belief = 1 / (1 + std::exp(-network_.looseness(source, next) / kLog10OfE));
      const Row gradient = learn_output(OrderNetwork::kLooseOutput, network_.loose_layer(source, next),
                                        !linked_[start + next] - belief);
      learned_.step(own_ + OrderNetwork::kLooseBias, gradient, mean_square(gradient));
      to[next] += gradient;
    }
    for (int at = -1; at < length; ++at) {
      step_window(clues, at, OrderNetwork::kFromSlot, OrderNetwork::kReach, from[at + 1]);
      if (at < 0) continue;
      step_window(clues, at, OrderNetwork::kToSlot, OrderNetwork::kReach, to[at]);
      step_window(clues, at, OrderNetwork::kDueSlot, 0, due[at]);
    }
  }

  // Returns the gradient at the layer's input.
  Row learn_output(int output, const Row& layer, float error) {
    Row gradient;
    gradient.add(error, learned_.rows[own_ + output]);
    gradient.keep_active(layer);
    learned_.step(own_ + output, layer, mean_square(layer), error);
    return gradient;
  }

  void step_window(const std::vector<Clues>& clues, int at, int first_slot, int reach, const Row& gradient) {
    const float square = mean_square(gradient);
    for (int offset = -reach; square > 0 && offset <= reach; ++offset) {
      for_clue_rows(clues, at + offset, OrderNetwork::kSlots, first_slot + offset + reach,
                    [&](int row) { learned_.step(row, gradient, square); });
    }
  }

  Array<int> clues_, starts_, ranks_, turns_;
  Array<std::uint8_t> flags_, linked_;
  OrderNetwork network_;
  const int own_;
  LearnedRows<OrderNetwork::kWidth> learned_;
  Random random_;
  std::vector<OrderNetwork::Move> moves_;
};

py::bytes train_order_network(const py::dict& arrays, int clue_count, int passes) {
  return OrderTrainer(arrays, clue_count).train(passes);
}

}  // namespace metis::memory
