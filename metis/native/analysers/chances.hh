// Adds up the chances of a word's few readings, which several tags may share.
#pragma once

#include "../bindings.hh"

namespace metis::analysers {

class Chances {
 public:
  using Rows = SmallVector<std::pair<py::object, double>, 8>;

  double& of(py::handle value, double at_first) {
    for (auto& [known, chance] : rows_) {
      const int is_same = PyObject_RichCompareBool(known.ptr(), value.ptr(), Py_EQ);
      if (is_same < 0) throw py::error_already_set();
      if (is_same) return chance;
    }
    rows_.push_back({held(value), at_first});
    return rows_.back().second;
  }

  // Likeliest first, and equals as they came.
  const Rows& ranked() {
    const auto is_likelier = [](auto& one, auto& other) { return one.second > other.second; };
    for (auto* next = rows_.begin(); next != rows_.end(); ++next) {
      std::rotate(std::upper_bound(rows_.begin(), next, *next, is_likelier), next, next + 1);
    }
    return rows_;
  }

 private:
  Rows rows_;
};

}  // namespace metis::analysers
