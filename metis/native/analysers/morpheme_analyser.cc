// A word's likeliest tags under a HanTa model, each with its lemma and the description that the
// pair's tags.tsv tests. The noun table mends the lemmas of nouns.
#include <cmath>

#include "morpheme_model.hh"

namespace metis::analysers {
namespace {

constexpr std::size_t kMostTags = 6;
constexpr double kLeastScore = -8.0;  // below that of the best tag
constexpr double kNameScore = -4.0;   // a capital alone makes any word this likely to be a name
constexpr double kListedNounScore = 3.5;
constexpr std::size_t kShortestSureCompound = 12;  // shorter ones are often surnames
constexpr int kShortestNoun = 3;
constexpr int kShortestGuessedHead = 5;  // inside what the model takes for one morpheme
constexpr LetterView kPlural = U"{pl}";

// `{pl}n` says that the word is a listed plural with n added.
struct Noun {
  Letters lemma, mark;
};

struct WordTag {
  double prior, casing[2];
};

bool has_hyphen(LetterView word) { return word.find(U'-') != LetterView::npos; }

class MorphemeAnalyser {
 public:
  MorphemeAnalyser(const MorphemeModel& model, const py::dict& facts, Letters verb_tag,
                   Letters noun_tag, std::vector<Letters> noun_endings, bool capitalized_nouns)
      : model_(model),
        verb_tag_(verb_tag),
        noun_tag_(noun_tag),
        noun_endings_(noun_endings),
        capitalized_nouns_(capitalized_nouns),
        name_number_(facts["name_tag"].cast<int>()) {
    noun_endings_.insert(noun_endings_.begin(), U"");
    for (const auto& [tag, name] : model.names()) {
      if (tag > 0 && name == noun_tag_) noun_number_ = tag;
    }
    for (auto [tag, prior, lower, upper] :
         facts["word_tags"].cast<std::vector<std::tuple<int, double, double, double>>>()) {
      tags_[tag] = {prior, {lower, upper}};
    }
  }

  py::list analyses(py::handle written, py::handle lowered, bool case_counts) const {
    const Letters form = letters_of(lowered);
    const MorphemeCuts cuts = likeliest_cuts(letters_of(written), form, case_counts);
    py::list found;
    for (const MorphemeCut& cut : cuts) {
      const Letters& tag = model_.name(cut.tag);
      Letters lemma = model_.lemma(form, cut, cut.morphemes.size(), tag), description = form;
      std::size_t start = 0, count = 0, verb_end = 0;
      for (const Morpheme& own : cut.morphemes) {
        (description += U' ').append(form, start, own.end - start) += U'/';
        description += model_.name(own.tag);
        start = own.end, ++count;
        if (starts_with(model_.name(own.tag), verb_tag_)) verb_end = count;
      }
      if (!noun_tag_.empty() && starts_with(tag, noun_tag_)) description += marks(form, cut, lemma);
      const Letters verb = verb_end ? model_.lemma(form, cut, verb_end, verb_tag_) : U"";
      const double emission = std::exp(cut.score - cuts[0].score - tags_.at(cut.tag).prior);
      found.append(py::make_tuple(cut.tag, emission,
                                  lemma == form ? held(lowered) : string_of(lemma),
                                  string_of(description), string_of(verb)));
    }
    return found;
  }

  std::optional<int> usual_tag(py::handle word) const {
    const MorphemeCuts cuts = model_.stored_cuts(letters_of(word));
    return cuts.empty() ? std::nullopt : std::optional(cuts[0].tag);
  }

 private:
  static MorphemeCut uncut(LetterView form, int tag, double score) {
    return {tag, score, {{static_cast<int>(form.size()), tag}}};
  }

  MorphemeCuts likeliest_cuts(LetterView text, LetterView form, bool case_counts) const {
    if (text.empty()) return {};
    const bool has_capital = text != form && case_counts;
    MorphemeCuts cuts = all_cuts(form, capitalized_nouns_ && has_capital);
    cuts.erase(std::remove_if(cuts.begin(), cuts.end(),
                              [&](const MorphemeCut& cut) { return !tags_.count(cut.tag); }),
               cuts.end());
    bool has_name = false;
    double best = cuts.empty() ? 0.0 : -INFINITY;
    for (MorphemeCut& cut : cuts) {
      if (case_counts) cut.score += tags_.at(cut.tag).casing[Py_UNICODE_ISUPPER(text[0]) != 0];
      has_name |= cut.tag == name_number_;
      best = std::max(best, cut.score);
    }
    // NATO, iPhone
    const bool is_odd = case_counts && text.substr(1) != form.substr(1) && !has_hyphen(text);
    if (cuts.empty() || (!has_name && (is_odd || (has_capital && !capitalized_nouns_)))) {
      cuts.push_back(uncut(form, name_number_, best + (is_odd ? 0 : kNameScore)));
    }
    std::stable_sort(cuts.begin(), cuts.end(), [](auto& a, auto& b) { return a.score > b.score; });
    while (cuts.size() > kMostTags || cuts.back().score < cuts[0].score + kLeastScore) {
      cuts.pop_back();
    }
    return cuts;
  }

