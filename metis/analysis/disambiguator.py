"""A tagger made of a morphology and a small CRF, which weighs each word's readings in context."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from metis._native import Disambiguator, tagged_words
from metis.analysis.candidates import NAME_LABEL, CandidateFinder, Candidates
from metis.analysis.morphology import Analysis
from metis.analysis.readings import PERSON_NAME, PLACE_NAME, Word
from metis.base.errors import DamagedModelError
from metis.segmentation.sentences import Sentence, Style

MAX_COST = 1.6
"""Readings that cost more are left out of the graph."""

_EDGE = Candidates("", {}, "", frozenset(), False)
_CLAUSE_OPENERS = frozenset(("PUNCT", "CCONJ", "INTJ"))


class CandidateTagger(ABC):
    """Turns weighed analyses into words. Subclasses say how context weighs them."""

    def __init__(self, finder: CandidateFinder, clause_initial: Sequence[str]) -> None:
        """A reading with a `clause_initial` feature gives way to its rivals inside a clause."""
        self._finder = finder
        self._clause_initial = frozenset(clause_initial)

    def tag(self, sentence: Sentence) -> list[Word]:
        tokens = self._finder.for_sentence(sentence)

        def narrow(
            index: int, analyses: Sequence[Analysis], words: list[Word]
        ) -> Sequence[Analysis]:
            if tokens[index].capitalized and _is_personal_name(sentence, tokens, index):
                return _names(tokens[index])
            if words and words[-1].readings[0][0].pos not in _CLAUSE_OPENERS:
                return self._without_clause_initial(analyses)
            return analyses

        doubtful = tuple(self._clause_initial)
        return tagged_words(tokens, self._weigh(tokens), Word, MAX_COST, doubtful, narrow)

    @abstractmethod
    def _weigh(self, tokens: Sequence[Candidates]) -> list[Sequence[Analysis]]:
        """Each token's analyses, cheapest first."""

    def _without_clause_initial(self, analyses: Sequence[Analysis]) -> Sequence[Analysis]:
        kept = []
        for analysis in analyses:
            parts = analysis.parts
            if len(parts) > 1 or self._clause_initial.isdisjoint(parts[0].features):
                kept.append(analysis)
        return kept or analyses


class MorphologicalTagger(CandidateTagger):
    def __init__(self, finder: CandidateFinder, model: Path, clause_initial: Sequence[str]) -> None:
        super().__init__(finder, clause_initial)
        try:
            self._crf = Disambiguator(model.read_bytes(), Analysis)
        except (OSError, ValueError) as error:
            raise DamagedModelError.at(model, error) from error

    def _weigh(self, tokens: Sequence[Candidates]) -> list[Sequence[Analysis]]:
        return self._crf.weigh(list(tokens))


def _names(token: Candidates) -> list[Analysis]:
    rivals = token.by_label.get(NAME_LABEL, ()) if token.capitalized else ()
    return [analysis for analysis in rivals if analysis.parts[0].pos == NAME_LABEL]


def _name_features(token: Candidates) -> frozenset[str] | None:
    names = _names(token)
    return names[0].parts[0].features if names else None


def _has_gender(features: frozenset[str]) -> bool:
    """Given names have one; surnames do not."""
    return any(feature.startswith("Gender=") for feature in features)


def _is_personal_name(sentence: Sentence, tokens: Sequence[Candidates], index: int) -> bool:
    """Whether a capitalised word that is also a common word, like Rosa or Blanco, names someone."""
    features = _name_features(tokens[index])
    if features is None:
        return False
    before = tokens[index - 1] if index else _EDGE
    after = tokens[index + 1] if index + 1 < len(tokens) else _EDGE
    first_name = _name_features(before) or frozenset()
    if PERSON_NAME in first_name and PLACE_NAME not in first_name and _has_gender(first_name):
        return True
    if PERSON_NAME not in features:
        return False
    if index in sentence.openings or sentence.style is not Style.PLAIN:
        return _has_gender(features) and _name_features(after) is not None
    if before.capitalized and NAME_LABEL in before.by_label:
        return len(before.by_label[NAME_LABEL]) == 1  # after a word that can only be a name
    is_in_phrase = "DET" in before.by_label or before.ambiguity == "ADP DET"
    return not is_in_phrase and "ADP" not in before.by_label
