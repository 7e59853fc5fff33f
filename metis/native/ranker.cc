#include "ranker.hh"

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <stdexcept>
#include <string>

#include "search.hh"

namespace metis {
namespace {

constexpr float kJoinSlack = 1.6f;

Word make_word(const Ranker& ranker, const std::string& form, const std::vector<std::string>& keys) {
  if (keys.size() != ranker.models.size()) throw std::invalid_argument("one key for each model");
  Word word{{}, form_hash(form)};
  for (int model = 0; model < ranker.model_count(); ++model) {
    word.indices[model] = ranker.index(model, keys[model]);
  }
  return word;
}

using OptionSpec = std::tuple<Words, Features, py::object>;

BagPtr make_bag(const Ranker& ranker, std::vector<OptionSpec> specs,
                const std::vector<std::string>& senses) {
  if (!senses.empty() && senses.size() != specs.size()) {
    throw std::invalid_argument("a sense for each option, or for none");
  }
  Bag bag;
  bag.options.reserve(specs.size());
  for (auto& [words, features, choice] : specs) {
    const SenseKey key = senses.empty() ? 0 : sense_key(senses[bag.options.size()]);
    const Guess guess = ranker.guess(words);
    ranker.add_option(
        bag, {std::move(words), key, 0, 0, 0, std::move(features), {std::move(choice)}}, guess);
  }
  return best_first(std::move(bag));
}

// One option from each bag of a series.
struct Way {
  const Features* features;
  SmallVector<const Option*, 3> parts;
  float score;
};

void add_ways(const Series& series, const Way& start, std::vector<Way>& ways) {
  if (start.parts.size() == series.first.size()) return ways.push_back(start);
  for (const Option& option : series.first[start.parts.size()]->options) {
    Way longer = start;
    longer.parts.push_back(&option);
    longer.score += option.score;
    add_ways(series, longer, ways);
  }
}

Option joined(const Way& way) {
  Option option{{}, 0, 0, 0, 0, *way.features, {}};
  for (const Option* part : way.parts) {
    for (const Choice& choice : part->choices) {
      option.choices.push_back(choice);
      option.choices.back().shift(static_cast<int>(option.features.size()));
    }
    option.words.append(part->words);
    option.features.append(part->features);
    if (!option.sense) option.sense = part->sense;
  }
  return option;
}

std::vector<double> feature_totals(const Ranker& ranker, const Graph& graph, const Path& path,
                                   bool begin, bool end) {
  std::vector<double> totals(ranker.weights.size());
  Words words;
  for (const Step& step : path.steps) {
    for (auto [feature, value] : graph[step.node].features) totals[feature] += value;
    if (!step.option) continue;
    for (auto [feature, value] : step.option->features) totals[feature] += value;
    if (const auto& by_sense = graph[step.node].by_sense) {
      for (const SenseFeature& own : *by_sense) {
        if (own.sense == step.option->sense) totals[own.feature] += own.value;
      }
    }
    words.append(step.option->words);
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
  std::map<std::pair<int, const Choice*>, py::object> known;
  for (const Path& path : paths) {
    py::list leaves, labels;
    for (const Step& step : path.steps) {
      const Node& node = graph[step.node];
      if (step.option) {
        for (const Choice& choice : step.option->choices) {
          py::object own;
          py::object& leaf = count > 1 ? known[{step.node, &choice}] : own;
          if (!leaf) {
            leaf = tuple_of(choice.object(step.option->features), py::int_(node.start),
                            py::int_(node.end), py::bool_(node.covers));
          }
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

Guess Ranker::guess(const Words& words) const {
  Guess guess{0, 0};
  for (int model = 0; model < model_count(); ++model) {
    if (weights[model] == 0) continue;
    ModelState state = models[model]->start(false);
    float& total = model == first_model ? guess.first_model : guess.later_models;
    total += weights[model] * score(model, words, state);
  }
  return guess;
}

void Ranker::add_option(Bag& bag, Option option, Guess guess) const {
  option.score = weigh(option.features);
  option.later_guess = guess.later_models;
  option.guess = option.score + guess.first_model + guess.later_models;
  bag.options.push_back(std::move(option));
}

BagPtr Ranker::join(const std::vector<Series>& alternatives) const {
  std::vector<Way> ways;
  for (const Series& series : alternatives) {
    add_ways(series, {&series.second, {}, weigh(series.second)}, ways);
  }
  float best = -std::numeric_limits<float>::infinity();
  for (const Way& way : ways) best = std::max(best, way.score);
  const auto hopeless = [&](const Way& way) {
    return way.score < best - kJoinSlack * pruning.threshold;
  };
  ways.erase(std::remove_if(ways.begin(), ways.end(), hopeless), ways.end());
  Bag bag;
  bag.options.reserve(ways.size());
  for (const Way& way : ways) {
    Option option = joined(way);
    const Guess own = guess(option.words);
    add_option(bag, std::move(option), own);
  }
  return best_first(std::move(bag));
}

// An insertion sort, which keeps ties in order: options are few, and come almost sorted.
BagPtr best_first(Bag bag) {
  const auto is_better = [](const Option& a, const Option& b) { return a.guess > b.guess; };
  for (auto option = bag.options.begin(); option != bag.options.end(); ++option) {
    std::rotate(std::upper_bound(bag.options.begin(), option, *option, is_better), option,
                option + 1);
  }
  return std::make_shared<Bag>(std::move(bag));
}

void bind_ranker(py::module_& module) {
  py::class_<Ranker>(module, "Ranker")
      .def(py::init(&make_ranker), py::arg("models"), py::arg("weights"), py::arg("beam"),
           py::arg("threshold"))
      .def("word", &make_word, py::arg("form"), py::arg("keys"))
      .def("bag", &make_bag, py::arg("options"), py::arg("senses") = std::vector<std::string>())
      .def("join", &Ranker::join, py::arg("alternatives"))
      .def("best_steps", &best_steps, py::arg("graph"), py::arg("begin"), py::arg("end"))
      .def("search", &rank, py::arg("graph"), py::arg("count") = 1,
           py::arg("with_features") = false, py::arg("begin") = true, py::arg("end") = true);
}

}  // namespace metis
