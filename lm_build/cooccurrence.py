"""Counts which verbs, prepositions and nouns go together in the tagged corpus."""

import gzip
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lm_build.corpus import decode_word, shards
from metis.base.progress import progress
from metis.choice.layout import LEMMAS_FILE, RELATIONS, array_file
from metis.generation.english.tags import universal_pos

_MOST_LEMMAS = 20_000  # their numbers are stored in 16 bits
_LEAST_COUNT = 4
_SENTENCE_END = "\n"

# Patterns over one letter a word. The first group is the head, and the second the dependent.
_LETTERS = {
    **dict.fromkeys(("AT0", "DPS", "DT0", "CRD", "POS", "ADJ"), "d"),
    **dict.fromkeys(("AVP", "XX0", "ADV"), "r"),
    **{"ADP": "p", "VERB": "v", "NOUN": "n", "PROPN": "m"},
}
_BEFORE_NOUN = "[dmn]{0,5}"
_PATTERNS = {
    "object": f"(v)(?=r?{_BEFORE_NOUN}(n))",
    "preposition": f"(v)(?=r?(?:{_BEFORE_NOUN}[nm])?r?(p))",
    "governed": f"(p)(?={_BEFORE_NOUN}(n))",
}


def count_cooccurrences(model: Path, folder: Path) -> dict[str, int]:
    """From the corpus of `model` into `folder`. One shard is in memory at a time."""
    paths = shards(model)
    with progress("Counting which words go together", 2 * len(paths)) as advance:
        fields: Counter[str] = Counter()
        for path in paths:
            fields.update(_fields(path))
            advance(1)
        counter = _Counter(fields)
        for path in paths:
            counter.add(_fields(path))
            advance(1)
        (folder / LEMMAS_FILE).write_text("\n".join(counter.lemmas), encoding="utf-8")
        for name, array in counter.arrays():
            (folder / array_file(name)).write_bytes(array.tobytes())
    return {"lemmas": len(counter.lemmas), "pairs": counter.pairs.nnz}


def _fields(path: Path) -> list[str]:
    return gzip.decompress(path.read_bytes()).decode().replace("\n", "\t\n\t").split("\t")[:-1]


class _Counter:
    def __init__(self, fields: Counter[str]) -> None:
        self._field_numbers = {field: number for number, field in enumerate(fields)}
        described = [_described(field) for field in fields]
        counts: Counter[str] = Counter()
        for (_, lemma), count in zip(described, fields.values(), strict=True):
            if lemma:
                counts[lemma] += count
        common = counts.most_common(_MOST_LEMMAS)
        self.lemmas = [lemma for lemma, count in common if count >= _LEAST_COUNT]
        numbers = {lemma: number for number, lemma in enumerate(self.lemmas)}
        self._letters = np.array([ord(letter) for letter, _ in described], np.uint8)
        self._numbers = np.array([numbers.get(lemma, -1) for _, lemma in described])
        size = len(self.lemmas)
        self.pairs = sparse.csr_array((len(RELATIONS) * size, size), dtype=np.int64)

    def add(self, fields: Sequence[str]) -> None:
        words = np.fromiter(map(self._field_numbers.__getitem__, fields), np.int64, len(fields))
        lemmas, size = self._numbers[words], len(self.lemmas)
        text = self._letters[words].tobytes().decode()
        rows, columns = [], []
        for relation, name in enumerate(RELATIONS):
            places = [(m.start(1), m.start(2)) for m in re.finditer(_PATTERNS[name], text)]
            pairs = lemmas[np.array(places, np.int64).reshape(-1, 2)]
            heads, dependents = pairs[(pairs >= 0).all(axis=1)].T
            rows.append(relation * size + heads)
            columns.append(dependents)
        cells = (np.concatenate(rows), np.concatenate(columns))
        found = sparse.csr_array((np.ones_like(cells[0]), cells), shape=self.pairs.shape)
        self.pairs = self.pairs + found

    def arrays(self) -> Iterator[tuple[str, NDArray[np.generic]]]:
        pairs, size = self.pairs, len(self.lemmas)
        pairs.sort_indices()
        yield "rows", pairs.indptr.astype(np.uint32)
        yield "dependents", pairs.indices.astype(np.uint16)
        yield "counts", np.minimum(pairs.data, np.iinfo(np.uint16).max).astype(np.uint16)
        # A head's margin times a dependent's is the count that chance would give them.
        blocks = [pairs[number * size : (number + 1) * size] for number in range(len(RELATIONS))]
        margins = np.array([(own.sum(axis=1), own.sum(axis=0)) for own in blocks], np.float32)
        margins[:, 1] /= np.maximum(margins[:, 1].sum(axis=1, keepdims=True), 1)
        yield "margins", margins


def _described(field: str) -> tuple[str, str]:
    """A word's letter in the patterns, and its lemma if it is of a kind that is counted."""
    if field == _SENTENCE_END:
        return field, ""
    _, lemma, tag = decode_word(field)
    pos = universal_pos(tag)
    letter = _LETTERS.get(tag[:3]) or _LETTERS.get(pos, "-")
    return letter, f"{pos} {lemma}" if letter in "pvn" else ""
