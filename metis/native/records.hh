// The numbers of the fields that the extension reads from Python's named tuples.
// tests/base/test_native_records.py compares them with the classes.
#pragma once

namespace metis {

// metis/analysis/readings.py
enum class ReadingField { form, lemma, pos, features, casing };
enum class WordField { token, readings };
// metis/analysis/morphology.py
enum class AnalysisField { parts, cost };
// metis/analysis/candidates.py
enum class CandidatesField { key, by_label, ambiguity, agreement, capitalized };
// metis/lookup/senses.py
enum class OptionField { target, pos, share, origins, agreement, imported, inflects, form };
enum class NodeField { key, headwords, followers };
// metis/lookup/meanings.py
enum class MeaningField { source, reading, options, facts, length, in_lexicon };
// metis/lookup/units.py
enum class RecordField { item, known, keys, is_clitic, interjection };
// metis/generation/text.py
enum class PlacedField { words, first_token, last_token, covers, copied };
// metis/graph/target_words.py
enum class ChoiceField { words, entry, sense, place, features, is_extra };

}  // namespace metis
