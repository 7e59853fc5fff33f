// Conditional random fields at work: the disambiguator's features and marginal probabilities, and
// the English tagger's best labels.
#include <cmath>
#include <string>

#include "bindings.hh"
#include "crf_model.hh"

namespace metis {
namespace {

constexpr double kLeastProbability = 1e-6;
constexpr int kContext = 2;  // tokens on either side
constexpr int kEndingLetters = 3;

// A metis.analysis.candidates.Candidates, or with nothing in it the sentence's edge.
struct Token {
  std::string_view key, kind;
  py::handle by_label, agreement;

  bool is_ambiguous() const { return PyDict_GET_SIZE(by_label.ptr()) != 1; }
};

std::vector<Token> padded(const py::list& tokens) {
  std::vector<Token> found(kContext);
  found.reserve(tokens.size() + 2 * kContext);
  for (py::handle token : tokens) {
    found.push_back({text_of(field_of(token, CandidatesField::key)),
                     text_of(field_of(token, CandidatesField::ambiguity)),
                     field_of(token, CandidatesField::by_label),
                     field_of(token, CandidatesField::agreement)});
    if (!PyDict_Check(found.back().by_label.ptr())) throw py::type_error("by_label is no dict");
  }
  found.resize(found.size() + kContext);
  return found;
}

std::string_view ending(std::string_view word) {
  std::size_t start = word.size();
  for (int letters = 0; start > 0 && letters < kEndingLetters;) {
    letters += (word[--start] & 0xC0) != 0x80;  // not inside a UTF-8 sequence
  }
  return word.substr(start);
}

std::string agreeing(const Token& one, const Token& other) {
  if (!other.agreement || !is_true(one.agreement) || !is_true(other.agreement)) return "0";
  return std::to_string(py::len(one.agreement & other.agreement)).substr(0, 1);
}

// A token with one label needs no context, which saves most of the work.
template <class Take>
void each_feature(const Token* token, std::string& text, Take take) {
  const auto feature = [&](const auto&... parts) {
    text.clear();
    (text.append(parts), ...);
    take(text);
  };
  const std::string_view word = token->key, kind = token->kind;
  feature(kind);
  if (!token->is_ambiguous()) return;
  const Token &left = token[-1], &right = token[1];
  feature("w ", word);
  feature("s ", ending(word), "|", kind);
  feature("l ", left.key);
  feature("r ", right.key);
  feature("lk ", left.kind, "|", kind);
  feature("rk ", right.kind, "|", kind);
  feature("lw ", left.key, "|", kind);
  feature("rw ", right.key, "|", kind);
  feature("wl ", word, "|", left.kind);
  feature("wr ", word, "|", right.kind);
  feature("ll ", token[-2].kind, "|", left.kind);
  feature("rr ", right.kind, "|", token[2].kind);
  feature("a ", agreeing(*token, left), "|", left.kind);
  feature("b ", agreeing(*token, right), "|", kind);
}

std::vector<std::vector<std::string>> context_features(const py::list& candidates) {
  const std::vector<Token> tokens = padded(candidates);
  std::vector<std::vector<std::string>> features(candidates.size());
  std::string text;
  for (std::size_t at = 0; at < features.size(); ++at) {
    each_feature(&tokens[at + kContext], text, [&](auto& own) { features[at].push_back(own); });
  }
  return features;
}

class Disambiguator {
 public:
  Disambiguator(const py::bytes& data, py::object analysis_type)
      : analysis_type_(std::move(analysis_type)), model_(std::string_view(data)), transitions_(model_.transitions) {
    for (double& weight : transitions_) weight = std::exp(weight);
  }

  // Each token's analyses, cheapest first.
  py::list weigh(const py::list& candidates) const {
    const std::vector<Token> tokens = padded(candidates);
    const std::vector<double> chances = marginals(state_scores(tokens));
    py::list weighed(candidates.size());
    for (std::size_t at = 0; at < candidates.size(); ++at) {
      weighed[at] = analyses(tokens[at + kContext], chances.data() + at * model_.labels.size());
    }
    return weighed;
  }

 private:
  // For each token and label, e to the sum of their weights.
  std::vector<double> state_scores(const std::vector<Token>& tokens) const {
    const std::size_t length = tokens.size() - 2 * kContext;
    std::vector<std::pair<std::uint64_t, std::size_t>> keys;
    keys.reserve(8 * length);
    std::string text;
    for (std::size_t at = 0; at < length; ++at) {
      each_feature(&tokens[at + kContext], text, [&](const std::string& feature) {
        keys.emplace_back(model_.key_of(feature), at);
      });
    }
    std::vector<double> scores(length * model_.labels.size());
    for (const auto& [key, at] : keys) model_.add_weights(key, &scores[at * model_.labels.size()]);
    for (double& score : scores) score = score ? std::exp(score) : 1;
    return scores;
  }

