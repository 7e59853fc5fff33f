"""A memory's word-aligned sentence pairs, as memory-mapped arrays."""

import io
import json
import mmap
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metis.generation.target import TargetWord
from metis.memory.stored import WORDS_FILE, header_size

Array = NDArray[Any]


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


def as_array(data: mmap.mmap) -> Array:
    """A mapped .npy file."""
    header = io.BytesIO(data[: header_size(data)])
    np.lib.format.read_magic(header)
    shape, _, dtype = np.lib.format.read_array_header_1_0(header)
    return np.frombuffer(data, dtype, offset=header.tell()).reshape(shape)


def save_arrays(folder: Path, prefix: str, arrays: Mapping[str, Array]) -> None:
    for name, array in arrays.items():
        np.save(folder / f"{prefix}.{name}.npy", np.ascontiguousarray(array), allow_pickle=False)


def open_arrays(folder: Path, prefix: str, names: Iterable[str]) -> list[Array]:
    # A plain view is sliced several times as fast as a memmap.
    return [np.asarray(np.load(folder / f"{prefix}.{name}.npy", mmap_mode="r")) for name in names]


def sentence_numbers(starts: Array) -> Array:
    """For each word."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
