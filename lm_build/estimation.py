"""From a tagged corpus to the word, lemma and tag models and the tables of counts."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lm_build import counting
from lm_build.arpa import write_binary
from lm_build.corpus import TaggedWord, read_shard, shards
from lm_build.kneser_ney import MARKERS, estimate
from metis.base.progress import progress
from metis.base.workers import process_pool
from metis.generation.models import ngram_file

ORDERS = {"word": 4, "lemma": 3, "tag": 5}
_PRUNE_FROM_ORDER = 3
_MAX_ESTIMATORS = 2  # each holds all its n-grams in memory


class _Estimation(NamedTuple):
    stream: NDArray[np.int32]
    vocabulary: list[str]
    order: int
    binary: Path


def estimate_models(folder: Path, jobs: int) -> dict[str, Any]:
    """Reads the corpus in `folder` and writes the models beside it. Returns facts about them."""
    with process_pool(min(jobs, _MAX_ESTIMATORS)) as pool:
        corpus, truecaser = counting.truecased(counting.number_corpus(_sentences(folder)))
        with progress("Estimating the language models", len(ORDERS) + 1) as advance:
            estimations = [
                pool.executor.submit(_estimate, _estimation(corpus.stream, spellings, kind, folder))
                for kind, spellings in counting.model_spellings(corpus).items()
            ]
            counting.write_count_tables(corpus, truecaser, folder)
            advance(1)
            sizes = {}
            for kind, estimation in zip(ORDERS, estimations, strict=True):
                sizes[kind] = estimation.result()
                advance(1)
    counts = corpus.counts()
    tokens = sum(count for _, count in counts)
    capitalised = sum(count for word, count in counts if word.form != word.form.lower())
    return {"tokens": tokens, "lowercase": capitalised == 0, "sizes": sizes}


def _sentences(folder: Path) -> Iterator[list[TaggedWord]]:
    paths = shards(folder)
    with progress("Counting words", len(paths)) as advance:
        for path in paths:
            yield from read_shard(path)
            advance(1)


def _estimation(
    stream: NDArray[np.int32], spellings: list[str], kind: str, folder: Path
) -> _Estimation:
    """Words that the model spells alike get one number, and words that never occur get none."""
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    renumbered = np.zeros(len(spellings), np.int32)
    for word in np.flatnonzero(np.bincount(stream)).tolist():
        renumbered[word] = numbers.setdefault(spellings[word], len(numbers))
    return _Estimation(renumbered[stream], list(numbers), ORDERS[kind], folder / ngram_file(kind))


def _estimate(task: _Estimation) -> list[int]:
    model = estimate(task.stream, len(task.vocabulary), task.order, prune_from=_PRUNE_FROM_ORDER)
    write_binary(task.binary, task.vocabulary, model)
    return [len(ngrams.words) for ngrams in model]
