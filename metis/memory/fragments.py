"""The ways in which memory-based translation finds its phrases (van Gompel et al. 2010, §2.2).
Single words are examples in all of them."""

from collections.abc import Callable, Iterator

import numpy as np

from metis.memory.chunks import aligned_chunks
from metis.memory.corpus import Corpus, sentence_numbers
from metis.memory.extraction import MAX_SOURCE_WORDS, Spans, extract_phrases, joined, usable

LEAST_LISTED_COUNT = 25


def table_fragments(corpus: Corpus) -> Spans:
    """All pairs that are consistent with the links. Words that have no such pair anywhere, as
    parts of a fixed phrase may not, take what they are linked to."""
    phrases, words = extract_phrases(corpus), word_fragments(corpus)
    alone = phrases.source_start[phrases.source_end - phrases.source_start == 1]
    is_lacking = ~np.isin(corpus.source[words.source_start], corpus.source[alone])
    return joined([phrases, words.where(is_lacking)])


def listed_fragments(corpus: Corpus, least_count: int = LEAST_LISTED_COUNT) -> Spans:
    """The source's frequent n-grams, each with all that lies between its outermost links."""
    return usable(corpus, joined(list(_frequent_spans(corpus, least_count))))


def marker_fragments(corpus: Corpus) -> Spans:
    chunks = aligned_chunks(corpus)
    return joined([word_fragments(corpus), chunks.where(chunks[1] - chunks[0] > 1)])


def word_fragments(corpus: Corpus) -> Spans:
    return usable(corpus, next(_frequent_spans(corpus, 1)))


WAYS: dict[str, Callable[[Corpus], Spans]] = {
    "table": table_fragments,
    "list": listed_fragments,
    "markers": marker_fragments,
    "words": word_fragments,
}


def _frequent_spans(corpus: Corpus, least_count: int) -> Iterator[Spans]:
    """By length, beginning with all the words."""
    size, (sources, targets) = len(corpus.source), corpus.links.T
    lowest, highest = np.full(size, len(corpus.target)), np.full(size, -1)
    np.minimum.at(lowest, sources, targets)
    np.maximum.at(highest, sources, targets)
    limits = corpus.source_starts[1:][sentence_numbers(corpus.source_starts)]
    spans = Spans(np.arange(size), np.arange(size) + 1, lowest, highest + 1)
    kinds = corpus.source.astype(np.int64)
    for _ in range(MAX_SOURCE_WORDS):
        yield spans.where(spans.target_end > 0)
        goes_on = spans.source_end < limits[spans.source_start]
        start, last, low, high = spans.where(goes_on)
        _, kinds, counts = np.unique(
            kinds[goes_on] << 32 | corpus.source[last], return_inverse=True, return_counts=True
        )
        low, high = np.minimum(low, lowest[last]), np.maximum(high, highest[last] + 1)
        is_frequent = counts[kinds] >= least_count
        spans, kinds = Spans(start, last + 1, low, high).where(is_frequent), kinds[is_frequent]
