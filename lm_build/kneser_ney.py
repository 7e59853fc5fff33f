"""Interpolated modified Kneser-Ney estimation, with the conventions of KenLM's lmplz."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lm_build.arpa import Ngrams

MARKERS = ("<unk>", "<s>", "</s>")
"""Every vocabulary starts with these."""
SENTENCE_START, SENTENCE_END = 1, 2

# For counts of 0, 1, 2 and more, when there are too few rare n-grams to estimate from.
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)


class _Counted(NamedTuple):
    """The distinct n-grams of one order."""

    counts: NDArray[np.int64]
    contexts: NDArray[np.int32]
    """Each one's index among the shorter n-grams, without its last word."""
    suffixes: NDArray[np.int32]
    """The same, without its first word."""
    words: NDArray[np.int32]


def estimate(
    stream: NDArray[np.int32], vocabulary_size: int, order: int, *, prune_from: int | None = None
) -> list[Ngrams]:
    """`stream` is sentences between their markers. From the order `prune_from` (2 or more) up,
    n-grams seen once are left out, and their probability goes to backing off."""
    counted = _count(stream, vocabulary_size, order)
    kept = [
        ngrams.counts > (1 if prune_from is not None and n >= prune_from else -1)
        for n, ngrams in enumerate(counted, 1)
    ]
    shorter = np.array([1 / (vocabulary_size - 1)])  # uniform over all but <s>
    model: list[Ngrams] = []
    for level, ngrams in enumerate(counted):
        counts = _adjusted_counts(ngrams, counted[level + 1] if level + 1 < order else None)
        discounted = np.where(kept[level], counts - _discounts(counts)[np.minimum(counts, 3)], 0)
        totals = np.maximum(np.bincount(ngrams.contexts, counts, len(shorter)), 1)
        backoffs = 1 - np.bincount(ngrams.contexts, discounted, len(shorter)) / totals
        shorter = (
            discounted / totals[ngrams.contexts]
            + backoffs[ngrams.contexts] * shorter[ngrams.suffixes]
        )
        if model:
            model[-1] = model[-1]._replace(backoffs=np.log10(backoffs[kept[level - 1]]))
        model.append(Ngrams(ngrams.words[kept[level]], np.log10(shorter[kept[level]]), None))
    model[0].probabilities[SENTENCE_START] = 0
    return model


def _count(stream: NDArray[np.int32], vocabulary_size: int, order: int) -> list[_Counted]:
    counts = np.bincount(stream, minlength=vocabulary_size)
    counts[SENTENCE_START] = 0  # never predicted
    nothing = np.zeros(vocabulary_size, np.int32)
    unigrams = np.arange(vocabulary_size, dtype=np.int32)[:, None]
    counted = [_Counted(counts, nothing, nothing, unigrams)]
    ending_at = stream  # the index of the n-gram that ends at each place, or -1
    for _ in range(1, order):
        places = np.flatnonzero((ending_at[:-1] >= 0) & (stream[1:] != SENTENCE_START)) + 1
        keys = ending_at[places - 1].astype(np.int64) * vocabulary_size + stream[places]
        by_key = np.argsort(keys)
        places, keys = places[by_key], keys[by_key]
        is_new = np.diff(keys, prepend=-1) != 0
        del by_key, keys
        examples = places[is_new]
        contexts = ending_at[examples - 1]
        words = np.column_stack([counted[-1].words[contexts], stream[examples]])
        counts = np.diff(np.flatnonzero(is_new), append=len(places))
        counted.append(_Counted(counts, contexts, ending_at[examples], words))
        ending_at = np.full(len(stream), -1, np.int32)
        ending_at[places] = np.cumsum(is_new, dtype=np.int32) - 1
    return counted


def _adjusted_counts(ngrams: _Counted, longer: _Counted | None) -> NDArray[np.int64]:
    """Below the highest order, how many different words precede; but none can precede <s>."""
    if longer is None:
        return ngrams.counts
    preceding = np.bincount(longer.suffixes, minlength=len(ngrams.counts))
    return np.where(ngrams.words[:, 0] == SENTENCE_START, ngrams.counts, preceding)


def _discounts(counts: NDArray[np.int64]) -> NDArray[np.float64]:
    seen = np.bincount(np.minimum(counts, 5), minlength=6)  # how many n-grams have each count
    if seen[1:4].all():
        scale = seen[1] / (seen[1] + 2 * seen[2])
        discounts = [k - (k + 1) * scale * seen[k + 1] / seen[k] for k in (1, 2, 3)]
        if min(discounts) > 0:
            return np.array([0, *discounts])
    return np.array(_FALLBACK_DISCOUNTS)
