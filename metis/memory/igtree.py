"""IGTree: a trie of examples whose levels are the features, most telling first.

It decides as TiMBL's `-a 1 +D` does. Values and classes are numbers from 0 to 2**31 - 1.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Votes = list[tuple[int, int]]
"""Classes and how many examples have each, the node's own class first."""

ARRAYS = ("order", "edges", "starts", "classes", "counts")
_SHIFT = 32
_LOW = (1 << _SHIFT) - 1


class IGTree:
    """Reads the arrays that `grow` makes, which may be memory-mapped.

    Nodes are numbered level by level. A node's edge is its parent and value as one number, so the
    edges are sorted, and a child is found by bisection.
    """

    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self.order: list[int] = arrays["order"].tolist()
        self._edges, self._starts, self._classes, self._counts = (
            arrays[name].data for name in ARRAYS[1:]
        )

    def __len__(self) -> int:
        return len(self._edges)

    def path(self, example: Sequence[int]) -> list[int]:
        """The nodes that match, from the root. A negative value matches nothing."""
        edges, nodes = self._edges, [0]
        for feature in self.order:
            edge = nodes[-1] << _SHIFT | example[feature]
            node = bisect_left(edges, edge, nodes[-1] + 1)
            if node == len(edges) or edges[node] != edge:
                break
            nodes.append(node)
        return nodes

    def votes(self, node: int, most: int | None = None) -> Votes:
        start, end = self._starts[node], self._starts[node + 1]
        end = end if most is None else min(end, start + most)
        return list(zip(self._classes[start:end], self._counts[start:end], strict=True))

    def examples(self, node: int) -> int:
        return sum(self._counts[self._starts[node] : self._starts[node + 1]])

    def classify(self, example: Sequence[int]) -> Votes:
        return self.votes(self.path(example)[-1])


def gain_ratio(values: Numbers, classes: Numbers) -> float:
    """What a feature tells of the class, as a part of the feature's own entropy."""
    split = _entropy(values)
    gain = _entropy(classes) + split - _entropy(values << _SHIFT | classes)
    return max(gain, 0.0) / split if split > 0 else 0.0


class _Level(NamedTuple):
    parents: Numbers  # these two by node
    values: Numbers
    owners: Numbers  # these three by vote, sorted by node, then best first
    classes: Numbers
    counts: Numbers

    def defaults(self) -> Numbers:
        return self.classes[np.flatnonzero(np.diff(self.owners, prepend=-1))]


def grow(
    features: Sequence[Numbers], classes: Numbers, *, leading: int = 0
) -> dict[str, NDArray[Any]]:
    """The arrays of a tree, from one column for each feature.

    The first `leading` features are tested first whatever their gain, and their nodes all stay.
    """
    ratios = {at: gain_ratio(features[at], classes) for at in range(leading, len(features))}
    order = [*range(leading), *sorted(ratios, key=lambda at: -round(ratios[at], 12))]
    # A tie goes to the class that is commonest overall, then to the one met first.
    names, first, labels, totals = np.unique(
        classes, return_index=True, return_inverse=True, return_counts=True
    )
    by_rank = np.lexsort((first, -totals))
    ranks = np.argsort(by_rank)[labels]
    nodes = np.zeros(len(classes), np.int64)
    levels = [_level(np.zeros(1, np.int64), nodes, ranks)]
    for feature in order if len(classes) else ():
        edges, nodes = np.unique(nodes << _SHIFT | features[feature], return_inverse=True)
        levels.append(_level(edges, nodes, ranks))
    arrays = _packed(levels, _needed(levels, leading))
    arrays["classes"] = names[by_rank][arrays["classes"]].astype(np.int32)
    return arrays | {"order": np.array(order, np.int32)}


def _entropy(values: Numbers) -> float:
    shares = np.unique(values, return_counts=True)[1] / max(len(values), 1)
    return float(-(shares * np.log2(shares)).sum())


def _level(edges: Numbers, nodes: Numbers, ranks: Numbers) -> _Level:
    votes, counts = np.unique(nodes << _SHIFT | ranks, return_counts=True)
    owners = votes >> _SHIFT
    best_first = np.argsort(owners << _SHIFT | (_LOW - counts), kind="stable")
    return _Level(
        edges >> _SHIFT, edges & _LOW, owners, votes[best_first] & _LOW, counts[best_first]
    )


def _needed(levels: Sequence[_Level], leading: int) -> list[NDArray[np.bool_]]:
    """A node goes if it has its parent's class, and so have all below it."""
    needed = [np.full(len(own.parents), depth <= leading) for depth, own in enumerate(levels)]
    for depth in range(len(levels) - 1, leading, -1):
        level = levels[depth]
        needed[depth] |= level.defaults() != levels[depth - 1].defaults()[level.parents]
        needed[depth - 1][level.parents[needed[depth]]] = True
    return needed


def _packed(
    levels: Sequence[_Level], needed: Sequence[NDArray[np.bool_]]
) -> dict[str, NDArray[Any]]:
    edges, sizes, classes, counts = [], [np.zeros(1, np.int64)], [], []
    numbers, total = np.zeros(1, np.int64), 0
    for level, kept in zip(levels, needed, strict=True):
        edges.append(numbers[level.parents[kept]] << _SHIFT | level.values[kept])
        sizes.append(np.bincount(level.owners, minlength=len(kept))[kept])
        classes.append(level.classes[kept[level.owners]])
        counts.append(level.counts[kept[level.owners]])
        numbers = total + np.cumsum(kept) - 1
        total += int(kept.sum())
    return {
        "edges": np.concatenate(edges),
        "starts": np.cumsum(np.concatenate(sizes)),
        "classes": np.concatenate(classes),
        "counts": np.concatenate(counts).astype(np.int32),
    }
