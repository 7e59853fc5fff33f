"""Phrases alone: a graph with no dictionary and no rules, in which neighbours may change places."""

from collections.abc import Callable, Iterable

from metis._native import Bag, Graph
from metis.graph.bags import Features

Edge = tuple[int, int, Bag, Features]
"""Start, end, and the translations of those words."""

_MOST_SWAPPED_WORDS = 7


def phrase_lattice(
    length: int, edges: Iterable[Edge], copy: Callable[[int], Edge], swap: Features | None
) -> Graph:
    """`copy` serves a word that has no translation of its own."""
    graph = Graph()
    ending: list[list[tuple[int, int]]] = [[] for _ in range(length + 1)]
    edges = list(edges)
    translated = {start for start, end, *_ in edges if end == start + 1}
    for start, end, bag, features in edges + [
        copy(at) for at in range(length) if at not in translated
    ]:
        ending[end].append((start, graph.add_leaf(bag, start, end, True, features)))
    reached = [-1]
    for end in range(1, length + 1):
        ways = list(ending[end])
        for middle, second in ending[end] if swap else ():
            ways += [
                (start, graph.add_and([second, first], swap or ()))
                for start, first in ending[middle]
                if end - start <= _MOST_SWAPPED_WORDS
            ]
        nodes = [graph.add_and([reached[start], node]) if start else node for start, node in ways]
        reached.append(graph.add_or(nodes))
    graph.root = reached[-1]
    return graph
