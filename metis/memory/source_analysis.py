"""What a memory learns from in each of its source sentences."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from metis._native import Draft
from metis.analysis.readings import Word
from metis.base.workers import batches
from metis.engine import Engine
from metis.lookup.units import Units
from metis.memory.clues import draft_of, source_clues
from metis.memory.flags import VARIABLE
from metis.memory.sense_weights import Entry, entry_key
from metis.memory.source_text import source_flags, source_keys, variable_value
from metis.segmentation.sentences import Sentence

_BATCH_SENTENCES = 32


class Analysed(NamedTuple):
    keys: list[str]
    lemmas: list[str]
    flags: list[int]
    values: dict[int, str]  # of the variables, by position
    entries: list[tuple[int, Entry]]  # with the word that each is of, or -1 for a phrase
    clues: bytearray
    ranks: "array[int]"  # in the order of the dictionary engine's draft; -1 if it made none
    wordings: "array[int]"  # hashes of the draft's words


def _nothing() -> Analysed:
    return Analysed([], [], [], {}, [], bytearray(), array("i"), array("I"))


class SourceAnalyser:
    def __init__(
        self, engine: Engine, sources: Sequence[list[Sentence]], drafted: int, has_suffixes: bool
    ) -> None:
        """The first `drafted` sources are also translated."""
        self._engine, self._sources = engine, sources
        self._drafted, self._has_suffixes = drafted, has_suffixes
        self._entries: dict[Any, Entry] = {}

    def __call__(self, numbers: list[int]) -> list[Analysed]:
        return [own for batch in batches(numbers, _BATCH_SENTENCES) for own in self._safely(batch)]

    def _safely(self, numbers: list[int]) -> list[Analysed]:
        """A sentence that the analysis fails on gets no words, and must not cost the memory."""
        try:
            return list(self._analysed(numbers))
        except (LookupError, ValueError):
            if len(numbers) == 1:
                return [_nothing()]
            return [own for number in numbers for own in self._safely([number])]

    def _analysed(self, numbers: list[int]) -> Iterator[Analysed]:
        sentences = [own for number in numbers for own in self._sources[number]]
        staged = self._staged(sentences, is_drafted=numbers[0] < self._drafted)
        for number in numbers:
            own = _nothing()
            for sentence, words, units, draft in islice(staged, len(self._sources[number])):
                offset, length = len(own.keys), len(words)
                own.ranks.extend([offset + at for at in draft.ranks] if draft else [-1] * length)
                own.wordings.extend(draft.wordings if draft else [0] * length)
                self._add(own, sentence, words, units)
            yield own

    def _staged(
        self, sentences: Sequence[Sentence], *, is_drafted: bool
    ) -> Iterator[tuple[Sentence, list[Word], Units, Draft | None]]:
        if not is_drafted:
            return ((*own, None) for own in self._engine.look_up_all(sentences))
        return (
            (own.sentence, own.words, own.units, draft_of(self._engine, own, self._has_suffixes))
            for own in self._engine.stages_of_all(sentences)
        )

    def _add(self, own: Analysed, sentence: Sentence, words: list[Word], units: Units) -> None:
        offset, keys = len(own.keys), source_keys(sentence, words)
        own.keys.extend(keys)
        own.flags.extend(source_flags(sentence, words, keys))
        own.clues.extend(source_clues(sentence, words, keys))
        for at, (word, key) in enumerate(zip(words, keys, strict=True), offset):
            if is_variable := own.flags[at] & VARIABLE:
                own.values[at] = variable_value(sentence.tokens[word.token])
            own.lemmas.append(key if is_variable else word.readings[0][0].lemma.lower())
        known = self._entries
        for item, start, end, _, is_likely in units.units:
            if is_likely and not own.flags[offset + start] & VARIABLE:
                if item not in known:
                    meaning = item.meaning
                    known[item] = entry_key(meaning), tuple(o.target for o in meaning.options)
                own.entries.append((offset + start if end == start + 1 else -1, known[item]))
