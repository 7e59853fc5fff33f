"""A chart that stands alone as an SVG file."""

from collections.abc import Mapping
from html import escape

COLOURS = ("#2563a8", "#d98324")
WIDTH, LEFT, LONGEST, BAR, GAP, TOP = 640, 200, 380, 15, 9, 54


def bar_chart(title: str, groups: Mapping[str, Mapping[str, float]], style: str) -> str:
    """Bars from zero, by group and then by system. `style` is the format of their values."""
    systems = list(dict.fromkeys(system for bars in groups.values() for system in bars))
    colours = dict(zip(systems, COLOURS, strict=False))
    scale = LONGEST / (max(value for bars in groups.values() for value in bars.values()) or 1)
    parts = [f'<text x="12" y="20" font-weight="bold">{escape(title)}</text>']

    def bar(x: float, y: float, length: float, system: str, label: str) -> None:
        parts.append(
            f'<rect x="{x}" y="{y}" width="{length:.1f}" height="{BAR - 2}" '
            f'fill="{colours[system]}"/>'
            f'<text x="{x + length + 5:.1f}" y="{y + 11}">{escape(label)}</text>'
        )

    for at, system in enumerate(systems):
        bar(LEFT + 90 * at, 30, BAR - 2, system, system)
    y = TOP
    for group, bars in groups.items():
        middle = y + BAR * len(bars) / 2 + 3
        parts.append(f'<text x="{LEFT - 8}" y="{middle}" text-anchor="end">{escape(group)}</text>')
        for system, value in bars.items():
            bar(LEFT, y, scale * value, system, format(value, style))
            y += BAR
        y += GAP
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" '
            f'viewBox="0 0 {WIDTH} {y}" font-family="sans-serif" font-size="12" fill="#222">',
            f"<title>{escape(title)}</title>",
            '<rect width="100%" height="100%" fill="#fff"/>',
            *parts,
            "</svg>\n",
        ]
    )
