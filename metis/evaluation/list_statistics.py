"""sacreBLEU's BLEU and chrF statistics, computed for a whole n-best list at once."""

from array import array
from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from metis.evaluation.words import words_of, words_of_piece

BLEU_ORDER = 4
CHRF_ORDER = 6
CHRF_BETA = 2

Counts = NDArray[np.int64]


def bleu_statistics(texts: Sequence[str], references: Sequence[str]) -> Counts:
    """A row for each text: its length, the closest reference length, matches, n-grams."""
    reference_words = [words_of(reference) for reference in references]
    numbers = _numbered(reference_words)
    packed_piece = _PackedPieces(numbers).__getitem__
    packed = [b"".join(map(packed_piece, text.split())) for text in texts]
    symbols = np.frombuffer(b"".join(packed), np.int64)
    lengths = np.array([len(text) for text in packed]) // symbols.itemsize
    numbered = [[numbers[word] for word in reference] for reference in reference_words]
    reference_lengths = np.sort([len(reference) for reference in numbered])
    closest = reference_lengths[np.abs(lengths[:, None] - reference_lengths).argmin(axis=1)]
    matches = _clipped_matches(symbols, lengths, numbered, BLEU_ORDER)
    return np.column_stack([lengths, closest, matches, _ngram_totals(lengths, BLEU_ORDER)])


def chrf_statistics(texts: Sequence[str], references: Sequence[str]) -> Counts:
    """A row for each text: for each order its n-grams, its best reference's, and the matches."""
    squeezed = ["".join(text.split()) for text in texts]
    lengths = np.array([len(text) for text in squeezed])
    code_points = np.frombuffer("".join(squeezed).encode("utf-32-le"), "<u4")
    tables = []
    for reference in ("".join(reference.split()) for reference in references):
        numbers = _numbered([reference])
        by_code_point = np.zeros(max(map(ord, numbers), default=0) + 2, np.int64)
        by_code_point[list(map(ord, numbers))] = list(numbers.values())
        symbols = by_code_point.take(code_points, mode="clip")
        matches = _clipped_matches(symbols, lengths, [[numbers[c] for c in reference]], CHRF_ORDER)
        wanted = _ngram_totals(np.full_like(lengths, len(reference)), CHRF_ORDER)
        offered = _ngram_totals(lengths, CHRF_ORDER) * (wanted > 0)
        tables.append(np.stack([offered, wanted, matches], axis=2))
    best = np.argmax([_f_scores(table) for table in tables], axis=0)
    chosen: Counts = np.array(tables)[best, np.arange(len(texts))]
    return chosen.reshape(len(texts), -1)


class _PackedPieces(dict[str, bytes]):
    """From a piece of text to its words' numbers. Candidates share most of their pieces."""

    def __init__(self, numbers: Mapping[str, int]) -> None:
        self._numbers = numbers

    def __missing__(self, piece: str) -> bytes:
        numbers = [self._numbers.get(word, 0) for word in words_of_piece(piece)]
        return self.setdefault(piece, array("q", numbers).tobytes())


def _f_scores(table: Counts) -> NDArray[np.float64]:
    offered, wanted, matches = table.transpose(2, 0, 1)
    orders = np.maximum((offered > 0).sum(axis=1), 1)
    precision = (matches / np.maximum(offered, 1)).sum(axis=1) / orders
    recall = (matches / np.maximum(wanted, 1)).sum(axis=1) / orders
    blend = np.maximum(CHRF_BETA**2 * precision + recall, 1e-16)
    return np.asarray(100 * ((1 + CHRF_BETA**2) * precision * recall / blend))


def _numbered(references: Sequence[Sequence[str]]) -> dict[str, int]:
    """From 1, since 0 stands for every symbol that no reference has."""
    distinct = dict.fromkeys(chain.from_iterable(references))
    return {symbol: number for number, symbol in enumerate(distinct, 1)}


def _ngram_totals(lengths: Counts, order: int) -> Counts:
    return np.asarray(np.maximum(lengths[:, None] - np.arange(order), 0))


def _clipped_matches(
    symbols: Counts, lengths: Counts, references: Sequence[Sequence[int]], order: int
) -> Counts:
    """For each text and order, the n-grams found in a reference. `symbols` joins the texts.

    An n-gram is numbered from the number of its prefix and its last symbol, so that one table
    look-up takes all positions of all texts from an order to the next.
    """
    width = 1 + max(chain.from_iterable(references), default=0)
    # A 0 after each text keeps n-grams from running into the next.
    symbols = np.insert(symbols, np.cumsum(lengths), 0)
    owners = np.repeat(np.arange(len(lengths)), lengths + 1)
    ngrams = np.ones_like(symbols)
    reference_ngrams = [[1] * len(reference) for reference in references]
    known = 2
    matches = np.zeros((len(lengths), order), np.int64)
    for n in range(order):
        numbers: dict[int, int] = {}
        reference_ngrams = [
            [
                numbers.setdefault(prefix * width + last, len(numbers) + 1)
                for prefix, last in zip(prefixes, reference[n:], strict=False)
            ]
            for prefixes, reference in zip(reference_ngrams, references, strict=True)
        ]
        extended = np.zeros(known * width, np.int64)
        extended[list(numbers)] = list(numbers.values())
        known = len(numbers) + 1
        last_symbols = symbols[n:]
        ngrams = extended[ngrams[: len(last_symbols)] * width + last_symbols]
        found = np.bincount(owners[n:] * known + ngrams, minlength=len(lengths) * known)
        allowed = np.max([np.bincount([0, *row], minlength=known) for row in reference_ngrams], 0)
        matches[:, n] = np.minimum(found.reshape(-1, known), allowed)[:, 1:].sum(axis=1)
    return matches
