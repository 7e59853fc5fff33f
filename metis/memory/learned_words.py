"""A learned phrase as words, once a search has chosen it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from metis.analysis.readings import Word, literal_reading
from metis.generation.target import Generator, TargetWord
from metis.graph.bags import Choice, Features
from metis.lookup.meanings import COPIED, UNKNOWN
from metis.lookup.senses import Option
from metis.memory.flags import GLUED, NO_LINK, PUNCTUATION, VARIABLE
from metis.memory.generator import GluedWord, SpacedWord
from metis.memory.stored import Memory
from metis.segmentation.tokens import Kind, Token

MEMORY = "memory"
"""The origin of words that come from a memory."""

Leaf = tuple[Choice, int, int, bool]

_CACHED = 60_000
_MARK = Kind.PUNCTUATION


class Learned(Choice):
    """Words from the example that starts at these places in the corpus."""

    engine: str
    source_start: int
    target_start: int
    phrase_span: tuple[int, int] | None = None  # set on the single words that it is cut into


def learned(
    words: Iterable[TargetWord], features: Features, engine: str, source: int, target: int
) -> Learned:
    choice = tuple.__new__(Learned, (tuple(words), "", None, MEMORY, features, False))
    choice.engine, choice.source_start, choice.target_start = engine, source, target
    return choice


def of_phrase(phrase: Learned, span: tuple[int, int], plain: Iterable[Leaf]) -> list[Leaf]:
    """The leaves of a phrase's words, made to tell its example. The first has its features."""
    leaves: list[Leaf] = []
    for own, start, end, covers in plain:
        choice = Learned(own.words, "", own.sense, MEMORY, [] if leaves else phrase.features)
        choice.__dict__.update(phrase.__dict__, phrase_span=span)
        leaves.append((choice, start, end, covers))
    return leaves


def copied(token: Token, text: str, generator: Generator, decimal_mark: str) -> Choice:
    """A source word, taken over as the dictionary engine would."""
    is_word = token.kind is Kind.WORD
    pos = "PROPN" if is_word else literal_reading(token).pos
    sense = Option(text, pos, 1.0, (COPIED, UNKNOWN) if is_word else (COPIED,), inflects=False)
    return Choice(generator.literal(text, pos, decimal_mark), text, sense, "", [])


class WordCutter:
    """Gives each word of a phrase a leaf of its own, over the source word that it is linked to."""

    def __init__(self, memory: Memory, generator: Generator, decimal_mark: str) -> None:
        self._words = memory.target_words
        self._target, self._flags, self._origins = (
            memory.mapped(f"corpus.{name}") for name in ("target", "target_flags", "origins")
        )
        self._generator, self._decimal_mark = generator, decimal_mark
        self._stored = lru_cache(_CACHED)(self._make_stored)
        self._copied = lru_cache(_CACHED)(self._make_copied)

    def plain_leaves(
        self,
        tokens: Sequence[Token],
        words: Sequence[Word],
        span: tuple[int, int],
        example: Sequence[int],
    ) -> list[Leaf]:
        """They do not tell their example: its source's start, and its target's start and end."""
        (start, end), (source_start, first, last) = span, example
        leaves = []
        for place in range(first, last):
            flag, origin = self._flags[place], self._origins[place]
            at, is_glued = start + origin - source_start, bool(flag & GLUED) and place > first
            choice = self._stored(self._target[place], is_glued)
            if origin == NO_LINK or not start <= at < end:
                leaves.append((choice, start, end, False))
                continue
            token = tokens[words[at].token]
            if flag & VARIABLE or (flag & PUNCTUATION and token.text == choice.words[0].form):
                leaves.append((self._copied(token.text, token.kind, is_glued), at, at + 1, True))
            elif (flag & PUNCTUATION > 0) == (token.kind is _MARK):
                leaves.append((choice, at, at + 1, True))
            else:
                leaves.append((choice, start, end, False))
        return leaves

    def leaves(self, tokens: Sequence[Token], words: Sequence[Word], leaf: Leaf) -> list[Leaf]:
        phrase, start, end, _ = leaf
        assert isinstance(phrase, Learned)
        example = phrase.source_start, phrase.target_start, phrase.target_start + len(phrase.words)
        leaves = self.plain_leaves(tokens, words, (start, end), example)
        return of_phrase(phrase, (start, end), leaves)

    def _make_stored(self, number: int, is_glued: bool) -> Choice:
        word = (GluedWord if is_glued else SpacedWord)._make(self._words[number])
        return Choice((word,), "", None, MEMORY, ())

    def _make_copied(self, text: str, kind: Kind, is_glued: bool) -> Choice:
        taken = copied(
            Token(text, kind, 0, len(text), ""), text, self._generator, self._decimal_mark
        )
        word = (GluedWord if is_glued else SpacedWord)._make(taken.words[0])
        return Choice((word,), "", taken.sense, MEMORY, ())
