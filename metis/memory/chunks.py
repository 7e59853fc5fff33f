"""MaTrEx's chunks (Stroppa et al. 2006, §3.2-3.3): cut at marker words and suffixes, and aligned
by an edit distance that may jump."""

from collections.abc import Iterator, Sequence
from math import inf, log

import numpy as np

from metis.memory.corpus import Array, Corpus
from metis.memory.extraction import Spans, usable
from metis.memory.flags import CLOSER, MARKER, PUNCTUATION, VARIABLE
from metis.memory.lexical import word_probabilities

# Costs are minus the natural logarithms of probabilities, and a chunk's is its mean word's.
_LEAST_PROBABILITY = 0.002
_COGNATE_PROBABILITY = 0.5
_COGNATE_LETTERS = 4
_OTHER_LABEL_COST = 0.3
_SKIP_COST = 1.6
_JUMP_COST = 0.8
_MOST_COST = -log(0.06)

_Row = list[tuple[float, tuple[tuple[int, int], ...]]]
"""For each place in the target, the least cost of getting there, and the links on the way."""


def chunk_starts(flags: Sequence[int]) -> list[int]:
    """A marker opens a chunk and a closer ends one, once it has a content word."""
    starts = [0]
    has_content = is_closed = False
    for at, flag in enumerate(flags):
        if has_content and not flag & CLOSER and (is_closed or flag & MARKER):
            starts.append(at)
            has_content = False
        has_content = has_content or not flag & (MARKER | CLOSER)
        is_closed = bool(flag & CLOSER)
    return starts if has_content or len(starts) == 1 else starts[:-1]


def align_chunks(costs: Sequence[Sequence[float]]) -> list[tuple[int, int]]:
    """The cheapest edit of the source chunks (rows) into the target's (columns). After each source
    chunk, the place in the target may jump (Leusch et al. 2006), which moves a block."""
    width = len(costs[0])
    row: _Row = [(inf if column else 0.0, ()) for column in range(width + 1)]
    for number, own in enumerate(costs):
        row = _moved_on(row)
        following = [(cost + _SKIP_COST, trail) for cost, trail in row]
        for column, (cost, trail) in enumerate(row[:-1]):
            if cost + own[column] < following[column + 1][0]:
                following[column + 1] = (cost + own[column], (*trail, (number, column)))
        row = following
    # Jumps can visit a target chunk twice; it goes to the source chunk that fits it best.
    links = sorted(_moved_on(row)[-1][1], key=lambda link: -costs[link[0]][link[1]])
    return sorted({column: (number, column) for number, column in links}.values())


def _moved_on(row: _Row) -> _Row:
    cost, trail = min(row)
    jumped = (cost + _JUMP_COST, trail)
    return [own if own[0] <= jumped[0] else jumped for own in row]


def aligned_chunks(corpus: Corpus) -> Spans:
    rows = np.array(list(_chunk_pairs(corpus)), np.int32).reshape(-1, 4)
    return usable(corpus, Spans(*rows.T))


def _chunk_pairs(corpus: Corpus) -> Iterator[tuple[int, int, int, int]]:
    if not len(corpus.links):
        return
    word_costs = _WordCosts(corpus)
    starts = corpus.source_starts.tolist(), corpus.target_starts.tolist()
    all_flags = corpus.source_flags.tolist(), corpus.target_flags.tolist()
    for number in range(len(corpus.units)):
        (left, right), (start, end) = (own[number : number + 2] for own in starts)
        flags = all_flags[0][left:right], all_flags[1][start:end]
        rows, columns = map(chunk_starts, flags)
        row_ends, column_ends = [*rows[1:], right - left], [*columns[1:], end - start]
        forward, backward = word_costs(corpus.source[left:right], corpus.target[start:end])
        # Each word takes its best partner in the other chunk, from either side.
        of_target = np.add.reduceat(np.minimum.reduceat(forward, rows), columns, 1)
        of_source = np.add.reduceat(np.minimum.reduceat(backward, columns, 1), rows)
        sizes = np.add.outer(np.subtract(row_ends, rows), np.subtract(column_ends, columns))
        labels = _labels(flags[0], rows, row_ends), _labels(flags[1], columns, column_ends)
        costs = (of_target + of_source) / sizes + _OTHER_LABEL_COST * np.not_equal.outer(*labels)
        table = costs.tolist()
        for row, column in align_chunks(table):
            if table[row][column] < _MOST_COST:
                source_span = left + rows[row], left + row_ends[row]
                yield *source_span, start + columns[column], start + column_ends[column]


def _labels(flags: Sequence[int], starts: Sequence[int], ends: Sequence[int]) -> list[int]:
    """What both languages can tell of a chunk: whether it has a marker, variable or final mark."""
    labels = []
    for start, end in zip(starts, ends, strict=True):
        label = flags[end - 1] & PUNCTUATION
        for flag in flags[start:end]:
            is_suffix = flag & (CLOSER | PUNCTUATION) == CLOSER
            label |= MARKER if is_suffix else flag & (MARKER | VARIABLE)
        labels.append(label)
    return labels


class _WordCosts:
    """By the links' probabilities, or by a shared beginning where that says more."""

    def __init__(self, corpus: Corpus) -> None:
        source, target, (at, to) = corpus.source, corpus.target, corpus.links.T
        keys = source[at].astype(np.int64) << 32 | target[to]
        self._keys, first = np.unique(keys, return_index=True)
        both = (
            word_probabilities(target, source, to, at),
            word_probabilities(source, target, at, to),
        )
        self._costs = -np.log(np.maximum([own.of_links[first] for own in both], _LEAST_PROBABILITY))
        stems: dict[str, int] = {}
        self._source_stems, self._target_stems = (
            np.array([stems.setdefault(w[:_COGNATE_LETTERS].lower(), len(stems)) for w in words])
            for words in (corpus.source_words, [word.form for word in corpus.target_words])
        )

    def __call__(self, source: Array, target: Array) -> Array:
        keys = (source.astype(np.int64) << 32)[:, None] | target
        places = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        costs = np.where(
            self._keys[places] == keys, self._costs[:, places], -log(_LEAST_PROBABILITY)
        )
        are_cognates = self._source_stems[source][:, None] == self._target_stems[target]
        return np.where(are_cognates, np.minimum(costs, -log(_COGNATE_PROBABILITY)), costs)
