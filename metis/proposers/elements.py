"""A source sentence as the corpus methods see it: its likeliest units, in the target's terms."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from metis._native import Item
from metis.lookup.meanings import Meaning
from metis.lookup.units import Unit
from metis.proposers.index import word_key
from metis.proposers.tags import VERBS, gap_tag, shared_tag
from metis.structure.chunks import Chunk

_CACHED = 40_000
_MOST_SENSES = 2
_LEAST_SHARE = 0.15


class Term(NamedTuple):
    """What all occurrences of a unit share."""

    tag: str
    lemmas: tuple[str, ...]  # the head words of its likeliest senses; at least one
    senses: tuple[str, ...]  # in the same order
    facts: frozenset[str]
    gap_tag: str
    gap_key: str


class Element(NamedTuple):
    start: int
    end: int
    unit: int
    term: Term


class Group(NamedTuple):
    """A chunk with its elements."""

    label: str
    start: int
    end: int
    elements: Sequence[Element]
    head: int  # among the elements
    tags: tuple[str, ...]


def make_term(tag: str, senses: Sequence[str], facts: frozenset[str] = frozenset()) -> Term:
    head = 0 if tag in VERBS else -1
    lemmas = tuple(sense.lower().split(" ")[head] for sense in senses)
    in_gaps = gap_tag(tag, facts)
    return Term(tag, lemmas, tuple(senses), facts, in_gaps, word_key(lemmas[0], in_gaps))


class GroupFinder:
    def __init__(self) -> None:
        self._term = lru_cache(_CACHED)(_term)

    def find(self, units: Sequence[Unit], chunks: Sequence[Chunk]) -> list[Group]:
        term = self._term
        longest: dict[int, Element] = {}
        words: dict[int, Element] = {}
        for number, (item, start, end, _, likely) in enumerate(units):
            if likely:
                # A word's units come before any phrase's.
                longest[start] = element = Element(start, end, number, term(item))
                words.setdefault(start, element)
        groups = []
        for label, start, end, head_start, _ in chunks:
            elements: list[Element] = []
            head, at = 0, start
            while at < end:
                element = longest[at] if longest[at].end <= end else words[at]
                if at <= head_start:
                    head = len(elements)
                elements.append(element)
                at = element.end
            tags = tuple([element.term.tag for element in elements])
            groups.append(Group(label, start, end, elements, head, tags))
        return groups


def _term(item: Item) -> Term:
    meaning: Meaning = item.meaning
    ranked = sorted(meaning.options, key=lambda option: (not option.target, -option.share))
    senses = [option.target for option in ranked[:1]]
    senses += [o.target for o in ranked[1:_MOST_SENSES] if o.target and o.share >= _LEAST_SHARE]
    return make_term(shared_tag(meaning.reading.pos, meaning.facts), senses or [""], meaning.facts)
