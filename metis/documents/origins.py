"""Where a document has a segment, so that a sentence that fails can be found in it."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from metis.documents.flattening import STAND_IN, Flattened, Place
from metis.documents.inline import Span, render

LINE_END = re.compile(r"\r\r?\n|\r|\n")  # converted twice, CR LF becomes CR CR LF


class Origin(NamedTuple):
    number: int  # from 1
    is_paragraph: bool = False  # else the number is that of the segment's first line
    part: str = ""  # of an archive, if it is not the main one
    runs_on: bool = True  # the segment's line ends are the file's

    def within(self, flat: Flattened, position: int) -> "Origin":
        """That of a position in the segment's text."""
        if self.is_paragraph or not self.runs_on:
            return self
        before = sum(map(line_ends_in, _source_before(flat, position)))
        return self._replace(number=self.number + before)

    def in_document(self, name: str) -> str:
        name = f"{name} ({self.part})" if self.part else name
        return f"{name}, paragraph {self.number}" if self.is_paragraph else f"{name}:{self.number}"


def line_ends_in(text: str) -> int:
    return len(LINE_END.findall(text))


def origins_of(pieces: Iterable[str]) -> list[Origin]:
    """Those of the pieces that a text was cut into, and last that of its end."""
    return list(map(Origin, accumulate(map(line_ends_in, pieces), initial=1)))


def _source_before(flat: Flattened, position: int) -> Iterator[str]:
    yield "".join([char for at, char in enumerate(flat.text[:position]) if at not in flat.breaks])
    for at, code in (*flat.wraps, *flat.breaks.items()):
        if code and at < position:
            yield str(code.markup)
    for number in STAND_IN.findall(flat.text, 0, position):
        yield render([flat.atoms[int(number)]])
    yield from _tags_before(flat.places, position)


def _tags_before(places: Iterable[Place], position: int) -> Iterator[str]:
    for place in places:
        if place.start > position:
            return
        if place.inside is None or not isinstance(place.item, Span):
            yield render([place.item])
        else:
            yield str(place.item.opening)
            yield from _tags_before(place.inside, position)
            yield str(place.item.closing) if place.end <= position else ""
