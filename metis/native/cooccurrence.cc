// Scores each sense of a word by how well it goes with the likely senses of the words that it
// is related to. The counts are made by lm_build/cooccurrence.py.
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <unordered_map>

#include "chart.hh"

namespace metis {

struct SenseLemmas {
  struct Sense {
    SenseKey key;
    int lemma;
    float share;
  };
  std::string pos;
  std::vector<Sense> senses;  // those that the corpus knows
};

namespace {

// A mapped file, seen as an array.
template <class T>
class Array {
 public:
  explicit Array(const py::buffer& buffer) : view_(buffer.request()) {}
  const T* data() const { return static_cast<const T*>(view_.ptr); }
  py::ssize_t size() const { return view_.size * view_.itemsize / py::ssize_t{sizeof(T)}; }

 private:
  py::buffer_info view_;
};

// Added to seen and expected counts, so that a pair of rare words says little.
constexpr float kSmoothing = 0.7f;
constexpr float kLeastPartnerShare = 0.08f;

class Cooccurrences {
 public:
  // The parts of speech of the head and of the dependent.
  using Relation = std::pair<std::string, std::string>;
  // A relation, and the stretches of tokens in which its head and its dependent start.
  using Link = std::tuple<int, int, int, int, int>;

  Cooccurrences(const std::vector<std::string>& lemmas, std::vector<Relation> relations,
                py::buffer rows, py::buffer dependents, py::buffer counts, py::buffer margins,
                int feature)
      : size_(static_cast<int>(lemmas.size())),
        relations_(std::move(relations)),
        rows_(rows),
        dependents_(dependents),
        counts_(counts),
        margins_(margins),
        feature_(feature) {
    const py::ssize_t heads = relations_.size() * lemmas.size();
    if (rows_.size() != heads + 1 || margins_.size() != 2 * heads ||
        counts_.size() != dependents_.size() ||
        !std::is_sorted(rows_.data(), rows_.data() + heads + 1) ||
        rows_.data()[heads] != counts_.size()) {
      throw std::invalid_argument("the arrays do not fit together");
    }
    numbers_.reserve(size_);
    for (int number = 0; number < size_; ++number) numbers_[sense_key(lemmas[number])] = number;
  }

  void add_features(Chart& chart, const std::vector<Link>& links) const {
    for (const auto& [relation, head_start, head_end, start, end] : links) {
      const auto& [head_pos, dependent_pos] = relations_.at(relation);
      for (int head : units_in(chart, head_start, head_end, head_pos)) {
        for (int dependent : units_in(chart, start, end, dependent_pos)) {
          relate(chart, relation, head, dependent);
        }
      }
    }
  }

 private:
  // How many times more often than by chance the two lemmas stood in the relation.
  float lift(int relation, int head, int dependent) const {
    const std::uint32_t* row = rows_.data() + relation * size_ + head;
    const std::uint16_t *all = dependents_.data(), *last = all + row[1];
    const std::uint16_t* found = std::lower_bound(all + row[0], last, dependent);
    const float seen = found != last && *found == dependent ? counts_.data()[found - all] : 0;
    const float* margins = margins_.data() + 2 * relation * size_;
    return (seen + kSmoothing) / (margins[head] * margins[size_ + dependent] + kSmoothing);
  }

  std::shared_ptr<const SenseLemmas> lemmas_of(const py::object& meaning) const {
    auto found = std::make_shared<SenseLemmas>();
    found->pos = text_of(field_of(field_of(meaning, MeaningField::reading), ReadingField::pos));
    float total = 0;
    std::string lemma;
    for (py::handle option : field_of(meaning, MeaningField::options)) {
      const std::string_view target = text_of(field_of(option, OptionField::target));
      lemma.assign(text_of(field_of(option, OptionField::pos))).append(" ").append(target);
      const auto number = numbers_.find(sense_key(lemma));
      const float share = field_of(option, OptionField::share).cast<float>();
      total += share;
      if (number == numbers_.end()) continue;
      found->senses.push_back({sense_key(target), number->second, share});
    }
    for (auto& sense : found->senses) sense.share /= total;
    return found;
  }

  SmallVector<int, 4> units_in(Chart& chart, int start, int end, const std::string& pos) const {
    SmallVector<int, 4> found;
    for (int position = start; position < end; ++position) {
      for (int unit : chart.lattice.starting.at(position)) {
        if (!chart.lattice.units[unit].likely) continue;
        Item& item = *chart.items[unit];
        if (!item.lemmas) item.lemmas = lemmas_of(item.meaning);
        if (item.lemmas->pos == pos && !item.lemmas->senses.empty()) found.push_back(unit);
      }
    }
    return found;
  }

  void relate(Chart& chart, int relation, int head, int dependent) const {
    const Unit &one = chart.lattice.units[head], &other = chart.lattice.units[dependent];
    if (one.start < other.end && other.start < one.end) return;
    for (const auto& [unit, partner] : {std::pair(head, dependent), std::pair(dependent, head)}) {
      const auto& partners = chart.items[partner]->lemmas->senses;
      const bool is_head = unit == head;
      add_centred(chart, unit, [&](int lemma) {
        float mean = 1;
        for (const auto& sense : partners) {
          if (sense.share < kLeastPartnerShare) continue;
          mean += sense.share * (lift(relation, is_head ? lemma : sense.lemma,
                                      is_head ? sense.lemma : lemma) - 1);
        }
        return std::log10(mean);
      });
    }
  }

  // Less the mean over the senses, so that the feature chooses within a unit, not between units,
  // and a sense that the corpus lacks counts as an average one.
  template <class Score>
  void add_centred(Chart& chart, int unit, Score score) const {
    const SenseLemmas& own = *chart.items[unit]->lemmas;
    if (own.senses.size() < 2) return;
    thread_local std::vector<float> values;
    values.clear();
    float sum = 0, shares = 0;
    for (const auto& sense : own.senses) {
      sum += sense.share * values.emplace_back(score(sense.lemma));
      shares += sense.share;
    }
    for (std::size_t at = 0; at < values.size(); ++at) {
      chart.add_sense_feature(unit, {own.senses[at].key, feature_, values[at] - sum / shares});
    }
  }

  int size_;
  std::unordered_map<SenseKey, int> numbers_;
  std::vector<Relation> relations_;
  Array<std::uint32_t> rows_;
  Array<std::uint16_t> dependents_, counts_;
  Array<float> margins_;
  int feature_;
};

}  // namespace

void bind_cooccurrence(py::module_& module) {
  py::class_<Cooccurrences>(module, "Cooccurrences")
      .def(py::init<const std::vector<std::string>&, std::vector<Cooccurrences::Relation>,
                    py::buffer, py::buffer, py::buffer, py::buffer, int>())
      .def("add_features", &Cooccurrences::add_features, py::arg("chart"), py::arg("links"));
}

}  // namespace metis
