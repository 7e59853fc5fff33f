// Loops over a sentence's words that are too hot for Python. They make its named tuples.
#include "bindings.hh"

namespace metis {
namespace {

double cost_of(py::handle analysis) {
  return field_of(analysis, AnalysisField::cost).cast<double>();
}

py::handle parts_of(py::handle analysis) { return field_of(analysis, AnalysisField::parts); }

void add_plain_words(const py::list& tokens, const py::type& token_type, const py::str& text,
                     const py::object& kind, Py_ssize_t start, py::object gap,
                     const py::function& plain) {
  const py::str space(" ");
  for (py::handle word : owned(PyUnicode_Split(text.ptr(), space.ptr(), -1))) {
    const Py_ssize_t end = start + PyUnicode_GET_LENGTH(word.ptr());
    const py::object spelled = PyUnicode_IS_ASCII(word.ptr()) ? held(word) : call(plain, word);
    py::list(tokens).append(call(token_type, spelled, kind, py::int_(start), py::int_(end), gap));
    start = end + 1, gap = space;
  }
}

bool has_any(const py::list& analyses, const py::tuple& features) {
  for (py::handle analysis : analyses) {
    const py::handle own = field_of(field_of(parts_of(analysis), 0), ReadingField::features);
    for (py::handle feature : features) {
      if (PySet_Contains(own.ptr(), feature.ptr()) == 1) return true;
    }
  }
  return false;
}

py::list tagged_words(const py::list& candidates, const py::list& weighed, const py::type& word_type,
                      double most_cost, const py::tuple& doubtful, const py::function& narrow) {
  py::list words;
  const py::float_ free(0.0);
  for (std::size_t at = 0; at < weighed.size(); ++at) {
    const py::int_ token(at);
    py::list analyses = held(weighed[at]);
    if (analyses.size() > 1 && (is_true(field_of(candidates[at], CandidatesField::capitalized)) ||
                                has_any(analyses, doubtful))) {
      analyses = call(narrow, token, analyses, words);
    }
    const py::object best = analyses[0];
    if (analyses.size() == 1 || py::len(parts_of(best)) > 1) {
      for (py::handle part : parts_of(best)) {
        words.append(call(word_type, token, tuple_of(tuple_of(part, free))));
      }
      continue;
    }
    py::list readings;
    for (py::handle analysis : analyses) {
      const double cost = cost_of(analysis) - cost_of(best);
      if (py::len(parts_of(analysis)) > 1 || cost > most_cost) continue;
      readings.append(tuple_of(field_of(parts_of(analysis), 0), py::float_(cost)));
    }
    words.append(call(word_type, token, py::tuple(readings)));
  }
  return words;
}

py::list placed_leaves(const py::list& words, const py::iterable& leaves,
                       const py::type& placed_type, const py::str& copied) {
  const auto token_of = [&](Py_ssize_t word) {
    return held(field_of(words[word], WordField::token));
  };
  py::list placed;
  for (py::handle leaf : leaves) {
    const py::handle choice = field_of(leaf, 0), sense = field_of(choice, ChoiceField::sense);
    const bool covers = is_true(field_of(leaf, 3)) && !is_true(field_of(choice, ChoiceField::is_extra));
    const bool is_copy =
        !sense.is_none() && copied.equal(field_of(field_of(sense, OptionField::origins), 0));
    placed.append(call(placed_type, field_of(choice, ChoiceField::words),
                       token_of(field_of(leaf, 1).cast<Py_ssize_t>()),
                       token_of(field_of(leaf, 2).cast<Py_ssize_t>() - 1), py::bool_(covers),
                       py::bool_(is_copy)));
  }
  return placed;
}

// Writes the leaves from `first` on for as long as each is plain words after a word. Returns the
// number of the first that is not, the last that wrote something or -1, and whether that was a word.
std::tuple<std::size_t, int, bool> write_plain_leaves(
    const py::list& written, const py::type& written_type, const py::list& placed, std::size_t first,
    const py::iterator& finished, const py::list& are_words, const py::frozenset& closing) {
  const py::str space(" "), no_gap;
  const auto is_word = [&](py::handle leaf, PlacedField token) {
    return !is_true(field_of(leaf, PlacedField::covers)) ||
           is_true(are_words[field_of(leaf, token).cast<std::size_t>()]);
  };
  std::size_t number = first;
  int last = -1;
  bool after_word = true;
  for (; after_word && number < placed.size(); ++number) {
    const py::handle leaf = PyList_GET_ITEM(placed.ptr(), number);
    if (!is_word(leaf, PlacedField::first_token)) break;
    for (std::size_t count = py::len(field_of(leaf, PlacedField::words)); count > 0; --count) {
      PyObject* next = PyIter_Next(finished.ptr());
      if (!next && !PyErr_Occurred()) throw py::value_error("fewer words were finished than given");
      const py::object spelled = owned(next);
      const py::handle text = field_of(spelled, 0);
      if (!is_true(text)) continue;  // a suffix, which was written with its stem
      const bool joins = is_true(field_of(spelled, 1)) || closing.contains(text);
      py::list(written).append(call(written_type, joins ? no_gap : space, text, py::int_(number)));
      last = static_cast<int>(number);
      after_word = is_word(leaf, PlacedField::last_token);
    }
  }
  return {number, last, after_word};
}

}  // namespace

void bind_word_loops(py::module_& module) {
  module.def("add_plain_words", &add_plain_words);
  module.def("tagged_words", &tagged_words);
  module.def("placed_leaves", &placed_leaves);
  module.def("write_plain_leaves", &write_plain_leaves);
}

}  // namespace metis
