"""Compiled bilingual dictionaries: entries by source word or phrase, walkable as a trie."""

import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from metis._native import quickly_made
from metis.base.tables import Table, write_table

CAPITALIZED = "capitalized"
"""The class of an entry whose source is written with capitals."""


@quickly_made
class Sense(NamedTuple):
    target: str  # "" is the empty translation
    pos: str
    share: float  # an entry's shares sum to one
    origins: tuple[str, ...]


@quickly_made
class Entry(NamedTuple):
    pos: str
    senses: tuple[Sense, ...]  # largest share first
    classes: tuple[str, ...]


def dictionary_key(source: str, contractions: Mapping[str, str]) -> str:
    """'Al  Contado' gives 'a el contado'."""
    words = unicodedata.normalize("NFC", source.lower()).split()
    if "'" in source or "’" in source:
        words = [part for word in words for part in _unelided(word, contractions)]
    return " ".join([contractions.get(word, word) for word in words])


def _unelided(word: str, contractions: Mapping[str, str]) -> tuple[str, ...]:
    """A contraction such as l' also counts at the start of a word."""
    elided, apostrophe, rest = word.replace("’", "'").partition("'")
    is_listed = apostrophe and elided + apostrophe in contractions
    return tuple(filter(None, (elided + apostrophe, rest))) if is_listed else (word,)


def write_dictionary(path: Path, entries: Mapping[str, Sequence[Entry]]) -> None:
    """`entries` are by `dictionary_key`. Every proper prefix of a key becomes a key too."""
    followers: defaultdict[str, set[str]] = defaultdict(set)
    for key in entries:
        while " " in key:
            key, _, last_word = key.rpartition(" ")
            followers[key].add(last_word)
    keys = entries.keys() | followers.keys()
    write_table(path, ((key, (entries.get(key, ()), sorted(followers[key]))) for key in keys))


class Dictionary:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._table = Table(path, is_busy=True)
        self.row = self._table.encoded

    def get(self, key: str) -> tuple[tuple[Entry, ...], Sequence[str]] | None:
        """The key's entries (none for a mere prefix), and the words that follow it in others."""
        row = self._table.get(key)
        if row is None:
            return None
        entries = tuple([_entry(*entry) for entry in row[0]])
        return entries, row[1]


def _entry(pos: str, senses: list[Any], classes: list[str]) -> Entry:
    made = [Sense(word, tag, share, tuple(names)) for word, tag, share, names in senses]
    return Entry(pos, tuple(made), tuple(classes))
