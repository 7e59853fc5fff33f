// A native constructor for named tuples, of which translating makes a dozen for each word.
#include <stdexcept>

#include "bindings.hh"

namespace metis {
namespace {

PyObject* call_as_usual(PyObject* type, PyObject* const* arguments, Py_ssize_t count,
                        PyObject* names) {
  try {
    py::tuple positional(count);
    py::dict named;
    for (Py_ssize_t at = 0; at < count; ++at) positional[at] = py::handle(arguments[at]);
    for (Py_ssize_t at = 0; names && at < PyTuple_GET_SIZE(names); ++at) {
      named[PyTuple_GET_ITEM(names, at)] = py::handle(arguments[count + at]);
    }
    return PyType_Type.tp_call(type, positional.ptr(), named.ptr());
  } catch (py::error_already_set& error) {
    error.restore();
    return nullptr;
  }
}

PyObject* layout_name;  // of a record's attribute: its number of fields, and their defaults

PyObject* construct(PyObject* callable, PyObject* const* arguments, std::size_t flags,
                    PyObject* names) {
  auto* type = reinterpret_cast<PyTypeObject*>(callable);
  PyObject* layout = PyDict_GetItem(type->tp_dict, layout_name);
  PyObject* defaults = PyTuple_GET_ITEM(layout, 1);
  const Py_ssize_t size = PyLong_AsSsize_t(PyTuple_GET_ITEM(layout, 0));
  const Py_ssize_t count = PyVectorcall_NARGS(flags), least = size - PyTuple_GET_SIZE(defaults);
  if (names || count < least || count > size) {
    return call_as_usual(callable, arguments, count, names);
  }
  // The rest is what tuple.__new__ does for a subclass.
  PyObject* record = type->tp_alloc(type, size);
  for (Py_ssize_t at = 0; record && at < size; ++at) {
    PyObject* field = at < count ? arguments[at] : PyTuple_GET_ITEM(defaults, at - least);
    PyTuple_SET_ITEM(record, at, Py_NewRef(field));
  }
#if PY_VERSION_HEX >= 0x030E0000
  if (record) reinterpret_cast<PyTupleObject*>(record)->ob_hash = -1;
#endif
  return record;
}

// A named tuple's own constructor is a Python function, and takes four times as long.
py::type quickly_made(py::type record) {
  auto* type = reinterpret_cast<PyTypeObject*>(record.ptr());
  if (type->tp_base != &PyTuple_Type) throw std::invalid_argument("not a named tuple");
  const py::tuple defaults(record.attr("_field_defaults").attr("values")());
  record.attr(layout_name) = py::make_tuple(py::len(record.attr("_fields")), defaults);
  type->tp_vectorcall = construct;
  return record;
}

}  // namespace

void bind_interpreter(py::module_& module) {
  layout_name = PyUnicode_InternFromString("_layout");
  module.def("quickly_made", &quickly_made, py::arg("record"));
}

}  // namespace metis
