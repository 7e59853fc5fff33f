"""The two forms of `neighbours.tsv`, which says what it costs for readings to stand together."""

from collections.abc import Iterable
from pathlib import Path

from metis._native import NeighbourTable
from metis.analysis.morphology import cost_at, table_rows
from metis.analysis.readings import Reading, Word
from metis.analysis.suffixes import parse_cost

MAX_COST = 1.3
"""Readings that cost more are left out of the graph."""

_Tests = list[tuple[bool, list[str], list[str]]]


def read_agreeing_neighbours(paths: Iterable[Path]) -> NeighbourTable:
    """For the `paradigms` tagger. A row with features costs only where the words disagree."""
    numbers: dict[str, int] = {}
    rows = [
        (
            _tests(left),
            _tests(right),
            cost_at(place, cost),
            [numbers.setdefault(f"{name}=", len(numbers)) for name in features.split()],
        )
        for path in paths
        for place, (left, right, cost, features) in table_rows(path, 4)
    ]
    return NeighbourTable(rows, list(numbers), Reading("", "", "EDGE"), Word)


def read_plain_neighbours(paths: Iterable[Path]) -> NeighbourTable:
    """For the `suffixes` tagger. A word must have each fact or lemma of its cell."""
    rows = [
        (_all_of(left), _all_of(right), parse_cost(cost, place), ())
        for path in paths
        for place, (left, right, cost) in table_rows(path, 3)
    ]
    return NeighbourTable(rows, [], Reading("", "", "PUNCT"), Word)


def _tests(cell: str) -> _Tests:
    tests = [(c[0] != "!", c.lstrip("!").split("|")) for c in cell.split() if c != "."]
    return [
        (is_wanted, facts, [fact[1:-1] for fact in facts if fact[:1] == fact[-1:] == '"'])
        for is_wanted, facts in tests
    ]


def _all_of(cell: str) -> _Tests:
    return [(True, [fact], [fact]) for fact in cell.split()]