  // Forward and backward, scaled at each token.
  std::vector<double> marginals(const std::vector<double>& states) const {
    const std::size_t labels = model_.labels.size();
    const auto normalize = [&](double* row) {
      double total = 0;
      for (std::size_t label = 0; label < labels; ++label) total += row[label];
      for (std::size_t label = 0; label < labels; ++label) row[label] /= total;
    };
    std::vector<double> chances(states.size());
    for (std::size_t row = 0; row < states.size(); row += labels) {
      double* own = &chances[row];
      if (!row) std::fill_n(own, labels, 1.0);
      for (std::size_t from = 0; row && from < labels; ++from) {
        const double before = chances[row - labels + from];
        const double* onward = &transitions_[from * labels];
        for (std::size_t label = 0; label < labels; ++label) own[label] += before * onward[label];
      }
      for (std::size_t label = 0; label < labels; ++label) own[label] *= states[row + label];
      normalize(own);
    }
    std::vector<double> after(labels, 1), next(labels);
    for (std::size_t row = states.size(); row > 0;) {
      row -= labels;
      for (std::size_t label = 0; label < labels; ++label) {
        chances[row + label] *= after[label];
        next[label] = after[label] * states[row + label];
      }
      normalize(&chances[row]);
      std::fill(after.begin(), after.end(), 0.0);
      for (std::size_t label = 0; label < labels; ++label) {
        for (std::size_t from = 0; from < labels; ++from) {
          after[from] += transitions_[from * labels + label] * next[label];
        }
      }
      normalize(after.data());
    }
    return chances;
  }

  py::object analyses(const Token& token, const double* chances) const {
    SmallVector<std::pair<double, py::handle>, 8> found;
    for (auto [label, rivals] : py::reinterpret_borrow<py::dict>(token.by_label)) {
      if (!token.is_ambiguous()) return held(rivals);
      const auto known = std::find(model_.labels.begin(), model_.labels.end(), text_of(label));
      const double chance = known == model_.labels.end() ? 0 : chances[known - model_.labels.begin()];
      const double cost = -std::log10(std::max(chance, kLeastProbability));
      for (py::handle rival : rivals) {
        found.emplace_back(field_of(rival, AnalysisField::cost).cast<double>() + cost,
                           field_of(rival, AnalysisField::parts));
      }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    py::list sorted(found.size());
    for (std::size_t at = 0; at < found.size(); ++at) {
      sorted[at] = call(analysis_type_, found[at].second, py::float_(found[at].first));
    }
    return std::move(sorted);
  }

  py::object analysis_type_;
  CrfModel model_;
  std::vector<double> transitions_;  // e to the weight
};

// Viterbi's search, with the result of CRFsuite's.
class BestLabels {
 public:
  explicit BestLabels(const py::bytes& data) : model_(std::string_view(data)), size_(model_.labels.size()) {
    for (const std::string& label : model_.labels) names_.push_back(py::str(label));
    lead_.assign(size_ * size_, -INFINITY);
    for (std::size_t one = 0; one < size_; ++one) {
      for (std::size_t other = 0; other < size_; ++other) {
        double& lead = lead_[one * size_ + other];
        for (std::size_t to = 0; to < size_; ++to) lead = std::max(lead, onward(other)[to] - onward(one)[to]);
      }
    }
  }

  py::list tag(const py::list& features) const {
    std::vector<std::pair<std::uint64_t, std::size_t>> keys;
    for (std::size_t at = 0; at < features.size(); ++at) {
      for (py::handle feature : features[at]) {
        keys.emplace_back(model_.key_of(std::string_view(feature.cast<py::bytes>())), at);
      }
    }
    std::vector<double> scores(features.size() * size_), best(size_);
    for (const auto& [key, at] : keys) model_.add_weights(key, &scores[at * size_]);
    for (std::size_t row = size_; row < scores.size(); row += size_) {
      const double* before = &scores[row - size_];
      const std::size_t leader = std::max_element(before, before + size_) - before;
      std::fill(best.begin(), best.end(), -INFINITY);
      for (std::size_t from = 0; from < size_; ++from) {
        if (before[from] + lead_[leader * size_ + from] < before[leader]) continue;
        for (std::size_t to = 0; to < size_; ++to) best[to] = std::max(best[to], before[from] + onward(from)[to]);
      }
      for (std::size_t to = 0; to < size_; ++to) scores[row + to] += best[to];
    }
    py::list labels(features.size());
    for (std::size_t at = features.size(), next = 0; at-- > 0;) {
      double* own = &scores[at * size_];
      for (std::size_t from = 0; at + 1 < features.size() && from < size_; ++from) own[from] += onward(from)[next];
      next = std::max_element(own, own + size_) - own;
      labels[at] = names_.at(next);
    }
    return labels;
  }

 private:
  const double* onward(std::size_t from) const { return &model_.transitions[from * size_]; }

  CrfModel model_;
  std::size_t size_;
  std::vector<py::object> names_;
  std::vector<double> lead_;  // the most that the second label can gain on the first in one step
};

}  // namespace

void bind_crf(py::module_& module) {
  module.def("context_features", &context_features, py::arg("tokens"));
  py::class_<Disambiguator>(module, "Disambiguator")
      .def(py::init<const py::bytes&, py::object>(), py::arg("model"), py::arg("analysis_type"))
      .def("weigh", &Disambiguator::weigh, py::arg("tokens"));
  py::class_<BestLabels>(module, "BestLabels")
      .def(py::init<const py::bytes&>(), py::arg("model"))
      .def("tag", &BestLabels::tag, py::arg("features"));
}

}  // namespace metis
