"""Lemma/tag n-grams with one position as tag alone; insertion and deletion models (§5.1)."""

import itertools
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from math import log10
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lm_build.corpus import decode_word, read_fields
from lm_build.index.syntax import Chunker, Share, Token
from metis.base.workers import batches
from metis.proposers.index import FUNCTION_WORDS_KEY, word_key
from metis.proposers.tags import CONTENT, EDGE

_Numbers = NDArray[np.int32]

_BLOCK = 2_000  # sentences
_BLOCKS_PER_MERGE = 10
_LEAST_NGRAM = 2
_LEAST_GAPS = 6
_LEAST_FILLER_SHARE = 0.003
_TAG_PRIOR = 4.0  # a word's own counts are smoothed with this many gaps of its tag
_START = Token("", "", EDGE, EDGE, "")


def ngram_rows(chunker: Chunker, shards: Sequence[Path], _: Share) -> Iterator[tuple[str, int]]:
    tokens, corpus = _numbered(chunker, shards)
    word = _Column(word_key(token.lemma, token.tag) for token in tokens)
    tag = _Column(token.tag for token in tokens)
    is_content = np.array([token.tag in CONTENT for token in tokens])

    def content_words(length: int, block: _Numbers) -> list[_Numbers]:
        shifted = [block[offset : len(block) - length + 1 + offset] for offset in range(length)]
        wanted = np.all([is_content[own] for own in shifted], axis=0)
        return [own[wanted] for own in shifted]

    for columns in (
        *((word, word), (tag, word), (word, tag), (tag, tag)),
        *((tag, word, word), (word, tag, word), (word, word, tag)),
    ):
        for names, count in _counted(
            columns, corpus, partial(content_words, len(columns)), _LEAST_NGRAM
        ):
            yield " ".join(names), count


def gap_rows(chunker: Chunker, shards: Sequence[Path], _: Share) -> Iterator[tuple[str, Any]]:
    words = chunker.syntax.function_words
    yield FUNCTION_WORDS_KEY, words
    fillers = ["", *words.optional, *(subject.lower() for subject in words.subjects)]
    yield from _gaps(*_numbered(chunker, shards), fillers)


def _numbered(chunker: Chunker, shards: Sequence[Path]) -> tuple[list[Token], list[_Numbers]]:
    """The distinct tokens, and blocks of whole sentences. Token 0 stands before each sentence."""
    numbers = defaultdict(itertools.count(1).__next__, {"": 0})
    blocks = []
    for sentences in batches(itertools.chain.from_iterable(map(read_fields, shards)), _BLOCK):
        stream = array("i")
        for fields in sentences:
            stream.append(0)
            stream.extend(map(numbers.__getitem__, fields))
        blocks.append(np.frombuffer(stream, np.int32))
    return [chunker.token(decode_word(field)) if field else _START for field in numbers], blocks


class _Column:
    """Each token under a name, such as its tag."""

    def __init__(self, names: Iterable[str]) -> None:
        numbers: dict[str, int] = {}
        self.numbers = np.array([numbers.setdefault(name, len(numbers)) for name in names])
        self.names = list(numbers)


def _counted(
    columns: Sequence[_Column],
    corpus: Sequence[_Numbers],
    select: Callable[[_Numbers], Sequence[_Numbers]],
    least: int = 1,
) -> Iterator[tuple[tuple[str, ...], int]]:
    """The distinct rows of names for the tokens that `select` takes from each block, with their
    counts."""
    sizes = [len(column.names) for column in columns]
    keys = counts = np.zeros(0, np.int64)
    for blocks in batches(corpus, _BLOCKS_PER_MERGE):
        found = zip(columns, select(np.concatenate(blocks)), strict=False)
        more = np.ravel_multi_index([column.numbers[own] for column, own in found], sizes)
        more, more_counts = np.unique(more, return_counts=True)
        keys, places = np.unique(np.concatenate((keys, more)), return_inverse=True)
        counts = np.bincount(places, np.concatenate((counts, more_counts))).astype(np.int64)
    kept = counts >= least
    names = [
        map(column.names.__getitem__, numbers.tolist())
        for column, numbers in zip(columns, np.unravel_index(keys[kept], sizes), strict=True)
    ]
    return zip(zip(*names, strict=True), counts[kept].tolist(), strict=True)


def _gaps(
    tokens: Sequence[Token], corpus: Sequence[_Numbers], fillers: Sequence[str]
) -> Iterator[tuple[str, Any]]:
    word = _Column(word_key(token.lemma, token.gap_tag) for token in tokens)
    tag = _Column(token.gap_tag for token in tokens)
    filler = _Column(token.lemma if token.lemma in fillers else "" for token in tokens)

    def gaps_in(block: _Numbers) -> tuple[_Numbers, _Numbers, _Numbers]:
        """Each is empty or holds one filler. Token 0, a sentence's start, has the empty filler."""
        empty = np.flatnonzero(block[1:])
        filled = np.flatnonzero((filler.numbers[block[1:-1]] > 0) & (block[2:] > 0))
        return (
            block[np.concatenate((empty, filled))],
            block[np.concatenate((empty + 1, filled + 2))],
            block[np.concatenate((np.zeros_like(empty), filled + 1))],
        )

    def counts(left: _Column, right: _Column) -> Iterator[tuple[tuple[str, ...], Counter[str]]]:
        rows = _counted((left, right, filler), corpus, gaps_in)
        for sides, own in itertools.groupby(rows, lambda row: row[0][:2]):
            seen = {names[2]: count for names, count in own}
            if sum(seen.values()) >= _LEAST_GAPS:
                yield sides, Counter(seen)

    shares = {}
    for sides, seen in counts(tag, tag):
        total = seen.total() + 1
        shares[sides] = {w: n / total for w, n in seen.items() if n / total >= _LEAST_FILLER_SHARE}
        shares[sides][""] = none = (seen[""] + 1) / total
        yield " ".join(sides), {w: round(log10(p / none), 2) for w, p in shares[sides].items() if w}
    for (left, right), seen in itertools.chain(counts(word, tag), counts(tag, word)):
        prior = shares[left.rpartition("/")[2], right.rpartition("/")[2]]
        lifts = {w: log10(seen[w] / p + _TAG_PRIOR) for w, p in prior.items()}
        yield f"{left} {right}", {w: round(lift - lifts[""], 2) for w, lift in lifts.items() if w}
