"""From a tagged corpus to the word, lemma and tag models and the tables of counts."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from lm_build import budget, counting
from lm_build.arpa import compile_binary
from lm_build.corpus import shards
from lm_build.kneser_ney import Estimation, estimate
from lm_build.resuming import scratch_folder, step, whole_file
from metis.base.progress import progress
from metis.base.workers import Pool
from metis.generation.models import ngram_file

ORDERS = {"word": 4, "lemma": 3, "tag": 5}
_PRUNE_FROM_ORDER = 3
_BYTES_PER_TOKEN = 160  # while a part is counted
_BYTES_PER_NGRAM = 24  # in KenLM's hash tables
# Smaller parts sort faster and keep more workers busy, but each reads the whole corpus.
_SMALL_PART_TOKENS = 1_000_000
_ENOUGH_PARTS = 32


def estimate_models(folder: Path, jobs: int, keys: counting.Keys | None = None) -> dict[str, Any]:
    """Reads the corpus in `folder` and writes the models beside it. Returns facts about them.

    `keys` spells a word for each model, if not as the English models do.
    """
    return step(folder, "models", partial(_estimate_models, folder, jobs, keys))


def _estimate_models(folder: Path, jobs: int, keys: counting.Keys | None) -> dict[str, Any]:
    with scratch_folder(folder) as scratch, budget.crew(jobs) as crew:
        corpus, truecaser = counting.truecased(_numbered(folder, crew.pool), scratch / "corpus")
        sizes = {}
        with progress("Estimating the language models", len(ORDERS) + 1) as advance:
            counting.write_count_tables(corpus, truecaser, folder)
            del truecaser
            advance(1)
            for kind, spellings in counting.model_spellings(corpus, keys).items():
                run = partial(_estimate, corpus, spellings, kind, folder, crew)
                sizes[kind] = step(folder, f"{kind}-model", run)
                advance(1)
    counts = corpus.counts()
    tokens = sum(count for _, count in counts)
    capitalised = sum(count for word, count in counts if word.form != word.form.lower())
    return {"tokens": tokens, "lowercase": capitalised == 0, "sizes": sizes}


def _numbered(folder: Path, pool: Pool) -> Iterator[counting.NumberedShard]:
    paths = shards(folder)
    with progress("Counting words", len(paths)) as advance:
        for shard in pool.map(counting.number_shard, paths):
            yield shard
            advance(1)


def _estimate(
    corpus: counting.NumberedCorpus,
    spellings: list[str],
    kind: str,
    folder: Path,
    crew: budget.Crew,
) -> list[int]:
    with scratch_folder(corpus.stream.parent) as scratch:
        stream, text = scratch / "stream", scratch / "model.arpa"
        vocabulary, counts = counting.write_stream(corpus, spellings, stream)
        wanted = max(_SMALL_PART_TOKENS, int(counts.sum()) // _ENOUGH_PARTS)
        part_tokens = min(wanted, crew.task_bytes // _BYTES_PER_TOKEN)
        task = Estimation(stream, ORDERS[kind], _PRUNE_FROM_ORDER, part_tokens, scratch)
        sizes = estimate(task, vocabulary, counts, text, crew.pool)
        budget.require(_BYTES_PER_NGRAM * sum(sizes), f"the finished {kind} model")
        crew.pool.executor.submit(_compile, text, folder / ngram_file(kind)).result()
    return sizes


def _compile(text: Path, binary: Path) -> None:
    with whole_file(binary) as path:
        compile_binary(text, path)
