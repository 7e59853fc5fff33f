// The assignment problem, by the Hungarian method with shortest augmenting paths. SciPy's solver
// would cost each worker the import of NumPy: more time and memory than all its problems take.
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

#include "bindings.hh"

namespace metis {
namespace {

constexpr int kFree = -1;

std::vector<int> best_assignment(const std::vector<std::vector<double>>& scores) {
  const int rows = static_cast<int>(scores.size());
  const int width = rows ? static_cast<int>(scores[0].size()) : 0;
  for (const std::vector<double>& row : scores) {
    const bool is_finite = std::all_of(row.begin(), row.end(), [](double x) { return std::isfinite(x); });
    if (static_cast<int>(row.size()) != width || width < rows || !is_finite) {
      throw std::invalid_argument("each row needs a finite score for each of enough columns");
    }
  }
  // No score is above its row's price plus its column's, and an assigned one equals that.
  std::vector<double> row_price(rows), column_price(width + 1);
  std::vector<int> row_of(width + 1, kFree), before(width);
  for (int added = 0; added < rows; ++added) {
    std::vector<double> slack(width, std::numeric_limits<double>::infinity());
    std::vector<bool> reached(width + 1);
    int column = width;  // a spare one, where the new row waits
    row_of[column] = added;
    while (row_of[column] != kFree) {
      reached[column] = true;
      const int row = row_of[column];
      int nearest = kFree;
      for (int other = 0; other < width; ++other) {
        if (reached[other]) continue;
        const double own = row_price[row] + column_price[other] - scores[row][other];
        if (own < slack[other]) slack[other] = own, before[other] = column;
        if (nearest == kFree || slack[other] < slack[nearest]) nearest = other;
      }
      const double step = slack[nearest];
      for (int other = 0; other <= width; ++other) {
        if (reached[other]) {
          row_price[row_of[other]] -= step;
          column_price[other] += step;
        } else {
          slack[other] -= step;
        }
      }
      column = nearest;
    }
    for (; column != width; column = before[column]) row_of[column] = row_of[before[column]];
  }
  std::vector<int> columns(rows);
  for (int column = 0; column < width; ++column) {
    if (row_of[column] != kFree) columns[row_of[column]] = column;
  }
  return columns;
}

}  // namespace

void bind_assignment(py::module_& module) {
  module.def("best_assignment", &best_assignment, py::arg("scores"));
}

}  // namespace metis
