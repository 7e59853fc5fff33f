#include "target_words.hh"

namespace metis {
namespace {

constexpr int kWordsForATarget = 3;

}  // namespace

TargetWords::TargetWords(const Ranker& ranker, py::object source, std::size_t capacity)
    : ranker(ranker),
      source(source),
      phrases_(source.attr("phrases")),
      model_keys_(source.attr("model_keys")),
      kinds_(source.attr("model_kinds").cast<std::vector<py::object>>()),
      targets_(capacity),
      known_(kWordsForATarget * capacity) {
  if (kinds_.size() != ranker.models.size()) throw std::invalid_argument("a kind for each model");
  for (int model = 0; model < ranker.model_count(); ++model) {
    if (text_of(kinds_[model]) == "word") word_model_ = model;
    if (text_of(kinds_[model]) == "speech") speech_model_ = model;
  }
  if (word_model_ < 0) throw std::invalid_argument("no word model");
  words_ = feature("words");
  punctuation_ = feature("punctuation");
  unknown_words_ = feature("unknown_words");
  unspoken_words_ = feature("unspoken_words");
}

TargetPtr TargetWords::target(py::handle text) {
  return targets_.get(py::hash(text), [&] { return std::make_shared<Target>(Target{held(text)}); });
}

float TargetWords::log_frequency(Target& target) {
  if (!target.has_frequency) {
    target.frequency = call(source.attr("log_frequency"), target.text).cast<float>();
    target.has_frequency = true;
  }
  return target.frequency;
}

// They are not in the cache, where two spellings would keep each other alive.
const SmallVector<TargetPtr, 1>& TargetWords::spellings(Target& target) {
  if (target.has_spellings) return target.spellings;
  const py::object found = call(source.attr("spellings"), target.text);
  if (!std::exchange(target.has_spellings, true)) {
    for (py::handle text : found) {
      target.spellings.push_back(std::make_shared<Target>(Target{held(text)}));
    }
  }
  return target.spellings;
}

const Phrases& TargetWords::phrases(Target& target, py::handle pos, py::handle form,
                                    py::handle facts) {
  const std::uint64_t key = mix(mix(mix(1, py::hash(pos)), py::hash(form)), py::hash(facts));
  for (const auto& [own, phrases] : target.forms) {
    if (own == key) return phrases;
  }
  Phrases made;
  for (py::handle words : call(phrases_, target.text, pos, form, facts)) {
    made.push_back(compiled(held(words)));
  }
  return target.forms.emplace_front(key, std::move(made)).second;
}

Phrase TargetWords::literal(py::handle text, py::handle pos) {
  return compiled(call(source.attr("literal"), text, pos));
}

Phrase TargetWords::compiled(py::object words) {
  Phrase phrase{std::move(words), {}, {}, {}};
  for (py::handle word : phrase.words) {
    const Known known = known_.get(py::hash(word), [&] { return look_up(word); });
    phrase.compiled.push_back(known.word);
    phrase.counted.push_back(known.is_spoken ? words_ : punctuation_);
    if (known.is_unknown) phrase.counted.push_back(unknown_words_);
    if (known.is_unspoken) phrase.counted.push_back(unspoken_words_);
  }
  phrase.guess = ranker.guess(phrase.compiled);
  return phrase;
}

TargetWords::Known TargetWords::look_up(py::handle word) const {
  const py::object keys = call(model_keys_, word);
  Known known{{{}, form_hash(text_of(field_of(word, 0)))}, is_true(keys[speech_]), false, false};
  for (int model = 0; model < ranker.model_count(); ++model) {
    const py::object key = keys[kinds_[model]];
    const WordIndex index = known.word.indices[model] = ranker.index(model, text_of(key));
    if (model == word_model_) known.is_unknown = index == 0 || index == kSkipped;
    if (model == speech_model_) known.is_unspoken = index == 0;
  }
  return known;
}

}  // namespace metis
