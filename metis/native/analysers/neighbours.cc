// Weighs readings by their neighbours, from a written table: for languages with no teacher.
#include <cmath>
#include <forward_list>
#include <vector>

#include "letters.hh"

namespace metis::analysers {
namespace {

using Bits = SmallVector<std::uint64_t, 2>;
using Values = SmallVector<std::uint64_t, 3>;  // for each feature of agreement, a bit for a value
using Costs = SmallVector<double, 8>;
constexpr std::size_t kMostValues = 64;

template <class Vector>
Vector zeros(std::size_t count) {
  Vector made;
  while (made.size() < count) made.push_back(0);
  return made;
}

// All that the table can tell of a choice: the rows in which it may be the left word and the right.
struct Kind {
  Bits as_left, as_right;
  Values values;
};

struct Choice {
  py::object value;  // a reading, or several in a row
  double cost;
  Kind kind;
  mutable std::forward_list<Choice> narrowed;  // with fewer values, as it has been met
  mutable py::object costless;                 // with the cost 0, as a word's only reading
};

struct Options {
  std::vector<Choice> choices;
};

// Whether one of some facts or lemmas is wanted, or none.
using WrittenTest = std::tuple<bool, std::vector<py::str>, std::vector<py::str>>;
using WrittenRow =
    std::tuple<std::vector<WrittenTest>, std::vector<WrittenTest>, double, std::vector<int>>;

class NeighbourTable {
 public:
  NeighbourTable(const std::vector<WrittenRow>& rows, std::vector<py::str> features,
                 py::handle edge, py::object word_type)
      : features_(features), value_names_(features.size()), word_type_(word_type) {
    for (const auto& [left, right, cost, agreement] : rows) {
      rows_.push_back({add_tests(left), add_tests(right), cost, agreement});
    }
    edge_.choices.push_back({held(edge), 0.0, kind_of(edge)});
  }

  Options options(const py::iterable& readings) {
    Options made;
    for (const py::handle row : readings) {
      const py::handle value = field_of(row, 0);
      Choice choice{held(value), field_of(row, 1).cast<double>(), {}};
      if (PyTuple_CheckExact(value.ptr())) {
        choice.kind = kind_of(field_of(value, 0));
        const std::size_t last = py::len(value) - 1;
        if (last) choice.kind.as_left = kind_of(field_of(value, last)).as_left;
      } else {
        choice.kind = kind_of(value);
      }
      made.choices.push_back(std::move(choice));
    }
    if (made.choices.empty()) throw py::value_error("a word has no reading");
    made.choices.shrink_to_fit();
    return made;
  }

  // Each reading costs what the best sequence through it costs more than the best of all.
  py::list weighed(const py::list& tokens, double most_cost) {
    std::vector<const Options*> words;
    std::vector<std::size_t> numbers;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      for (const py::handle word : py::list(tokens[at])) {
        words.push_back(&word.cast<const Options&>());
        numbers.push_back(at);
      }
    }
    std::vector<Costs> totals = forward(words);
    Costs ahead{0.0};
    for (std::size_t at = words.size(); at-- > 0;) {
      const Options& following = at + 1 < words.size() ? *words[at + 1] : edge_;
      Costs here;
      for (const Choice& choice : words[at]->choices) {
        double rest = INFINITY;
        for (std::size_t next = 0; next < ahead.size(); ++next) {
          rest = std::min(rest, link(choice.kind, following.choices[next].kind).cost + ahead[next]);
        }
        totals[at][here.size()] += rest;
        here.push_back(choice.cost + rest);
      }
      ahead = here;
    }
    py::list weighed;
    const Kind* left = &edge_.choices[0].kind;
    for (std::size_t at = 0; at < words.size(); ++at) {
      const py::object readings = ranked(*words[at], totals[at], most_cost, left);
      weighed.append(call(word_type_, py::int_(numbers[at]), readings));
    }
    return weighed;
  }

  py::list cheapest(const py::list& tokens) const {
    std::vector<const Options*> words;
    for (const py::handle token : tokens) words.push_back(&token.cast<const Options&>());
    const std::vector<Costs> reached = forward(words);
    std::vector<const Choice*> chosen(words.size() + 1, &edge_.choices[0]);
    for (std::size_t at = words.size(); at-- > 0;) {
      chosen[at] = &words[at]->choices[best_before(*words[at], reached[at], *chosen[at + 1]).first];
    }
    py::list found;
    for (std::size_t at = 0; at < words.size(); ++at) {
      const py::int_ number(at);
      for (const py::handle reading : py::tuple(chosen[at]->value)) {
        found.append(call(word_type_, number, py::make_tuple(py::make_tuple(reading, zero_))));
      }
    }
    return found;
  }

