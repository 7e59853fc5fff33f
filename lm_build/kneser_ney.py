"""Interpolated modified Kneser-Ney estimation, with the conventions of KenLM's lmplz.

An n-gram shares its last word but one with its suffixes, with its extensions to the left, and with
all n-grams of the same context. So the vocabulary is cut into ranges, and the n-grams that have a
range's word in that place are counted and estimated apart from the rest. Only the discounts and
the unigrams need totals over all parts. No result depends on where the cuts are.
"""

import shutil
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from lm_build import arpa
from lm_build.ngram_counts import SENTENCE_START, Rows, count_windows, distinct, row_keys
from lm_build.resuming import whole_file
from metis.base.workers import Pool

# For counts of 0, 1, 2 and more, when there are too few rare n-grams to estimate from.
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)

_Counts = NDArray[np.int64]
_Weights = NDArray[np.float64]


class Estimation(NamedTuple):
    stream: Path
    """Sentences between their markers, as 32-bit indices into the vocabulary."""
    order: int
    prune_from: int | None
    """From this order (2 or more) up, n-grams seen once are left out, and their probability goes
    to backing off."""
    part_tokens: int
    scratch: Path


class _Part(NamedTuple):
    start: int
    end: int


def estimate(
    task: Estimation, vocabulary: Sequence[str], counts: _Counts, text: Path, pool: Pool
) -> list[int]:
    """Writes the model to `text` as ARPA, and returns how many n-grams each order has."""
    parts = _parts(counts, task.part_tokens)
    preceding = np.zeros(len(vocabulary), np.int64)
    seen = np.zeros((task.order + 1, 6), np.int64)
    for own_preceding, own_seen in pool.map(partial(_count, task, len(vocabulary)), parts):
        preceding += own_preceding
        seen += own_seen
    seen[1] = _counts_of_counts(preceding)
    discounts = [_discounts(row) for row in seen]
    uniform = np.full(len(vocabulary), 1 / (len(vocabulary) - 1))  # over all but <s>
    everything, one_context = np.ones(len(vocabulary), np.bool_), np.zeros_like(preceding)
    unigrams, _ = _interpolated(preceding, everything, one_context, uniform, discounts[1])
    _save(task, "unigrams", unigrams)
    with whole_file(task.scratch / "vocabulary", durable=False) as path:
        path.write_bytes("\n".join(vocabulary).encode())
    sizes = np.sum(list(pool.map(partial(_estimate, task, discounts), parts)), axis=0)
    sizes = [len(vocabulary), *sizes.tolist()]
    for _ in pool.map(partial(_write_lines, task, parts), parts):
        pass
    with whole_file(text, durable=False) as path, path.open("wb") as file:
        file.write(arpa.header(sizes).encode())
        for n in range(1, task.order + 1):
            file.write(arpa.heading(n).encode())
            for part in parts:
                with (lines := task.scratch / f"lines-{n}-{part.start}").open("rb") as piece:
                    shutil.copyfileobj(piece, file)
                lines.unlink()
        file.write(arpa.END.encode())
    return sizes


def _parts(counts: _Counts, tokens: int) -> list[_Part]:
    """Ranges of words that occur `tokens` times at most, unless one word alone does."""
    reached = np.concatenate(([0], np.cumsum(counts)))
    cuts = [0]
    while cuts[-1] < len(counts):
        fitting = int(np.searchsorted(reached, reached[cuts[-1]] + tokens, "right")) - 1
        cuts.append(max(fitting, cuts[-1] + 1))
    return [_Part(*ends) for ends in pairwise(cuts)]


def _count(task: Estimation, size: int, part: _Part) -> tuple[_Counts, _Counts]:
    """Stores the part's n-grams. Returns how many of its words precede each word, and for each
    order how many n-grams have each adjusted count."""
    seen = np.zeros((task.order + 1, 6), np.int64)
    rows, counts = count_windows(task.stream, task.order, range(*part), task.part_tokens)
    adjusted = counts
    for n in range(task.order, 1, -1):
        real = rows[1] != SENTENCE_START  # not a shorter n-gram, padded
        seen[n] = _counts_of_counts(adjusted[real])
        kept = counts > (1 if task.prune_from is not None and n >= task.prune_from else 0)
        _save(task, f"rows-{n}-{part.start}", rows)
        _save(task, f"adjusted-{n}-{part.start}", adjusted)
        _save(task, f"kept-{n}-{part.start}", kept & real)
        if n == 2:
            _save(task, f"suffixes-{n}-{part.start}", rows[1])
            break
        rows, counts, suffixes = distinct(rows[1:], counts)
        _save(task, f"suffixes-{n}-{part.start}", suffixes)
        # Below the highest order, how many different words precede; but none can precede <s>.
        adjusted = np.where(rows[0] == SENTENCE_START, counts, np.bincount(suffixes))
    return np.bincount(rows[1], minlength=size), seen


