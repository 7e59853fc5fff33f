"""MultiWordNet's SQL text: the words of a language's synonym sets, linked to the English ones.

A set's id is either one of MultiWordNet's own English table (the extra `english`) or an offset
into Princeton's WordNet 3.0 (the extra `princeton`: Debian's data.* and index.* files).
"""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher

from dictionaries.importers.link import Files, Link, Material, file_ending
from metis.base.errors import MetisError

Synsets = dict[str, list[tuple[str, float]]]
"""By id: each English word, and the rank of this set among the word's senses."""

_POS = {"n": "NOUN", "v": "VERB", "a": "ADJ", "r": "ADV"}
_PRINCETON_FILES = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
# Debian's corrections move some lines: (first moved offset, first unmoved one, bytes).
_DEBIAN_SHIFTS = {"v": (613_036, 2_422_967, 18), "a": (1_681_478, 10**8, 1)}
_SYNSET_ROW = re.compile(r"""VALUES \((["'])([nvar]#\w+)\1,\1(.*?)\1,""")
_POSITION_MARK = re.compile(r"\((?:a|p|ip)\)$")
_LEAST_NAME_LIKENESS = 0.5


def read(material: Material) -> Iterator[Link]:
    if not {"english", "princeton"} <= material.extras.keys():
        raise MetisError("the format multiwordnet needs the extras english and princeton")
    # Where an id is in both tables, it is nearly always Princeton's that is meant.
    english = _own_synsets(material.extras["english"]) | _princeton(material.extras["princeton"])
    for synset, words in _synset_rows(material.files):
        targets = english.get(synset, [])
        pos = _POS[synset[0]]
        for word in words if targets else ():
            if word.islower():
                for position, (target, sense_rank) in enumerate(targets, start=1):
                    weight = (position * sense_rank * len(words)) ** -0.5
                    yield Link(word, pos, target, pos, weight)
            elif pos == "NOUN" and (name := _same_name(word, [target for target, _ in targets])):
                yield Link(word, "PROPN", name, "PROPN")


def _same_name(name: str, candidates: list[str]) -> str | None:
    """A set holds all the names of a thing; only the one that looks alike is a translation."""
    if not name[0].isupper() or name in candidates:
        return None
    likeness = {
        other: SequenceMatcher(None, name, other).ratio()
        for other in candidates
        if other[0].isupper() and _capitals(other) == _capitals(name)
    }
    best = max(likeness, key=likeness.__getitem__, default=None)
    return best if best and likeness[best] >= _LEAST_NAME_LIKENESS else None


def _capitals(name: str) -> int:
    return sum(map(str.isupper, name))


def _synset_rows(files: Files) -> Iterator[tuple[str, list[str]]]:
    text = file_ending(files, "_synset.sql")[1].decode(errors="replace")
    for _, synset, words in _SYNSET_ROW.findall(text):
        yield synset, [_spelled(word) for word in words.split() if word.strip("_")]


def _own_synsets(files: Files) -> Synsets:
    """This table does not rank a word's senses, so each gets the middle rank."""
    rows = list(_synset_rows(files))
    senses = Counter((word, synset[0]) for synset, words in rows for word in words)
    return {
        synset: [(word, (senses[word, synset[0]] + 1) / 2) for word in words]
        for synset, words in rows
    }


def _princeton(files: Files) -> Synsets:
    synsets: Synsets = {}
    for letter, kind in _PRINCETON_FILES.items():
        start, end, shift = _DEBIAN_SHIFTS.get(letter, (0, 0, 0))
        senses = {row[0]: row[-int(row[2]) :] for row in _rows(files, f"index.{kind}")}
        for row in _rows(files, f"data.{kind}"):
            offset = int(row[0]) - shift * (start <= int(row[0]) < end)
            words = [_POSITION_MARK.sub("", word) for word in row[4 : 4 + 2 * int(row[3], 16) : 2]]
            synsets[f"{letter}#{offset:08}"] = [
                (_spelled(word), _rank(row[0], senses.get(word.lower(), []))) for word in words
            ]
    return synsets


def _rank(offset: str, senses: list[str]) -> int:
    return senses.index(offset) + 1 if offset in senses else 1


def _rows(files: Files, name: str) -> Iterator[list[str]]:
    for line in file_ending(files, name)[1].decode(errors="replace").splitlines():
        if line and not line.startswith(" "):  # the licence is indented
            yield line.partition(" | ")[0].split()


def _spelled(word: str) -> str:
    # The English table writes an apostrophe as a quotation mark.
    return word.replace("_", " ").replace('"', "'").strip()
