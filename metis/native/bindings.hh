// Each source file exposes its own classes to Python; metis/_native.pyi documents them.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace metis {

namespace py = pybind11;

void bind_ngram_model(py::module_& module);
void bind_transducer(py::module_& module);
void bind_graph(py::module_& module);
void bind_cooccurrence(py::module_& module);
void bind_ranker(py::module_& module);
void bind_grammar(py::module_& module);
void bind_interpreter(py::module_& module);
void bind_chart(py::module_& module);

}  // namespace metis
