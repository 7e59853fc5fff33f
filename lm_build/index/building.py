"""Builds the tables of the index side by side, each in as many shares as memory requires."""

import gc
import gzip
import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, islice
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

from lm_build import budget
from lm_build.corpus import read_fields, shard_path, write_fields
from lm_build.index.chunks import chunk_rows
from lm_build.index.clauses import clause_rows
from lm_build.index.ngrams import gap_rows, ngram_rows
from lm_build.index.syntax import Chunker, Share, Syntax
from lm_build.resuming import scratch_folder, whole_file
from metis.base.progress import progress
from metis.base.tables import encode_rows, write_sorted_rows
from metis.base.workers import Pool
from metis.proposers.index import CHUNKS_FILE, CLAUSES_FILE, GAPS_FILE, NGRAMS_FILE


class _Table(NamedTuple):
    rows: Callable[[Chunker, Sequence[Path], Share], Iterable[tuple[str, Any]]]
    bytes_per_token: int  # while it is counted in one share


_TABLES = {
    CHUNKS_FILE: _Table(chunk_rows, 140),
    CLAUSES_FILE: _Table(clause_rows, 50),
    GAPS_FILE: _Table(gap_rows, 0),
    NGRAMS_FILE: _Table(ngram_rows, 0),
}
_MOST_TOKENS = 8_000_000
_VOCABULARY_BYTES_PER_TOKEN = 12


def build_index(shards: Sequence[Path], syntax: Syntax, folder: Path, jobs: int) -> None:
    """Of a larger corpus an even sample of sentences is indexed, which bounds the time. Tables
    that an earlier run left in `folder` are kept."""
    names = [name for name in _TABLES if not (folder / name).exists()]
    if not names:
        return
    with scratch_folder(folder) as scratch, budget.crew(jobs) as crew:
        sample, tokens = _sample(shards, scratch, crew.pool)
        room = crew.task_bytes - _VOCABULARY_BYTES_PER_TOKEN * tokens
        shares = {n: max(1, ceil(_TABLES[n].bytes_per_token * tokens / room)) for n in names}
        tasks = [(name, Share(at, shares[name])) for name in names for at in range(shares[name])]
        with progress("Indexing the corpus", len(tasks)) as advance:
            runs = []
            for (name, share), run in zip(
                tasks,
                crew.pool.map(partial(_write_run, sample, syntax, scratch), tasks),
                strict=True,
            ):
                runs.append(run)
                if len(runs) == share.of:
                    _merge_runs(runs, folder / name)
                    runs = []
                advance(1)


def _sample(shards: Sequence[Path], scratch: Path, pool: Pool) -> tuple[Sequence[Path], int]:
    sizes = list(pool.map(_size, shards))
    tokens = sum(tokens for _, tokens in sizes)
    if tokens <= _MOST_TOKENS:
        return shards, tokens
    every = ceil(tokens / _MOST_TOKENS)
    before = [0, *accumulate(sentences for sentences, _ in sizes)]
    sample = [shard_path(scratch, number) for number in range(len(shards))]
    tasks = zip(shards, sample, [-count % every for count in before], strict=False)
    for _ in pool.map(partial(_thin_out, every), tasks):
        pass
    return sample, tokens // every


def _size(shard: Path) -> tuple[int, int]:
    """In sentences and in tokens."""
    text = gzip.decompress(shard.read_bytes())
    return text.count(b"\n"), text.count(b"\n") + text.count(b"\t")


def _thin_out(every: int, task: tuple[Path, Path, int]) -> None:
    source, target, first = task
    write_fields(target, islice(read_fields(source), first, None, every))


def _write_run(
    shards: Sequence[Path], syntax: Syntax, scratch: Path, task: tuple[str, Share]
) -> Path:
    """A share of a table's rows, sorted, with a line for each key and each value."""
    name, share = task
    gc.disable()  # the counts hold no cycles, and searching them for some is slow
    try:
        rows = encode_rows(_TABLES[name].rows(Chunker(syntax), shards, share))
        run = scratch / f"{name}-{share.number}"
        with whole_file(run, durable=False) as path, path.open("wb") as file:
            file.writelines(b"%b\n%b\n" % row for row in rows)
        del rows
    finally:
        gc.enable()
    gc.collect()  # the chunker and its cache of tokens
    return run


def _merge_runs(runs: Sequence[Path], table: Path) -> None:
    with whole_file(table) as path:
        write_sorted_rows(path, heapq.merge(*map(_read_run, runs)))


def _read_run(run: Path) -> Iterator[tuple[bytes, bytes]]:
    with run.open("rb") as file:
        for key in file:
            yield key[:-1], next(file)[:-1]
