"""Tags and lemmatises clean sentences, a shard to a worker."""

from functools import cache, partial
from pathlib import Path

from lm_build.cleaning import read_sentences
from lm_build.corpus import shard_path, shards, write_shard
from lm_build.tagger import Tagger
from metis.base.progress import progress
from metis.base.workers import batches, process_pool

_SHARD_SENTENCES = 5_000

_open_tagger = cache(Tagger)


def tag_corpus(text: Path, sentences: int, tagger: Path, folder: Path, jobs: int) -> None:
    numbered = enumerate(batches(read_sentences(text), _SHARD_SENTENCES), len(shards(folder)))
    with process_pool(jobs) as pool, progress("Tagging the corpus", sentences) as advance:
        for count in pool.map(partial(_tag_shard, tagger, folder), numbered):
            advance(count)


def _tag_shard(tagger: Path, folder: Path, shard: tuple[int, list[str]]) -> int:
    number, lines = shard
    tag = _open_tagger(tagger).tag
    write_shard(shard_path(folder, number), (tag(line.split(" ")) for line in lines))
    return len(lines)