def _estimate(task: Estimation, discounts: Sequence[_Weights], part: _Part) -> list[int]:
    """Stores the weights of the n-grams that are kept, and of their contexts."""
    shorter = _load(task, "unigrams")
    sizes = []
    for n in range(2, task.order + 1):
        rows, counts, kept, suffixes = (
            _load(task, f"{name}-{n}-{part.start}")
            for name in ("rows", "adjusted", "kept", "suffixes")
        )
        is_new = np.ones(len(counts), np.bool_)
        is_new[1:] = (rows[:-1, 1:] != rows[:-1, :-1]).any(axis=0)
        contexts = np.cumsum(is_new) - 1
        shorter, backoffs = _interpolated(counts, kept, contexts, shorter[suffixes], discounts[n])
        _save(task, f"ngrams-{n}-{part.start}", rows[:, kept])
        _save(task, f"ngrams-{n}-{part.start}-weights", np.log10(shorter[kept]))
        # Any other context leaves everything to backing off, which has a weight of 0.
        used = np.bincount(contexts[kept], minlength=len(backoffs)) > 0
        _save(task, f"contexts-{n - 1}-{part.start}", rows[:-1, np.flatnonzero(is_new)[used]])
        _save(task, f"contexts-{n - 1}-{part.start}-weights", np.log10(backoffs[used]))
        sizes.append(int(kept.sum()))
    return sizes


def _interpolated(
    counts: _Counts, kept: NDArray[np.bool_], contexts: _Counts, lower: _Weights, by_count: _Weights
) -> tuple[_Weights, _Weights]:
    """Each n-gram's probability, and each context's back-off."""
    discounted = np.where(kept, counts - by_count[np.minimum(counts, 3)], 0)
    totals = np.maximum(np.bincount(contexts, counts), 1)
    backoffs = 1 - np.bincount(contexts, discounted) / totals
    return discounted / totals[contexts] + backoffs[contexts] * lower, backoffs


def _write_lines(task: Estimation, parts: Sequence[_Part], first_words: _Part) -> None:
    vocabulary = (task.scratch / "vocabulary").read_bytes().decode().split("\n")
    spellings = np.array(vocabulary, dtype=object)
    for n, ngrams in enumerate(_starting_with(task, parts, first_words), 1):
        with (
            whole_file(task.scratch / f"lines-{n}-{first_words.start}", durable=False) as path,
            path.open("w", encoding="utf-8", newline="\n") as file,
        ):
            file.writelines(arpa.lines(spellings, ngrams))


def _starting_with(task: Estimation, parts: Sequence[_Part], words: _Part) -> Iterator[arpa.Ngrams]:
    """For each order, these n-grams from all parts, sorted and joined with their back-offs."""
    for n in range(1, task.order + 1):
        if n == 1:
            rows = np.arange(*words, dtype=np.int32)[None]
            weights = np.log10(_load(task, "unigrams")[slice(*words)])
            weights[rows[0] == SENTENCE_START] = 0
        else:
            rows, weights = _gathered(task, f"ngrams-{n}", parts, words)
        contexts, own_backoffs = rows[:, :0], weights[:0]
        if n < task.order:
            contexts, own_backoffs = _gathered(task, f"contexts-{n}", parts, words)
        keys, context_keys = np.split(row_keys(np.hstack((rows, contexts))), [len(weights)])
        by_key = np.argsort(keys)
        backoffs = np.zeros(len(keys))
        backoffs[np.searchsorted(keys[by_key], context_keys)] = own_backoffs
        yield arpa.Ngrams(rows.T[by_key], weights[by_key], backoffs if n < task.order else None)


def _gathered(
    task: Estimation, name: str, parts: Sequence[_Part], words: _Part
) -> tuple[Rows, _Weights]:
    rows, weights = [], []
    for part in parts:
        own = _load(task, f"{name}-{part.start}")
        wanted = slice(*np.searchsorted(own[0], np.array(words, np.int32)))
        rows.append(np.array(own[:, wanted]))
        weights.append(np.array(_load(task, f"{name}-{part.start}-weights")[wanted]))
    return np.hstack(rows), np.concatenate(weights)


def _counts_of_counts(counts: _Counts) -> _Counts:
    return np.bincount(np.minimum(counts, 5), minlength=6)


def _discounts(seen: _Counts) -> _Weights:
    if seen[1:4].all():
        scale = seen[1] / (seen[1] + 2 * seen[2])
        discounts = [k - (k + 1) * scale * seen[k + 1] / seen[k] for k in (1, 2, 3)]
        if min(discounts) > 0:
            return np.array([0, *discounts])
    return np.array(_FALLBACK_DISCOUNTS)


def _save(task: Estimation, name: str, array: NDArray[Any]) -> None:
    array = np.ascontiguousarray(array)
    with whole_file(task.scratch / name, durable=False) as path, path.open("wb") as file:
        # `np.save` would not say that the disk is full.
        npy.write_array_header_1_0(file, npy.header_data_from_array_1_0(array))
        file.write(array.reshape(-1).data)


def _load(task: Estimation, name: str) -> NDArray[Any]:
    return np.asarray(np.load(task.scratch / name, mmap_mode="r"))
