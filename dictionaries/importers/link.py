"""What every importer takes and yields."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from metis.base.errors import MetisError

Files = Mapping[str, bytes]

_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|<[^<>]*>")


class Link(NamedTuple):
    """One translation of one headword. A part of speech is a Universal Dependencies tag, or ""."""

    source: str
    source_pos: str
    target: str
    target_pos: str
    weight: float = 1.0  # against the headword's other links in the same dictionary

    def reversed(self) -> "Link":
        return Link(self.target, self.target_pos, self.source, self.source_pos, self.weight)


class Material(NamedTuple):
    files: Files
    extras: Mapping[str, Files] = {}  # by the role that the format gives them
    languages: tuple[str, ...] = ()


def file_ending(files: Files, *endings: str) -> tuple[str, bytes]:
    """The name and bytes of the one file that ends so."""
    names = [name for name in files if name.endswith(endings)]
    if len(names) != 1:
        raise MetisError(f"expected one file like *{endings[0]}, but found {len(names)}")
    return names[0], files[names[0]]


def without_notes(text: str) -> str:
    """Less all that is in brackets, nested or not."""
    removed = 1
    while removed:
        text, removed = _BRACKETED.subn("", text)
    return " ".join(text.split())
