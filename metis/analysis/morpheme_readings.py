"""The readings of a word under each of HanTa's tags, before its context is seen."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from metis.analysis.morphemes import Cut, MorphemeModel
from metis.analysis.morphology import Analysis
from metis.analysis.readings import VERBAL_POS, Casing, Reading
from metis.analysis.tag_patterns import TagPatterns, spelled_out
from metis.base import cache_sizes
from metis.base.tables import Table

ATTRIBUTIVE = "attributive"
"""A participle that serves as an adjective."""

_DERIVED_FORM = "Participle="
_DECIDING_FEATURES = ("PronType=", "VerbForm=", "AdpType=", "PartType=")
_VERB_BEHIND_ADJECTIVE_COST = 0.3
_WHOLE_NAME_COST = 0.2  # Williams, beside the genitive of William
_SHORTEST_SURE_COMPOUND = 12  # shorter ones are often surnames
_SHORTEST_NOUN = 3
_SHORTEST_GUESSED_HEAD = 5  # inside what the model takes for one morpheme

Readings = tuple[tuple[Reading, float], ...]


class Spelling(NamedTuple):
    """What a pair says of its language's words."""

    verb_tag: str  # how the tags of verbs and of their stems begin
    noun_tag: str
    noun_endings: Sequence[str]  # those that the noun table leaves out
    capitalized_nouns: bool
    contractions: Mapping[str, str]
    clitics: Mapping[str, str]  # endings of verbs that are words: geht's


class ReadingMaker:
    def __init__(
        self,
        model: MorphemeModel,
        patterns: TagPatterns,
        forms: Mapping[str, Sequence[Analysis]],
        nouns: Table,
        spelling: Spelling,
    ) -> None:
        self._model = model
        self._patterns = patterns
        self._forms = forms
        self._nouns = nouns
        self._spelling = spelling
        self._noun_tag = next(
            (n for n, tag in model.names.items() if tag == spelling.noun_tag and n > 0), 0
        )
        self._listed_noun = lru_cache(cache_sizes.PARTS)(self._look_up_noun)

    def listed(self, form: str) -> Readings:
        """The readings in the pair's own table."""
        return tuple(
            (part._replace(features=frozenset(spelled_out(part.features))), cost)
            for (part, *_), cost in self._forms.get(form, ())
        )

    def readings(self, text: str, cut: Cut, listed: Readings, is_inside: bool) -> Readings:
        """None if the pair's table has the word, but not under such a tag."""
        form = text.lower()
        names, tag = self._model.names, self._model.names[cut.tag]
        lemma = self._model.lemma(cut.morphemes, tag)
        description = [form, *(f"{part}/{names[own]}" for part, own in cut.morphemes)]
        if self._spelling.noun_tag and tag.startswith(self._spelling.noun_tag):
            lemma, marks = self._noun(form, lemma, cut)
            description += marks
        pos, features = self._patterns.meaning(tag, " ".join(description))
        if listed:
            fitting = tuple(_fitting(listed, pos, features))
            if fitting or text == form or pos not in ("NOUN", "PROPN"):
                return fitting
        if pos in ("PROPN", "X"):
            name = Reading(text, text, "PROPN", features - {"Case=Gen"})
            if "Case=Gen" in features:
                owner = text[: min(len(lemma), len(text) - 1)]
                return (Reading(owner, owner, "PROPN", features), 0.0), (name, _WHOLE_NAME_COST)
            return ((name, 0.0),)
        # An unknown word, or the name in a compound, is copied as it was written.
        keeps_capitals = pos == "NOUN" or "-" in text or (pos == "ADJ" and is_inside)
        reading = Reading(text if keeps_capitals else form, lemma, pos, features)
        if pos == "ADJ" and is_inside and text.istitle():  # part of a name
            reading = reading._replace(casing=Casing.TITLE)
        return ((reading, 0.0), *self._verb_behind(reading, cut))

    def as_long_noun(self, form: str) -> Cut | None:
        cut = Cut(self._noun_tag, 0.0, ((form, self._noun_tag),))
        is_long = len(form) >= _SHORTEST_SURE_COMPOUND and "-" not in form
        return cut if is_long and self.is_noun(form, cut) else None

    def is_noun(self, form: str, cut: Cut) -> bool:
        """Whether this is a noun's tag, and the noun table has the word or its last part."""
        if not self._noun_tag or cut.tag != self._noun_tag:
            return False
        is_long = len(form) >= _SHORTEST_SURE_COMPOUND or "-" in form
        return bool(self._noun(form, form, cut)[1] if is_long else self._nouns.get(form))

    def _verb_behind(self, reading: Reading, cut: Cut) -> Iterator[tuple[Reading, float]]:
        """No dictionary lists every participle as an adjective."""
        verb_tag = self._spelling.verb_tag
        for feature in reading.features:
            if feature.startswith(_DERIVED_FORM):
                tags = [self._model.names[tag] for _, tag in cut.morphemes]
                stems = [at for at, tag in enumerate(tags) if tag.startswith(verb_tag)]
                if stems:
                    lemma = self._model.lemma(cut.morphemes[: stems[-1] + 1], verb_tag)
                    features = {feature.replace(_DERIVED_FORM, "VerbForm="), ATTRIBUTIVE}
                    verb = Reading(reading.form, lemma, "VERB", frozenset(features))
                    yield verb, _VERB_BEHIND_ADJECTIVE_COST

    def _noun(self, form: str, lemma: str, cut: Cut) -> tuple[str, list[str]]:
        """By the noun table, which for a new compound has the last part. `{pl}n` says that the
        word is a listed plural with n added."""
        starts = set(accumulate((len(part) for part, _ in cut.morphemes), initial=0))
        starts.update(range(_SHORTEST_NOUN, len(cut.morphemes[0][0]) - _SHORTEST_GUESSED_HEAD + 1))
        marks: list[str] = []
        for start in sorted(starts):
            if len(form) - start < _SHORTEST_NOUN - (not start):
                break
            found = [(form[:start] + own, mark) for own, mark in self._listed_noun(form[start:])]
            # A plural may be listed on its own, and elsewhere with its singular.
            if {mark for own, mark in found if own == form} == {"{pl}"}:
                marks = ["{pl}"]
            if marks:
                found = [(own, mark) for own, mark in found if own != form and mark == "{pl}"]
            if found:
                if all(own != lemma for own, _ in found):
                    lemma = found[0][0]
                return lemma, [mark for own, mark in found if own == lemma]
            if marks and lemma != form:
                break
        return lemma, marks

    def _look_up_noun(self, form: str) -> list[tuple[str, str]]:
        return [
            (lemma, f"{{{mark}}}{ending}")
            for ending in ("", *self._spelling.noun_endings)
            if form.endswith(ending)
            for lemma, mark in self._nouns.get(form[: len(form) - len(ending)], ())
        ]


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
