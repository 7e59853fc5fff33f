"""The n-best lists of all rounds, merged and kept as sparse matrices."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from metis.base.errors import MetisError
from metis.base.workers import ordered_map
from metis.evaluation.list_statistics import Counts
from metis.evaluation.objectives import Objective, Vector
from metis.evaluation.testset import References

_SEGMENTS_A_TASK = 100
_DECIMALS = 4  # feature values that agree this far differ only by rounding


class Candidate(Protocol):
    @property
    def text(self) -> str: ...

    @property
    def features(self) -> Mapping[str, float]: ...


class CandidatePool:
    """A row for each distinct candidate, in the order of the segments.

    Rows hold differences from the first candidate seen for the segment. That changes no ranking,
    and most differences are zero.
    """

    def __init__(self, names: Sequence[str], references: References, objective: Objective) -> None:
        self.objective = objective
        self._columns = {name: column for column, name in enumerate(names)}
        self._references = references
        self._seen = [np.zeros(0, np.int64) for _ in references]
        self._first_features: dict[int, Vector] = {}
        width = objective.statistics([""], [""]).shape[1]
        self._first_statistics = np.zeros((len(references), width), np.int64)
        self._owners = np.zeros(0, np.int64)
        self.features = sparse.csr_array((0, len(names)))
        self.statistics = sparse.csr_array((0, width))

    def __len__(self) -> int:
        return len(self._owners)

    @property
    def sizes(self) -> Counts:
        """The number of rows of each segment."""
        return np.bincount(self._owners, minlength=len(self._references))

    @property
    def first_totals(self) -> Vector:
        """The statistics that the rows are differences from, summed over the segments."""
        return np.asarray(self._first_statistics.sum(axis=0), np.float64)

    def add(self, lists: Iterable[Sequence[Candidate]], *, jobs: int | None) -> float:
        """Merges a list for each segment, best first, and returns the score of the best ones."""
        texts = []  # for each segment the best, then the new ones
        features = []
        for segment, candidates in zip(range(len(self._references)), lists, strict=True):
            candidates = candidates or [_NoTranslation()]
            table = self._feature_table(candidates)
            first = self._first_features.setdefault(segment, table[0].copy())
            table = (table - first).round(_DECIMALS)
            new = self._unseen(segment, candidates, table)
            texts.append([candidates[row].text for row in (0, *new)])
            features.append(sparse.csr_array(table[new]))

        tables = self._measure(texts, jobs)
        best = np.array([table[0] for table in tables], np.int64)
        if not len(self):
            self._first_statistics = best
        statistics = np.concatenate(
            [
                table[1:] - first
                for table, first in zip(tables, self._first_statistics, strict=True)
            ],
            dtype=np.int32,
        )
        new_owners = np.repeat(np.arange(len(texts)), [len(table) - 1 for table in tables])
        owners = np.concatenate([self._owners, new_owners])
        order = np.argsort(owners, kind="stable")
        self._owners = owners[order]
        self.features = _stacked([self.features, *features], order)
        self.statistics = _stacked([self.statistics, sparse.csr_array(statistics)], order)
        return self.objective.exact(best.sum(axis=0).astype(np.float64))

    def _feature_table(self, candidates: Sequence[Candidate]) -> Vector:
        features = [candidate.features for candidate in candidates]
        rows = np.repeat(np.arange(len(features)), [len(values) for values in features])
        try:
            columns = np.fromiter(map(self._columns.__getitem__, chain(*features)), np.int64)
        except KeyError as error:
            raise MetisError(f"the feature {error} has no starting weight") from error
        table = np.zeros((len(features), len(self._columns)))
        table[rows, columns] = np.fromiter(chain(*(row.values() for row in features)), np.float64)
        if not np.isfinite(table).all():
            raise MetisError(f'a feature of "{candidates[0].text}" is not a finite number')
        return table

    def _unseen(self, segment: int, candidates: Sequence[Candidate], table: Vector) -> list[int]:
        """The rows of the candidates met for the first time. Only hashes are remembered."""
        seen = set(self._seen[segment].tolist())
        new = []
        for row, values in enumerate(table + 0.0):  # turns -0.0, whose bytes differ, into 0.0
            key = hash((candidates[row].text, values.tobytes()))
            if key not in seen:
                seen.add(key)
                new.append(row)
        self._seen[segment] = np.fromiter(seen, np.int64)
        return new

    def _measure(self, texts: Sequence[Sequence[str]], jobs: int | None) -> list[NDArray[np.int32]]:
        def measure(start: int) -> list[NDArray[np.int32]]:
            return [
                self.objective.statistics(texts[index], self._references[index]).astype(np.int32)
                for index in range(start, min(start + _SEGMENTS_A_TASK, len(texts)))
            ]

        starts = range(0, len(texts), _SEGMENTS_A_TASK)
        return list(chain.from_iterable(ordered_map(measure, starts, jobs=jobs)))


class _NoTranslation:
    text = ""

    @property
    def features(self) -> Mapping[str, float]:
        return {}


def _stacked(blocks: Sequence[sparse.csr_array], order: Counts) -> sparse.csr_array:
    return sparse.csr_array(sparse.vstack(blocks, format="csr", dtype=np.float64))[order]
