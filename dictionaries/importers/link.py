"""What every importer takes and yields."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple, Protocol

from metis.base.errors import MetisError

Files = Mapping[str, bytes]

_PLAIN_WORDS = re.compile(r"[^\W\d_]+(?:(?:[-'·. ]|\. |' )[^\W\d_]+)*\.?")
_DEFINITION = re.compile(
    r"\b(?:someone|somebody|something|one's|oneself|sb|sth|etc|relating to|person who)\b"
    r"|^(?:genus|kind of|type of|sort of) "
)
_MOST_SOURCE_LETTERS = 120  # fits a key of the dictionary, in any script
_MOST_LISTED = 50
_MOST_SOURCE_WORDS = 7
_MOST_EXTRA_WORDS = 2  # a translation that is longer than its source by more is a definition
_DEEPEST_BRACKETS = 20
_CODES_IN_NAME = re.compile(r"(?:^|[-./])([a-z]{2,3})-([a-z]{2,3})(?:\.[a-z]+)*$")
_LIST_MARK = re.compile(r"[,;|]| / ")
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


class Skip(Protocol):
    """Takes note of a row or entry that is left out or, with `kept`, is read in part."""

    def __call__(self, place: str, cause: str, *, kept: bool = False) -> None: ...


class Material(NamedTuple):
    files: Files
    extras: Mapping[str, Files] = {}  # by the role that the format gives them
    languages: tuple[str, ...] = ()
    skip: Skip = lambda place, cause, kept=False: None
    in_pivot: bool = False
    encoding: str | None = None


def file_ending(files: Files, *endings: str) -> tuple[str, bytes]:
    """The name and bytes of the one file that ends so."""
    names = [name for name in files if name.endswith(endings)]
    if len(names) != 1:
        raise MetisError(f"expected one file like *{endings[0]}, but found {len(names)}")
    return names[0], files[names[0]]


def without_notes(text: str) -> str:
    """Less all that is in brackets, nested or not."""
    for _ in range(_DEEPEST_BRACKETS):
        text, removed = _BRACKETED.subn("", text)
        if not removed:
            break
    return " ".join(text.split())


def listed_words(text: str) -> list[str]:
    """'house, home (of a family)' gives house and home."""
    parts = _LIST_MARK.split(without_notes(text))[:_MOST_LISTED]
    return [item for part in parts if (item := part.strip())]


def is_plain(link: Link) -> bool:
    """False for numerals, affixes, formulas, patterns with slots, and definitions."""
    source, target = link.source, link.target.replace("’", "'")
    spaces = source.count(" ")
    return bool(
        spaces < _MOST_SOURCE_WORDS
        and target.count(" ") <= spaces + _MOST_EXTRA_WORDS + (not source.islower())
        and len(source) <= _MOST_SOURCE_LETTERS
        and (_PLAIN_WORDS.fullmatch(source) or _PLAIN_WORDS.fullmatch(_without_marks(source)))
        and _PLAIN_WORDS.fullmatch(target)
        and not (" " in target and _DEFINITION.search(target))
    )


def _without_marks(word: str) -> str:
    """Many scripts write vowels as marks, which are not letters to `re`."""
    return "".join(x for x in word if unicodedata.category(x)[0] != "M" and x not in "\u200c\u200d")


def languages_in_name(material: Material) -> tuple[str, ...]:
    """From freedict-eng-ita.index, eng-spa.autobil.bin or apertium-en-ca.en-ca.dix."""
    codes = _CODES_IN_NAME.search(next(iter(material.files), ""))
    return codes.groups() if codes else ()