 private:
  using Tests = std::vector<std::pair<int, bool>>;  // by number, and whether it must be met
  struct Row {
    Tests left, right;
    double cost;
    std::vector<int> agreement;  // with these, the cost is due only where the two words disagree
  };
  struct Fact {
    std::vector<int> tests;
    int feature = -1;
    std::uint64_t value = 0;
  };
  struct Link {
    double cost = 0;
    const Row* agreed = nullptr;
  };

  Tests add_tests(const std::vector<WrittenTest>& written) {
    Tests tests;
    for (const auto& [is_wanted, facts, lemmas] : written) {
      for (const py::str& name : facts) fact(facts_by_name_, name).tests.push_back(test_count_);
      for (const py::str& name : lemmas) fact(facts_by_lemma_, name).tests.push_back(test_count_);
      tests.emplace_back(test_count_++, is_wanted);
    }
    return tests;
  }

  Fact* known_fact(const py::dict& numbers, py::handle name) {
    PyObject* number = PyDict_GetItem(numbers.ptr(), name.ptr());
    return number ? &facts_[PyLong_AsSize_t(number)] : nullptr;
  }

  Fact& fact(py::dict& numbers, py::handle name) {
    if (Fact* known = known_fact(numbers, name)) return *known;
    Fact made;
    for (std::size_t at = 0; at < features_.size() && numbers.is(facts_by_name_); ++at) {
      std::vector<py::object>& names = value_names_[at];
      if (names.size() < kMostValues && starts_with(letters_of(name), letters_of(features_[at]))) {
        made.feature = at, made.value = std::uint64_t{1} << names.size();
        names.push_back(held(name));
      }
    }
    numbers[name] = facts_.size();
    return facts_.emplace_back(made);
  }

  Kind kind_of(py::handle reading) {
    const std::size_t cells = rows_.size() / 64 + 1;
    Kind kind{zeros<Bits>(cells), zeros<Bits>(cells), zeros<Values>(features_.size())};
    std::vector<char> is_met(test_count_);
    const auto note = [&](const Fact& own) {
      for (const int test : own.tests) is_met[test] = true;
      if (own.feature >= 0) kind.values[own.feature] |= own.value;
    };
    note(fact(facts_by_name_, field_of(reading, ReadingField::pos)));
    for (const py::handle feature : field_of(reading, ReadingField::features)) {
      note(fact(facts_by_name_, feature));
    }
    if (Fact* lemma = known_fact(facts_by_lemma_, field_of(reading, ReadingField::lemma))) {
      note(*lemma);
    }
    const auto holds = [&](const Tests& tests) -> std::uint64_t {
      for (const auto& [test, is_wanted] : tests) {
        if (is_met[test] != is_wanted) return 0;
      }
      return 1;
    };
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      kind.as_left[at / 64] |= holds(rows_[at].left) << at % 64;
      kind.as_right[at / 64] |= holds(rows_[at].right) << at % 64;
    }
    return kind;
  }

  Link link(const Kind& left, const Kind& right) const {
    const auto agrees = [&](int feature) {
      const std::uint64_t one = left.values[feature], other = right.values[feature];
      return !one || !other || one & other;
    };
    Link found;
    for (std::size_t cell = 0; cell < left.as_left.size(); ++cell) {
      for (auto bits = left.as_left[cell] & right.as_right[cell]; bits; bits &= bits - 1) {
        const Row& row = rows_[64 * cell + __builtin_ctzll(bits)];
        const std::vector<int>& features = row.agreement;
        if (!features.empty() && std::all_of(features.begin(), features.end(), agrees)) {
          found.agreed = &row;
        } else {
          found.cost += row.cost;
        }
      }
    }
    return found;
  }

  std::pair<std::size_t, double> best_before(const Options& word, const Costs& reached,
                                             const Choice& following) const {
    std::pair<std::size_t, double> best{0, INFINITY};
    for (std::size_t at = 0; at < reached.size(); ++at) {
      const double cost = reached[at] + link(word.choices[at].kind, following.kind).cost;
      if (cost < best.second) best = {at, cost};
    }
    return best;
  }

