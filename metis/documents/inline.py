"""Text with inline codes: what every format is read into, and written from."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from metis.base.xmlfiles import MAX_DEPTH


class Role(Enum):
    ATOM = auto()  # stands in the sentence as a name would: code, an image, a field
    ANCHOR = auto()  # unseen by the analysis, and stays by its word: a bookmark, a footnote
    BREAK = auto()  # nothing moves across it
    WRAP = auto()  # a line end that is only a space; dropped if the translation has too few


@dataclass(eq=False, slots=True)
class Code:
    role: Role
    markup: Any  # the format's own


@dataclass(eq=False, slots=True)
class Span:
    opening: Any
    children: "Segment"
    closing: Any = None
    frozen: bool = False  # not translated, and moved whole like an atom


Inline = str | Code | Span
Segment = list[Inline]
"""A paragraph, or whatever else is translated on its own."""


class Opening(NamedTuple):
    key: Hashable
    markup: Any
    frozen: bool = False


class Closing(NamedTuple):
    key: Hashable
    markup: Any


Event = Inline | Opening | Closing


def nest(events: Iterable[Event]) -> Segment:
    """Makes spans of the tags that pair up. The others become anchors, as do those too deep."""
    items: Segment = []
    opened: list[tuple[Opening, int]] = []
    for event in events:
        if not isinstance(event, Opening | Closing):
            items.append(event)
            continue
        keys = [opening.key for opening, _ in opened]
        if isinstance(event, Closing) and event.key in keys:
            depth = len(keys) - 1 - keys[::-1].index(event.key)
            opening, at = opened[depth]
            del opened[depth:]
            items[at:] = [Span(opening.markup, items[at + 1 :], event.markup, opening.frozen)]
            continue
        if isinstance(event, Opening) and len(opened) < MAX_DEPTH // 2:
            opened.append((event, len(items)))
        items.append(Code(Role.ANCHOR, event.markup))
    return items


def render(segment: Segment, escape: Callable[[str], str] = str) -> str:
    """For formats whose markup is text."""
    return "".join(
        [
            escape(item)
            if isinstance(item, str)
            else str(item.markup)
            if isinstance(item, Code)
            else f"{item.opening}{render(item.children, escape)}{item.closing}"
            for item in segment
        ]
    )


def walk(segment: Segment) -> Iterator[Inline]:
    """Each item, a span before its children."""
    pending = segment[::-1]
    while pending:
        yield (item := pending.pop())
        if isinstance(item, Span):
            pending += item.children[::-1]


def text_in(segment: Segment) -> str:
    return "".join([item for item in walk(segment) if isinstance(item, str)])
