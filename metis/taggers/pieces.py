"""Cuts tokens that hold several words, such as l'eau and dit-il, before they are tagged."""

import re
from collections.abc import Callable
from functools import lru_cache

from metis.analysis.morphology import Morphology
from metis.analysis.readings import Tagger, Word
from metis.base import cache_sizes
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token
from metis.taggers.clues import Clues, ClueTaker

_LONGEST = 60
_JOINED = re.compile("['’-]")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_BEFORE_JOINT = re.compile("(?=['-])")
_WORD = Kind.WORD


class PieceTagger:
    """The analyser says where to cut: a piece must be a word that it knows."""

    def __init__(self, tagger: Tagger, morphology: Morphology) -> None:
        self._tagger = tagger
        self._morphology = morphology
        self._is_headword: Callable[[str], bool] = lambda word: False
        self._pieces = lru_cache(cache_sizes.WORDS)(self._cut)

    def take_clues(self, clues: Clues) -> None:
        self._is_headword = clues.has_word
        if isinstance(self._tagger, ClueTaker):
            self._tagger.take_clues(clues)

    def tag(self, sentence: Sentence) -> list[Word]:
        tokens = sentence.tokens
        joined = [
            index
            for index, (text, kind, _, _, _) in enumerate(tokens)
            if kind is _WORD and not text.isalpha() and _JOINED.search(text)
        ]
        if not joined:
            return self._tagger.tag(sentence)
        pieces, owners = list(tokens), list(range(len(tokens)))
        for index in reversed(joined):
            text, _, start, end, gap = tokens[index]
            opens = index in sentence.openings or sentence.style is not Style.PLAIN
            own = self._pieces(text, opens)
            pieces[index : index + 1] = [Token(one, _kind_of(one), start, end, gap) for one in own]
            owners[index : index + 1] = [index] * len(own)
        openings = frozenset(map(owners.index, sentence.openings))
        shouted = sentence.shouted
        if shouted:
            shouted = frozenset(at for at, owner in enumerate(owners) if owner in shouted)
        words = self._tagger.tag(
            Sentence(pieces, sentence.style, openings, sentence.begins, sentence.ends, shouted)
        )
        if len(pieces) == len(sentence.tokens):
            return words
        return [Word(owners[piece], readings) for piece, readings in words]

    def _is_known(self, text: str) -> bool:
        return bool(self._morphology.analyses(text.lower()))

    def _cut(self, written: str, opens: bool) -> tuple[str, ...]:
        text = written.replace("’", "'")
        if len(text) > _LONGEST:
            return (written,)
        elided, apostrophe, rest = text.partition("'")
        can_part = bool(rest) and self._is_known(elided + apostrophe)
        if self._is_headword(text) or (not can_part and self._is_known(text)):
            return (text,)
        if can_part and not self._is_known(rest) and self._is_known(text):
            return (text,)
        if can_part and (opens or elided.islower() or rest[0].islower()):  # but not O'Neil
            return (elided.lower() + apostrophe, *self._pieces(rest, False))
        return self._with_followers(text) or (written,)

    def _with_followers(self, text: str) -> tuple[str, ...] | None:
        """A known word and the known words that hang on it. Names stay whole."""
        first, *followers = _BEFORE_JOINT.split(text)
        if not followers or not self._is_known(first) or text[1:] != text[1:].lower():
            return None
        pieces = [first]
        for number, follower in enumerate(followers, 1):
            is_between = number < len(followers) and follower[0] == followers[number][0] == "-"
            if is_between and len(follower) == 2 and not self._is_known(follower):
                continue  # a letter for the sound's sake: a-t-il
            spellings = (follower, follower[1:]) if follower[0] == "-" else (follower,)
            if (known := next(filter(self._is_known, spellings), None)) is None:
                return None
            pieces.append(known)
        return tuple(pieces)


def _kind_of(piece: str) -> Kind:
    return Kind.NUMBER if piece[:1].isdigit() and _NUMBER.fullmatch(piece) else _WORD
