"""Corpus files that come with their own tags. They are told by their content."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from pathlib import Path

from lm_build.bnc import read_bnc
from lm_build.conllu import read_conllu
from lm_build.contractions import written_out
from lm_build.corpus import SHARD_SENTENCES, TaggedWord, shard_path, write_shard
from metis.base.progress import progress
from metis.base.textfiles import read_lines
from metis.base.workers import batches
from metis.generation.english.lemmatizer import lemmatize
from metis.generation.english.words import plain_punctuation

Reader = Callable[[Path, str | None], Iterator[list[TaggedWord]]]

_HEADER_LINES = 200
_XML = re.compile(r"<(\?xml|!DOCTYPE bnc|bnc)")
_FIRST_CONLLU_WORD = re.compile(r"(0\.1|1|1-\d+)(\t[^\t]+){7}")


def reader_for(path: Path, encoding: str | None) -> Reader | None:
    """None for plain text."""
    if ".conllu" in path.suffixes:
        return read_conllu
    if not path.is_file():  # a look into a pipe would use it up
        return None
    lines = map(str.strip, islice(read_lines(path, encoding), _HEADER_LINES))
    first = next((line for line in lines if line and not line.startswith(("#", "<!--"))), "")
    return (
        read_bnc if _XML.match(first) else read_conllu if _FIRST_CONLLU_WORD.match(first) else None
    )


def store_tagged(files: Mapping[Path, Reader], encoding: str | None, folder: Path) -> int:
    """Writes the model's first shards. Returns how many tokens they hold."""
    tokens = 0
    for number, shard in enumerate(batches(_sentences(files, encoding), SHARD_SENTENCES)):
        write_shard(shard_path(folder, number), shard)
        tokens += sum(map(len, shard))
    return tokens


def _sentences(files: Mapping[Path, Reader], encoding: str | None) -> Iterator[list[TaggedWord]]:
    with progress("Reading the tagged corpus", len(files)) as advance:
        for path, read in files.items():
            for sentence in read(path, encoding):
                if words := [part for word in sentence for part in _as_stored(word)]:
                    yield words
            advance(1)


def _as_stored(word: TaggedWord) -> list[TaggedWord]:
    """Spelled like the words of plain text. The models have no word with a space in it."""
    forms = ['"'] if word.tag == "PUQ" else written_out(word.form, word.tag, word.lemma).split()
    lemmas = plain_punctuation(word.lemma).split()
    # Corpora differ on the lemmas of function words (is him "he"?), so those are made here.
    if len(lemmas) != len(forms) or not word.tag.startswith(("N", "V", "AJ")):
        lemmas = [lemmatize(form, word.tag).lemma for form in forms]
    return [
        TaggedWord(form, lemma.lower(), word.tag) for form, lemma in zip(forms, lemmas, strict=True)
    ]
