"""The target language's generator, extended to the memory's model and its stored spellings."""

from collections.abc import Mapping, Sequence
from typing import Any

from metis.generation.target import Generator, TargetWord
from metis.memory.source_text import NUMBER, PROTECTED
from metis.memory.target_text import model_key

MODEL = "memory"
_OPENING = frozenset("([{“‘„«¿¡/")


class SpacedWord(TargetWord):
    """A word of a stored translation."""

    __slots__ = ()


class GluedWord(TargetWord):
    """One that had no space before it."""

    __slots__ = ()


class MemoryGenerator:
    def __init__(self, generator: Generator) -> None:
        self._generator = generator

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, value := getattr(self._generator, name))
        return value

    def model_keys(self, word: TargetWord) -> Mapping[str, str]:
        sample = word._replace(form=word.lemma) if word.form in (NUMBER, PROTECTED) else word
        return {**self._generator.model_keys(sample), MODEL: model_key(word)}

    def finish(self, words: Sequence[TargetWord]) -> list[tuple[str, bool]]:
        finished = self._generator.finish(words)
        for at, word in enumerate(words):
            text, joins = finished[at]
            if type(word) is GluedWord or (
                at and type(words[at - 1]) is not TargetWord and words[at - 1].form in _OPENING
            ):
                finished[at] = text, True
            elif joins and text and type(word) is SpacedWord and word.form.isalpha():
                # The memory's "do not" is not to become "don't".
                finished[at - 1 : at + 1] = (
                    (words[at - 1].form, finished[at - 1][1]),
                    (word.form, False),
                )
        return finished
