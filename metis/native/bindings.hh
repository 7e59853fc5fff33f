// Each source file exposes its own classes to Python; metis/_native.pyi documents them.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace metis {

namespace py = pybind11;

void bind_ngram_model(py::module_& module);

}  // namespace metis
