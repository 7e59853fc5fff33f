// Words as code points, so that a position is the same here as in Python.
#pragma once

#include <string>
#include <string_view>

#include "../bindings.hh"

namespace metis::analysers {

using Letters = std::u32string;
using LetterView = std::u32string_view;

inline Letters letters_of(py::handle string) {
  PyObject* text = string.ptr();
  if (!PyUnicode_Check(text)) throw py::type_error("a string was expected");
  Letters letters(PyUnicode_GET_LENGTH(text), 0);
  for (std::size_t at = 0; at < letters.size(); ++at) letters[at] = PyUnicode_READ_CHAR(text, at);
  return letters;
}

inline py::object string_of(LetterView letters) {
  return owned(PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, letters.data(), letters.size()));
}

inline bool starts_with(LetterView word, LetterView start) {
  return word.substr(0, start.size()) == start;
}

inline bool ends_with(LetterView word, LetterView end) {
  return word.size() >= end.size() && word.substr(word.size() - end.size()) == end;
}

inline Letters operator+(LetterView first, LetterView second) {
  Letters both;
  both.reserve(first.size() + second.size());
  return std::move(both.append(first).append(second));
}

inline py::object union_of(py::handle one, py::handle other) {
  return owned(PyNumber_Or(one.ptr(), other.ptr()));
}

}  // namespace metis::analysers
