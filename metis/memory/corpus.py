"""A memory's word-aligned sentence pairs, as memory-mapped arrays."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metis.generation.target import TargetWord

WORDS_FILE = "words.json"
NO_LINK = -1
Array = NDArray[Any]

# Bits of `source_flags` and `target_flags`.
MARKER = 1  # a function word, which opens a chunk
CLOSER = 2  # a suffix, a postposition or a punctuation mark, which ends one
VARIABLE = 4  # a number or a protected token, which is carried over
GLUED = 8  # a target word with no space before it
PUNCTUATION = 16


class AlignedPair(NamedTuple):
    """Words are numbers, into `Corpus.source_words` and `Corpus.target_words`."""

    source: list[int]
    target: list[int]
    links: list[tuple[int, int]]  # positions in the two
    source_start: int  # where each side begins in the corpus's arrays
    target_start: int


class Corpus(NamedTuple):
    """All sentences end to end. Source words are in the order that the graph has them in, with
    the keys of `metis.memory.source_text`. Positions count from the start of the corpus."""

    source_words: list[str]
    target_words: list[TargetWord]
    source: Array
    target: Array
    source_flags: Array
    target_flags: Array
    source_starts: Array  # of each sentence, and the end of the last
    target_starts: Array
    units: Array  # the unit that each sentence is from
    links: Array  # rows of a source and a target position, sorted
    origins: Array  # for each target word, its likeliest source position, or NO_LINK

    def pairs(self) -> Iterator[AlignedPair]:
        starts = self.source_starts.tolist(), self.target_starts.tolist()
        first_links = np.searchsorted(self.links[:, 0], self.source_starts).tolist()
        source, target, links = self.source.tolist(), self.target.tolist(), self.links.tolist()
        for number in range(len(self.units)):
            (left, right), (start, end) = (own[number : number + 2] for own in starts)
            own_links = links[first_links[number] : first_links[number + 1]]
            relative = [(at - left, to - start) for at, to in own_links]
            yield AlignedPair(source[left:right], target[start:end], relative, left, start)

    def unit_at(self, target_position: int) -> int:
        return int(self.units[np.searchsorted(self.target_starts, target_position, "right") - 1])

    def save(self, folder: Path) -> None:
        words = json.dumps([self.source_words, self.target_words], ensure_ascii=False)
        (folder / WORDS_FILE).write_text(words, encoding="utf-8")
        save_arrays(folder, "corpus", dict(zip(self._fields[2:], self[2:], strict=True)))


def open_corpus(folder: Path) -> Corpus:
    source_words, target_words = json.loads((folder / WORDS_FILE).read_bytes())
    arrays = open_arrays(folder, "corpus", Corpus._fields[2:])
    return Corpus(source_words, list(map(TargetWord._make, target_words)), *arrays)


def save_arrays(folder: Path, prefix: str, arrays: Mapping[str, Array]) -> None:
    for name, array in arrays.items():
        np.save(folder / f"{prefix}.{name}.npy", array, allow_pickle=False)


def open_arrays(folder: Path, prefix: str, names: Iterable[str]) -> list[Array]:
    # A plain view is sliced several times as fast as a memmap.
    return [np.asarray(np.load(folder / f"{prefix}.{name}.npy", mmap_mode="r")) for name in names]


def sentence_numbers(starts: Array) -> Array:
    """For each word."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
