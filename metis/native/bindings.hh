// Each source file exposes its own classes to Python; metis/_native.pyi documents them.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <string_view>

#include "records.hh"
#include "small_vector.hh"

template <class T, std::uint32_t kInside>
struct pybind11::detail::type_caster<metis::SmallVector<T, kInside>>
    : list_caster<metis::SmallVector<T, kInside>, T> {};

namespace metis {

namespace py = pybind11;

inline py::object held(py::handle object) { return py::reinterpret_borrow<py::object>(object); }

// For what Python's C interface returns.
inline py::object owned(PyObject* made) {
  if (!made) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

// A named tuple's field by its number, which is many times as fast as by its name.
template <class Field>
py::handle field_of(py::handle record, Field field) {
  const auto number = static_cast<Py_ssize_t>(field);
  if (!PyTuple_Check(record.ptr()) || number >= PyTuple_GET_SIZE(record.ptr())) {
    throw py::type_error("not the named tuple that was expected");
  }
  return PyTuple_GET_ITEM(record.ptr(), number);
}

// Valid as long as the string is.
inline std::string_view text_of(py::handle string) {
  Py_ssize_t size;
  const char* bytes = PyUnicode_AsUTF8AndSize(string.ptr(), &size);
  if (!bytes) throw py::error_already_set();
  return {bytes, static_cast<std::size_t>(size)};
}

inline bool is_true(py::handle value) { return PyObject_IsTrue(value.ptr()) == 1; }

// Calls with Python objects, without the tuple that pybind11 would make of them.
template <class... Objects>
py::object call(py::handle function, const Objects&... objects) {
  PyObject* arguments[] = {objects.ptr()...};
  return owned(PyObject_Vectorcall(function.ptr(), arguments, sizeof...(objects), nullptr));
}

template <class... Objects>
py::object tuple_of(const Objects&... objects) {
  return owned(PyTuple_Pack(sizeof...(objects), objects.ptr()...));
}

void bind_ngram_model(py::module_& module);
void bind_transducer(py::module_& module);
void bind_graph(py::module_& module);
void bind_cooccurrence(py::module_& module);
void bind_ranker(py::module_& module);
void bind_grammar(py::module_& module);
void bind_interpreter(py::module_& module);
void bind_bag_maker(py::module_& module);
void bind_huge_pages(py::module_& module);
void bind_assignment(py::module_& module);
void bind_unit_walker(py::module_& module);
void bind_word_loops(py::module_& module);
void bind_crf(py::module_& module);
void bind_dictionary_nodes(py::module_& module);
void bind_chart(py::module_& module);

}  // namespace metis
