"""Lemma/tag n-grams with one position as tag alone; insertion and deletion models (§5.1)."""

import itertools
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import log10
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lm_build.corpus import decode_word, read_fields
from lm_build.index.syntax import Chunker, Token
from metis.base.tables import write_table
from metis.proposers.index import FUNCTION_WORDS_KEY, GAPS_FILE, NGRAMS_FILE, word_key
from metis.proposers.tags import CONTENT, EDGE

_Numbers = NDArray[np.int64]

_LEAST_NGRAM = 2
_LEAST_GAPS = 6
_LEAST_FILLER_SHARE = 0.003
_TAG_PRIOR = 4.0  # a word's own counts are smoothed with this many gaps of its tag
_START = Token("", "", EDGE, EDGE, "")


def index_ngrams(chunker: Chunker, shards: Sequence[Path], folder: Path) -> None:
    numbers = defaultdict(itertools.count(1).__next__, {"": 0})
    stream = array("q")
    for fields in itertools.chain.from_iterable(map(read_fields, shards)):
        stream.append(0)
        stream.extend(map(numbers.__getitem__, fields))
    tokens = [chunker.token(decode_word(field)) if field else _START for field in numbers]
    corpus = np.frombuffer(stream, np.int64)
    write_table(folder / NGRAMS_FILE, _content_ngrams(tokens, corpus))
    words = chunker.syntax.function_words
    fillers = ["", *words.optional, *(subject.lower() for subject in words.subjects)]
    write_table(folder / GAPS_FILE, [(FUNCTION_WORDS_KEY, words), *_gaps(tokens, corpus, fillers)])


class _Column:
    """The corpus with each token under a name, such as its tag."""

    def __init__(self, names: Iterable[str], corpus: _Numbers) -> None:
        numbers: dict[str, int] = {}
        renamed = np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)
        self.names = list(numbers)
        self.numbers = renamed[corpus]


def _counted(
    columns: Sequence[_Column], places: Sequence[_Numbers], least: int = 1
) -> Iterator[tuple[tuple[str, ...], int]]:
    """The distinct rows of names that the columns have at those places, with their counts."""
    sizes = [len(column.names) for column in columns]
    rows = [column.numbers[at] for column, at in zip(columns, places, strict=True)]
    keys, counts = np.unique(np.ravel_multi_index(rows, sizes), return_counts=True)
    kept = counts >= least
    names = [
        map(column.names.__getitem__, numbers.tolist())
        for column, numbers in zip(columns, np.unravel_index(keys[kept], sizes), strict=True)
    ]
    return zip(zip(*names, strict=True), counts[kept].tolist(), strict=True)


def _content_ngrams(tokens: Sequence[Token], corpus: _Numbers) -> Iterator[tuple[str, int]]:
    word = _Column((word_key(token.lemma, token.tag) for token in tokens), corpus)
    tag = _Column((token.tag for token in tokens), corpus)
    is_content = np.array([token.tag in CONTENT for token in tokens])[corpus]
    pairs = np.flatnonzero(is_content[:-1] & is_content[1:])
    triples = np.flatnonzero(is_content[:-2] & is_content[1:-1] & is_content[2:])
    for starts, kinds in (
        (pairs, [(word, word), (tag, word), (word, tag), (tag, tag)]),
        (triples, [(tag, word, word), (word, tag, word), (word, word, tag)]),
    ):
        for columns in kinds:
            places = [starts + offset for offset in range(len(columns))]
            for names, count in _counted(columns, places, _LEAST_NGRAM):
                yield " ".join(names), count


def _gaps(
    tokens: Sequence[Token], corpus: _Numbers, fillers: Sequence[str]
) -> Iterator[tuple[str, Any]]:
    word = _Column((word_key(token.lemma, token.gap_tag) for token in tokens), corpus)
    tag = _Column((token.gap_tag for token in tokens), corpus)
    filler = _Column((token.lemma if token.lemma in fillers else "" for token in tokens), corpus)
    # Each gap is empty or holds one filler. Token 0, a sentence's start, has the empty filler.
    empty = np.flatnonzero(corpus[1:])
    filled = np.flatnonzero((filler.numbers[1:-1] > 0) & (corpus[2:] > 0))
    lefts = np.concatenate((empty, filled))
    middles = np.concatenate((np.zeros_like(empty), filled + 1))
    rights = np.concatenate((empty + 1, filled + 2))

    def counts(left: _Column, right: _Column) -> dict[tuple[str, str], Counter[str]]:
        found: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        usual = {row for row, _ in _counted((left, right), (lefts, rights), _LEAST_GAPS)}
        for row, count in _counted((left, right, filler), (lefts, rights, middles)):
            if row[:2] in usual:
                found[row[0], row[1]][row[2]] = count
        return found

    shares = {}
    for sides, seen in counts(tag, tag).items():
        total = seen.total() + 1
        shares[sides] = {w: n / total for w, n in seen.items() if n / total >= _LEAST_FILLER_SHARE}
        shares[sides][""] = none = (seen[""] + 1) / total
        yield " ".join(sides), {w: round(log10(p / none), 2) for w, p in shares[sides].items() if w}
    for (left, right), seen in (counts(word, tag) | counts(tag, word)).items():
        prior = shares[left.rpartition("/")[2], right.rpartition("/")[2]]
        lifts = {w: log10(seen[w] / p + _TAG_PRIOR) for w, p in prior.items()}
        yield f"{left} {right}", {w: round(lift - lifts[""], 2) for w, lift in lifts.items() if w}
