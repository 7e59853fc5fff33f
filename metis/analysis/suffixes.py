"""The tables of an agglutinating language: chains of suffixes, and the stems that take them."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from metis.analysis.morphology import table_rows
from metis.analysis.readings import POS_TAGS, Reading
from metis.base.errors import MetisError, suggestion

START, END = "^", "$"
_MOST_SUFFIXES = 6
_MOST_CHAINS = 50_000
_VOWELS = frozenset("aeiouáéíóúy")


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
        self._starts = {state: self._openings(state, 2, _MOST_SUFFIXES) for state in self._rows}
        self._chains: dict[tuple[str, str, int], list[Chain]] = {}

    def _openings(self, state: str, letters: int, depth: int) -> set[str]:
        """The first letters of the state's chains. Most ends of words fail this test at once."""
        if state == END or letters <= 0 or not depth:
            return {""}
        return {
            suffix[:letters] + rest
            for suffix, following in {row[:2] for row in self._rows[state]}
            for rest in self._openings(following, letters - len(suffix), depth - 1)
        }

    def chains(self, state: str, text: str, depth: int = _MOST_SUFFIXES) -> list[Chain]:
        """Every way to read all of `text` as suffixes, from this state on."""
        if state == END or not depth:
            return [Chain("", frozenset(), (), 0.0)] if state == END and not text else []
        if text[:2] not in self._starts.get(state, ()):
            return []
        found = self._chains.get((state, text, depth))
        if found is None:
            if len(self._chains) > _MOST_CHAINS:
                self._chains = {}
            found = self._chains[state, text, depth] = [
                joined(first, rest)._replace(after=first.after or ("" if suffix else rest.after))
                for suffix, following, first in self._rows.get(state, ())
                if text.startswith(suffix)
                for rest in self.chains(following, text[len(suffix) :], depth - 1)
                if may_follow(suffix, rest.after)
            ]
        return found


def joined(first: Chain, rest: Chain) -> Chain:
    """Features go to the last word before them."""
    features, words = first.features, first.words
    if not words:
        features |= rest.features
    elif rest.features:
        words = (*words[:-1], words[-1]._replace(features=words[-1].features | rest.features))
    return Chain(first.after, features, words + rest.words, first.cost + rest.cost)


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
