"""A comparison as a plain table or as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from metis.evaluation.comparison import Comparison
from metis.evaluation.metrics import METRICS

_SIGNIFICANCE = 0.05


def as_json(comparison: Comparison) -> str:
    return json.dumps(asdict(comparison), indent=2, ensure_ascii=False)


def as_table(comparison: Comparison) -> str:
    first = next(iter(comparison.systems))
    headings = [METRICS[name].heading for name in comparison.systems[first]]
    sections = [_aligned([["System", *headings], *_system_rows(comparison)], labels=1)]
    if comparison.p_values:
        sections[0] += f"\n* differs from {first} at p < {_SIGNIFICANCE} (paired bootstrap)"
    if comparison.categories:
        rows = [["Category", "System", "Segments", *headings], *_category_rows(comparison)]
        sections.append(_aligned(rows, labels=2))
    signatures = [["segments", str(comparison.segments)], *comparison.signatures.items()]
    return "\n\n".join([*sections, _aligned(signatures, labels=2)])


def _system_rows(comparison: Comparison) -> Iterator[list[str]]:
    for system, scores in comparison.systems.items():
        margins = comparison.confidence[system]
        yield [system, *(f"{score:.2f} ±{margins[name]:.2f}" for name, score in scores.items())]
        if p_values := comparison.p_values.get(system):
            yield ["", *(f"{'*' * (p < _SIGNIFICANCE)}p={p:.3f}" for p in p_values.values())]


def _category_rows(comparison: Comparison) -> Iterator[list[str]]:
    for label, category in comparison.categories.items():
        for system, scores in category.systems.items():
            yield [label, system, str(category.segments), *(f"{s:.2f}" for s in scores.values())]


def _aligned(rows: Sequence[Sequence[str]], *, labels: int) -> str:
    """The first `labels` columns go to the left, and the numbers after them to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(widths[column]) if column < labels else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        ).rstrip()
        for row in rows
    )
