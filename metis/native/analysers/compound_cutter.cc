// Finds the cut of a compound with the fewest and best-known parts. metis/lookup/compounds.py joins
// their senses.
#include <map>
#include <optional>
#include <vector>

#include "packed_table.hh"

namespace metis::analysers {
namespace {

constexpr std::size_t kShortestPart = 3;
constexpr double kImportedPartCost = 0.7;

using Kinds = HeadwordIndex::Kinds;

double part_cost(std::size_t length, bool in_lexicon) {
  return in_lexicon ? 1.0 : 1.0 + kImportedPartCost + (length <= kShortestPart + 1);
}

Letters lowered(LetterView text) {
  Letters word(text);
  for (char32_t& letter : word) letter = Py_UNICODE_TOLOWER(letter);
  return word;
}

bool is_shouted(LetterView text) { return is_true(string_of(text).attr("isupper")()); }

// What stands before the head: a headword, a loan or a name, or two modifiers.
struct Modifier {
  double cost;  // the number of parts, and more for those that only imported dictionaries have
  const char* kind;
  Letters text;
  const Modifier *first = nullptr, *last = nullptr;

  py::object described() const {
    if (first) return py::make_tuple(kind, first->described(), last->described());
    return py::make_tuple(kind, string_of(text));
  }
};

struct Compounding {
  const HeadwordIndex& index;
  std::vector<std::pair<Letters, Letters>> links;
  Kinds modifier_kinds;
  py::object is_target_word;
};

// Remembers the modifiers inside one word.
class ModifierSearch {
 public:
  explicit ModifierSearch(const Compounding& language) : language_(language) {}

  const Modifier* find(LetterView text) {
    auto known = found_.find(text);
    if (known == found_.end()) known = found_.emplace(text, cheapest(text)).first;
    return known->second ? &*known->second : nullptr;
  }

 private:
  std::optional<Modifier> cheapest(LetterView text) {
    if (ends_with(text, U"-")) {
      text.remove_suffix(1);
      if (text.empty()) return {};
      const Modifier* word = is_shouted(text) ? nullptr : find(text);
      return word && word->cost <= 2 ? *word : Modifier{1.0, "name", Letters(text)};
    }
    std::optional<Modifier> best = single(text);
    if (best && best->cost <= 2) return best;
    const std::size_t hyphen = text.rfind(U'-') + 1;
    for (auto cut = hyphen ? hyphen : kShortestPart; cut + kShortestPart <= text.size(); ++cut) {
      const Modifier* first = find(text.substr(0, cut));
      const Modifier* last = first ? find(text.substr(cut)) : nullptr;
      if (last && last->cost < 2 && (!best || first->cost + last->cost < best->cost)) {
        best = Modifier{first->cost + last->cost, "joined", {}, first, last};
      }
    }
    return best;
  }

  std::optional<Modifier> single(LetterView text) const {
    const Letters word = lowered(text);
    const HeadwordIndex& index = language_.index;
    std::optional<Modifier> best;
    for (std::size_t rank = 0; rank < language_.links.size(); ++rank) {
      const auto& [link, ending] = language_.links[rank];
      if (!ends_with(word, link)) continue;
      const LetterView stem = LetterView(word).substr(0, word.size() - link.size());
      const std::size_t length = stem.size() + ending.size();
      if (length < kShortestPart) continue;
      const KeyHash key = KeyHash(stem) + ending;
      const bool in_lexicon =
          index.listed(key + U'-') || index.listed(key) & language_.modifier_kinds;
      if (!in_lexicon && !(index.imported(key) & language_.modifier_kinds)) continue;
      const double cost = part_cost(length, in_lexicon) + rank / 100.0;
      if (!best || cost < best->cost) best = Modifier{cost, "headword", stem + LetterView(ending)};
    }
    if (!best && word.size() > kShortestPart + 1 &&
        is_true(call(language_.is_target_word, string_of(word)))) {
      return Modifier{1 + kImportedPartCost, "loan", word};
    }
    return best;
  }

  const Compounding& language_;
  std::map<Letters, std::optional<Modifier>, std::less<>> found_;
};

// Of equal cuts, that with the longest head.
py::object best_cut(const Compounding& language, py::handle written, const py::iterable& spellings,
                    Kinds head_kinds) {
  const Letters text = letters_of(written), form = lowered(text);
  const std::size_t hyphen = text.size() > 1 ? text.rfind(U'-', text.size() - 2) + 1 : 0;
  ModifierSearch search(language);
  for (const py::handle spelling : spellings) {
    const Letters letters = letters_of(spelling);
    const LetterView word = letters;
    const Modifier* best = nullptr;
    LetterView best_head;
    double least = 0;
    for (auto cut = hyphen ? hyphen : kShortestPart; cut + kShortestPart <= word.size(); ++cut) {
      const LetterView start = word.substr(0, cut), head = word.substr(cut);
      const KeyHash key(head);
      if (!language.index.has(key, head_kinds)) continue;
      const double head_cost = part_cost(head.size(), language.index.listed(key) & head_kinds);
      if (best && 1 + head_cost >= least) continue;
      const Modifier* modifier =
          search.find(starts_with(form, start) ? LetterView(text).substr(0, cut) : start);
      if (modifier && (!best || modifier->cost + head_cost < least)) {
        best = modifier, best_head = head, least = modifier->cost + head_cost;
      }
    }
    if (best) return py::make_tuple(least, best->described(), string_of(best_head));
  }
  return py::none();
}

}  // namespace

void bind_compound_cutter(py::module_& module) {
  py::class_<Compounding>(module, "CompoundCutter")
      .def(py::init<const HeadwordIndex&, decltype(Compounding::links), Kinds, py::object>(),
           py::keep_alive<1, 2>())
      .def("best_cut", &best_cut);
}

}  // namespace metis::analysers
