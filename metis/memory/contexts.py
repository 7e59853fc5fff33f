"""Phrases in their context: an IGTree from a phrase and its two neighbours to its translations."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from metis.memory import igtree
from metis.memory.corpus import Array, Corpus, open_arrays, save_arrays
from metis.memory.extraction import Spans
from metis.memory.fragments import WAYS
from metis.memory.phrase_table import known_runs, span_hashes, word_scores

if TYPE_CHECKING:
    from metis.memory.stored import Memory

VERSION = 1
_PREFIX = "contexts"
_ARRAYS = ("phrases", "examples", "fits", *igtree.ARRAYS)
_MOST_CLASSES = 8
_CACHED_NODES = 50_000
_DISCOUNT = 0.6
_PARENT_VOTES = 2.0  # for each class that a node has

Shares = dict[int, float]
"""Probabilities by class."""


class ContextClassifier:
    """A class is a pair of phrases, kept as the place of an example in the corpus."""

    def __init__(self, arrays: dict[str, Array], corpus: Corpus) -> None:
        self._phrases, self._examples = arrays["phrases"], arrays["examples"]
        self.fits = arrays["fits"]
        """By class, the log10 of its lexical weights in both directions."""
        self._tree = igtree.IGTree(arrays)
        self._edge = len(corpus.source_words)
        self._shares = lru_cache(_CACHED_NODES)(self._smoothed)

    def classify(self, words: Sequence[int]) -> Iterator[tuple[int, int, Shares]]:
        """The start, end and translations of each run of the words that is a known phrase."""
        padded = [self._edge, *words, self._edge]
        for start, end, phrase in known_runs(self._phrases, words):
            path = self._tree.path((phrase, padded[start], padded[end + 1]))
            yield start, end, self._shares(tuple(path[1:]))

    def example(self, number: int) -> list[int]:
        """Its source start, target start and target end."""
        places: list[int] = self._examples[number].tolist()
        return places

    def _smoothed(self, path: tuple[int, ...]) -> Shares:
        """A node's votes, with some left over for those of its parent."""
        votes, total = self._tree.votes(path[-1], _MOST_CLASSES), self._tree.examples(path[-1])
        if len(path) == 1:
            return {own: (count - _DISCOUNT) / total for own, count in votes}
        spare = _PARENT_VOTES * len(votes)
        shares = {own: spare * share for own, share in self._shares(path[:-1]).items()}
        for own, count in votes:
            shares[own] = shares.get(own, 0.0) + count - _DISCOUNT
        return {own: share / (total + spare) for own, share in shares.items()}


def open_classifier(memory: "Memory", way: str) -> ContextClassifier:
    folder = memory.derived(f"{_PREFIX}-{way}", VERSION, partial(_build, memory.corpus, way))
    arrays = open_arrays(folder, _PREFIX, _ARRAYS)
    return ContextClassifier(dict(zip(_ARRAYS, arrays, strict=True)), memory.corpus)


def _build(corpus: Corpus, way: str, folder: Path) -> None:
    save_arrays(folder, _PREFIX, train(corpus, WAYS[way](corpus)))


def train(corpus: Corpus, spans: Spans) -> dict[str, Array]:
    phrases, focus = np.unique(span_hashes(corpus.source, *spans[:2]), return_inverse=True)
    targets = np.unique(span_hashes(corpus.target, *spans[2:]), return_inverse=True)[1]
    classes = np.unique(focus << 32 | targets, return_inverse=True)[1]
    # A class's example is its occurrence with the best links.
    fits = np.add(*word_scores(corpus, spans))
    best_first = np.argsort(-fits, kind="stable")
    best = best_first[np.unique(classes[best_first], return_index=True)[1]]
    own = spans.where(best)
    left, right = _neighbours(corpus)
    features = [focus, left[spans.source_start], right[spans.source_end - 1]]
    # In this order, a tie between classes goes to the one with better links.
    tree = igtree.grow([own[best_first] for own in features], classes[best_first], leading=1)
    return tree | {
        "phrases": phrases,
        "examples": np.column_stack([own.source_start, *own[2:]]).astype(np.int32),
        "fits": fits[best].astype(np.float32),
    }


def _neighbours(corpus: Corpus) -> tuple[Array, Array]:
    """For each source word; beyond a sentence's edge, a number that no word has."""
    words, edge = corpus.source.astype(np.int64), len(corpus.source_words)
    left, right = np.roll(words, 1), np.roll(words, -1)
    left[corpus.source_starts[:-1]] = right[corpus.source_starts[1:] - 1] = edge
    return left, right
