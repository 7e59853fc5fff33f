"""A source sentence as the corpus methods see it: its likeliest units, in the target's terms."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from metis._native import Item, quickly_made
from metis.base import cache_sizes
from metis.lookup.meanings import Meaning
from metis.lookup.units import Unit
from metis.proposers.index import word_key
from metis.proposers.tags import VERBS, gap_tag, shared_tag
from metis.structure.chunks import Chunk

_MOST_SENSES = 2
_LEAST_SHARE = 0.15


@quickly_made
class Term(NamedTuple):
    """What all occurrences of a unit share."""

    tag: str
    lemmas: tuple[str, ...]  # the head words of its likeliest senses; at least one
    senses: tuple[str, ...]  # in the same order
    facts: frozenset[str]
    gap_tag: str
    gap_key: str


@quickly_made
class Element(NamedTuple):
    start: int
    end: int
    unit: int
    term: Term


@quickly_made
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
    lemmas = tuple([sense.lower().split(" ")[head] for sense in senses])
    in_gaps = gap_tag(tag, facts)
    return Term(tag, lemmas, tuple(senses), facts, in_gaps, word_key(lemmas[0], in_gaps))


class GroupFinder:
    def __init__(self) -> None:
        self._term = lru_cache(cache_sizes.PARTS)(_term)

    def find(self, units: Sequence[Unit], chunks: Sequence[Chunk]) -> list[Group]:
        term = self._term
        # A word's units come before any phrase's, so a likely phrase replaces its first word.
        longest = {unit[1]: number for number, unit in enumerate(units) if unit[4]}
        groups = []
        for label, start, end, head_start, _ in chunks:
            elements: list[Element] = []
            tags: list[str] = []
            head, at = 0, start
            while at < end:
                number = longest[at]
                if units[number][2] > end:
                    number = next(n for n, unit in enumerate(units) if unit[1] == at and unit[4])
                item, _, after, _, _ = units[number]
                if at <= head_start:
                    head = len(tags)
                own = term(item)
                tags.append(own.tag)
                elements.append(Element(at, after, number, own))
                at = after
            groups.append(Group(label, start, end, elements, head, tuple(tags)))
        return groups


def _term(item: Item) -> Term:
    meaning: Meaning = item.meaning
    options, facts = meaning.options, meaning.facts  # the main senses come first
    senses = [
        option.target
        for option in options[:_MOST_SENSES]
        if option.share >= _LEAST_SHARE and option.target
    ]
    if not senses:
        senses = [next((option.target for option in options if option.target), "")]
    return make_term(shared_tag(meaning.reading.pos, facts), senses, facts)
