"""Counts n-grams in a corpus of numbers on disk, merging the counts of one block after another."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

MARKERS = ("<unk>", "<s>", "</s>")
"""Every vocabulary starts with these."""
SENTENCE_START, SENTENCE_END = 1, 2

Rows = NDArray[np.int32]
"""N-grams, transposed: `rows[0]` is all their first words."""
_Numbers = NDArray[np.int64]

_BLOCK_TOKENS = 1 << 19


def read_blocks(stream: Path) -> Iterator[NDArray[np.int32]]:
    with stream.open("rb") as file:
        while block := file.read(4 * _BLOCK_TOKENS):
            yield np.frombuffer(block, np.int32)


def count_windows(stream: Path, order: int, words: range, held: int) -> tuple[Rows, _Numbers]:
    """The n-grams whose last word but one is among `words`, sorted, with their counts. Those near
    a sentence's start are padded with <s>. Counts are merged whenever `held` more have come."""
    rows, counts = np.zeros((order, 0), np.int32), np.zeros(0, np.int64)
    waiting: list[Rows] = []

    def merged() -> tuple[Rows, _Numbers]:
        together = np.hstack((rows, *waiting))
        waiting.clear()
        ones = np.ones(together.shape[1] - len(counts), np.int64)
        return distinct(together, np.concatenate((counts, ones)))[:2]

    block = np.full(order - 1, SENTENCE_START, np.int32)
    for more in read_blocks(stream):
        block = np.concatenate((block[1 - order :], more))
        before = block[order - 2 : -1]
        starts = np.flatnonzero(
            (before >= words.start) & (before < words.stop) & (more != SENTENCE_START)
        )
        windows = np.stack([block[offset:][starts] for offset in range(order)])
        for place in range(order - 2, 0, -1):
            windows[place - 1, windows[place] == SENTENCE_START] = SENTENCE_START
        if waiting and sum(own.shape[1] for own in waiting) + len(starts) > held:
            rows, counts = merged()
        waiting.append(windows)
    return merged()


def distinct(rows: Rows, counts: _Numbers) -> tuple[Rows, _Numbers, _Numbers]:
    """The different n-grams, sorted; their summed counts; and where each of `rows` went."""
    places = _ranks(row_keys(rows))
    totals = np.bincount(places, counts).astype(np.int64)
    examples = np.empty(len(totals), np.int64)
    examples[places] = np.arange(len(places))
    return rows.take(examples, axis=1), totals, places


def row_keys(rows: Rows) -> _Numbers:
    """Numbers that sort as the n-grams do."""
    keys = np.zeros(rows.shape[1], np.int64)
    for column in rows:
        size = int(column.max(initial=0)) + 1
        if (int(keys.max(initial=0)) + 1) * size >= 1 << 63:
            keys = _ranks(keys)
        keys *= size
        keys += column
    return keys


def _ranks(keys: _Numbers) -> _Numbers:
    """Overwrites `keys`."""
    by_key = np.argsort(keys)
    in_order = keys[by_key]
    in_order[1:] = in_order[1:] != in_order[:-1]
    in_order[:1] = 0
    keys[by_key] = np.cumsum(in_order, out=in_order)
    return keys
