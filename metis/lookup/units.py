"""A sentence's units: every reading and multiword entry, with its meaning."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from metis._native import Item, quickly_made
from metis.analysis.readings import VERBAL_POS, Reading, Word
from metis.base import cache_sizes
from metis.lookup.meanings import COPIED, UNKNOWN, Meaning, MeaningFinder, WordForms
from metis.lookup.phrases import PhraseMatch, continuations, phrase_matches, phrase_meaning
from metis.lookup.reflexives import CLITIC, ENCLITIC, bound_reflexives
from metis.lookup.senses import Node, Option, Senses
from metis.rules.grammar import Grammar

_PLAIN_BESIDE_PRONOMINAL_COST = 0.4
_INTERJECTION_COST = 0.6

Unit = tuple[Item, int, int, float, bool]
"""Item, first word, end, cost, and whether it is on the likeliest way through the sentence."""


class Units(NamedTuple):
    units: list[Unit]
    marks: list[tuple[int, str]]  # facts of the units that start at a position


@quickly_made
class _Record(NamedTuple):
    """What is looked up once for all occurrences of a reading."""

    item: Item
    known: bool
    keys: tuple[str, ...]
    phrase_starts: tuple[Node, ...]
    is_clitic: bool
    interjection: Item | None


class UnitFinder:
    def __init__(
        self, senses: Senses, meanings: MeaningFinder, grammar: Grammar, forms: WordForms
    ) -> None:
        self._senses = senses
        self._meanings = meanings
        self.meaning_of = meanings.meaning
        self._grammar = grammar
        self._reflexive_ending = forms.reflexive_ending
        self._raising_verbs = forms.raising_verbs
        self._record = lru_cache(cache_sizes.WORDS)(self._make_record)
        self._pronominal = lru_cache(cache_sizes.PARTS)(self._make_pronominal)
        self._phrase = lru_cache(cache_sizes.PARTS)(self._make_phrase)

    def find(self, words: Sequence[Word]) -> Units:
        record = self._record
        readings = []
        keys = []
        clitics = []
        for position, word in enumerate(words):
            if len(word.readings) == 1:
                reading = word.readings[0][0]
                found = [(reading, 0.0, record(reading))]
                keys.append(found[0][2].keys)
            else:
                found = _known_first([(r, cost, record(r)) for r, cost in word.readings])
                keys.append(tuple(dict.fromkeys(key for *_, rec in found for key in rec.keys)))
            readings.append(found)
            if found[0][2].is_clitic:
                clitics.append(position)

        marks = []
        reflexive_of = {}
        for clitic, verb in (
            bound_reflexives(words, clitics, self._raising_verbs) if clitics else ()
        ):
            reflexive_of[verb] = clitic
            marks += [(clitic, "reflexive"), (verb, "reflexive")]
            if len(readings[verb]) > 1:
                readings[verb] = self._pronominal_first(readings[verb])

        units: list[Unit] = []
        phrases: list[Unit] = []
        for position, found in enumerate(readings):
            end, likely = position + 1, True
            for reading, cost, (item, _, _, starts, _, interjection) in found:
                if position in reflexive_of and reading.pos in VERBAL_POS:
                    phrases += self._pronominal_phrases(words, keys, position, reading, cost)
                    if pronominal := self._pronominal(reading):
                        units.append((pronominal, position, end, cost, likely))
                        if likely:
                            marks.append((reflexive_of[position], "pronominal"))
                        cost, likely = cost + _PLAIN_BESIDE_PRONOMINAL_COST, False
                units.append((item, position, end, cost, likely))
                if interjection and likely:
                    units.append((interjection, position, end, _INTERJECTION_COST, False))
                for node in starts if end < len(words) else ():
                    if not node.followers.isdisjoint(keys[end]):
                        phrases += self._phrases(words, keys, position, end, node, reading, cost)
                likely = False
        for item, start, *_ in phrases:
            if start in reflexive_of and "pronominal" in item.meaning.facts:
                marks.append((reflexive_of[start], "pronominal"))
        return Units(units + _with_likeliest(phrases), marks)

    def is_unknown(self, sense: Option, word: Word) -> bool:
        """Also if it was copied as a name only because its best reading has no translation."""
        if sense.origins == (COPIED,):
            return not self._record(word.readings[0][0]).known
        return UNKNOWN in sense.origins

    def _pronominal_first(
        self, found: list[tuple[Reading, float, _Record]]
    ) -> list[tuple[Reading, float, _Record]]:
        """After its pronoun, "se fue" is of the verb that can be pronominal: to go, not to be."""
        fitting = [row for row in found if row[0].pos == "VERB" and self._pronominal(row[0])]
        return _known_first(fitting) if fitting and found[0][0].pos == "AUX" else found

    def _pronominal_phrases(
        self,
        words: Sequence[Word],
        keys: Sequence[Sequence[str]],
        position: int,
        reading: Reading,
        cost: float,
    ) -> Iterator[Unit]:
        node = self._senses.node(reading.lemma + self._reflexive_ending)
        if node and self._reflexive_ending:
            after = position + 1
            after += after < len(words) and ENCLITIC in words[after].readings[0][0].features
            yield from self._phrases(words, keys, position, after, node, reading, cost)

    def _phrases(
        self,
        words: Sequence[Word],
        keys: Sequence[Sequence[str]],
        start: int,
        after: int,
        node: Node,
        reading: Reading,
        cost: float,
    ) -> Iterator[Unit]:
        pronominal = reading.pos in VERBAL_POS and node.key not in (reading.lemma, reading.form)
        for found, end, exact in continuations(self._senses, node, keys, after, True):
            for match in phrase_matches(found, words[start:end], reading, node.key, exact):
                is_fixed = match.kind[0] not in VERBAL_POS
                item = self._phrase(match, end - start, pronominal)
                yield item, start, end, 0.0 if is_fixed else cost, False

    def _item(self, meaning: Meaning) -> Item:
        return Item(self._grammar.numbers(meaning.facts), meaning)

    def _make_record(self, reading: Reading) -> _Record:
        meaning = self._meanings.meaning(reading)
        spellings = (reading.form, self._meanings.singular(reading), reading.lemma)
        keys = tuple(dict.fromkeys(spelling.lower() for spelling in spellings))
        starts = tuple(node for key in keys if (node := self._senses.node(key)) and node.followers)
        interjection = self._meanings.interjection(reading)
        return _Record(
            self._item(meaning),
            UNKNOWN not in meaning.facts,
            keys,
            starts,
            CLITIC in reading.features,
            self._item(interjection) if interjection else None,
        )

    def _make_pronominal(self, reading: Reading) -> Item | None:
        meaning = self._meanings.pronominal(reading)
        return self._item(meaning) if meaning else None

    def _make_phrase(self, match: PhraseMatch, length: int, pronominal: bool) -> Item:
        node = self._senses.node(match.key)
        assert node
        return self._item(phrase_meaning(match, node.headwords[match.kind], length, pronominal))


def _known_first(
    found: list[tuple[Reading, float, _Record]],
) -> list[tuple[Reading, float, _Record]]:
    """Readings that have no translation give way to those that have one."""
    known = [row for row in found if row[2].known] or found[:1]
    least = known[0][1]
    return [(reading, cost - least, record) for reading, cost, record in known] if least else known


def _with_likeliest(phrases: list[Unit]) -> list[Unit]:
    """Without repeats; the lexicon's leftmost, longest phrases are marked as likely."""
    distinct = {(id(unit[0]), unit[1]): unit for unit in reversed(_closest(phrases))}.values()
    marked = []
    reached = 0
    for item, start, end, cost, _ in sorted(distinct, key=_phrase_order):
        likely = start >= reached and cost == 0 and item.meaning.in_lexicon
        reached = end if likely else reached
        marked.append((item, start, end, cost, likely))
    return marked


def _closest(phrases: list[Unit]) -> list[Unit]:
    """The lexicon's entry for the words as written comes first, and shuts out that of their
    lemmas: "los que" is no form of "lo que"."""
    keys: dict[tuple[int, int, str], str] = {}
    kept = []
    for unit in phrases:
        meaning = unit[0].meaning
        if meaning.in_lexicon and meaning.reading.pos not in VERBAL_POS:
            place = (unit[1], unit[2], meaning.reading.pos)
            if keys.setdefault(place, meaning.source) != meaning.source:
                continue
        kept.append(unit)
    return kept


def _phrase_order(unit: Unit) -> tuple[int, int, float, bool]:
    return unit[1], -unit[2], unit[3], "pronominal" not in unit[0].meaning.facts
