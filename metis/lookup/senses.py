"""The senses of a word or phrase: the lexicon's, then what the imported dictionaries add."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from metis._native import NodeReader, quickly_made
from metis.base import cache_sizes
from metis.lookup.dictionary import Dictionary

GLOSSARY = "glossary"
"""The origin of a sense that the user has laid down."""


@quickly_made
class Option(NamedTuple):
    """One sense, with the evidence for it."""

    target: str
    pos: str
    share: float
    origins: tuple[str, ...]
    agreement: float = 0.0  # its share in the imported dictionaries
    imported: bool = False  # no lexicon has it
    inflects: bool = True
    form: str = ""  # in the place of any form that a rule asks for


@quickly_made
class Headword(NamedTuple):
    options: tuple[Option, ...]
    classes: frozenset[str]
    in_lexicon: bool


@quickly_made
class Node(NamedTuple):
    """A key of the dictionaries' trie."""

    key: str
    headwords: dict[tuple[str, bool], Headword]  # by part of speech, and whether capitalised
    followers: frozenset[str]


class Senses:
    def __init__(self, lexicon: Dictionary, imported: Dictionary) -> None:
        self._lexicon = lexicon
        self._imported = imported
        self.paths = lexicon.path, imported.path
        self._read = NodeReader(Node, Headword, Option).node
        self.node = lru_cache(cache_sizes.WORDS)(self._node)

    def _node(self, key: str) -> Node | None:
        own, imported = self._lexicon.row(key), self._imported.row(key)
        if own is None and imported is None:
            return None
        try:
            node: Node = self._read(key, own, imported)
        except ValueError:
            self._lexicon.get(key), self._imported.get(key)  # to name the file that is damaged
            raise
        return node


def blend(weighted: Sequence[tuple[Iterable[Option], float]]) -> tuple[Option, ...]:
    """The senses of several headwords as one list. Of equal senses, the first stands for all."""
    blended: dict[str, Option] = {}
    for options, weight in weighted:
        for option in options:
            known = blended.get(option.target)
            share = option.share * weight + (known.share if known else 0.0)
            blended[option.target] = (known or option)._replace(share=share)
    return tuple(blended.values())


def without_accents(word: str) -> str:
    return unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()
