#include "bindings.hh"

PYBIND11_MODULE(_native, module) {
  metis::bind_ngram_model(module);
}
