#include "ranker.hh"

#include <algorithm>
#include <cstring>
#include <functional>
#include <limits>
#include <map>
#include <stdexcept>
#include <string>

#include "search.hh"

// To Python a word is opaque bytes, which are far cheaper to make and keep than a bound class.
template <>
struct pybind11::detail::type_caster<metis::Word> {
  PYBIND11_TYPE_CASTER(metis::Word, const_name("bytes"));

  bool load(handle source, bool) {
    if (!PyBytes_Check(source.ptr()) || PyBytes_GET_SIZE(source.ptr()) != sizeof value) return false;
    std::memcpy(&value, PyBytes_AS_STRING(source.ptr()), sizeof value);
    return true;
  }
  static handle cast(const metis::Word& word, return_value_policy, handle) {
    return PyBytes_FromStringAndSize(reinterpret_cast<const char*>(&word), sizeof word);
  }
};

namespace metis {
namespace {

constexpr float kJoinSlack = 1.6f;

Word make_word(const Ranker& ranker, const std::string& form, const std::vector<std::string>& keys) {
  if (keys.size() != ranker.models.size()) throw std::invalid_argument("one key for each model");
  Word word{{}, std::hash<std::string>()(form)};
  for (int model = 0; model < ranker.model_count(); ++model) {
    word.indices[model] = keys[model].empty() ? kSkipped : ranker.models[model]->index(keys[model]);
  }
  return word;
}

using OptionSpec = std::tuple<std::vector<Word>, Features, py::object>;

void add_option(const Ranker& ranker, Bag& bag, Option option) {
  option.guess = option.score = ranker.weigh(option.features);
  option.later_guess = 0;
  for (int model = 0; model < ranker.model_count(); ++model) {
    if (ranker.weights[model] == 0) continue;
    ModelState state = ranker.models[model]->start(false);
    const float guess = ranker.weights[model] * ranker.score(model, option.words, state);
    option.guess += guess;
    if (model != ranker.first_model) option.later_guess += guess;
  }
  bag.options.push_back(std::move(option));
}

BagPtr sorted(Bag bag) {
  std::stable_sort(bag.options.begin(), bag.options.end(),
                   [](const Option& a, const Option& b) { return a.guess > b.guess; });
  return std::make_shared<Bag>(std::move(bag));
}

BagPtr make_bag(const Ranker& ranker, std::vector<OptionSpec> specs,
                const std::vector<std::string>& senses) {
  if (!senses.empty() && senses.size() != specs.size()) {
    throw std::invalid_argument("a sense for each option, or for none");
  }
  Bag bag;
  bag.options.reserve(specs.size());
  for (auto& [words, features, choice] : specs) {
    const SenseKey key = senses.empty() ? 0 : sense_key(senses[bag.options.size()]);
    add_option(ranker, bag,
               {std::move(words), std::move(features), 0, 0, 0, {std::move(choice)}, key});
  }
  return sorted(std::move(bag));
}

Option followed_by(Option first, const Option& second) {
  first.words.insert(first.words.end(), second.words.begin(), second.words.end());
  first.features.insert(first.features.end(), second.features.begin(), second.features.end());
  first.choices.insert(first.choices.end(), second.choices.begin(), second.choices.end());
  first.score += second.score;
  if (!first.sense) first.sense = second.sense;
  return first;
}

// Each alternative is a series of bags with features of its own. Options whose features alone put
// them further behind than the search's threshold allows are left out.
BagPtr join_bags(const Ranker& ranker,
                 const std::vector<std::pair<std::vector<BagPtr>, Features>>& alternatives) {
  std::vector<Option> options;
  for (const auto& [series, features] : alternatives) {
    std::vector<Option> starts{{{}, features, ranker.weigh(features), 0, 0, {}}};
    for (const BagPtr& part : series) {
      std::vector<Option> longer;
      for (const Option& start : starts) {
        for (const Option& option : part->options) longer.push_back(followed_by(start, option));
      }
      starts = std::move(longer);
    }
    std::move(starts.begin(), starts.end(), std::back_inserter(options));
  }
  float best = -std::numeric_limits<float>::infinity();
  for (const Option& option : options) best = std::max(best, option.score);
  Bag bag;
  for (Option& option : options) {
    if (option.score >= best - kJoinSlack * ranker.pruning.threshold) {
      add_option(ranker, bag, std::move(option));
    }
  }
  return sorted(std::move(bag));
}

std::vector<double> feature_totals(const Ranker& ranker, const Graph& graph, const Path& path,
                                   bool begin, bool end) {
  std::vector<double> totals(ranker.weights.size());
  std::vector<Word> words;
  for (const Step& step : path.steps) {
    for (auto [feature, value] : graph[step.node].features) totals[feature] += value;
    if (!step.option) continue;
    for (auto [feature, value] : step.option->features) totals[feature] += value;
    if (const auto& by_sense = graph[step.node].by_sense) {
      for (const SenseFeature& own : *by_sense) {
        if (own.sense == step.option->sense) totals[own.feature] += own.value;
      }
    }
    words.insert(words.end(), step.option->words.begin(), step.option->words.end());
  }
  for (int model = 0; model < ranker.model_count(); ++model) {
    ModelState state = ranker.models[model]->start(begin);
    totals[model] += ranker.score(model, words, state);
    if (end) totals[model] += ranker.score_end(model, state);
  }
  return totals;
}

py::list rank(const Ranker& ranker, const Graph& graph, int count, bool with_features, bool begin,
              bool end) {
  if (graph.root < 0 || graph.root >= graph.size()) throw std::out_of_range("no root");
  std::vector<Path> paths;
  {
    py::gil_scoped_release released;
    paths = search(ranker, graph, count, begin, end);
  }
  py::list result;
  // Paths share most of their leaves, and so the tuples that stand for them.
  std::map<std::pair<int, const py::object*>, py::object> known;
  for (const Path& path : paths) {
    py::list leaves, labels;
    for (const Step& step : path.steps) {
      const Node& node = graph[step.node];
      if (step.option) {
        for (const py::object& choice : step.option->choices) {
          py::object own;
          py::object& leaf = count > 1 ? known[{step.node, &choice}] : own;
          if (!leaf) leaf = py::make_tuple(choice, node.start, node.end, node.covers);
          leaves.append(leaf);
        }
      } else if (with_features && node.label >= 0) {
        labels.append(py::make_tuple(node.label, node.start, node.end));
      }
    }
    std::vector<double> totals;
    if (with_features) totals = feature_totals(ranker, graph, path, begin, end);
    result.append(py::make_tuple(path.score, leaves, labels, totals));
  }
  return result;
}

std::vector<std::pair<int, int>> best_steps(const Ranker& ranker, const Graph& graph, bool begin,
                                            bool end) {
  if (graph.root < 0 || graph.root >= graph.size()) throw std::out_of_range("no root");
  std::vector<std::pair<int, int>> steps;
  for (const Path& path : search(ranker, graph, 1, begin, end)) {
    for (auto [node, option] : path.steps) {
      steps.emplace_back(node, option ? option - graph[node].bag->options.data() : -1);
    }
  }
  return steps;
}

Ranker make_ranker(std::vector<std::shared_ptr<NgramModel>> models, std::vector<float> weights,
                   int beam, float threshold) {
  if (models.empty() || models.size() > kMaxModels || weights.size() < models.size() || beam < 1) {
    throw std::invalid_argument("a ranker needs 1 to 5 models, a weight for each, and a beam");
  }
  const auto heaviest = std::max_element(weights.begin(), weights.begin() + models.size());
  const int first = static_cast<int>(heaviest - weights.begin());
  return {std::move(models), std::move(weights), {beam, threshold}, first};
}

}  // namespace

void bind_ranker(py::module_& module) {
  py::class_<Ranker>(module, "Ranker")
      .def(py::init(&make_ranker), py::arg("models"), py::arg("weights"), py::arg("beam"),
           py::arg("threshold"))
      .def("word", &make_word, py::arg("form"), py::arg("keys"))
      .def("bag", &make_bag, py::arg("options"), py::arg("senses") = std::vector<std::string>())
      .def("join", &join_bags, py::arg("alternatives"))
      .def("best_steps", &best_steps, py::arg("graph"), py::arg("begin"), py::arg("end"))
      .def("search", &rank, py::arg("graph"), py::arg("count") = 1,
           py::arg("with_features") = false, py::arg("begin") = true, py::arg("end") = true);
}

}  // namespace metis
