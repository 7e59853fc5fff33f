// How likely each reading of each word is in its sentence: forward-backward over tag trigrams.
#include <cmath>

#include "chances.hh"
#include "morpheme_model.hh"

namespace metis::analysers {
namespace {

constexpr double kPruned = 1e-5;
constexpr double kNoChance = 1e-9;
constexpr double kUntaggedCost = 1.0;
constexpr double kMostCost = 1.5;  // except for readings that a clause may turn out to need

// The fields of `Candidates` in metis/analysis/morpheme_tagger.py.
enum class TokenField { emissions, by_tag, untagged, words };

struct Tag {
  int number;
  double emission, weight;
};
using Tags = SmallVector<Tag, 6>;

struct State {
  int first, second, choice;  // two tags, and the place of the second among its word's
  double forward, backward;
};
using States = SmallVector<State, 6>;

py::tuple tuple_of(py::handle sequence) { return py::tuple(held(sequence)); }

class TagTrigrams {
 public:
  // For each two tags the number of a row, in 32 bits; then the rows, of floats that are never 0.
  TagTrigrams(const py::buffer& table, int size, py::object word_type, py::object is_structural)
      : view_(table.request()), size_(size), word_type_(word_type), is_structural_(is_structural) {
    const std::size_t cells = view_.size * view_.itemsize / sizeof(float);
    if (size <= kEndTag || cells < size_ * size_) fail_on_damage();
    row_numbers_ = static_cast<const std::uint32_t*>(view_.ptr);
    rows_ = static_cast<const float*>(view_.ptr) + size_ * size_;
    row_count_ = cells / size_ - size_;
  }

  py::list words(const py::list& tokens) const {
    std::vector<Tags> tags;
    tags.reserve(tokens.size());
    for (const py::handle token : tokens) tags.push_back(tags_of(token));
    weigh(tags);
    py::list words;
    for (std::size_t at = 0; at < tags.size(); ++at) {
      const py::int_ number(at);
      const py::object token = tokens[at];
      const py::tuple settled = tuple_of(field_of(token, TokenField::words));
      for (const py::handle readings : settled) words.append(call(word_type_, number, readings));
      if (settled.empty()) words.append(call(word_type_, number, ranked(token, tags[at])));
    }
    return words;
  }

  py::tuple ranked_alone(py::handle token) const { return ranked(token, tags_of(token)); }

 private:
  Tags tags_of(py::handle token) const {
    Tags tags;
    for (const py::handle row : tuple_of(field_of(token, TokenField::emissions))) {
      const std::size_t tag = PyLong_AsSize_t(field_of(row, 0).ptr());
      const double emission = PyFloat_AsDouble(field_of(row, 1).ptr());
      if (PyErr_Occurred()) throw py::error_already_set();
      if (tag >= size_ || !(emission > 0)) throw py::value_error("not a tag with its emission");
      tags.push_back({static_cast<int>(tag), emission, emission});
    }
    if (tags.empty()) throw py::value_error("a word has no tag");
    return tags;
  }

  const float* row(const State& state) const {
    const std::size_t number = row_numbers_[state.first * size_ + state.second];
    if (number >= row_count_) fail_on_damage();
    return rows_ + number * size_;
  }

  States advanced(const States& states, const Tags& tags) const {
    States reached, kept;
    for (const State& state : states) {
      const float* following = row(state);
      std::size_t first = 0;  // the states that follow one tag stand together
      while (first < reached.size() && reached[first].first != state.second) first += tags.size();
      for (int at = 0; at < static_cast<int>(tags.size()); ++at) {
        const Tag& tag = tags[at];
        if (first + at == reached.size()) reached.push_back({state.second, tag.number, at, 0, 0});
        reached[first + at].forward += state.forward * following[tag.number] * tag.emission;
      }
    }
    double largest = 0;
    for (const State& state : reached) largest = std::max(largest, state.forward);
    for (State state : reached) {
      if ((state.forward /= largest) >= kPruned) kept.push_back(state);
    }
    return kept;
  }

  // Makes each word's weights proportional to its tags' probabilities.
  void weigh(std::vector<Tags>& words) const {
    const States start{{kNoTag, kStartTag, 0, 1, 1}};
    std::vector<States> states;
    states.reserve(words.size());
    for (const Tags& tags : words) {
      states.push_back(advanced(states.empty() ? start : states.back(), tags));
    }
    for (std::size_t at = words.size(); at-- > 0;) {
      for (Tag& tag : words[at]) tag.weight = 0;
      double largest = 0;
      for (State& state : states[at]) {
        const float* following = row(state);
        if (at + 1 == words.size()) {
          state.backward = following[kEndTag];
        } else {
          for (const State& later : states[at + 1]) {
            if (later.first != state.second) continue;
            state.backward +=
                following[later.second] * words[at + 1][later.choice].emission * later.backward;
          }
        }
        words[at][state.choice].weight += state.forward * state.backward;
        largest = std::max(largest, state.backward);
      }
      for (State& state : states[at]) state.backward /= largest;
    }
  }

  py::tuple ranked(py::handle token, const Tags& tags) const {
    Chances chances;
    const auto chance_of = [&](py::handle row) -> double& {
      return chances.of(field_of(row, 0), 0);
    };
    const auto cost_of = [](py::handle row) { return field_of(row, 1).cast<double>(); };
    double best = 0;
    for (const Tag& tag : tags) best = std::max(best, tag.weight);
    const py::tuple by_tag = tuple_of(field_of(token, TokenField::by_tag));
    for (std::size_t at = 0; at < tags.size(); ++at) {
      const double weight = tags[at].weight / best + kNoChance;
      for (const py::handle row : tuple_of(field_of(by_tag, at))) {
        const double cost = cost_of(row);
        chance_of(row) += cost ? weight / std::pow(10, cost) : weight;
      }
    }
    for (const py::handle row : tuple_of(field_of(token, TokenField::untagged))) {
      chance_of(row) = std::pow(10, -(cost_of(row) + kUntaggedCost));
    }
    const Chances::Rows& rows = chances.ranked();
    py::list kept;
    for (const auto& [reading, chance] : rows) {
      const double cost = std::log10(rows[0].second / chance);
      if (cost <= kMostCost || is_true(call(is_structural_, reading))) {
        kept.append(py::make_tuple(reading, cost));
      }
    }
    return py::tuple(kept);
  }

  py::buffer_info view_;  // holds the buffer's owner
  std::size_t size_, row_count_;
  const std::uint32_t* row_numbers_;
  const float* rows_;
  py::object word_type_, is_structural_;
};

}  // namespace

void bind_tag_trigrams(py::module_& module) {
  py::class_<TagTrigrams>(module, "TagTrigrams")
      .def(py::init<const py::buffer&, int, py::object, py::object>())
      .def("words", &TagTrigrams::words)
      .def("ranked_alone", &TagTrigrams::ranked_alone);
}

}  // namespace metis::analysers
