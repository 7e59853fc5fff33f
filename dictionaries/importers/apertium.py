"""Apertium's compiled bilingual dictionaries (*.autobil.bin).

Apertium files a feminine or plural word under the masculine singular: hijo<n><f> is daughter.
The extras `head_forms` and `translation_forms` are generators that spell such a word out.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from dictionaries.importers.link import Files, Link, Material, file_ending, languages_in_name
from dictionaries.parts_of_speech import universal_tag
from metis._native import PackedTransducer
from metis.analysis.morphology import HOMONYM_NUMBERS
from metis.analysis.transducer import read_transducer

_ANALYSIS = re.compile(r"([^<>]+)((?:<[^<>]+>)+)(#[^<>]+)?")
_PERSONAL_NAME = {"ant", "cog"}
_PRONOUN_STAND_IN = "prpers"


class Analysis(NamedTuple):
    head: str  # the part that inflects
    tail: str
    tags: tuple[str, ...]

    @property
    def lemma(self) -> str:
        return self.head + self.tail

    @property
    def pos(self) -> str:
        return universal_tag(self.tags[0]) or ""


def parse_analysis(text: str) -> Analysis | None:
    """None for what is not one word with tags, such as a verb joined to its clitics."""
    if not (match := _ANALYSIS.fullmatch(text)):
        return None
    head, _, tail = (match[1] + (match[3] or "")).partition("#")
    return Analysis(head.rstrip(HOMONYM_NUMBERS), tail, tuple(match[2][1:-1].split("><")))


def load_transducer(files: Files) -> PackedTransducer:
    return _packed(*file_ending(files, ".bin"))


@lru_cache(maxsize=2)  # a pair's two directions share their generators
def _packed(name: str, data: bytes) -> PackedTransducer:
    return PackedTransducer(read_transducer(data, name).pack())


languages = languages_in_name


def read(material: Material) -> Iterator[Link]:
    name, data = file_ending(material.files, "")
    return links_of_paths(read_transducer(data, name).paths(), material)


def links_of_paths(paths: Iterable[tuple[str, str]], material: Material) -> Iterator[Link]:
    pairs = [
        (left, right)
        for path in paths
        if (left := parse_analysis(path[0])) and (right := parse_analysis(path[1]))
    ]
    heads = _Speller([left for left, _ in pairs], material.extras.get("head_forms"))
    translations = _Speller([right for _, right in pairs], material.extras.get("translation_forms"))
    for left, right in pairs:
        if not (left.pos and right.pos) or _PRONOUN_STAND_IN in (left.head, right.head):
            continue
        if left.lemma != right.lemma and _PERSONAL_NAME.intersection(left.tags + right.tags):
            continue  # people keep their names
        source, target = heads.spell(left), translations.spell(right)
        if source and target:
            yield Link(source, left.pos, target, right.pos)


class _Speller:
    """Gives the words of one side of a dictionary their own headwords."""

    def __init__(self, analyses: list[Analysis], generator: Files | None) -> None:
        self._generator = load_transducer(generator) if generator else None
        nouns = [analysis for analysis in analyses if analysis.tags[0] == "n"]
        self._masculine = {noun.head for noun in nouns if "m" in noun.tags}
        self._singular = {noun.head for noun in nouns if "pl" not in noun.tags}

    def spell(self, word: Analysis) -> str | None:
        """None if the word needs a form of its own that cannot be made."""
        feminine, plural = "f" in word.tags, "pl" in word.tags
        if word.tags[0] != "n" or not (feminine or plural):
            return word.lemma
        if self._generator:
            gender = "".join(f"<{tag}>" for tag in word.tags if tag in ("m", "f", "mf"))
            request = f"{word.head}<n>{gender}<{'pl' if plural else 'sg'}>"
            if forms := self._generator.apply(request):
                return forms[0].lstrip("~") + word.tail  # ~ asks for Apertium's post-generator
        if (feminine and word.head in self._masculine) or (plural and word.head in self._singular):
            return None
        return word.lemma
