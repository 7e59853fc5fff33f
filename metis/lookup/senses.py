"""The senses of a word or phrase: the lexicon's, then what the imported dictionaries add."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from metis._native import quickly_made
from metis.base import cache_sizes
from metis.lookup.dictionary import CAPITALIZED, Dictionary, Entry, Sense, shared

GLOSSARY = "glossary"
"""The origin of a sense that the user has laid down."""

# Beside a lexicon entry, only the imported senses that the sources agree on are worth a try.
_IMPORTED_WEIGHT = 0.06
_LEAST_IMPORTED_SHARE = 0.12
_LEAST_SHARE = 0.02
_NO_WORDS: frozenset[str] = frozenset()
# Other imported phrases are mostly paraphrases of single English words: "de aquí" for local.
_PHRASE_POS = frozenset(("NOUN", "PROPN", "VERB", "ADV", "ADP", "SCONJ", "CCONJ", "INTJ"))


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
        self.node = lru_cache(cache_sizes.WORDS)(self._node)

    def _node(self, key: str) -> Node | None:
        own, imported = self._lexicon.get(key), self._imported.get(key)
        if own is None and imported is None:
            return None
        own_entries, own_followers = own or ((), ())
        imported_entries, imported_followers = imported or ((), ())
        others = {_kind(entry): entry for entry in imported_entries}
        headwords = {
            _kind(entry): _merged(entry, others.pop(_kind(entry), None)) for entry in own_entries
        }
        for kind, entry in others.items():
            if " " in key and (own_entries or kind[0] not in _PHRASE_POS):
                continue
            options = (
                _imported(sense, 1.0) for sense in entry.senses if sense.share >= _LEAST_SHARE
            )
            headwords[kind] = Headword(tuple(options), _class_set(entry.classes), False)
        followers = frozenset((*own_followers, *imported_followers)) or _NO_WORDS
        return Node(key, headwords, followers)


@cache
def _class_set(classes: tuple[str, ...]) -> frozenset[str]:
    return frozenset(classes)


def _kind(entry: Entry) -> tuple[str, bool]:
    return entry.pos, CAPITALIZED in entry.classes


def _imported(sense: Sense, weight: float) -> Option:
    return Option(sense.target, sense.pos, sense.share * weight, sense.origins, sense.share, True)


def _merged(own: Entry, imported: Entry | None) -> Headword:
    others = {sense.target: sense for sense in imported.senses} if imported else {}
    options = []
    for target, pos, share, origins in own.senses:
        if same := others.pop(target, None):
            options.append(Option(target, pos, share, shared(*origins, *same.origins), same.share))
        else:
            options.append(Option(target, pos, share, origins))
    if own.pos in ("NOUN", "VERB", "ADJ", "ADV") and "closed" not in own.classes:
        options += [
            _imported(sense, _IMPORTED_WEIGHT)
            for sense in others.values()
            if sense.share >= _LEAST_IMPORTED_SHARE
        ]
    return Headword(tuple(options), _class_set(own.classes), True)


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
