// Undoes inflection by the tables that metis/analysis/paradigms.py reads.
#include <unordered_map>
#include <vector>

#include "packed_table.hh"

namespace metis::analysers {
namespace {

constexpr char32_t kWhole = U'^';       // before a stem's end: the stem has no more letters
constexpr int kMarkedSyllables = 3;     // counted from the end of a word
constexpr std::size_t kShortestGuessedStem = 3;
constexpr double kEndingLetterGain = 0.4;  // a guess that explains more letters is better

// Written stress, as metis/analysis/stress.py describes it.
class Stress {
 public:
  explicit Stress(py::handle stress)
      : nuclei_(stress.attr("nuclei").cast<decltype(nuclei_)>()),
        plain_(stress.attr("plain_letters").cast<decltype(plain_)>()) {}

  Letters plain(LetterView word) const {
    Letters letters(word);
    for (char32_t& letter : letters) {
      for (const auto& [marked, bare] : plain_) letter = letter == marked ? bare : letter;
    }
    return letters;
  }

  // Offers the word with a mark on each syllable before `end` that may bear one, from the right,
  // until one is taken.
  template <class Take>
  bool place(LetterView plain, LetterView end, Take take) const {
    const Places places = nuclei_in(plain);
    const int count = places.size(), later = !nuclei_in(end).empty();
    for (int at = count - 1; at >= 0 && count - at + later <= kMarkedSyllables; --at) {
      const auto& [start, nucleus] = places[at];
      if (take((plain + end).replace(start, nucleus->first.size(), nucleus->second))) return true;
    }
    // A word of one syllable has no mark, even if it is spelled with two vowels.
    return count + later <= 2 && take(plain + end);
  }

 private:
  using Nucleus = std::pair<Letters, Letters>;  // plain and marked
  using Places = SmallVector<std::pair<std::size_t, const Nucleus*>, 12>;

  Places nuclei_in(LetterView word) const {
    Places places;
    for (std::size_t at = 0; at < word.size(); ++at) {
      for (const Nucleus& nucleus : nuclei_) {
        if (word[at] != nucleus.first[0] || !starts_with(word.substr(at), nucleus.first)) continue;
        places.push_back({at, &nucleus});
        at += nucleus.first.size() - 1;
        break;
      }
    }
    return places;
  }

  std::vector<Nucleus> nuclei_;  // longest first
  std::vector<std::pair<std::uint32_t, std::uint32_t>> plain_;
};

struct Ending {
  Letters written;
  py::object features;
  double cost;
  bool is_changing;  // some change of a prefix may go with it
};

struct Stem {
  py::object pos;
  bool is_name;
  Letters lemma_end;
  py::object features, needs, shuns;
  double cost;
  bool guesses, stays, is_end_marked;
  HeadwordIndex::Kinds kinds;
};

struct Group {
  std::unordered_map<std::uint64_t, std::vector<Stem>> stems;  // by the hash of their end
  std::size_t longest_end = 0;
};

using Endings = SmallVector<const Ending*, 8>;

bool is_disjoint(py::handle one, py::handle other) {
  for (const py::handle member : one) {
    if (PySet_Contains(other.ptr(), member.ptr()) == 1) return false;
  }
  return true;
}

bool is_within(py::handle one, py::handle other) {
  return PyObject_RichCompareBool(one.ptr(), other.ptr(), Py_LE) == 1;
}

class Inflections {
 public:
  Inflections(const py::dict& endings, const py::dict& stems, py::handle stress,
              py::handle changing, py::object reading_type)
      : stress_(stress), reading_type_(reading_type) {
    py::dict numbers;
    for (const auto [name, by_end] : stems) {
      numbers[name] = groups_.size();
      Group& group = groups_.emplace_back();
      for (const auto [end, rows] : by_end.cast<py::dict>()) {
        group.longest_end = std::max(group.longest_end, py::len(end));
        std::vector<Stem>& own = group.stems[KeyHash(letters_of(end)).value()];
        for (const py::handle row : rows) own.push_back(read_stem(row));
      }
    }
    for (const auto [plain, by_group] : endings) {
      longest_ending_ = std::max(longest_ending_, py::len(plain));
      auto& groups = endings_[KeyHash(letters_of(plain)).value()];
      for (const auto [name, rows] : by_group.cast<py::dict>()) {
        auto& own = groups.emplace_back(numbers[name].cast<int>(), std::vector<Ending>()).second;
        for (const py::handle row : rows) {
          const py::object features = row.attr("features");
          own.push_back({letters_of(row.attr("written")), features, row.attr("cost").cast<double>(),
                         !is_disjoint(features, changing)});
        }
      }
    }
  }

  py::list analyses(py::handle word, bool names, const HeadwordIndex* index, py::handle find,
                    py::handle undo_prefixes) const {
    py::list found;
    const auto try_start = [&](LetterView start, const Stem& stem, const Endings& endings) {
      offer_lemmas(start, stem, stem.stays, [&](LetterView letters) {
        if (index && !index->has(KeyHash(letters), stem.kinds)) return false;
        const py::object lemma = string_of(letters), known = call(find, lemma, stem.pos);
        if (known.is_none()) return false;
        const py::handle classes = field_of(known, 0);
        if (is_within(stem.needs, classes) && is_disjoint(stem.shuns, classes)) {
          const double cost = field_of(known, 1).cast<double>();
          add_readings(found, word, lemma, stem, stem.features, endings, cost);
        }
        return true;
      });
    };
    split(letters_of(word), [&](LetterView start, const Stem& stem, const Endings& endings) {
      if (stem.is_name != names) return;
      try_start(start, stem, endings);
      if (std::none_of(endings.begin(), endings.end(), [](auto* e) { return e->is_changing; })) {
        return;
      }
      for (const py::handle change : call(undo_prefixes, string_of(start))) {
        Endings fitting;
        for (const Ending* ending : endings) {
          if (!is_disjoint(field_of(change, 0), ending->features)) fitting.push_back(ending);
        }
        if (!fitting.empty()) try_start(letters_of(field_of(change, 1)), stem, fitting);
      }
    });
    return found;
  }

