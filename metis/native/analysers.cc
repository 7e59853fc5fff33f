// The parts of the taggers and of compound cutting that only some pairs use. They are compiled as
// one, because pybind11 costs each unit about ten seconds.
#include "analysers/compound_cutter.cc"
#include "analysers/morpheme_analyser.cc"
#include "analysers/morpheme_model.cc"
#include "analysers/neighbours.cc"
#include "analysers/packed_table.cc"
#include "analysers/paradigms.cc"
#include "analysers/sequence_weigher.cc"
#include "analysers/suffixes.cc"
#include "analysers/tag_trigrams.cc"

namespace metis {

void bind_analysers(py::module_& module) {
  analysers::bind_packed_table(module);
  analysers::bind_morpheme_analyser(module);
  analysers::bind_tag_trigrams(module);
  analysers::bind_compound_cutter(module);
  analysers::bind_neighbours(module);
  analysers::bind_paradigms(module);
  analysers::bind_sequence_weigher(module);
  analysers::bind_suffixes(module);
}

}  // namespace metis
