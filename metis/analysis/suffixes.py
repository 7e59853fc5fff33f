"""The tables of an agglutinating language: chains of suffixes, and the stems that take them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_
from pathlib import Path
from typing import NamedTuple

from metis._native import SuffixAutomaton, quickly_made
from metis.analysis.morphology import table_rows
from metis.analysis.readings import POS_TAGS, Reading, united
from metis.base import cache_sizes
from metis.base.errors import MetisError, suggestion

START, END = "^", "$"
_MOST_SUFFIXES = 6
_VOWELS = frozenset("aeiouáéíóúy")


@quickly_made
class Chain(NamedTuple):
    """Suffixes that end a word."""

    after: str  # V if the letter before must be a vowel, C if it must not
    features: frozenset[str]  # of the stem
    words: tuple[Reading, ...]
    cost: float


class StemRule(NamedTuple):
    state: str
    tags: tuple[str, ...]
    ending: str
    lemma_ending: str
    before: tuple[str, ...]  # how the suffix must begin
    cost: float


def may_follow(stem: str, after: str) -> bool:
    """How a digit or an acronym's letter sounds is not known, so they take every variant."""
    if not after or not stem or not stem[-1].islower():
        return True
    return stem[-1] == "y" or (stem[-1] in _VOWELS) == (after == "V")


class Suffixes:
    """Rows of state, spellings, next state, meaning and cost. Those of state ^ are listed stems."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._rows: dict[str, list[tuple[str, str, Chain]]] = {}
        self.listed: dict[str, list[tuple[str, Chain]]] = {}
        places = {}
        for path in paths:
            for place, (state, spellings, following, meaning, cost) in table_rows(path, 5):
                places[following] = place
                features, words = _parse_meaning(meaning, place)
                if state == START and not words:
                    raise MetisError(f"{place}: a listed stem needs a word, such as PRON:ni")
                for spelling in spellings.split():
                    after = spelling[0] if spelling[0] in "VC" else ""
                    text = spelling.removeprefix(after).removeprefix("-")
                    chain = Chain(after, features, words, parse_cost(cost, place))
                    if state == START:
                        self.listed.setdefault(text, []).append((following, chain))
                    else:
                        self._rows.setdefault(state, []).append((text, following, chain))
        for state, place in places.items():
            if state != END and state not in self._rows:
                raise MetisError(f'{place}: unknown state "{state}"{suggestion(state, self._rows)}')
        self.numbers = {state: n for n, state in enumerate(dict.fromkeys((END, *self._rows)))}
        self.chains = lru_cache(cache_sizes.SCORES)(self._find_chains)
        self._opening = lru_cache(cache_sizes.PARTS)(self._find_opening)

    def automaton(
        self, rules: Sequence[StemRule], kinds_of: Callable[[str], int]
    ) -> SuffixAutomaton:
        """It finds where `chains` is worth asking. `kinds_of` says how a `HeadwordIndex` is asked
        for lemmas of a part of speech."""
        numbers = self.numbers
        suffixes = {
            (numbers[state], suffix, numbers[following])
            for state, rows in self._rows.items()
            for suffix, following, _ in rows
        }
        stems = [
            (numbers[state], ending, lemma_ending, before, reduce(or_, map(kinds_of, tags), 0))
            for state, tags, ending, lemma_ending, before, _ in rules
        ]
        return SuffixAutomaton(len(numbers), sorted(suffixes), stems)

    def _find_opening(self, state: str, letter: str) -> list[tuple[str, str, Chain]]:
        return [row for row in self._rows.get(state, ()) if row[0][:1] in ("", letter)]

    def _find_chains(self, state: str, text: str, depth: int = _MOST_SUFFIXES) -> Sequence[Chain]:
        """Every way to read all of `text` as suffixes, from this state on."""
        if state == END or not depth:
            return (Chain("", frozenset(), (), 0.0),) if state == END and not text else ()
        found = []
        for suffix, following, first in self._opening(state, text[:1]):
            if text.startswith(suffix) and (following != END or text == suffix):
                for rest in self.chains(following, text[len(suffix) :], depth - 1):
                    if may_follow(suffix, rest.after):
                        after = first.after or ("" if suffix else rest.after)
                        found.append(Chain(after, *joined(first, rest)[1:]))
        return tuple(found)


def joined(first: Chain, rest: Chain) -> Chain:
    """Features go to the last word before them."""
    features, words = first.features, first.words
    if not words:
        features = united(features, rest.features)
    elif rest.features:
        words = (*words[:-1], with_features(words[-1], rest.features))
    return Chain(first.after, features, words + rest.words, first.cost + rest.cost)


def with_features(reading: Reading, added: frozenset[str]) -> Reading:
    form, lemma, pos, features, casing = reading
    return Reading(form, lemma, pos, united(features, added), casing)


def read_stem_rules(paths: Iterable[Path]) -> Iterator[StemRule]:
    """Rows of state, parts of speech, `stem's ending>lemma's ending`, suffix starts and cost."""
    for path in paths:
        for place, (state, tags, changes, before, cost) in table_rows(path, 5):
            for change in changes.split():
                ending, arrow, lemma_ending = change.partition(">")
                if not arrow:
                    raise MetisError(f'{place}: "{change}" is not a change such as rr>r')
                own = tuple(_checked_tag(tag, place) for tag in tags.split())
                starts = tuple(before.split()) or ("",)
                yield StemRule(state, own, ending, lemma_ending, starts, parse_cost(cost, place))


def parse_cost(text: str, place: str) -> float:
    if not re.fullmatch(r"(-?\d+(\.\d+)?)?", text):
        raise MetisError(f'{place}: the cost "{text}" is not a number such as 1.5')
    return float(text or 0)


def _checked_tag(tag: str, place: str) -> str:
    if tag not in POS_TAGS:
        raise MetisError(f'{place}: unknown part of speech "{tag}"{suggestion(tag, POS_TAGS)}')
    return tag


def _parse_meaning(text: str, place: str) -> tuple[frozenset[str], tuple[Reading, ...]]:
    """`TAG:lemma` starts a word, with _ for a space. All else is a feature."""
    chain = Chain("", frozenset(), (), 0.0)
    for item in text.split():
        tag, colon, lemma = item.replace("_", " ").partition(":")
        if colon:
            chain = chain._replace(
                words=(*chain.words, Reading(lemma, lemma, _checked_tag(tag, place)))
            )
        else:
            chain = joined(chain, Chain("", frozenset((item,)), (), 0.0))
    return chain.features, chain.words
