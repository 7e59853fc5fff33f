#include "graph.hh"

#include <stdexcept>

#include "recent_cache.hh"

namespace metis {

namespace {

// Most are the same few, such as one word written, so equal ones are one object.
py::object pair_of(std::pair<int, float> feature) {
  static auto& known = *new RecentCache<py::object>(2000);  // it may not be freed after Python ends
  const std::uint64_t key = mix(std::hash<float>()(feature.second), feature.first + 1);
  return known.get(key, [&] { return py::cast(feature); });
}

}  // namespace

const py::object& Choice::object(const Features& features) const {
  if (const py::handle type = type_) {
    py::tuple own(end_ - first_);
    for (int at = first_; at < end_; ++at) own[at - first_] = pair_of(features[at]);
    py::object made = call(type, object_, entry_, sense_, py::str(), own);
    if (std::exchange(type_, py::handle())) object_ = std::move(made);
  }
  return object_;
}

int Graph::add(Node node) {
  if (node.kind != NodeKind::kLeaf) node.work = 0;
  for (int child : node.children) {
    if (child < 0 || child >= size()) throw std::out_of_range("a child must be added first");
    node.work += nodes_[child].work;
  }
  nodes_.push_back(std::move(node));
  return size() - 1;
}

int Graph::add_leaf(BagPtr bag, int start, int end, bool covers, Features features) {
  if (!bag) throw std::invalid_argument("a leaf needs a bag");
  return add({NodeKind::kLeaf, {}, std::move(features), std::move(bag), start, end, covers});
}

int Graph::add_and(Children children, Features features, int label, int start, int end) {
  return add(
      {NodeKind::kAnd, std::move(children), std::move(features), {}, start, end, false, label});
}

int Graph::add_or(Children children) { return add({NodeKind::kOr, std::move(children)}); }

namespace {

py::list choices(const Bag& bag) {
  py::list result;
  for (const Option& option : bag.options) {
    py::list own;
    for (const Choice& choice : option.choices) own.append(choice.object(option.features));
    result.append(own);
  }
  return result;
}

py::list describe(const Graph& graph) {
  static const char* const kKindNames[] = {"leaf", "and", "or"};
  py::list nodes;
  for (int id = 0; id < graph.size(); ++id) {
    const Node& node = graph[id];
    nodes.append(py::make_tuple(kKindNames[static_cast<int>(node.kind)], node.children,
                                node.features, node.bag ? choices(*node.bag) : py::list(),
                                node.start, node.end, node.covers, node.label));
  }
  return nodes;
}

}  // namespace

void bind_graph(py::module_& module) {
  py::class_<Bag, BagPtr>(module, "Bag").def_property_readonly("choices", &choices);
  py::class_<Graph>(module, "Graph")
      .def(py::init<>())
      .def_readwrite("root", &Graph::root)
      .def("add_leaf", &Graph::add_leaf, py::arg("bag"), py::arg("start"), py::arg("end"),
           py::arg("covers") = true, py::arg("features") = Features())
      .def("add_and", &Graph::add_and, py::arg("children"), py::arg("features") = Features(),
           py::arg("label") = -1, py::arg("start") = 0, py::arg("end") = 0)
      .def("add_or", &Graph::add_or, py::arg("children"))
      .def("nodes", &describe);
}

}  // namespace metis
