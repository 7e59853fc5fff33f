"""Wordings: the ways to put a unit into words, such as `will @base:85 | @present:15`."""

import re
from collections.abc import Collection
from math import log10
from typing import NamedTuple

from metis.base.errors import suggestion
from metis.rules.source import Line

SENSE = "@"

_SHARE = re.compile(r"(.+?):(\d+(?:\.\d+)?)")
_PART = re.compile(r"@(\w*)|(.+?)(?:\.(\w+))?(?:/([A-Z]+))?")


class Part(NamedTuple):
    word: str  # SENSE, or a function word
    form: str  # "" for the word as it is
    pos: str  # "" unless the rule gives one


class Wording(NamedTuple):
    parts: tuple[Part, ...]
    log_share: float
    has_sense: bool


class Row(NamedTuple):
    place: str
    wordings: tuple[Wording, ...]

    @property
    def uses_senses(self) -> bool:
        return any(wording.has_sense for wording in self.wordings)


class Vocabulary(NamedTuple):
    """What the target language lets rules write."""

    forms: Collection[str]
    function_words: Collection[str]
    negations: Collection[str] = ()  # which a memory's revision may not lose or bring in


def parse_row(text: str, line: Line, vocabulary: Vocabulary) -> Row:
    alternatives = []
    for alternative in text.split("|"):
        shared = _SHARE.fullmatch(alternative.strip())
        words, share = (shared[1], float(shared[2])) if shared else (alternative, 1.0)
        if not words.strip() or not 1e-9 < share < 1e9:
            raise line.error("each wording needs words, or - for none, and a share above 0")
        parts = tuple(_part(word, line, vocabulary) for word in words.split() if word != "-")
        senses = sum(part.word == SENSE for part in parts)
        if senses > 1:
            raise line.error(f"`{words.strip()}` would translate the word twice")
        alternatives.append((parts, share, senses == 1))
    total = sum(share for _, share, _ in alternatives)
    wordings = (Wording(parts, log10(share / total), sense) for parts, share, sense in alternatives)
    return Row(line.place, tuple(wordings))


def _part(text: str, line: Line, vocabulary: Vocabulary) -> Part:
    match = _PART.fullmatch(text)
    assert match
    sense_form, word, form, pos = match.groups()
    form = sense_form or form or ""
    if form and form not in vocabulary.forms:
        raise line.error(f'unknown form "{form}"{suggestion(form, vocabulary.forms)}')
    if word is not None and word not in vocabulary.function_words:
        raise line.error(
            f'"{word}" is not a function word, so a rule cannot write it; put it in the lexicon'
        )
    return Part(word or SENSE, form, pos or "")
