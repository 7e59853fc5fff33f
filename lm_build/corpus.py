"""The tagged, lemmatised corpus on disk: gzip shards that can be read one by one, or in parallel.

A line is a sentence, with tabs between its words. A word is `form tag`, and then ` lemma` unless
that is the form in lower case. Forms keep the case that they had in the text.
"""

import gzip
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from lm_build.resuming import whole_file

CORPUS_FOLDER = "corpus"
SHARD_SENTENCES = 5_000


class TaggedWord(NamedTuple):
    form: str
    lemma: str
    tag: str


def shard_path(model: Path, number: int) -> Path:
    return model / CORPUS_FOLDER / f"{number:06}.tsv.gz"


def shards(model: Path) -> list[Path]:
    return sorted((model / CORPUS_FOLDER).glob("*.tsv.gz"))


def write_shard(path: Path, sentences: Iterable[Iterable[TaggedWord]]) -> None:
    write_fields(path, (map(_encoded, sentence) for sentence in sentences))


def write_fields(path: Path, sentences: Iterable[Iterable[str]]) -> None:
    text = "".join("\t".join(fields) + "\n" for fields in sentences)
    path.parent.mkdir(exist_ok=True)
    with whole_file(path) as partial:
        partial.write_bytes(gzip.compress(text.encode(), compresslevel=4, mtime=0))


def read_fields(path: Path) -> Iterator[list[str]]:
    """Each sentence's words, still to be decoded."""
    for line in gzip.decompress(path.read_bytes()).decode().split("\n")[:-1]:
        yield line.split("\t")


def read_shard(path: Path) -> Iterator[list[TaggedWord]]:
    for fields in read_fields(path):
        yield list(map(decode_word, fields))


def read_corpus(model: Path) -> Iterator[list[TaggedWord]]:
    """Every sentence of a built model's corpus, with one shard in memory at a time."""
    for path in shards(model):
        yield from read_shard(path)


def _encoded(word: TaggedWord) -> str:
    form, lemma, tag = word
    return f"{form} {tag}" if lemma == form.lower() else f"{form} {tag} {lemma}"


@lru_cache(maxsize=1 << 16)
def decode_word(field: str) -> TaggedWord:
    form, tag, *lemma = field.split(" ")
    return TaggedWord(form, lemma[0] if lemma else form.lower(), tag)
