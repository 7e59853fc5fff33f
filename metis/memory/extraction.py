"""Phrase pairs that are consistent with the word links (Koehn et al. 2003), all at once."""

from typing import NamedTuple

import numpy as np

from metis.memory.corpus import Array, Corpus, sentence_numbers
from metis.memory.flags import NO_LINK, PUNCTUATION, VARIABLE

MAX_SOURCE_WORDS = 7
MAX_TARGET_WORDS = 10
_MOST_LOOSE_WORDS = 2  # unlinked target words at each edge of a phrase


class Spans(NamedTuple):
    """A row for each occurrence of a pair of phrases. Positions are the corpus's."""

    source_start: Array
    source_end: Array
    target_start: Array
    target_end: Array

    def where(self, chosen: Array) -> "Spans":
        return Spans(*(column[chosen] for column in self))


def joined(parts: list[Spans]) -> Spans:
    return Spans(*(np.concatenate(own).astype(np.int32) for own in zip(*parts, strict=True)))


def running_total(values: Array) -> Array:
    """So that a span's sum is `total[end] - total[start]`."""
    return np.concatenate([[0], np.cumsum(values)])


def extract_phrases(corpus: Corpus) -> Spans:
    sources, targets = corpus.links.T
    size, target_size = len(corpus.source), len(corpus.target)
    lowest, highest = np.full(size, target_size), np.full(size, -1)
    np.minimum.at(lowest, sources, targets)
    np.maximum.at(highest, sources, targets)
    source_links = running_total(np.bincount(sources, minlength=size))
    target_links = running_total(np.bincount(targets, minlength=target_size))
    limits = corpus.source_starts[1:][sentence_numbers(corpus.source_starts)]
    start, low, high = np.arange(size), lowest, highest
    found = []
    for length in range(1, MAX_SOURCE_WORDS + 1):
        inside = start + length <= limits[start]
        start = start[inside]
        last = start + length - 1
        low, high = np.minimum(low[inside], lowest[last]), np.maximum(high[inside], highest[last])
        spans = Spans(start, last + 1, low, high + 1).where(high >= 0)
        # All the source span's links end in the target span, so equal counts mean no others do.
        leaving = source_links[spans.source_end] - source_links[spans.source_start]
        arriving = target_links[spans.target_end] - target_links[spans.target_start]
        found.append(spans.where(leaving == arriving))
    return usable(corpus, _with_loose_words(corpus, joined(found)))


def usable(corpus: Corpus, spans: Spans) -> Spans:
    """Those of a size that the table takes, and that carry each variable over exactly once."""
    is_short = spans.source_end - spans.source_start <= MAX_SOURCE_WORDS
    spans = spans.where(is_short & (spans.target_end - spans.target_start <= MAX_TARGET_WORDS))
    is_variable = (corpus.target_flags & VARIABLE) > 0
    in_source = running_total((corpus.source_flags & VARIABLE) > 0)
    in_target = running_total(is_variable)
    count = in_target[spans.target_end] - in_target[spans.target_start]
    is_sound = count == in_source[spans.source_end] - in_source[spans.source_start]
    doubtful = np.flatnonzero(is_sound & (count > 0))
    own = spans.where(doubtful)
    for offset in range(MAX_TARGET_WORDS):
        at = np.minimum(own.target_start + offset, own.target_end - 1)
        origin = corpus.origins[at]
        is_stray = is_variable[at] & ((origin < own.source_start) | (origin >= own.source_end))
        is_sound[doubtful[is_stray]] = False
    return spans.where(is_sound)


def _with_loose_words(corpus: Corpus, spans: Spans) -> Spans:
    """Also each phrase with the unlinked words beside it, such as articles."""
    is_loose = (corpus.origins == NO_LINK) & (corpus.target_flags & PUNCTUATION == 0)
    opens = np.zeros(len(is_loose) + 1, bool)
    opens[corpus.target_starts] = True
    may_go_left = np.concatenate([[False], is_loose]) & ~opens
    may_go_right = np.concatenate([is_loose, [False]]) & ~opens
    grown = [spans]
    for _ in range(_MOST_LOOSE_WORDS):
        own = grown[-1].where(may_go_left[grown[-1].target_start])
        grown.append(own._replace(target_start=own.target_start - 1))
    grown = [joined(grown)]
    for _ in range(_MOST_LOOSE_WORDS):
        own = grown[-1].where(may_go_right[grown[-1].target_end])
        grown.append(own._replace(target_end=own.target_end + 1))
    return joined(grown)
