"""Weighs readings by their neighbours, from a written table: for languages with no teacher."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import add
from pathlib import Path
from typing import NamedTuple

from metis.analysis.morphology import cost_at, table_rows
from metis.analysis.paradigms import Costed
from metis.analysis.readings import Reading
from metis.base import cache_sizes

MAX_COST = 1.3
"""Readings that cost more are left out of the graph."""

_EDGE = "EDGE"

_Facts = frozenset[str]
_Test = list[tuple[bool, _Facts]]


class Options(NamedTuple):
    """A word's readings out of context."""

    readings: tuple[Reading, ...]
    costs: tuple[float, ...]
    kinds: tuple[_Facts, ...]  # all that the table can tell of each


class _Row(NamedTuple):
    left: _Test
    right: _Test
    cost: float
    agreement: Sequence[str]  # with these, the cost is due only where the two words disagree


class Neighbours:
    def __init__(self, paths: Iterable[Path]) -> None:
        self._rows = [
            _Row(_test(left), _test(right), cost_at(place, cost), [f"{f}=" for f in agree.split()])
            for path in paths
            for place, (left, right, cost, agree) in table_rows(path, 4)
        ]
        self._tested = {f for row in self._rows for _, some in row.left + row.right for f in some}
        self._agreeing = tuple({feature for row in self._rows for feature in row.agreement})
        self._edge = (frozenset((_EDGE,)),)
        self._rows_of = lru_cache(cache_sizes.PARTS)(self._fitting_rows)
        self._link = lru_cache(cache_sizes.SCORES)(self._make_link)
        self._links = lru_cache(cache_sizes.SCORES)(self._make_links)
        self._narrowed = lru_cache(cache_sizes.SCORES)(self._narrow)

    def options(self, readings: Sequence[Costed]) -> Options:
        found, costs = zip(*readings, strict=True)
        return Options(found, costs, tuple(map(self._kind, found)))

    def weigh(self, words: Sequence[Options]) -> list[tuple[Costed, ...]]:
        """Each reading costs what the best sequence through it costs more than the best of all."""
        kinds = [self._edge, *(word.kinds for word in words), self._edge]
        links = list(map(self._links, kinds, kinds[1:]))
        forward: list[list[float]] = []
        reached = [0.0]
        for word, (_, by_right) in zip(words, links, strict=False):
            costs = zip(word.costs, by_right, strict=True)
            reached = [cost + min(map(add, reached, column)) for cost, column in costs]
            forward.append(reached)
        totals = []
        ahead = [0.0]
        for at in range(len(words) - 1, -1, -1):
            rest = [min(map(add, row, ahead)) for row in links[at + 1][0]]
            totals.append(list(map(add, forward[at], rest)))
            ahead = list(map(add, words[at].costs, rest))
        return self._ranked(words, totals[::-1])

    def _ranked(
        self, words: Sequence[Options], totals: Sequence[Sequence[float]]
    ) -> list[tuple[Costed, ...]]:
        ranked = []
        left = self._edge[0]
        for word, costs in zip(words, totals, strict=True):
            least = min(costs)
            kept = sorted((c - least, at) for at, c in enumerate(costs) if c - least <= MAX_COST)
            narrowed = [self._narrowed(left, word.readings[at]) for _, at in kept]
            ranked.append(
                tuple((n[0], round(k[0], 2)) for n, k in zip(narrowed, kept, strict=True))
            )
            left = narrowed[0][1]
        return ranked

    def _kind(self, reading: Reading) -> _Facts:
        facts = (reading.pos, f'"{reading.lemma}"', *reading.features)
        return frozenset(f for f in facts if f in self._tested or f.startswith(self._agreeing))

    def _fitting_rows(self, kind: _Facts) -> tuple[frozenset[int], frozenset[int]]:
        """The rows in which it may be the left word, and the right."""
        return (
            frozenset(n for n, row in enumerate(self._rows) if _holds(row.left, kind)),
            frozenset(n for n, row in enumerate(self._rows) if _holds(row.right, kind)),
        )

    def _make_link(self, left: _Facts, right: _Facts) -> tuple[float, Sequence[str]]:
        """The cost of two readings side by side, and the features in which they agree."""
        cost = 0.0
        agreed: Sequence[str] = ()
        for number in sorted(self._rows_of(left)[0] & self._rows_of(right)[1]):
            row = self._rows[number]
            if row.agreement and all(_agree(left, right, feature) for feature in row.agreement):
                agreed = row.agreement
            else:
                cost += row.cost
        return cost, agreed

    def _make_links(
        self, lefts: tuple[_Facts, ...], rights: tuple[_Facts, ...]
    ) -> tuple[list[list[float]], list[tuple[float, ...]]]:
        by_left = [[self._link(left, right)[0] for right in rights] for left in lefts]
        return by_left, list(zip(*by_left, strict=True))

    def _narrow(self, left: _Facts, reading: Reading) -> tuple[Reading, _Facts]:
        """An article tells the case of a noun whose form leaves it open."""
        features = reading.features
        for feature in self._link(left, self._kind(reading))[1]:
            if theirs := _values(left, feature):
                own = _values(features, feature)
                features = features - own | (own & theirs or theirs)
        reading = reading._replace(features=features)
        return reading, self._kind(reading)


def _test(cell: str) -> _Test:
    return [(c[0] != "!", frozenset(c.lstrip("!").split("|"))) for c in cell.split() if c != "."]


def _holds(test: _Test, facts: _Facts) -> bool:
    return all(wanted != some.isdisjoint(facts) for wanted, some in test)


@lru_cache(cache_sizes.SCORES)
def _values(facts: _Facts, feature: str) -> _Facts:
    return frozenset(fact for fact in facts if fact.startswith(feature))


def _agree(left: _Facts, right: _Facts, feature: str) -> bool:
    one, other = _values(left, feature), _values(right, feature)
    return not one or not other or not one.isdisjoint(other)
