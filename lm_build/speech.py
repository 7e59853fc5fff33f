"""Reads CMU Sphinx's binary trigram model, a bit-packed trie that runs from last word to first."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lm_build.arpa import Ngrams, write_binary
from metis.base.errors import MetisError
from metis.generation.models import ngram_file

UNKNOWN_LOG10 = -7.5
"""The model has no <unk>. This is the probability of a fairly rare word that it does have."""

_MAGIC = b"Trie Language Model\x03"  # the last byte is the order
_TO_LOG10 = math.log10(1.0001)
_WEIGHT_BITS = 16  # a weight is an index into a table of values
_UNIGRAM = np.dtype([("probability", "<f4"), ("backoff", "<f4"), ("children", "<u4")])


def convert_speech_model(packed: bytes, folder: Path) -> None:
    write_binary(folder / ngram_file("speech"), *read_sphinx_model(packed))


def read_sphinx_model(packed: bytes) -> tuple[list[str], list[Ngrams]]:
    """The vocabulary, with <unk> added, and the n-grams."""
    if not packed.startswith(_MAGIC):
        raise MetisError("the speech model is not a Sphinx binary trigram model")
    try:
        return _decode(_Reader(packed, len(_MAGIC)))
    except (ValueError, IndexError) as error:
        raise MetisError("the speech model is damaged or cut short") from error


class _Reader:
    def __init__(self, packed: bytes, offset: int) -> None:
        self._packed = packed
        self._offset = offset

    def array(self, kind: str | np.dtype[np.void], count: int) -> NDArray[np.generic]:
        values: NDArray[np.generic] = np.frombuffer(self._packed, kind, count, self._offset)
        self._offset += values.nbytes
        return values

    def integers(self, count: int) -> list[int]:
        return list(self.array("<u4", count).astype(np.int64).tolist())

    def records(self, count: int, *widths: int) -> list[NDArray[np.int64]]:
        """The fields of `count` + 1 records that are packed without regard to byte boundaries."""
        record_bits = sum(widths)
        raw = self.array("u1", ((count + 1) * record_bits + 7) // 8 + 8)
        # Eight bytes from every byte on, so that any field lies within one element.
        windows: NDArray[np.int64] = np.ndarray(len(raw) - 7, "<i8", raw, strides=(1,))
        starts = np.arange(count + 1) * record_bits
        fields = []
        for width in widths:
            fields.append((windows[starts >> 3] >> (starts & 7)) & ((1 << width) - 1))
            starts += width
        return fields


def _decode(reader: _Reader) -> tuple[list[str], list[Ngrams]]:
    words, bigrams, trigrams, _quantisation = reader.integers(4)
    bigram_values, backoff_values, trigram_values = (
        reader.array("<f4", 1 << _WEIGHT_BITS).astype(np.float64) * _TO_LOG10 for _ in range(3)
    )
    unigrams = np.asarray(reader.array(_UNIGRAM, words + 1), _UNIGRAM)
    word_bits = words.bit_length()
    second_last, backoff, bigram_weight, children = reader.records(
        bigrams, word_bits, _WEIGHT_BITS, _WEIGHT_BITS, trigrams.bit_length()
    )
    third_last, trigram_weight = reader.records(trigrams, word_bits, _WEIGHT_BITS)
    spellings = reader.array("u1", reader.integers(1)[0]).tobytes()
    vocabulary = [*spellings.decode().split("\0")[:words], "<unk>"]

    # The header overstates the number of bigrams; the pointers tell how many are real.
    first_bigrams: NDArray[np.int64] = unigrams["children"].astype(np.int64)
    last = np.repeat(np.arange(words), np.diff(first_bigrams))
    bigrams = len(last)
    pairs = np.column_stack([second_last[:bigrams], last]).astype(np.int32)
    parents = np.repeat(np.arange(bigrams), np.diff(children[: bigrams + 1]))
    trigrams = len(parents)
    triples = np.column_stack([third_last[:trigrams], pairs[parents]]).astype(np.int32)
    return vocabulary, [
        Ngrams(
            np.arange(words + 1, dtype=np.int32)[:, None],
            np.append(unigrams["probability"][:words] * _TO_LOG10, UNKNOWN_LOG10),
            np.append(unigrams["backoff"][:words] * _TO_LOG10, 0),
        ),
        Ngrams(pairs, bigram_values[bigram_weight[:bigrams]], backoff_values[backoff[:bigrams]]),
        Ngrams(triples, trigram_values[trigram_weight[:trigrams]], None),
    ]
