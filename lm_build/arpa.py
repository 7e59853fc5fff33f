"""Back-off n-gram models as arrays, written out as ARPA text and as KenLM binaries."""

import errno
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metis._native import compile_arpa

END = "\n\\end\\\n"

_BLOCK_ROWS = 20_000


class Ngrams(NamedTuple):
    """The n-grams of one order. Weights are log10."""

    words: NDArray[np.int32]
    """A row of vocabulary indices for each n-gram."""
    probabilities: NDArray[np.float64]
    backoffs: NDArray[np.float64] | None
    """None for the highest order."""


def write_arpa(path: Path, vocabulary: Sequence[str], orders: Sequence[Ngrams]) -> None:
    spellings = np.array(vocabulary, dtype=object)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(header([len(ngrams.words) for ngrams in orders]))
        for order, ngrams in enumerate(orders, 1):
            file.write(heading(order))
            file.writelines(lines(spellings, ngrams))
        file.write(END)


def header(sizes: Sequence[int]) -> str:
    return "\\data\\\n" + "".join(f"ngram {n}={size}\n" for n, size in enumerate(sizes, 1))


def heading(order: int) -> str:
    return f"\n\\{order}-grams:\n"


def lines(spellings: NDArray[np.object_], ngrams: Ngrams) -> Iterator[str]:
    """Many at a time."""
    words, probabilities, backoffs = ngrams
    line = "%.5f\t" + " ".join(["%s"] * words.shape[1]) + ("\n" if backoffs is None else "\t%.5f\n")
    for start in range(0, len(words), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        columns = [probabilities[block, None], spellings[words[block]]]
        if backoffs is not None:
            columns.append(backoffs[block, None])
        rows = np.hstack(columns)
        yield line * len(rows) % tuple(rows.ravel().tolist())


def write_binary(path: Path, vocabulary: Sequence[str], orders: Sequence[Ngrams]) -> None:
    text = path.with_suffix(".arpa")
    write_arpa(text, vocabulary, orders)
    compile_binary(text, path)
    text.unlink()


def compile_binary(arpa: Path, binary: Path) -> None:
    """A full disk raises OSError; KenLM's other failures raise RuntimeError."""
    try:
        compile_arpa(str(arpa), str(binary))
    except RuntimeError as error:
        for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            if os.strerror(code) in str(error):
                raise OSError(code, os.strerror(code), str(binary)) from error
        raise
