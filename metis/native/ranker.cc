#include "ranker.hh"

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <string>

#include "search.hh"

namespace metis {
namespace {

Word make_word(const Ranker& ranker, const std::string& form, const std::vector<std::string>& keys) {
  if (keys.size() != ranker.models.size()) throw std::invalid_argument("one key for each model");
  Word word{{}, std::hash<std::string>()(form)};
  for (int model = 0; model < ranker.model_count(); ++model) {
    word.indices[model] = keys[model].empty() ? kSkipped : ranker.models[model]->index(keys[model]);
  }
  return word;
}

using OptionSpec = std::tuple<std::vector<Word>, Features, py::object>;

BagPtr make_bag(const Ranker& ranker, std::vector<OptionSpec> specs) {
  auto bag = std::make_shared<Bag>();
  for (auto& [words, features, choice] : specs) {
    Option option{std::move(words), std::move(features), 0, 0, 0, std::move(choice)};
    option.guess = option.score = ranker.weigh(option.features);
    for (int model = 0; model < ranker.model_count(); ++model) {
      ModelState state = ranker.models[model]->start(false);
      const float guess = ranker.weights[model] * ranker.score(model, option.words, state);
      option.guess += guess;
      if (model > 0) option.later_guess += guess;
    }
    bag->options.push_back(std::move(option));
  }
  std::stable_sort(bag->options.begin(), bag->options.end(),
                   [](const Option& a, const Option& b) { return a.guess > b.guess; });
  return bag;
}

std::vector<double> feature_totals(const Ranker& ranker, const Graph& graph, const Path& path,
                                   bool begin, bool end) {
  std::vector<double> totals(ranker.weights.size());
  std::vector<Word> words;
  for (const Step& step : path.steps) {
    for (auto [feature, value] : graph[step.node].features) totals[feature] += value;
    if (!step.option) continue;
    for (auto [feature, value] : step.option->features) totals[feature] += value;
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
  for (const Path& path : paths) {
    py::list leaves, labels;
    for (const Step& step : path.steps) {
      const Node& node = graph[step.node];
      if (step.option) {
        leaves.append(py::make_tuple(step.option->choice, node.start, node.end, node.covers));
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

Ranker make_ranker(std::vector<std::shared_ptr<NgramModel>> models, std::vector<float> weights,
                   int beam, float threshold) {
  if (models.empty() || models.size() > kMaxModels || weights.size() < models.size() || beam < 1) {
    throw std::invalid_argument("a ranker needs 1 to 4 models, a weight for each, and a beam");
  }
  return {std::move(models), std::move(weights), {beam, threshold}};
}

}  // namespace

void bind_ranker(py::module_& module) {
  py::class_<Word>(module, "Word");
  py::class_<Ranker>(module, "Ranker")
      .def(py::init(&make_ranker), py::arg("models"), py::arg("weights"), py::arg("beam"),
           py::arg("threshold"))
      .def("word", &make_word, py::arg("form"), py::arg("keys"))
      .def("bag", &make_bag, py::arg("options"))
      .def("search", &rank, py::arg("graph"), py::arg("count") = 1,
           py::arg("with_features") = false, py::arg("begin") = true, py::arg("end") = true);
}

}  // namespace metis
