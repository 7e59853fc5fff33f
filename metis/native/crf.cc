// The disambiguator's conditional random field: its features, and its marginal probabilities from
// a model file that CRFsuite wrote.
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <string>

#include "bindings.hh"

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

// CRFsuite's layout, from its crf1d_model.c and cqdb.c. Numbers are little-endian.
class ModelFile {
 public:
  struct Feature {
    bool is_transition;
    std::size_t from, label;  // `from` is an attribute, or a transition's first label
    double weight;
  };

  explicit ModelFile(std::string_view bytes) : bytes_(bytes) {
    if (read(0, 4) != "lCRF" || read(8, 4) != "FOMC") fail();
  }

  std::size_t label_count() const { return number(20); }
  std::size_t attribute_count() const { return number(24); }
  std::size_t feature_count() const { return number(number(28) + 8); }
  std::string_view label(std::size_t id) const { return name(number(32), id); }
  std::string_view attribute(std::size_t id) const { return name(number(36), id); }

  Feature feature(std::size_t id) const {
    const std::size_t at = number(28) + 12 + 20 * id;
    const std::uint64_t bits = number(at + 12) | std::uint64_t{number(at + 16)} << 32;
    Feature found{number(at) == 1, number(at + 4), number(at + 8), 0};
    std::memcpy(&found.weight, &bits, sizeof bits);
    const std::size_t sources = found.is_transition ? label_count() : attribute_count();
    if (found.from >= sources || found.label >= label_count()) fail();
    return found;
  }

 private:
  [[noreturn]] static void fail() { throw std::invalid_argument("it is not a model of CRFsuite's"); }

  std::string_view read(std::size_t at, std::size_t size) const {
    if (at > bytes_.size() || size > bytes_.size() - at) fail();
    return bytes_.substr(at, size);
  }
  std::size_t number(std::size_t at) const {
    const auto* own = reinterpret_cast<const unsigned char*>(read(at, 4).data());
    return own[0] | own[1] << 8 | own[2] << 16 | std::size_t{own[3]} << 24;
  }
  std::string_view name(std::size_t table, std::size_t id) const {
    const std::size_t record = table + number(table + number(table + 20) + 4 * id);
    return read(record + 8, number(record + 4) - 1);
  }

  std::string_view bytes_;
};

class Disambiguator {
 public:
  Disambiguator(const py::bytes& data, py::object analysis_type)
      : analysis_type_(std::move(analysis_type)) {
    const ModelFile file{std::string_view(data)};
    for (std::size_t id = 0; id < file.label_count(); ++id) labels_.emplace_back(file.label(id));
    const std::size_t labels = labels_.size();
    transitions_.assign(labels * labels, 1);
    std::vector<ModelFile::Feature> features;
    for (std::size_t id = 0; id < file.feature_count(); ++id) {
      const ModelFile::Feature own = file.feature(id);
      if (own.is_transition) {
        transitions_[own.from * labels + own.label] = std::exp(own.weight);
      } else {
        features.push_back(own);
      }
    }
    std::stable_sort(features.begin(), features.end(),
                     [](const auto& a, const auto& b) { return a.from < b.from; });
    std::size_t size = 2;
    while (size < 3 * std::min(file.attribute_count(), features.size()) / 2 + 1) size *= 2;
    attributes_.resize(size);
    for (const ModelFile::Feature& own : features) {
      const std::uint64_t key = key_of(file.attribute(own.from));
      Attribute& attribute = attributes_[place_of(key)];
      if (!attribute.key) attribute = {key, static_cast<std::uint32_t>(weights_.size()), 0};
      ++attribute.count;
      weights_.emplace_back(own.label, own.weight);
    }
  }

  // Each token's analyses, cheapest first.
  py::list weigh(const py::list& candidates) const {
    const std::vector<Token> tokens = padded(candidates);
    const std::vector<double> chances = marginals(state_scores(tokens));
    py::list weighed(candidates.size());
    for (std::size_t at = 0; at < candidates.size(); ++at) {
      weighed[at] = analyses(tokens[at + kContext], chances.data() + at * labels_.size());
    }
    return weighed;
  }

 private:
  struct Attribute {
    std::uint64_t key;           // 0 in an empty place
    std::uint32_t first, count;  // of its weights
  };

  static std::uint64_t key_of(std::string_view text) {
    return std::hash<std::string_view>()(text) | std::uint64_t{1} << 63;
  }

  std::size_t place_of(std::uint64_t key) const {
    const std::size_t mask = attributes_.size() - 1;
    std::size_t place = key & mask;
    while (attributes_[place].key && attributes_[place].key != key) place = (place + 1) & mask;
    return place;
  }

  // For each token and label, e to the sum of their weights.
  std::vector<double> state_scores(const std::vector<Token>& tokens) const {
    const std::size_t length = tokens.size() - 2 * kContext;
    std::vector<std::pair<std::uint64_t, std::size_t>> keys;
    keys.reserve(8 * length);
    std::string text;
    for (std::size_t at = 0; at < length; ++at) {
      each_feature(&tokens[at + kContext], text, [&](const std::string& feature) {
        keys.emplace_back(key_of(feature), at);
        __builtin_prefetch(&attributes_[keys.back().first & (attributes_.size() - 1)]);
      });
    }
    std::vector<double> scores(length * labels_.size());
    for (const auto& [key, at] : keys) {
      const Attribute& attribute = attributes_[place_of(key)];
      for (std::size_t own = attribute.first; own < attribute.first + attribute.count; ++own) {
        scores[at * labels_.size() + weights_[own].first] += weights_[own].second;
      }
    }
    for (double& score : scores) score = score ? std::exp(score) : 1;
    return scores;
  }

  // Forward and backward, scaled at each token.
  std::vector<double> marginals(const std::vector<double>& states) const {
    const std::size_t labels = labels_.size();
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
      const auto known = std::find(labels_.begin(), labels_.end(), text_of(label));
      const double chance = known == labels_.end() ? 0 : chances[known - labels_.begin()];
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
  std::vector<std::string> labels_;
  std::vector<double> transitions_;    // e to the weight, by the first label and the second
  std::vector<Attribute> attributes_;  // a hash table
  std::vector<std::pair<std::size_t, double>> weights_;  // with their labels
};

}  // namespace

void bind_crf(py::module_& module) {
  module.def("context_features", &context_features, py::arg("tokens"));
  py::class_<Disambiguator>(module, "Disambiguator")
      .def(py::init<const py::bytes&, py::object>(), py::arg("model"), py::arg("analysis_type"))
      .def("weigh", &Disambiguator::weigh, py::arg("tokens"));
}

}  // namespace metis
