"""A stored translation as the words that the target language's generator and models work with."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from metis.generation.target import Generator, Phrase, TargetWord
from metis.memory.flags import CLOSER, GLUED, MARKER, PUNCTUATION, VARIABLE
from metis.memory.source_text import NUMBER, PROTECTED, variable_value
from metis.segmentation.tokens import Kind, Token

_STOPS = frozenset(".!?")
_QUOTES = frozenset("\"“”„«»'‘’‚")


class TargetSentence(NamedTuple):
    words: list[TargetWord]
    flags: list[int]
    values: dict[int, str]  # of the variables, by position


def model_key(word: TargetWord) -> str:
    """How the model of the memory's target side spells a word, whoever proposed it."""
    form = word.form
    if form[:1].isdigit():
        return NUMBER
    return '"' if form in _QUOTES else "".join(form.split())


class TargetReader:
    def __init__(self, generator: Generator, sentences: Iterable[Sequence[Token]]) -> None:
        """The sentences show which words keep their capital inside a sentence."""
        self._generator = generator
        self._inner = Counter(
            token.text
            for tokens in sentences
            for before, token in pairwise(tokens)
            if before.text not in _STOPS
        )
        self._words = cache(self._read_word)
        self._variables = {
            Kind.NUMBER: generator.literal("5", "NUM", ".")[0]._replace(form=NUMBER),
            Kind.PROTECTED: generator.literal("X", "X", ".")[0]._replace(form=PROTECTED),
        }

    def read(self, tokens: Sequence[Token], opening: bool) -> TargetSentence:
        """With `opening`, a capital on the first word may be due to its place."""
        read = TargetSentence([], [], {})
        for number, token in enumerate(tokens):
            glue = GLUED if number and not token.gap else 0
            if variable := self._variables.get(token.kind):
                read.values[len(read.words)] = variable_value(token)
                read.words.append(variable)
                read.flags.append(VARIABLE | glue)
                continue
            text = token.text
            if opening and token.kind is Kind.WORD:
                opening = False
                is_name = self._inner[text] and not self._inner[text.lower()]
                text = text if is_name or text[1:] != text[1:].lower() else text.lower()
            words, flags = self._words(text, token.kind)
            read.words.extend(words)
            read.flags.extend([flags[0] | glue, *flags[1:]])
        return read

    def _read_word(self, text: str, kind: Kind) -> tuple[Phrase, list[int]]:
        generator = self._generator
        if kind is Kind.PUNCTUATION:
            word = generator.literal(text, "PUNCT", ".")[0]._replace(form=text)
            return (word,), [CLOSER | PUNCTUATION]
        words = generator.read(text)
        if text[0].isdigit() and len(words) > 1:  # its number is no variable, so it stays whole
            words = (words[0]._replace(form=text),)
        is_marker = words[0].lemma in generator.vocabulary.function_words
        return words, [MARKER if is_marker else 0] + [CLOSER] * (len(words) - 1)
