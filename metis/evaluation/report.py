"""A comparison as a plain table or as JSON."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

from metis.evaluation.comparison import Comparison
from metis.evaluation.engine_shares import EngineShare, share_lines
from metis.evaluation.limits import Limits
from metis.evaluation.metrics import METRICS

_SIGNIFICANCE = 0.05
_EXAMPLES = 5


def as_json(
    comparison: Comparison,
    limits: Limits | None = None,
    engines: Mapping[str, EngineShare] | None = None,
) -> str:
    report = asdict(comparison) | ({"limits": asdict(limits)} if limits else {})
    if engines:
        report["engines"] = {name: share._asdict() for name, share in engines.items()}
    return json.dumps(report, indent=2, ensure_ascii=False)


def as_table(
    comparison: Comparison,
    limits: Limits | None = None,
    engines: Mapping[str, EngineShare] | None = None,
) -> str:
    first = next(iter(comparison.systems))
    headings = [METRICS[name].heading for name in comparison.systems[first]]
    sections = [_aligned([["System", *headings], *_system_rows(comparison)], labels=1)]
    if comparison.p_values:
        sections[0] += f"\n* differs from {first} at p < {_SIGNIFICANCE} (paired bootstrap)"
    if comparison.categories:
        rows = [["Category", "System", "Segments", *headings], *_category_rows(comparison)]
        sections.append(_aligned(rows, labels=2))
    if engines:
        sections.append("\n".join(share_lines(engines)))
    if limits:
        heading = f"What limits {first}, on {limits.segments:,} of {comparison.segments:,} segments"
        sections.append(f"{heading}\n{_aligned(_limit_rows(limits), labels=3)}")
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


def _limit_rows(limits: Limits) -> list[list[str]]:
    unknown, missing = (
        " ".join(word for word, _ in counts[:_EXAMPLES])
        for counts in (limits.commonest_unknown, limits.commonest_missing)
    )
    unknown = f"{limits.unknown_words:,} of {limits.source_words:,}" + (unknown and f": {unknown}")
    missing = missing and f"missing: {missing}"
    first = f"first choices: {limits.bleu:.2f}"
    return [
        ["unknown source words", f"{limits.unknown_share:4.1f}%", unknown],
        ["reference words in the graph", f"{limits.reference_in_graph:4.1f}%", missing],
        ["reference words in the output", f"{limits.reference_in_output:4.1f}%", ""],
        [f"oracle BLEU of {limits.nbest}-best", f"{limits.oracle_bleu:.2f}", first],
    ]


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