  py::list guesses(py::handle word, py::handle added) const {
    py::list found;
    split(letters_of(word), [&](LetterView start, const Stem& stem, const Endings& endings) {
      if (!stem.guesses || start.size() < kShortestGuessedStem) return;
      offer_lemmas(start, stem, true, [&](LetterView lemma) {
        add_readings(found, word, string_of(lemma), stem, union_of(stem.features, added), endings,
                     kEndingLetterGain * start.size());
        return true;
      });
    });
    return found;
  }

 private:
  Stem read_stem(py::handle row) const {
    const Letters end = letters_of(row.attr("lemma_end"));
    return {row.attr("pos"), text_of(row.attr("pos")) == "PROPN", end, row.attr("features"),
            row.attr("needs"), row.attr("shuns"), row.attr("cost").cast<double>(),
            is_true(row.attr("guesses")), is_true(row.attr("stays")), stress_.plain(end) != end,
            row.attr("kinds").cast<HeadwordIndex::Kinds>()};
  }

  // Each way to cut the word into a start, the end of a stem, and an ending.
  template <class Use>
  void split(LetterView word, Use use) const {
    const Letters anchored = kWhole + stress_.plain(word);
    const LetterView plain = LetterView(anchored).substr(1);
    const std::size_t first = word.size() > longest_ending_ ? word.size() - longest_ending_ : 1;
    for (std::size_t cut = first; cut <= word.size(); ++cut) {
      const auto groups = endings_.find(KeyHash(plain.substr(cut)).value());
      if (groups == endings_.end()) continue;
      for (const auto& [number, all] : groups->second) {
        Endings endings;
        for (const Ending& ending : all) {
          if (plain == word || ending.written == word.substr(cut)) endings.push_back(&ending);
        }
        if (endings.empty()) continue;
        const Group& group = groups_[number];
        for (std::size_t length = 0; length <= std::min(group.longest_end, cut + 1); ++length) {
          const LetterView end = LetterView(anchored).substr(cut + 1 - length, length);
          const auto stems = group.stems.find(KeyHash(end).value());
          if (stems == group.stems.end()) continue;
          const LetterView start = word.substr(0, cut - std::min(cut, length));
          for (const Stem& stem : stems->second) use(start, stem, endings);
        }
      }
    }
  }

  // The likeliest place for the stress comes first.
  template <class Take>
  void offer_lemmas(LetterView start, const Stem& stem, bool stays, Take take) const {
    const Letters bare = stress_.plain(start);
    const LetterView plain = bare, end = stem.lemma_end;
    if (stem.is_end_marked) {
      take(plain + end);
    } else if (plain == start || (!take(start + end) && !stays)) {
      stress_.place(plain, end, take);
    }
  }

  void add_readings(py::list& found, py::handle word, py::handle lemma, const Stem& stem,
                    py::handle features, const Endings& endings, double cost) const {
    for (const Ending* ending : endings) {
      const py::object reading =
          call(reading_type_, word, lemma, stem.pos, shared(union_of(features, ending->features)));
      found.append(py::make_tuple(reading, cost + stem.cost + ending->cost));
    }
  }

  // The tables allow only so many sets of features, and one object for each saves memory.
  py::handle shared(py::handle features) const {
    PyObject* first = PyDict_SetDefault(feature_sets_.ptr(), features.ptr(), features.ptr());
    if (!first) throw py::error_already_set();
    return first;
  }

  Stress stress_;
  py::object reading_type_;
  py::dict feature_sets_;
  std::vector<Group> groups_;
  // By the hash of the ending without stress: each group that has it, with its rows.
  std::unordered_map<std::uint64_t, std::vector<std::pair<int, std::vector<Ending>>>> endings_;
  std::size_t longest_ending_ = 0;
};

// The letters in the longest common run, and in like runs on either side of it.
std::size_t matched_letters(LetterView one, LetterView other) {
  std::size_t longest = 0, in_one = 0, in_other = 0;
  for (std::size_t i = 0; i + longest < one.size(); ++i) {
    for (std::size_t j = 0; j + longest < other.size(); ++j) {
      std::size_t run = 0;
      while (i + run < one.size() && j + run < other.size() && one[i + run] == other[j + run]) ++run;
      if (run > longest) longest = run, in_one = i, in_other = j;
    }
  }
  if (!longest) return 0;
  return longest + matched_letters(one.substr(0, in_one), other.substr(0, in_other)) +
         matched_letters(one.substr(in_one + longest), other.substr(in_other + longest));
}

double likeness(py::handle one, py::handle other) {
  const Letters first = letters_of(one), second = letters_of(other);
  const std::size_t letters = first.size() + second.size();
  return letters ? 2.0 * matched_letters(first, second) / letters : 1.0;
}

}  // namespace

void bind_paradigms(py::module_& module) {
  py::class_<Inflections>(module, "Inflections")
      .def(py::init<const py::dict&, const py::dict&, py::handle, py::handle, py::object>())
      .def("analyses", &Inflections::analyses)
      .def("guesses", &Inflections::guesses);
  module.def("likeness", &likeness);
}

}  // namespace metis::analysers
