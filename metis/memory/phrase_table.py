"""The phrase table: for the hash of a run of source words, its translations and their evidence.
A translation is kept as the place of an example in the corpus, which has its words and links."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from metis.memory.corpus import Array, Corpus, save_arrays, sentence_numbers
from metis.memory.extraction import MAX_SOURCE_WORDS, Spans, joined, running_total
from metis.memory.flags import UNSEEN
from metis.memory.lexical import word_probabilities

EVIDENCE = (
    "memory_forward",
    "memory_backward",
    "memory_word_forward",
    "memory_word_backward",
    "memory_rare",
    "memory_chunk",
)
_MOST_TRANSLATIONS = 8
_MOST_BEHIND = 1.3  # log10 of how much rarer than the commonest a translation may be
_DISCOUNT = 0.6
_BASE, _MASK = 0x9E3779B97F4A7C15, (1 << 64) - 1


class PhraseTable(NamedTuple):
    hashes: Array  # of the source phrases, sorted
    first_rows: Array  # of each one's translations, best first, and the end of the last
    examples: Array  # for each row: source start, target start, target end
    evidence: Array  # for each row, the values of EVIDENCE
    bigrams: Array  # the hashes of all source bigrams, sorted

    def matches(self, words: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """The start, end and number of each run of the words that has a translation."""
        return known_runs(self.hashes, words)

    def has_bigrams(self, words: Sequence[int]) -> list[bool]:
        pairs = pairwise(words)
        hashes = [0 if UNSEEN in (a, b) else ((a + 1) * _BASE + b + 1) & _MASK for a, b in pairs]
        return [place >= 0 for place in _places(self.bigrams, hashes)]

    def save(self, folder: Path, name: str) -> None:
        save_arrays(folder, name, self._asdict())


def known_runs(known: Array, words: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """The start and end of each run whose hash is known, and its place among the known."""
    spans, hashes = [], []
    for start in range(len(words)):
        value = 0
        for end, word in enumerate(words[start : start + MAX_SOURCE_WORDS], start + 1):
            if word == UNSEEN:
                break
            value = (value * _BASE + word + 1) & _MASK
            spans.append((start, end))
            hashes.append(value)
    for (start, end), number in zip(spans, _places(known, hashes), strict=True):
        if number >= 0:
            yield start, end, number


def make_phrase_table(corpus: Corpus, phrases: Spans, chunks: Spans) -> PhraseTable:
    """The counts of the two kinds of pairs are added, as MaTrEx does."""
    spans = joined([phrases, chunks])
    is_chunk = np.arange(len(spans[0])) >= len(phrases[0])
    source_hashes = span_hashes(corpus.source, spans.source_start, spans.source_end)
    target_hashes = span_hashes(corpus.target, spans.target_start, spans.target_end)
    forward, backward = word_scores(corpus, spans)
    # Each pair's example is the occurrence with the best links.
    order = np.lexsort((-forward - backward, target_hashes, source_hashes))
    is_new = np.ones(len(order), bool)
    is_new[1:] = (np.diff(source_hashes[order]) != 0) | (np.diff(target_hashes[order]) != 0)
    pair_of = np.cumsum(is_new) - 1
    first, counts = order[is_new], np.bincount(pair_of)
    chunk_counts = np.bincount(pair_of, is_chunk[order], len(counts))
    hashes, source_of = np.unique(source_hashes[first], return_inverse=True)
    target_of = np.unique(target_hashes[first], return_inverse=True)[1]
    # What is seen once or twice is less sure than its share says.
    shares = [(counts - _DISCOUNT) / np.bincount(of, counts)[of] for of in (source_of, target_of)]
    evidence = np.column_stack(
        [*np.log10(shares), forward[first], backward[first], 1 / counts, chunk_counts > 0]
    )
    ranked = np.lexsort((-evidence[:, :4] @ [1.0, 0.3, 0.2, 0.2], source_of))
    best = np.searchsorted(source_of, source_of)
    is_close = evidence[ranked, 0] >= evidence[ranked[best], 0] - _MOST_BEHIND
    kept = ranked[is_close & (np.arange(len(ranked)) - best < _MOST_TRANSLATIONS)]
    own = spans.where(first[kept])
    return PhraseTable(
        hashes,
        np.searchsorted(source_of[kept], np.arange(len(hashes) + 1)).astype(np.int32),
        np.column_stack([own.source_start, own.target_start, own.target_end]),
        evidence[kept].astype(np.float32),
        _bigrams(corpus),
    )


def word_scores(corpus: Corpus, spans: Spans) -> tuple[Array, Array]:
    """Lexical weights: log p(target | source) and the reverse, word by word."""
    source, target, (at, to) = corpus.source, corpus.target, corpus.links.T
    forward = running_total(np.log10(word_probabilities(target, source, to, at).of_words))
    backward = running_total(np.log10(word_probabilities(source, target, at, to).of_words))
    return (
        forward[spans.target_end] - forward[spans.target_start],
        backward[spans.source_end] - backward[spans.source_start],
    )


def span_hashes(words: Array, starts: Array, ends: Array) -> Array:
    hashes = np.zeros(len(starts), np.uint64)
    numbers = words.astype(np.uint64) + np.uint64(1)
    ending, lengths = numbers, ends - starts  # the hash of the n-gram that ends at each place
    for length in range(1, int(lengths.max(initial=0)) + 1):
        chosen = lengths == length
        hashes[chosen] = ending[ends[chosen] - 1]
        ending = np.roll(ending, 1) * np.uint64(_BASE) + numbers
    return hashes


def _bigrams(corpus: Corpus) -> Array:
    starts = np.flatnonzero(np.diff(sentence_numbers(corpus.source_starts)) == 0)
    return np.unique(span_hashes(corpus.source, starts, starts + 2))


def _places(known: Array, hashes: list[int]) -> list[int]:
    if not len(known):
        return [-1] * len(hashes)
    wanted = np.array(hashes, np.uint64)
    places = known.searchsorted(wanted)
    found: list[int] = np.where(known.take(places, mode="clip") == wanted, places, -1).tolist()
    return found
