"""What the index must know of a target language, and chunking its tagged sentences by that."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lm_build.corpus import TaggedWord, decode_word, read_fields
from metis.proposers.index import FunctionWords
from metis.proposers.tags import gap_tag, shared_tag


class Syntax(NamedTuple):
    """Chunks are regular expressions over one letter a word. Their labels are those of
    dictionaries/shared/chunks.rules; the first that matches counts."""

    describe: Callable[[TaggedWord], tuple[str, str, Sequence[str]]]
    """A word's letter, universal part of speech and features."""
    chunks: Mapping[str, str]
    heads: Mapping[str, str]  # by label: the letters of which the last in a chunk is its head
    subject_side: int  # -1 if the subject is the last noun chunk before the verb, 0 if the first
    function_words: FunctionWords


class Share(NamedTuple):
    """One of several passes over the corpus, each of which counts for some of a table's keys."""

    number: int
    of: int

    def has(self, name: str) -> bool:
        return self.of == 1 or zlib.crc32(name.encode()) % self.of == self.number


class Token(NamedTuple):
    form: str
    lemma: str
    tag: str
    gap_tag: str
    letter: str


class TargetChunk(NamedTuple):
    label: str
    start: int
    end: int
    head: int


class Chunker:
    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        named = (f"(?P<{label}>{pattern})" for label, pattern in syntax.chunks.items())
        self._pattern = re.compile("|".join(named))
        self._heads = {label: re.compile(f".*[{own}]") for label, own in syntax.heads.items()}
        self._read_token = cache(lambda field: self.token(decode_word(field)))

    def token(self, word: TaggedWord) -> Token:
        letter, pos, features = self.syntax.describe(word)
        tag = shared_tag(pos, features)
        return Token(word.form, word.lemma.lower(), tag, gap_tag(tag, features), letter)

    def sentences(self, shards: Iterable[Path]) -> Iterator[list[Token]]:
        for path in shards:
            for fields in read_fields(path):
                yield list(map(self._read_token, fields))

    def chunks(self, tokens: Sequence[Token]) -> list[TargetChunk]:
        letters = "".join([token.letter for token in tokens])
        chunks = []
        for match in self._pattern.finditer(letters):
            label = match.lastgroup or ""
            start, end = match.span()
            head = self._heads[label].match(letters, start, end)
            chunks.append(TargetChunk(label, start, end, (head.end() if head else end) - 1))
        return chunks
