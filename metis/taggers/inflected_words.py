"""One token's readings for the `paradigms` tagger: listed, inflected, guessed, or a name."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import log10
from operator import itemgetter

from metis._native import HeadwordIndex
from metis.analysis.morphology import read_forms
from metis.analysis.paradigms import Costed, Lemma, Paradigms, pattern_at
from metis.analysis.readings import RESPELLED, VERBAL_POS, Casing, Reading, united
from metis.analysis.stress import Stress
from metis.analysis.transliteration import Transliteration
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import Pair
from metis.base.tables import Table
from metis.lookup.headword_index import lemma_bits
from metis.taggers.clues import Clues

_LONGEST_WORD = 40
_LONGEST_ACRONYM = 5
_MOST_READINGS = 7
_IMPORTED_COST = 1.2
_COMMONNESS_GAIN = 0.25
_COMMON_BESIDE_NAME_COST = 0.8
_IMPORTED_NAME_COST = 0.5
_NAME_INSIDE_COST = 1.0  # of taking a known word with a capital for a name
_SPELLED_COST = 0.3
_NAME_OPENING_COST = 2.5
_NUMERAL = re.compile(r"(\d+)-?(\D+)")
_IN_DIGITS = frozenset(("NumForm=Digit", "NumType=Ord"))
_IMPORTED = frozenset(("imported",))
_OPEN = "open"  # a feature of listed forms that may also be inflected words


class WordReader:
    def __init__(self, pair: Pair, names: Table) -> None:
        self._stress = stress = Stress(pair.setting("tagger.stressed", str, ""))
        self._alphabet = pattern_at("tagger.alphabet", pair.setting("tagger.alphabet", str, r"\w"))
        lookalikes = pair.setting("tagger.lookalikes", dict, {})
        if any(len(text) != 1 for row in lookalikes.items() for text in map(str, row)):
            raise MetisError(f"{pair.name}: tagger.lookalikes must map single letters to letters")
        self._lookalikes = {ord(typed): str(meant) for typed, meant in lookalikes.items()}
        self._numeral_endings = [
            (pattern_at("tagger.numeral_endings", pattern), str(ending))
            for pattern, ending in pair.setting("tagger.numeral_endings", dict, {}).items()
        ]
        self._contractions = pair.setting("spelling.contractions", dict, {})
        self._listed = {
            form: [(analysis.parts[0], analysis.cost) for analysis in analyses]
            for form, analyses in read_forms(pair.files("forms.tsv")).items()
        }
        self._unmarked: dict[str, list[Costed]] = {}
        for form, readings in self._listed.items():
            self._unmarked.setdefault(stress.plain(form), []).extend(readings)
        self._paradigms = Paradigms(
            pair.files("endings.tsv"),
            pair.files("stems.tsv"),
            pair.files("prefixes.tsv"),
            stress,
            lemma_bits,
        )
        self._transliteration = Transliteration(pair.files("transliteration.tsv"))
        self._names = names
        self._clues: Clues | None = None
        self._index: HeadwordIndex | None = None
        self._lemma = lru_cache(cache_sizes.SCORES)(self._find_lemma)
        self._name = lru_cache(cache_sizes.PARTS)(self._find_name)

    def take_clues(self, clues: Clues) -> None:
        self._clues, self._index = clues, clues.index()

    def read(self, text: str, opens: bool, shouted: bool) -> list[Sequence[Costed]]:
        """A list of readings for each word in the token. Where a sentence `opens`, a capital says
        nothing; where it is `shouted`, neither do capitals throughout."""
        mended = text.translate(self._lookalikes)
        is_own = self._alphabet.search(text) or (opens and mended.lower() in self._listed)
        if not is_own or len(text) > _LONGEST_WORD:
            return [[(Reading(text, text, "PROPN"), 0.0)]]
        if text[0].isdigit() and (numeral := _NUMERAL.fullmatch(self._stress.plain(text))):
            for pattern, ending in self._numeral_endings:
                if pattern.fullmatch(numeral[2]):
                    written = numeral[1] + ending
                    return [[(Reading(written, written, "ADJ", _IN_DIGITS), 0.0)]]
        word = self._stress.single(mended.lower().replace("’", "'"))
        if (parts := self._contracted(word)) != [word]:
            if len(parts) > 1:  # the parts of a contraction have their cheapest readings
                return [_merged(self._common(part, False))[:1] or _as_it_is(part) for part in parts]
            word = parts[0]
        if not mended[0].isupper():
            found = self._common(word, False) or self._paradigms.guesses(word)
            return [_merged(found) or _as_it_is(word)]
        return [_merged(self._capitalized(mended, word, opens, shouted))]

    def _contracted(self, word: str) -> list[str]:
        head, mark, rest = word.partition("'")
        if head and rest and head + mark in self._contractions:
            return [*self._contractions[head + mark].split(), rest]
        return str(self._contractions.get(word, word)).split()

    def _common(self, word: str, in_capitals: bool) -> list[Costed]:
        plain = self._stress.plain(word)
        listed = self._listed.get(word) or self._unmarked.get(plain if plain == word else "", [])
        if in_capitals:
            listed = self._unmarked.get(plain, [])
        if listed and not any(_OPEN in reading.features for reading, _ in listed):
            return listed
        found = listed + self._paradigms.analyses(word, self._lemma, self._index)
        if not found and plain != word:  # the mark may be misplaced
            return self._unmarked.get(plain) or self._paradigms.analyses(
                plain, self._lemma, self._index
            )
        return found

    def _capitalized(self, text: str, word: str, opens: bool, shouted: bool) -> list[Costed]:
        is_upper = text.isupper() and len(text) > 1
        common = self._common(word, is_upper)
        names = [
            (reading._replace(form=text, features=reading.features | {RESPELLED}), cost)
            for reading, cost in self._paradigms.analyses(word, self._name, self._index, names=True)
        ]
        if is_upper and not shouted and len(text) <= _LONGEST_ACRONYM and (names or not common):
            letters = self._transliteration.letters(word).upper()
            facts = frozenset((RESPELLED, "acronym"))
            return [(Reading(text, names[0][0].lemma if names else letters, "PROPN", facts), 0.0)]
        if not opens or (is_upper and not shouted):
            casing = Casing.UPPER if is_upper else Casing.TITLE
            common = [(reading._replace(casing=casing), cost) for reading, cost in common]
        if any(cost < _IMPORTED_NAME_COST for _, cost in names):
            return names + _dearer(common, 0.0 if opens else _COMMON_BESIDE_NAME_COST)
        if common and opens and min(cost for _, cost in common) < _IMPORTED_COST / 2:
            return common + _dearer(names, _NAME_OPENING_COST)
        spelled = [
            (Reading(text, spelling, "PROPN", frozenset((RESPELLED,))), cost + _SPELLED_COST)
            for spelling, cost in self._spellings(word)
        ]
        if common:
            return common + _dearer(names + spelled, _NAME_INSIDE_COST)
        return names + spelled

    def _spellings(self, word: str) -> list[tuple[str, float]]:
        parts = [
            self._transliteration.spellings(part, self._names)
            for part in self._stress.plain(word).split("-")
        ]
        if len(parts) == 1:
            return parts[0]
        return [("-".join(part[0][0] for part in parts), 0.0)]

    def _find_lemma(self, lemma: str, pos: str) -> Lemma | None:
        headword = self._clues and self._clues.headword(Reading(lemma, lemma, pos))
        if not (self._clues and headword):
            return None
        gain = _COMMONNESS_GAIN * log10(1 + min(self._clues.frequency(headword), 1000))
        if headword.in_lexicon:
            return Lemma(headword.classes, 0.5 - gain)
        return Lemma(united(headword.classes, _IMPORTED), _IMPORTED_COST + 0.5 - gain)

    def _find_name(self, lemma: str, pos: str) -> Lemma | None:
        headword = self._clues.name(lemma) if self._clues else None
        if headword is None:
            return None
        return Lemma(headword.classes, 0.0 if headword.in_lexicon else _IMPORTED_NAME_COST)


def _as_it_is(word: str) -> list[Costed]:
    return [(Reading(word, word, "NOUN"), 0.0)]


def _dearer(readings: Iterable[Costed], extra: float) -> list[Costed]:
    return [(reading, cost + extra) for reading, cost in readings]


def _merged(readings: list[Costed]) -> list[Costed]:
    """One reading for all the cases and genders that a word may have in one number."""
    if len(readings) < 2:
        return readings
    merged: dict[object, Costed] = {}
    for row in sorted(readings, key=itemgetter(1)):
        _, lemma, pos, features, _ = row[0]
        key = (lemma, pos, _without_agreement(features))
        known, least = first = merged.setdefault(key, row)
        if first is not row and pos not in VERBAL_POS and row[1] - least < _IMPORTED_COST:
            features = united(known.features, features)
            merged[key] = Reading(known.form, lemma, pos, features, known.casing), least
    return list(merged.values())[:_MOST_READINGS]


@lru_cache(cache_sizes.PARTS)
def _without_agreement(features: frozenset[str]) -> frozenset[str]:
    return frozenset(f for f in features if not f.startswith(("Case=", "Gender=")))