  std::vector<Costs> forward(const std::vector<const Options*>& words) const {
    const Costs start{0.0};
    std::vector<Costs> reached(words.size());
    for (std::size_t at = 0; at < words.size(); ++at) {
      for (const Choice& choice : words[at]->choices) {
        const auto before = at ? best_before(*words[at - 1], reached[at - 1], choice)
                               : best_before(edge_, start, choice);
        reached[at].push_back(choice.cost + before.second);
      }
    }
    return reached;
  }

  // Moves `left` on to this word's best reading.
  py::object ranked(const Options& word, const Costs& totals, double most_cost, const Kind*& left) {
    const double least = *std::min_element(totals.begin(), totals.end());
    SmallVector<std::pair<double, std::size_t>, 8> kept;
    for (std::size_t at = 0; at < totals.size(); ++at) {
      if (!(totals[at] - least > most_cost)) kept.push_back({totals[at] - least, at});
    }
    std::sort(kept.begin(), kept.end());
    const Choice& best = narrowed(*left, word.choices[kept[0].second]);
    const Kind& before = *std::exchange(left, &best.kind);
    if (!best.costless) best.costless = py::make_tuple(py::make_tuple(best.value, zero_));
    if (kept.size() == 1) return best.costless;
    py::tuple readings(kept.size());
    readings[0] = field_of(best.costless, 0);
    for (std::size_t at = 1; at < kept.size(); ++at) {
      const Choice& rival = narrowed(before, word.choices[kept[at].second]);
      readings[at] = py::make_tuple(rival.value, std::nearbyint(kept[at].first * 100) / 100);
    }
    return readings;
  }

  // An article tells the case of a noun whose form leaves it open.
  const Choice& narrowed(const Kind& left, const Choice& choice) {
    const Row* agreed = link(left, choice.kind).agreed;
    if (!agreed) return choice;
    Values values = choice.kind.values;
    for (const int feature : agreed->agreement) {
      const std::uint64_t theirs = left.values[feature], shared = values[feature] & theirs;
      if (theirs) values[feature] = shared ? shared : theirs;
    }
    const auto has_them = [&](const Choice& own) {
      return std::equal(values.begin(), values.end(), own.kind.values.begin());
    };
    if (has_them(choice)) return choice;
    const auto known = std::find_if(choice.narrowed.begin(), choice.narrowed.end(), has_them);
    if (known != choice.narrowed.end()) return *known;
    const py::object reading = with_values(choice.value, values);
    return choice.narrowed.emplace_front(Choice{reading, choice.cost, kind_of(reading)});
  }

  py::object with_values(py::handle reading, const Values& values) {
    py::list features;
    for (const py::handle name : field_of(reading, ReadingField::features)) {
      if (fact(facts_by_name_, name).feature < 0) features.append(name);
    }
    for (std::size_t feature = 0; feature < values.size(); ++feature) {
      for (auto bits = values[feature]; bits; bits &= bits - 1) {
        features.append(value_names_[feature][__builtin_ctzll(bits)]);
      }
    }
    const auto own = [&](ReadingField field) { return field_of(reading, field); };
    return call(py::type::handle_of(reading), own(ReadingField::form), own(ReadingField::lemma),
                own(ReadingField::pos), owned(PyFrozenSet_New(features.ptr())),
                own(ReadingField::casing));
  }

  std::vector<py::str> features_;  // of agreement, such as "Case="
  std::vector<std::vector<py::object>> value_names_;
  py::object word_type_;
  py::float_ zero_{0.0};
  py::dict facts_by_name_, facts_by_lemma_;
  std::vector<Fact> facts_;
  int test_count_ = 0;
  std::vector<Row> rows_;
  Options edge_;
};

}  // namespace

void bind_neighbours(py::module_& module) {
  py::class_<Options>(module, "Options");
  py::class_<NeighbourTable>(module, "NeighbourTable")
      .def(py::init<const std::vector<WrittenRow>&, std::vector<py::str>, py::handle, py::object>())
      .def("options", &NeighbourTable::options)
      .def("weighed", &NeighbourTable::weighed)
      .def("cheapest", &NeighbourTable::cheapest);
}

}  // namespace metis::analysers
