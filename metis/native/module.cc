#include "bindings.hh"

namespace metis {
void bind_analysers(py::module_& module);
}
namespace metis::memory {
void bind_revision(py::module_& module);
}

PYBIND11_MODULE(_native, module) {
  metis::bind_interpreter(module);
  metis::bind_huge_pages(module);
  metis::bind_ngram_model(module);
  metis::bind_transducer(module);
  metis::bind_analysers(module);
  metis::bind_graph(module);
  metis::bind_cooccurrence(module);
  metis::bind_ranker(module);
  metis::bind_grammar(module);
  metis::bind_bag_maker(module);
  metis::bind_assignment(module);
  metis::bind_unit_walker(module);
  metis::bind_word_loops(module);
  metis::bind_crf(module);
  metis::bind_dictionary_nodes(module);
  metis::bind_chart(module);
  metis::memory::bind_revision(module);
}
