// Forward-backward for metis/taggers/untaught.py: a hidden Markov model over the shapes of words.
#include <cmath>
#include <vector>

#include "chances.hh"

namespace metis::analysers {
namespace {

constexpr double kTinyChance = 1e-30;

// The fields of `State` in metis/taggers/untaught.py.
enum class ShapedField { first, last, weight, analyses };

class SequenceWeigher {
 public:
  SequenceWeigher(py::object link, py::object analysis_type)
      : link_(link), analysis_type_(analysis_type) {}

  // The first and the last column are the sentence's edges.
  py::list weigh(const py::list& written) {
    std::vector<Column> columns;
    columns.reserve(written.size());
    for (const py::handle states : written) columns.push_back(column_of(states));
    for (std::size_t at = 1; at + 1 < columns.size(); ++at) {
      if (columns[at].size() == 1) continue;
      for (Shaped& state : columns[at]) {
        double sum = 0;
        for (const Shaped& left : columns[at - 1]) sum += left.forward * link(left, state);
        state.forward = state.weight * sum;
      }
      scale(columns[at], &Shaped::forward);
    }
    py::list weighed(std::max<std::size_t>(columns.size(), 2) - 2);
    for (std::size_t at = weighed.size(); at > 0; --at) {
      if (columns[at].size() == 1) {
        weighed[at - 1] = columns[at][0].analyses;
        continue;
      }
      for (Shaped& state : columns[at]) {
        state.backward = 0;
        for (const Shaped& right : columns[at + 1]) {
          state.backward += right.weight * right.backward * link(state, right);
        }
      }
      scale(columns[at], &Shaped::backward);
      weighed[at - 1] = ranked(columns[at]);
    }
    return weighed;
  }

 private:
  struct Shaped {
    std::size_t first, last;
    double weight;
    py::object analyses;
    double forward = 1, backward = 1;
  };
  using Column = SmallVector<Shaped, 4>;

  static Column column_of(py::handle states) {
    Column column;
    for (const py::handle state : states) {
      column.push_back({field_of(state, ShapedField::first).cast<std::uint16_t>(),
                        field_of(state, ShapedField::last).cast<std::uint16_t>(),
                        field_of(state, ShapedField::weight).cast<double>(),
                        held(field_of(state, ShapedField::analyses))});
    }
    if (column.size() == 1) column[0].weight = 1;
    return column;
  }

  static void scale(Column& column, double Shaped::*chance) {
    double total = 0;
    for (const Shaped& state : column) total += state.*chance;
    for (Shaped& state : column) state.*chance /= total ? total : 1;
  }

  double link(const Shaped& left, const Shaped& right) {
    if (left.last >= links_.size()) links_.resize(left.last + 1);
    if (right.first >= links_[left.last].size()) links_[left.last].resize(right.first + 1, NAN);
    if (std::isnan(links_[left.last][right.first])) {
      const double ratio = call(link_, py::int_(left.last), py::int_(right.first)).cast<double>();
      links_[left.last][right.first] = ratio;
    }
    return links_[left.last][right.first];
  }

  py::list ranked(const Column& column) const {
    Chances chances;
    for (const Shaped& state : column) {
      for (const py::handle analysis : state.analyses) {
        const double cost = field_of(analysis, AnalysisField::cost).cast<double>();
        chances.of(field_of(analysis, AnalysisField::parts), kTinyChance) +=
            state.forward * state.backward * (cost ? std::pow(10, -cost) : 1);
      }
    }
    py::list analyses;
    for (const auto& [parts, chance] : chances.ranked()) {
      analyses.append(call(analysis_type_, parts, py::float_(-std::log10(chance))));
    }
    return analyses;
  }

  py::object link_, analysis_type_;
  std::vector<std::vector<double>> links_;
};

}  // namespace

void bind_sequence_weigher(py::module_& module) {
  py::class_<SequenceWeigher>(module, "SequenceWeigher")
      .def(py::init<py::object, py::object>())
      .def("weigh", &SequenceWeigher::weigh);
}

}  // namespace metis::analysers
