"""Scores of several systems on one test set, by category and with a paired bootstrap."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metis.base.errors import MetisError, suggestion
from metis.base.workers import ordered_map
from metis.evaluation.metrics import METRICS, Metric
from metis.evaluation.testset import References

RESAMPLES = 1000
SEED = 12345  # sacreBLEU's, so that both draw the same samples
_SEGMENTS_A_TASK = 50

Scores = dict[str, dict[str, float]]
"""By system, then by metric."""
_Statistics = dict[str, dict[str, NDArray[np.float64]]]
"""By system, then by metric: a row for each segment."""


@dataclass(frozen=True)
class Category:
    segments: int
    systems: Scores


@dataclass(frozen=True)
class Comparison:
    systems: Scores
    segments: int
    confidence: Scores
    """Half the width of each score's 95% interval."""
    p_values: Scores
    """Of each later system's difference from the first."""
    categories: dict[str, Category]
    signatures: dict[str, str]


def compare(
    outputs: Mapping[str, Sequence[str]],
    references: References,
    *,
    metric_names: Iterable[str] = tuple(METRICS),
    categories: Sequence[str] = (),
    jobs: int | None = None,
) -> Comparison:
    """Scores each system's output. `categories`, if given, has a label for each segment."""
    _check_alignment(outputs, references, categories)
    metrics = {name: _prepare(name, references) for name in metric_names}
    statistics = _segment_statistics(outputs, references, metrics, jobs)
    scores = _scores(statistics, metrics, range(len(references)))
    samples = _resampled_scores(statistics, metrics, len(references))
    first, *others = outputs
    members = defaultdict(list)
    for index, label in enumerate(categories):
        members[label].append(index)
    return Comparison(
        systems=scores,
        segments=len(references),
        confidence={
            system: {name: _half_interval(samples[system][name]) for name in metrics}
            for system in outputs
        },
        p_values={
            system: {
                name: _p_value(
                    scores[system][name] - scores[first][name],
                    samples[system][name] - samples[first][name],
                )
                for name in metrics
            }
            for system in others
        },
        categories={
            label: Category(len(rows), _scores(statistics, metrics, rows))
            for label, rows in members.items()
        },
        signatures={name: metric.signature for name, metric in metrics.items()}
        | {"bootstrap": f"bs:{RESAMPLES}|seed:{SEED}"},
    )


def _check_alignment(
    outputs: Mapping[str, Sequence[str]], references: References, categories: Sequence[str]
) -> None:
    if not outputs or not references or not all(references):
        raise MetisError("scoring needs a system, a segment, and a reference for each segment")
    columns = [*outputs.items(), *([("the categories", categories)] if categories else [])]
    for name, lines in columns:
        if len(lines) != len(references):
            raise MetisError(f"{name}: {len(lines)} segments, for {len(references)} references")


def _prepare(name: str, references: References) -> Metric:
    if name not in METRICS:
        raise MetisError(f'unknown metric "{name}"{suggestion(name, METRICS)}')
    return METRICS[name].prepare(references)


def _segment_statistics(
    outputs: Mapping[str, Sequence[str]],
    references: References,
    metrics: Mapping[str, Metric],
    jobs: int | None,
) -> _Statistics:
    columns = [(system, name) for system in outputs for name in metrics]

    def measure(start: int) -> list[list[list[float]]]:
        rows = range(start, min(start + _SEGMENTS_A_TASK, len(references)))
        return [
            [metrics[name].statistics(outputs[system][row], references[row]) for row in rows]
            for system, name in columns
        ]

    parts = list(ordered_map(measure, range(0, len(references), _SEGMENTS_A_TASK), jobs=jobs))
    statistics: _Statistics = {system: {} for system in outputs}
    for index, (system, name) in enumerate(columns):
        statistics[system][name] = np.concatenate([part[index] for part in parts], dtype=float)
    return statistics


def _scores(
    statistics: _Statistics, metrics: Mapping[str, Metric], rows: Sequence[int] | NDArray[np.int64]
) -> Scores:
    return {
        system: {
            name: metrics[name].score(table.take(rows, axis=0).sum(axis=0).tolist())
            for name, table in tables.items()
        }
        for system, tables in statistics.items()
    }


def _resampled_scores(
    statistics: _Statistics, metrics: Mapping[str, Metric], segments: int
) -> _Statistics:
    """Every system is scored on the same samples, which is what pairs the test."""
    random = np.random.default_rng(SEED)
    samples = [
        _scores(statistics, metrics, random.choice(segments, segments)) for _ in range(RESAMPLES)
    ]
    return {
        system: {name: np.array([sample[system][name] for sample in samples]) for name in metrics}
        for system in statistics
    }


def _half_interval(samples: NDArray[np.float64]) -> float:
    ordered = np.sort(samples)
    tail = len(ordered) // 40
    return float(ordered[-1 - tail] - ordered[tail]) / 2


def _p_value(difference: float, sampled_differences: NDArray[np.float64]) -> float:
    """sacreBLEU's test, except that ties count: a system does not differ from its own copy."""
    sizes = np.abs(sampled_differences)
    if not difference or np.ptp(sizes) == 0:  # resampling one segment shows nothing
        return 1.0
    as_large = int(np.count_nonzero(sizes - sizes.mean() >= abs(difference)))
    return (as_large + 1) / (len(sizes) + 1)
