"""A sentence's units: every reading and multiword entry, with its meaning."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from metis._native import Item, UnitWalker, quickly_made
from metis.analysis.readings import VERBAL_POS, Reading, Word
from metis.base import cache_sizes
from metis.lookup.meanings import COPIED, UNKNOWN, MeaningFinder, WordForms, item_of
from metis.lookup.phrases import PhraseMatch, phrase_matches, phrase_meaning
from metis.lookup.reflexives import CLITIC, ENCLITIC, bound_reflexives
from metis.lookup.senses import Node, Option, Senses
from metis.rules.grammar import Grammar

Unit = tuple[Item, int, int, float, bool]
"""Item, first word, end, cost, and whether it is on the likeliest way through the sentence."""


class Units(NamedTuple):
    units: list[Unit]
    marks: list[tuple[int, str]]  # facts of the units that start at a position


@quickly_made
class Record(NamedTuple):
    """What is looked up once for all occurrences of a reading."""

    item: Item
    known: bool
    keys: Iterable[str]  # its form, then its other spellings
    is_clitic: bool
    interjection: Item | None


class UnitFinder:
    def __init__(
        self, senses: Senses, meanings: MeaningFinder, grammar: Grammar, forms: WordForms
    ) -> None:
        self.meaning_of = meanings.meaning
        self._walker = UnitWalker(_UnitSource(senses, meanings, grammar, forms), cache_sizes.WORDS)

    def find(self, words: Sequence[Word]) -> Units:
        units, phrases, marks = self._walker.walk(list(words))
        return Units(units + _with_likeliest(phrases) if phrases else units, marks)

    def is_unknown(self, sense: Option, word: Word) -> bool:
        """Also if it was copied as a name only because its best reading has no translation."""
        if sense.origins == (COPIED,):
            return not self._walker.knows(word.readings[0][0])
        return UNKNOWN in sense.origins


class _UnitSource:
    """What metis/native/unit_walker.cc asks as it goes along a sentence."""

    def __init__(
        self, senses: Senses, meanings: MeaningFinder, grammar: Grammar, forms: WordForms
    ) -> None:
        self._meanings = meanings
        self._grammar = grammar
        self._reflexive_ending = forms.reflexive_ending
        self._phrase = lru_cache(cache_sizes.PARTS)(self._make_phrase)
        self.node = senses.node
        self.reflexives = partial(bound_reflexives, raising_verbs=forms.raising_verbs)
        self.pronominal = lru_cache(cache_sizes.PARTS)(self._make_pronominal)

    def record(self, reading: Reading) -> Record:
        meanings = self._meanings
        meaning, interjection = meanings.meaning(reading), meanings.interjection(reading)
        form, lemma, _, features, _ = reading
        singular = meanings.singular(reading)
        return Record(
            item_of(meaning, self._grammar),
            UNKNOWN not in meaning.facts,
            dict.fromkeys((_lower(form), _lower(singular), _lower(lemma))),
            CLITIC in features,
            item_of(interjection, self._grammar) if interjection else None,
        )

    def pronominal_start(
        self, words: Sequence[Word], position: int, reading: Reading
    ) -> tuple[Node, int] | None:
        """Where the phrases of a verb with its reflexive pronoun begin, and their next word."""
        node = self.node(reading.lemma + self._reflexive_ending)
        if not (node and self._reflexive_ending):
            return None
        after = position + 1
        return node, after + (
            after < len(words) and ENCLITIC in words[after].readings[0][0].features
        )

    def phrase_units(
        self,
        node: Node,
        words: Sequence[Word],
        start: int,
        end: int,
        first: Reading,
        first_key: str,
        rest_exact: bool,
        cost: float,
    ) -> list[Unit]:
        pronominal = first.pos in VERBAL_POS and first_key not in (first.lemma, first.form)
        units = []
        for match in phrase_matches(node, words[start:end], first, first_key, rest_exact):
            item = self._phrase(match, end - start, pronominal)
            units.append((item, start, end, cost if match.kind[0] in VERBAL_POS else 0.0, False))
        return units

    def _make_pronominal(self, reading: Reading) -> Item | None:
        meaning = self._meanings.pronominal(reading)
        return item_of(meaning, self._grammar) if meaning else None

    def _make_phrase(self, match: PhraseMatch, length: int, pronominal: bool) -> Item:
        node = self.node(match.key)
        assert node
        meaning = phrase_meaning(match, node.headwords[match.kind], length, pronominal)
        return item_of(meaning, self._grammar)


def _lower(word: str) -> str:
    """The same object if it can be, which need not be kept or hashed again."""
    return word if word.islower() else word.lower()


def _with_likeliest(phrases: list[Unit]) -> list[Unit]:
    """Without repeats; the lexicon's leftmost, longest phrases are marked as likely."""
    if all(one[2] <= other[1] for one, other in pairwise(phrases)):  # then none has a rival
        return [(*own[:4], own[3] == 0 and own[0].meaning.in_lexicon) for own in phrases]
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
