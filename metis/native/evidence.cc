#include "evidence.hh"

#include <cmath>
#include <limits>

namespace metis {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kMostFromSpellingAndCorpus = 0.5;
constexpr double kLeastLikeness = 0.3;

// From 0 to 1: how much two words look like cognates (Dice's measure on pairs of letters).
template <class Pairs>
double likeness(const Pairs& one, const Pairs& other) {
  int shared = 0;
  for (auto pair : one) shared += std::count(other.begin(), other.end(), pair);
  const double dice = 2.0 * shared / (one.size() + other.size() + 1);
  return dice > kLeastLikeness ? dice : 0;
}

bool has_origin(py::handle origins, std::string_view wanted) {
  return std::any_of(origins.begin(), origins.end(),
                     [&](py::handle origin) { return text_of(origin) == wanted; });
}

}  // namespace

Evidence::Evidence(TargetWords& words, std::vector<double> weights, double margin)
    : words_(words),
      weights_(std::move(weights)),
      margin_(margin),
      copied_(words.source.attr("copied_origin").cast<std::string>()),
      glossary_(words.source.attr("glossary_origin").cast<std::string>()) {
  share_ = words.feature("share");
  function_share_ = words.feature("function_share");
  imported_ = words.feature("imported");
  imported_phrase_ = words.feature("imported_phrase");
  phrase_ = words.feature("phrase");
  long_phrase_ = words.feature("long_phrase");
  copied_name_ = words.feature("copied_name");
  dropped_ = words.feature("dropped");
  agreement_ = words.feature("agreement");
  cognate_ = words.feature("cognate");
  frequency_ = words.feature("frequency");
  spelling_variant_ = words.feature("spelling_variant");
}

Evidence::LetterPairs Evidence::letter_pairs(py::handle word) const {
  const bool is_plain = PyUnicode_Check(word.ptr()) && PyUnicode_IS_ASCII(word.ptr());
  const py::object plain = is_plain ? held(word) : call(words_.source.attr("plain_letters"), word);
  LetterPairs pairs;
  std::uint16_t pair = ' ';
  for (char letter : text_of(plain)) {
    pair = static_cast<std::uint16_t>(pair << 8 | Py_TOLOWER(letter));
    if (std::find(pairs.begin(), pairs.end(), pair) == pairs.end()) pairs.push_back(pair);
  }
  return pairs;
}

double Evidence::add(Features& features, int feature, double value) const {
  features.emplace_back(feature, static_cast<float>(value));
  return weights_.at(feature) * value;
}

// Only a function word's sense may be empty.
Weighed Evidence::weigh(py::handle meaning, bool is_function_word) const {
  const int length = field_of(meaning, MeaningField::length).cast<int>();
  std::optional<LetterPairs> source;
  SmallVector<WeighedSense, 12> scored;
  double best = -kInfinity;
  for (py::handle option : field_of(meaning, MeaningField::options)) {
    const py::handle text = field_of(option, OptionField::target);
    const py::handle origins = field_of(option, OptionField::origins);
    const bool is_empty = text_of(text).empty();
    if (is_empty && !is_function_word) continue;
    const bool is_imported = is_true(field_of(option, OptionField::imported));
    const bool is_copy = text_of(field_of(origins, 0)) == copied_;
    Features features;
    double score = add(features, is_function_word ? function_share_ : share_,
                       std::log10(field_of(option, OptionField::share).cast<double>()));
    if (is_imported) {
      score += add(features, length == 1 ? imported_ : imported_phrase_, 1);
    } else if (length > 1) {
      score += add(features, phrase_, 1);
      if (length > 2) score += add(features, long_phrase_, length - 2);
    }
    if (is_copy) {
      if (text_of(field_of(option, OptionField::pos)) == "PROPN") add(features, copied_name_, 1);
    } else if (is_empty) {
      add(features, dropped_, 1);
    }
    const SenseKey key = sense_key(text_of(text));
    if (is_function_word || is_copy) {  // these are few, and the word after one tells much about it
      scored.push_back({option, is_copy ? nullptr : words_.target(text), key, kInfinity, features});
      continue;
    }
    if (score < best - margin_ - kMostFromSpellingAndCorpus) continue;
    const TargetPtr target = words_.target(text);
    if (length == 1) {
      if (!source) source = letter_pairs(field_of(meaning, MeaningField::source));
      const double agreement = field_of(option, OptionField::agreement).cast<double>();
      if (agreement) score += add(features, agreement_, agreement);
      if (const double alike = likeness(*source, letter_pairs(text))) {
        score += add(features, cognate_, alike);
      }
    }
    best = std::max(best, score);
    if (score < best - margin_ - std::max(weights_[spelling_variant_], 0.0)) continue;
    if (length == 1) add(features, frequency_, words_.log_frequency(*target));
    scored.push_back({option, target, key, score, features});
    if (is_imported || has_origin(origins, glossary_)) continue;
    for (const TargetPtr& spelling : words_.spellings(*target)) {
      scored.push_back({option, spelling, key, score, features});
      scored.back().score += add(scored.back().features, spelling_variant_, 1);
    }
  }
  std::stable_sort(scored.begin(), scored.end(),
                   [](const WeighedSense& a, const WeighedSense& b) { return a.score > b.score; });
  const auto last = std::find_if(scored.begin(), scored.end(), [&](const WeighedSense& sense) {
    return sense.score < best - margin_;
  });
  return {best, {std::make_move_iterator(scored.begin()), std::make_move_iterator(last)}};
}

}  // namespace metis
