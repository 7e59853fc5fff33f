"""A segment as the plain text that is translated, and where its codes stood in that text."""

import re
from dataclasses import dataclass, field

from metis.documents.inline import Code, Role, Segment, Span, text_in

# An atom's stand-in is a placeholder to the tokenizer. U+FDD0 is reserved for such internal use.
_RESERVED = "\ufdd0"
STAND_IN = re.compile(rf"\{{{_RESERVED}(\d+)\}}")
_BEFORE_NOTE_MARK = re.compile(r"[^\W\d_]{2}[a-zß-ÿά-ώ][.,;:!?)»”\"]{0,2}\Z")
_NOTE_MARK = re.compile(r"[\[(]?\d[\d, –-]{0,12}[\])]?")
_TAIL = 5


@dataclass(eq=False, slots=True)
class Place:
    """A span, or with no width an anchor."""

    item: Span | Code
    start: int
    end: int
    inside: "list[Place] | None" = None  # None for what is kept whole


@dataclass
class Flattened:
    text: str = ""
    places: list[Place] = field(default_factory=list)
    atoms: list[Span | Code] = field(default_factory=list)
    breaks: dict[int, Code | None] = field(default_factory=dict)  # by the place of their "\n"
    wraps: list[tuple[int, Code]] = field(default_factory=list)


def flatten(segment: Segment) -> Flattened:
    writer = _Writer()
    writer.flat.places = writer.add(segment)
    writer.flat.text = "".join(writer.parts)
    return writer.flat


class _Writer:
    def __init__(self) -> None:
        self.flat = Flattened()
        self.parts: list[str] = []
        self._length = 0
        self._tail = ""

    def add(self, segment: Segment) -> list[Place]:
        places: list[Place] = []
        for item in segment:
            start = self._length
            if isinstance(item, str):
                self._write(item.replace(_RESERVED, "\ufffd"))
            elif item.frozen if isinstance(item, Span) else item.role is Role.ATOM:
                self._write(f"{{{_RESERVED}{len(self.flat.atoms)}}}")
                self.flat.atoms.append(item)
            elif isinstance(item, Span):
                places.append(self._span(item))
            elif item.role is Role.ANCHOR:
                places.append(Place(item, start, start))
            elif item.role is Role.BREAK:
                self._break(item)
            else:
                self._wrap(item)
        return places

    def _span(self, span: Span) -> Place:
        text = text_in(span.children)
        if _NOTE_MARK.fullmatch(text) and _BEFORE_NOTE_MARK.search(self._tail):
            return Place(span, self._length, self._length)  # or it would spoil its word
        if self._tail[-2:].isalpha() and self._tail[-1].islower() and text[:2].istitle():
            self._break(None)  # two labels that only a style sheet keeps apart
        start = self._length
        inside = self.add(span.children)
        return Place(span, start, self._length, inside if self._length > start else None)

    def _wrap(self, code: Code) -> None:
        """Two spaces would end the sentence, so a line end takes the place of one before it."""
        if not self._tail.endswith(" "):
            self._write(" ")
        self.flat.wraps.append((self._length - 1, code))

    def _break(self, code: Code | None) -> None:
        self.flat.breaks[self._length] = code
        self._write("\n")

    def _write(self, text: str) -> None:
        if self._tail.endswith(" ") and text.startswith(" "):
            text = text[1:]  # as on both sides of a tag, where two spaces show as one
        self.parts.append(text)
        self._length += len(text)
        self._tail = (self._tail + text[-_TAIL:])[-_TAIL:]
