"""Draws explained sentences as SVG: the source along a line, and the graph's arcs below it."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import Any

from metis.graph.lattice import Arc, arcs_of

MOST_SENTENCES = 10
MOST_WORDS = 80
_MOST_OPTIONS = 4
_MOST_BAGS, _MOST_RULES = 3, 5  # over one word, unless they are on the best path

_WIDTH, _MARGIN = 1280, 28
_LETTER, _LINE, _PAD, _INSET, _GAP = 7.25, 16, 7, 9, 9  # the font is monospaced
_NARROWEST, _WIDEST = 78, 190
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_STYLE = """
text{font:12px "DejaVu Sans Mono",Menlo,Consolas,monospace;fill:#4b5563}
.heading,.source,.note{font-family:system-ui,sans-serif}
.heading{font-size:16px;fill:#111827} .result{fill:#0b57a4;font-weight:600}
.source{font-size:14px;font-weight:600;fill:#111827;text-anchor:middle}
.name,.more{font-size:10px;fill:#6b7280} .arc text{text-anchor:middle}
rect{fill:#fff;stroke:#c3c9d2} .rule rect{fill:#f6f4ee} .page{stroke:none}
path{fill:none;stroke:#d5d9e0} circle{fill:#374151}
.best rect{fill:#e1eefc;stroke:#0b57a4;stroke-width:1.6} path.best{stroke:#0b57a4;stroke-width:2}
.best .first{fill:#0b3d75;font-weight:700}
"""
_LEGEND = (
    "Dots stand between source words; a translation is a chain of boxes from the first dot to the "
    "last. Blue: the best path. Square boxes are bags of options.",
    "Round boxes are rules, which write their parts (divided by ·) in order, each from the boxes "
    "above. ∅: no word. Hover over a box for its full text.",
)


def draw_graphs(sentences: Sequence[dict[str, Any]]) -> str:
    """From `Translator.explain`. The picture says what it leaves out."""
    page = _Page()
    for sentence in sentences[:MOST_SENTENCES]:
        page.add_sentence(sentence)
    if len(sentences) > MOST_SENTENCES:
        page.add_line(f"Not drawn: {len(sentences) - MOST_SENTENCES} more sentences.", "note")
    for line in _LEGEND:
        page.add_line(line, "note")
    height = round(page.y + _MARGIN)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}"><style>{_STYLE}</style>\n'
        '<rect class="page" width="100%" height="100%"/>\n' + "\n".join(page.parts) + "\n</svg>\n"
    )


class _Page:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.y: float = _MARGIN / 2

    def add_line(self, text: str, style: str) -> None:
        is_note = style == "note"
        for line in [text] if is_note else textwrap.wrap(text, 125, max_lines=5, placeholder=" …"):
            self.y += 18 if is_note else 23
            self.parts.append(_text(_MARGIN, self.y, line, style))

    def add_sentence(self, sentence: dict[str, Any]) -> None:
        self.add_line(sentence["source"], "heading")
        self.add_line(sentence["translation"], "heading result")
        words = _word_labels(sentence["analysis"])
        every = arcs_of(sentence["graph"], sentence["best_steps"])
        arcs = _thinned(every, min(len(words), MOST_WORDS))
        widths = [
            _column_width(word, [arc for arc in arcs if (arc.start, arc.end) == (at, at + 1)])
            for at, word in enumerate(words[:MOST_WORDS])
        ]
        for start, end in _rows(widths, arcs):
            places = accumulate(widths[start:end], initial=_MARGIN)
            self._add_row(dict(enumerate(places, start)), words, arcs)
        if len(arcs) < len(every):
            beyond = f", and all after word {MOST_WORDS}" * (len(words) > MOST_WORDS)
            self.add_line(
                f"Drawn: {len(arcs)} of {len(every)} boxes. Left out are some off the best path"
                f"{beyond}; --json has them all.",
                "note",
            )
        self.y += 16

    def _add_row(self, xs: dict[int, float], words: Sequence[str], arcs: Sequence[Arc]) -> None:
        start, end = min(xs), max(xs)
        line = self.y + 44
        floors = dict.fromkeys(range(start, end), line + 16)
        wires: list[tuple[bool, str]] = []
        boxes = []
        inside = [arc for arc in arcs if arc.start < end and arc.end > start]
        inside.sort(key=lambda arc: (bool(arc.rule), arc.end - arc.start, not arc.on_path))
        for arc in inside:
            first, last = max(arc.start, start), min(arc.end, end)
            top = max(floors[at] for at in range(first, last))
            left, right = xs[first] + _INSET, xs[last] - _INSET
            box, height = _box(arc, left, top, right - left)
            boxes.append(box)
            floors |= dict.fromkeys(range(first, last), top + height + _GAP)
            middle = top + _PAD + _LINE / 2
            is_used = arc.on_path and not any(_holds(other, arc) for other in arcs)
            for at, side, outward in ((arc.start, left, -1), (arc.end, right, 1)):
                if at in xs:
                    course = f"M{xs[at]} {line}V{middle - _INSET}Q{xs[at]} {middle} {side} {middle}"
                    dashes = ""
                else:  # the arc goes on in another row
                    course, dashes = f"M{side} {middle}h{26 * outward}", ' stroke-dasharray="3"'
                wires.append((is_used, f'<path class="{"best" * is_used}" d="{course}"{dashes}/>'))
        self.parts += [wire for _, wire in sorted(wires)] + boxes
        self.parts += [f'<circle cx="{x}" cy="{line}" r="4"/>' for x in xs.values()]
        for at in range(start, end):
            word = _clipped(words[at], (xs[at + 1] - xs[at] - 14) / 1.2)
            self.parts.append(_text((xs[at] + xs[at + 1]) / 2, line + 4, word, "source"))
        self.y = max(floors.values())


def _word_labels(analysis: Sequence[dict[str, Any]]) -> list[str]:
    """The words of one token, such as a contraction's, are told apart by their lemmas."""
    tokens = [word["token"] for word in analysis]
    return [
        word["readings"][0]["lemma"]
        if token in tokens[at + 1 : at + 2] + tokens[:at][-1:]
        else token
        for at, (word, token) in enumerate(zip(analysis, tokens, strict=True))
    ]


def _thinned(arcs: Sequence[Arc], length: int) -> list[Arc]:
    """Of rules off the path, each gets a box before any gets a second."""
    seen: dict[tuple[object, ...], int] = {}
    ranks = []
    for arc in arcs:
        key = (arc.rule, arc.start, arc.end)
        ranks.append(seen.setdefault(key, 0))
        seen[key] += 1
    room = {False: [_MOST_BAGS] * length, True: [_MOST_RULES] * length}
    kept = []
    ranked = sorted(zip(ranks, arcs, strict=True), key=lambda row: (not row[1].on_path, row[0]))
    for _, arc in ranked:
        free = room[bool(arc.rule)]
        over = free[arc.start : arc.end]
        if over and (arc.on_path or (arc.end <= length and min(over) > 0)):
            free[arc.start : arc.end] = [places - 1 for places in over]
            kept.append(arc)
    return kept


def _column_width(word: str, arcs: Sequence[Arc]) -> int:
    texts = [line for arc in arcs for line in _shown(arc)]
    letters = max([1.25 * len(word) - 1, *map(len, texts)])
    return round(min(max(letters * _LETTER + 2 * (_PAD + _INSET) + 1, _NARROWEST), _WIDEST))


def _rows(widths: Sequence[int], arcs: Sequence[Arc]) -> Iterator[tuple[int, int]]:
    """A row ends, in its last third, where it cuts the fewest arcs."""

    def cut(at: int) -> int:
        return sum(1 + 3 * arc.on_path for arc in arcs if arc.start < at < arc.end)

    start = 0
    while start < len(widths):
        end = start + sum(x <= _WIDTH - 2 * _MARGIN for x in accumulate(widths[start:]))
        if end < len(widths):
            end = min(range(end, end - (end - start) // 3 - 1, -1), key=cut)
        yield start, end
        start = end


def _shown(arc: Arc) -> list[str]:
    if arc.rule:
        return [" · ".join(arc.lines) or "∅"]
    return [line or "∅" for line in arc.lines[:_MOST_OPTIONS]]


def _box(arc: Arc, left: float, top: float, width: float) -> tuple[str, float]:
    room = width - 2 * _PAD
    lines = [
        (_clipped(line, room), "" if rank else "first") for rank, line in enumerate(_shown(arc))
    ]
    if arc.rule:
        room *= 1.2  # in smaller letters
        name = arc.rule if len(arc.rule) * _LETTER < room else arc.rule.partition(" (")[0]
        lines.append((_clipped(name, room), "name"))
    elif len(arc.lines) > _MOST_OPTIONS:
        lines.append((f"+{len(arc.lines) - _MOST_OPTIONS}", "more"))
    height = len(lines) * _LINE + 2 * _PAD - 3
    whole = f"{arc.rule}: {_shown(arc)[0]}" if arc.rule else ", ".join(x or "∅" for x in arc.lines)
    texts = (
        _text(left + width / 2, top + _PAD + 11 + rank * _LINE, line, style)
        for rank, (line, style) in enumerate(lines)
    )
    style = ("rule" if arc.rule else "bag") + " best" * arc.on_path
    return (
        f'<g class="arc {style}"><title>{_safe(whole)}</title>'
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" '
        f'rx="{14 if arc.rule else 2}"/>{"".join(texts)}</g>'
    ), height


def _holds(outer: Arc, inner: Arc) -> bool:
    """Whether the best path reaches `inner` only as a part of `outer`."""
    if not (outer.rule and outer.on_path and outer.start <= inner.start < inner.end <= outer.end):
        return False
    return not inner.rule or outer.end - outer.start > inner.end - inner.start


def _clipped(text: str, room: float) -> str:
    letters = int(room / _LETTER)
    return text if len(text) <= letters else text[: letters - 1] + "…"


def _text(x: float, y: float, text: str, style: str) -> str:
    return f'<text class="{style}" x="{x:g}" y="{y:g}">{_safe(text)}</text>'


def _safe(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))
