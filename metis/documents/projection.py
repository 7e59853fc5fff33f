"""Puts a segment's codes back around its translation: each once, and nested as they were."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

from metis.documents.flattening import STAND_IN, Flattened, Place
from metis.documents.inline import Code, Inline, Segment, Span

if TYPE_CHECKING:
    from metis.alignment import Translation

_OWN_WORD, _OTHER_WORD = 2, -1  # a span takes in up to two strangers to reach a word of its own


class _Piece(NamedTuple):
    """A bit of the translation, and the source text that it stands for: none, for a space."""

    item: Inline
    start: int = 0
    end: int = 0
    inserted: bool = False


def project(flat: Flattened, translation: "Translation") -> Segment:
    pieces = _with_wraps(flat, list(_pieces(flat, translation)))
    return _Projection(flat.text, pieces).fill(flat.places, (0, len(flat.text)), 0, len(pieces))


def _pieces(flat: Flattened, translation: "Translation") -> Iterator[_Piece]:
    edges = sorted(set(_edges(flat.places)))
    line_ends = (match.start() for match in re.finditer("\n", flat.text))
    atoms = dict(enumerate(flat.atoms))

    def gap(text: str) -> Iterator[_Piece]:
        for part in text:
            if part != "\n" or (at := next(line_ends)) not in flat.breaks:
                yield _Piece(part)
            elif code := flat.breaks[at]:
                yield _Piece(code, at, at + 1)

    reached = 0
    for word in translation.words:
        yield from gap(translation.text[reached : word.start])
        reached, start, end = word.end, word.source_start, word.source_end
        cuts = edges[bisect_right(edges, start) : bisect_left(edges, end)]
        parts = [(word.text, start, end)]
        if cuts and word.text == word.source:  # a copied word keeps its inner tags: H<sub>2</sub>O
            parts = [(flat.text[a:b], a, b) for a, b in pairwise([start, *cuts, end])]
        for text, start, end in parts:
            for number, part in enumerate(STAND_IN.split(text)):
                if item := atoms.pop(int(part), None) if number % 2 else part:
                    yield _Piece(item, start, end, word.inserted)
    yield from gap(translation.text[reached:])
    yield from map(_Piece, atoms.values())


def _edges(places: Sequence[Place]) -> Iterator[int]:
    pending = list(places)
    while pending:
        place = pending.pop()
        yield from (place.start, place.end)
        pending += place.inside or ()


def _with_wraps(flat: Flattened, pieces: list[_Piece]) -> list[_Piece]:
    """A line end at the segment's edge or beside a break stays there. Any other takes the space
    that is nearest to its share of the way between two breaks."""
    if not flat.wraps:
        return pieces
    reach = [0, *accumulate(len(p.item) if isinstance(p.item, str) else 1 for p in pieces)]
    breaks = [(p.start, at) for at, p in enumerate(pieces) if flat.breaks.get(p.start) is p.item]
    fixed = [(-1, -1), *breaks, (len(flat.text), len(pieces))]
    wraps = dict(flat.wraps)
    for position, at in fixed:
        for step in (1, -1):
            far = step
            while 0 <= at + far < len(pieces) and pieces[at + far].item == " ":
                if position + far in wraps:
                    pieces[at + far] = _Piece(wraps.pop(position + far))
                far += step
    spaces = [
        at
        for at in range(1, len(pieces) - 1)
        if pieces[at].item == " " and pieces[at - 1].end and pieces[at + 1].end
    ]
    places = [reach[at] for at in spaces]
    taken = 0
    for position, code in wraps.items():
        after = bisect_left(fixed, (position, 0))
        (start, first), (end, stop) = fixed[after - 1], fixed[after]
        share = (position - start) / (end - start)
        wanted = reach[first + 1] + share * (reach[stop] - reach[first + 1])
        low, high = max(taken, bisect_right(spaces, first + 1)), bisect_left(spaces, stop - 1)
        if low < high:
            near = min(max(bisect_left(places, wanted), low), high - 1)
            best = min(max(near - 1, low), near, key=lambda at: abs(places[at] - wanted))
            pieces[spaces[best]], taken = _Piece(code), best + 1
    return pieces


class _Projection:
    def __init__(self, source: str, pieces: Sequence[_Piece]) -> None:
        self._source = source
        self._pieces = pieces
        self._by_source = sorted(
            (piece.start, at) for at, piece in enumerate(pieces) if piece.end and not piece.inserted
        )
        self._text_start = len(source) - len(source.lstrip(" "))
        self._text_end = len(source.rstrip(" "))
        self._breaks = {
            p.start: at for at, p in enumerate(pieces) if source[p.start : p.end] == "\n"
        }
        words = [at for at, piece in enumerate(pieces) if piece.end] or [0]
        self._words_start, self._words_end = words[0], words[-1] + 1

    def fill(self, places: Sequence[Place], edges: tuple[int, int], low: int, high: int) -> Segment:
        """The pieces from `low` to `high`, with these sibling places among them.

        An anchor at one of their parent's `edges` in the source stays at that edge.
        """
        ranges = self._ranges([place for place in places if place.inside is not None], low, high)
        taken = {at: stop for start, stop in ranges.values() for at in range(start + 1, stop)}
        earliest = low  # anchors keep their order, since two may be the ends of a range
        for place in places:
            if place not in ranges:
                at = low if place.start == edges[0] else high
                at = at if place.start in edges else self._point(place.start)
                at = min(max(at, earliest), high)
                earliest = taken.get(at, at)
                ranges[place] = (earliest, earliest)
        segment: Segment = []
        for place in sorted(places, key=ranges.__getitem__):
            start, stop = ranges[place]
            self._extend(segment, low, start)
            item, low = place.item, stop
            if isinstance(item, Span) and place.inside is not None:
                inside = self.fill(place.inside, (place.start, place.end), start, stop)
                item = Span(item.opening, inside, item.closing)
            segment.append(item)
        self._extend(segment, low, high)
        return segment

    def _extend(self, segment: Segment, low: int, high: int) -> None:
        words: list[str] = []
        for item, *_ in self._pieces[low:high]:
            if isinstance(item, Code | Span):
                segment += ["".join(words), item] if words else [item]
                words = []
            else:
                words.append(item)
        if words:
            segment.append("".join(words))

    def _ranges(self, spans: Sequence[Place], low: int, high: int) -> dict[Place, tuple[int, int]]:
        """Ranges of pieces, which do not overlap, for those of the spans that can have words."""
        if not spans:
            return {}
        ends = [span.end for span in spans]
        owners: dict[int, Place] = {}
        members: dict[Place, list[int]] = {}
        touched: set[Place] = set()
        for at in range(low, high):
            piece = self._pieces[at]
            overlaps = dict(_overlaps(piece, spans, bisect_right(ends, piece.start)))
            touched.update(overlaps)
            if overlaps:
                owners[at] = owner = max(overlaps, key=overlaps.__getitem__)
                members.setdefault(owner, []).append(at)
        ranges = {span: self._best_run(span, own, owners) for span, own in members.items()}
        used = {at for start, stop in ranges.values() for at in range(start, stop)}
        for span in spans:
            # A link whose only word was dropped takes a neighbour, or nobody could follow it.
            if span not in touched and self._source[span.start : span.end].strip():
                point = self._point(span.start)
                for at in (point, point + 1, point - 1, point - 2):
                    if low <= at < high and at not in used and _is_word(self._pieces[at]):
                        ranges[span] = (at, at + 1)
                        used.add(at)
                        break
        return ranges

    def _best_run(
        self, span: Place, members: Sequence[int], owners: dict[int, Place]
    ) -> tuple[int, int]:
        """The run with most of the span's words and fewest others, and none of a sibling's."""
        best, start, score = (0, 0, 0), members[0], 0
        for at in range(members[0], members[-1] + 1):
            piece = self._pieces[at]
            if owners.get(at) is span:
                start, score = (start, score) if score > 0 else (at, 0)
                score += _OWN_WORD
                best = max(best, (score, start, at + 1))
            elif at in owners:
                score = 0
            elif piece.end and not piece.inserted:
                score += _OTHER_WORD
        return best[1:]

    def _point(self, position: int) -> int:
        """Between pieces: after the word that the position follows closely, else before one."""
        if position in self._breaks:
            return self._breaks[position]
        if position - 1 in self._breaks:
            return self._breaks[position - 1] + 1
        if position <= self._text_start or not self._by_source:
            return self._words_start
        if position >= self._text_end:
            return self._words_end
        following = bisect_left(self._by_source, (position, 0))
        if following:
            start, last = self._by_source[following - 1]
            if self._pieces[last].end > position:
                return self._by_source[bisect_left(self._by_source, (start, 0))][1]
            if following == len(self._by_source) or not self._source[position - 1].isspace():
                return last + 1
        return self._by_source[following][1]


def _overlaps(piece: _Piece, spans: Sequence[Place], first: int) -> Iterator[tuple[Place, int]]:
    """An inserted word belongs only to a span that holds all the words that called for it."""
    for number in range(first, len(spans)):
        span = spans[number]
        overlap = min(span.end, piece.end) - max(span.start, piece.start)
        if overlap <= 0:
            return
        if not piece.inserted or overlap == piece.end - piece.start:
            yield span, overlap


def _is_word(piece: _Piece) -> bool:
    return isinstance(piece.item, str) and piece.item[:1].isalnum()