  MorphemeCuts all_cuts(LetterView form, bool may_be_noun) const {
    MorphemeCuts cuts = model_.stored_cuts(form);
    if (!cuts.empty()) return cuts;
    if (may_be_noun && form.size() >= kShortestSureCompound && !has_hyphen(form)) {
      // The longest words are the slowest to cut, and leave the least doubt.
      const MorphemeCut whole = uncut(form, noun_number_, 0.0);
      if (is_noun(form, whole)) return {whole};
    }
    cuts = model_.cuts(form, true);
    for (MorphemeCut& cut : cuts) cut.score += is_noun(form, cut) ? kListedNounScore : 0.0;
    return cuts;
  }

  // Whether this is a noun's tag, and the noun table has the word or its last part.
  bool is_noun(LetterView form, const MorphemeCut& cut) const {
    if (!noun_number_ || cut.tag != noun_number_) return false;
    if (form.size() < kShortestSureCompound && !has_hyphen(form)) {
      return model_.noun(form).is_found();
    }
    Letters lemma(form);
    return !marks(form, cut, lemma).empty();
  }

  // By the noun table, which for a new compound has the last part. It may change the lemma.
  Letters marks(LetterView form, const MorphemeCut& cut, Letters& lemma) const {
    const int length = form.size();
    bool is_plural = false;
    for (int start = 0; length - start >= kShortestNoun - (start == 0); ++start) {
      const bool is_inside_first =
          start >= kShortestNoun && start <= cut.morphemes[0].end - kShortestGuessedHead;
      if (start && !is_inside_first &&
          std::none_of(cut.morphemes.begin(), cut.morphemes.end(),
                       [&](const Morpheme& own) { return own.end == start; })) {
        continue;
      }
      std::vector<Noun> found = listed_nouns(form, start);
      const auto any = [&](auto test) { return std::any_of(found.begin(), found.end(), test); };
      // A plural may be listed on its own, and elsewhere with its singular.
      is_plural |= any([&](const Noun& own) { return own.lemma == form; }) &&
                   !any([&](const Noun& own) { return own.lemma == form && own.mark != kPlural; });
      const auto is_useless = [&](const Noun& own) {
        return is_plural && (own.lemma == form || own.mark != kPlural);
      };
      found.erase(std::remove_if(found.begin(), found.end(), is_useless), found.end());
      if (!found.empty()) {
        if (!any([&](const Noun& own) { return own.lemma == lemma; })) lemma = found[0].lemma;
        Letters written;
        for (const Noun& own : found) {
          if (own.lemma == lemma) (written += U' ') += own.mark;
        }
        return written;
      }
      if (is_plural && lemma != form) break;
    }
    return is_plural ? LetterView(U" ") + kPlural : U"";
  }

  std::vector<Noun> listed_nouns(LetterView form, std::size_t start) const {
    std::vector<Noun> found;
    for (const Letters& ending : noun_endings_) {
      if (!ends_with(form.substr(start), ending)) continue;
      const LetterView bare = form.substr(0, form.size() - ending.size());
      for (PackedRow row = model_.noun(bare.substr(start)); row.has_more();) {
        const LetterView kept = bare.substr(0, bare.size() - row.integer());
        found.push_back({kept + row.letters(), row.letters() + LetterView(ending)});
      }
    }
    return found;
  }

  const MorphemeModel& model_;
  Letters verb_tag_, noun_tag_;
  std::vector<Letters> noun_endings_;
  bool capitalized_nouns_;
  int name_number_, noun_number_ = 0;
  std::unordered_map<int, WordTag> tags_;
};

py::list cuts_of(const MorphemeModel& model, py::handle word, bool guess) {
  py::list found;
  for (const MorphemeCut& cut : model.cuts(letters_of(word), guess)) {
    py::list morphemes;
    for (const Morpheme& own : cut.morphemes) morphemes.append(py::make_tuple(own.end, own.tag));
    found.append(py::make_tuple(cut.tag, cut.score, morphemes));
  }
  return found;
}

}  // namespace

void bind_morpheme_analyser(py::module_& module) {
  py::class_<MorphemeModel>(module, "MorphemeModel")
      .def(py::init<const py::buffer&, const py::dict&>())
      .def("cuts", &cuts_of, py::arg("word"), py::arg("guess"));
  py::class_<MorphemeAnalyser>(module, "MorphemeAnalyser")
      .def(py::init<const MorphemeModel&, const py::dict&, Letters, Letters, std::vector<Letters>,
                    bool>(),
           py::keep_alive<1, 2>())
      .def("analyses", &MorphemeAnalyser::analyses)
      .def("usual_tag", &MorphemeAnalyser::usual_tag);
}

}  // namespace metis::analysers
