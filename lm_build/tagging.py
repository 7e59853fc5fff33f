"""Tags and lemmatises clean sentences, a shard to a worker."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from lm_build import budget, corpus
from lm_build.cleaning import read_sentences
from lm_build.tagger import Tagger
from metis.base.progress import progress
from metis.base.workers import batches

_open_tagger = cache(Tagger)


def tag_corpus(
    text: Path, sentences: int, tagger: Path, folder: Path, jobs: int, first_shard: int = 0
) -> None:
    """Shards that an earlier run left in `folder` are not tagged again."""
    with budget.crew(jobs) as crew, progress("Tagging the corpus", sentences) as advance:

        def missing() -> Iterator[tuple[Path, list[str]]]:
            parts = batches(read_sentences(text), corpus.SHARD_SENTENCES)
            for number, lines in enumerate(parts, first_shard):
                if (path := corpus.shard_path(folder, number)).exists():
                    advance(len(lines))
                else:
                    yield path, lines

        for count in crew.pool.map(partial(_tag_shard, tagger), missing()):
            advance(count)


def _tag_shard(tagger: Path, shard: tuple[Path, list[str]]) -> int:
    path, lines = shard
    tag = _open_tagger(tagger).tag
    corpus.write_shard(path, (tag(line.split(" ")) for line in lines))
    return len(lines)
