"""Builds the parts of the index side by side."""

import gc
from collections.abc import Callable, Sequence
from functools import partial
from math import ceil
from pathlib import Path

from lm_build.index.chunks import index_chunks
from lm_build.index.clauses import index_clauses
from lm_build.index.ngrams import index_ngrams
from lm_build.index.syntax import Chunker, Syntax
from metis.base.progress import progress
from metis.base.workers import process_pool

_Part = Callable[[Chunker, Sequence[Path], Path], None]

_PARTS: tuple[_Part, ...] = (index_chunks, index_clauses, index_ngrams)
_MOST_SHARDS = 80
_MOST_WORKERS = 2  # each holds its counts in memory


def build_index(shards: Sequence[Path], syntax: Syntax, folder: Path, jobs: int) -> None:
    """Of a larger corpus an even sample of shards is indexed, which bounds time and memory."""
    sample = shards[:: ceil(len(shards) / _MOST_SHARDS)]
    with (
        process_pool(min(jobs, _MOST_WORKERS)) as pool,
        progress("Indexing the corpus", len(_PARTS)) as advance,
    ):
        for _ in pool.map(partial(_build_part, sample, syntax, folder), _PARTS):
            advance(1)


def _build_part(shards: Sequence[Path], syntax: Syntax, folder: Path, part: _Part) -> None:
    gc.disable()  # in a worker; the counts hold no cycles, and searching them for some is slow
    part(Chunker(syntax), shards, folder)
