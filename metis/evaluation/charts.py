"""Small charts as inline SVG. The page's style sheet colours series by `s0`, `s1` and so on."""

from collections.abc import Mapping, Sequence
from html import escape
from math import ceil, floor, log10
from typing import NamedTuple

COLOURS = 6
_LONGEST_LABEL = 22


class Bar(NamedTuple):
    label: str
    value: float
    series: int = 0
    margin: float = 0.0


def bar_chart(title: str, bars: Sequence[Bar], *, top: float = 0, unit: str = "") -> str:
    """Horizontal bars from zero, with their values, and whiskers for their margins."""
    top = top or max(bar.value + bar.margin for bar in bars) or 1
    left = 14 + 6.8 * min(max(len(bar.label) for bar in bars), _LONGEST_LABEL)
    scale = (290 - left) / top
    parts = []
    for row, (label, value, series, margin) in enumerate(bars):
        y = 4 + 28 * row
        low, high = (left + scale * max(value + side * margin, 0) for side in (-1, 1))
        short = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
        parts.append(
            f'<text x="{left - 8:.1f}" y="{y + 14}" text-anchor="end">{escape(short)}</text>'
            f'<rect class="s{series % COLOURS}" x="{left:.1f}" y="{y}" rx="2" '
            f'width="{scale * value:.1f}" height="19"/>'
            f'<text class="value" x="{high + 6:.1f}" y="{y + 14}">'
            f"{value:.{1 if unit else 2}f}{unit}</text>"
        )
        if margin:
            course = f"M{low:.1f} {y + 5}v9m0 -4.5H{high:.1f}m0 -4.5v9"
            parts.append(f'<path class="whisker" d="{course}"/>')
    return _figure(title, parts, 340, 28 * len(bars) + 4)


def column_chart(
    title: str, groups: Sequence[str], series: Mapping[str, Sequence[float]], axis: str
) -> str:
    """A column for each series in each group."""
    left, right, bottom, height = 38, 535, 180, 168
    step = _round_step(max(max(values) for values in series.values()) / 4)
    top = step * max(ceil(max(max(values) for values in series.values()) / step), 1)
    parts = []
    for tick in range(round(top / step) + 1):
        y = bottom - height * tick * step / top
        parts.append(
            f'<path class="grid" d="M{left} {y:.1f}H{right}"/>'
            f'<text x="{left - 6}" y="{y + 4:.1f}" text-anchor="end">{tick * step:g}</text>'
        )
    pitch = (right - left) / len(groups)
    width = min(0.76 * pitch / len(series), 40)
    for at, group in enumerate(groups):
        middle = left + pitch * (at + 0.5)
        parts.append(f'<text x="{middle:.1f}" y="197" text-anchor="middle">{escape(group)}</text>')
        for number, (name, values) in enumerate(series.items()):
            x, tall = middle + width * (number - len(series) / 2), height * values[at] / top
            parts.append(
                f'<rect class="s{number % COLOURS}" x="{x:.1f}" y="{bottom - tall:.1f}" '
                f'width="{width * 0.94:.1f}" height="{tall:.1f}">'
                f"<title>{escape(name)}: {values[at]:.4g}</title></rect>"
            )
    parts.append(
        f'<text x="{(left + right) / 2}" y="216" text-anchor="middle">{escape(axis)}</text>'
    )
    return _figure(title, parts, 540, 222)


def _round_step(least: float) -> float:
    power = 10.0 ** floor(log10(max(least, 1)))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _figure(title: str, parts: Sequence[str], width: int, height: int) -> str:
    return (
        f'<figure><figcaption>{escape(title)}</figcaption><svg viewBox="0 0 {width} {height}" '
        f'role="img" aria-label="{escape(title)}">{"".join(parts)}</svg></figure>'
    )
