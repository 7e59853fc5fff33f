#include "ngram_model.hh"

#include "bindings.hh"

namespace metis {
namespace {

lm::ngram::Config quiet_config() {
  lm::ngram::Config config;
  config.messages = nullptr;
  config.show_progress = false;
  config.load_method = util::LAZY;
  config.unknown_missing = lm::SILENT;
  return config;
}

// KenLM has no call to prefetch with, and keeps its tables private. An explicit instantiation may
// name private members; setup.py fixes the version that these are from.
template <class Name, auto kMember>
struct Reach {
  friend auto member(Name) { return kMember; }
};
struct SearchOfModel {
  friend auto member(SearchOfModel);
};
struct MiddleOfSearch {
  friend auto member(MiddleOfSearch);
};
struct LongestOfSearch {
  friend auto member(LongestOfSearch);
};
using Search = lm::ngram::detail::HashedSearch<lm::ngram::BackoffValue>;
template struct Reach<SearchOfModel, &lm::ngram::ProbingModel::search_>;
template struct Reach<MiddleOfSearch, &Search::middle_>;
template struct Reach<LongestOfSearch, &Search::longest_>;

}  // namespace

NgramModel::NgramModel(const std::string& path, float bonus)
    : model_(lm::ngram::LoadVirtual(path.c_str(), quiet_config())), bonus_(bonus) {
  const auto* probing = dynamic_cast<const lm::ngram::ProbingModel*>(model_.get());
  if (!probing) return;
  const auto table_of = [](const auto& table) {
    return Table{reinterpret_cast<const char*>(table.RawBegin()),
                 static_cast<std::size_t>(table.RawEnd() - table.RawBegin()),
                 sizeof *table.RawBegin()};
  };
  const auto& search = probing->*member(SearchOfModel());
  const auto& middle = search.*member(MiddleOfSearch());
  std::transform(middle.begin(), middle.end(), tables_.begin(), table_of);
  tables_[middle.size()] = table_of(search.*member(LongestOfSearch()));
  unigrams_ = &const_cast<Search&>(search).UnknownUnigram();  // word 0
}

double NgramModel::score_words(const std::vector<std::string>& words, bool begin, bool end) const {
  ModelState state = start(begin), next;
  double total = 0;
  for (const std::string& word : words) {
    total += score(state, index(word), next);
    state = next;
  }
  return end ? total + score(state, sentence_end(), next) : total;
}

void compile_arpa(const std::string& arpa_path, const std::string& binary_path) {
  lm::ngram::Config config = quiet_config();
  config.write_mmap = binary_path.c_str();
  // A full disk is then an error from write(), not a bus error in a mapped page.
  config.write_method = lm::ngram::Config::WRITE_AFTER;
  lm::ngram::ProbingModel written(arpa_path.c_str(), config);
}

void bind_ngram_model(py::module_& module) {
  py::class_<NgramModel, std::shared_ptr<NgramModel>>(module, "NgramModel")
      .def(py::init<const std::string&, float>(), py::arg("path"), py::arg("bonus") = 0)
      .def_property_readonly("order", &NgramModel::order)
      .def("index", &NgramModel::index, py::arg("word"))
      .def("score", &NgramModel::score_words, py::arg("words"), py::arg("begin") = true,
           py::arg("end") = true);
  module.def("compile_arpa", &compile_arpa, py::arg("arpa_path"), py::arg("binary_path"),
             py::call_guard<py::gil_scoped_release>());
}

}  // namespace metis
