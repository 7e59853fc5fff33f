"""The readings of a word under each of HanTa's tags, before its context is seen."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from metis.analysis.morphology import Analysis
from metis.analysis.readings import VERBAL_POS, Casing, Reading
from metis.analysis.tag_patterns import TagPatterns, spelled_out

ATTRIBUTIVE = "attributive"
"""A participle that serves as an adjective."""

_DERIVED_FORM = "Participle="
_DECIDING_FEATURES = ("PronType=", "VerbForm=", "AdpType=", "PartType=")
_VERB_BEHIND_ADJECTIVE_COST = 0.3
_WHOLE_NAME_COST = 0.2  # Williams, beside the genitive of William
_TITLE = Casing.TITLE

Readings = tuple[tuple[Reading, float], ...]
Cut = tuple[int, float, str, str, str]
"""As `MorphemeAnalyser.analyses` gives it."""


class Spelling(NamedTuple):
    """What a pair says of its language's words."""

    capitalized_nouns: bool
    contractions: Mapping[str, str]
    clitics: Mapping[str, str]  # endings of verbs that are words: geht's


class ReadingMaker:
    def __init__(
        self,
        tag_names: Mapping[int, str],
        patterns: TagPatterns,
        forms: Mapping[str, Sequence[Analysis]],
    ) -> None:
        self._names = tag_names
        self._patterns = patterns
        self._forms = forms
        self._verb_features: dict[frozenset[str], list[frozenset[str]]] = {}

    def listed(self, form: str) -> Readings:
        """The readings in the pair's own table."""
        if form not in self._forms:
            return ()
        return tuple(
            (part._replace(features=frozenset(spelled_out(part.features))), cost)
            for (part, *_), cost in self._forms[form]
        )

    def readings(
        self, text: str, form: str, cut: Cut, listed: Readings, is_inside: bool
    ) -> Readings:
        """None if the pair's table has the word, but not under such a tag."""
        tag, _, lemma, description, verb = cut
        pos, features = self._patterns.meaning(self._names[tag], description)
        if listed:
            fitting = tuple(_fitting(listed, pos, features))
            if fitting or text == form or pos not in ("NOUN", "PROPN"):
                return fitting
        if pos in ("PROPN", "X"):
            if "Case=Gen" not in features:
                return ((Reading(text, text, "PROPN", features), 0.0),)
            owner = text[: min(len(lemma), len(text) - 1)]
            name = Reading(text, text, "PROPN", features - {"Case=Gen"})
            return (Reading(owner, owner, "PROPN", features), 0.0), (name, _WHOLE_NAME_COST)
        # An unknown word, or the name in a compound, is copied as it was written.
        if pos == "NOUN" or "-" in text or (pos == "ADJ" and is_inside):
            form = text
        if pos == "ADJ" and is_inside and text.istitle():  # part of a name
            readings: Readings = ((Reading(form, lemma, pos, features, _TITLE), 0.0),)
        else:
            readings = ((Reading(form, lemma, pos, features), 0.0),)
        for own in self._as_verb(features) if verb else ():
            readings += ((Reading(form, verb, "VERB", own), _VERB_BEHIND_ADJECTIVE_COST),)
        return readings

    def _as_verb(self, features: frozenset[str]) -> list[frozenset[str]]:
        """No dictionary lists every participle as an adjective."""
        if features not in self._verb_features:
            self._verb_features[features] = [
                frozenset((feature.replace(_DERIVED_FORM, "VerbForm="), ATTRIBUTIVE))
                for feature in features
                if feature.startswith(_DERIVED_FORM)
            ]
        return self._verb_features[features]


def _fitting(
    listed: Readings, pos: str, features: frozenset[str]
) -> Iterator[tuple[Reading, float]]:
    for reading, cost in listed:
        if reading.pos == pos or {reading.pos, pos} == VERBAL_POS:
            for name in _DECIDING_FEATURES:
                own = {feature for feature in reading.features if feature.startswith(name)}
                if own and own.isdisjoint(features) and any(f.startswith(name) for f in features):
                    break
            else:
                yield reading, cost
