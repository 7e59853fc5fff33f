// The numbers of the fields that the extension reads from Python's named tuples.
// tests/test_native_records.py compares them with the classes.
#pragma once

namespace metis {

// metis/analysis/readings.py
enum class ReadingField { form, lemma, pos, features, casing };
// metis/analysis/morphology.py
enum class AnalysisField { parts, cost };
// metis/analysis/candidates.py
enum class CandidatesField { key, by_label, ambiguity, agreement, capitalized };
// metis/lookup/senses.py
enum class OptionField { target, pos, share, origins, agreement, imported, inflects, form };
// metis/lookup/meanings.py
enum class MeaningField { source, reading, options, facts, length, in_lexicon };

}  // namespace metis
