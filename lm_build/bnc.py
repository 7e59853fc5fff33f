"""Reads the XML edition of the British National Corpus, with its own tags and lemmas."""

from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from lm_build.corpus import TaggedWord
from metis.base.errors import MetisError
from metis.base.textfiles import read_lines
from metis.generation.english.tags import TAGS

_MAX_DEPTH = 100
_WORDS = ("w", "c")


def read_bnc(path: Path, encoding: str | None) -> Iterator[list[TaggedWord]]:
    reader = _Reader(path)
    try:
        for line in read_lines(path, encoding):
            reader.parser.Parse(line + "\n")
            yield from reader.sentences
            reader.sentences.clear()
        reader.parser.Parse("", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        line_number = error.lineno - (error.offset == 0 and reader.depth > 0)
        raise MetisError(f"{path}:{line_number}: this is not well-formed XML: {cause}") from error
    yield from reader.sentences


class _Reader:
    """Expat fetches nothing by itself, and with no entity declared it has none to expand."""

    def __init__(self, path: Path) -> None:
        self.sentences: list[list[TaggedWord]] = []
        self.depth = 0
        self._path = path
        self._words: list[TaggedWord] = []
        self._open_word: dict[str, str] | None = None
        self._text: list[str] = []
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def _fail(self, cause: str) -> NoReturn:
        raise MetisError(f"{self._path}:{self.parser.CurrentLineNumber}: {cause}")

    def _refuse_entity(self, name: str, *_: object) -> None:
        self._fail(f'the entity "{name}" is not allowed; write its text in its place')

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if not self.depth and not name.startswith("bnc"):
            self._fail(f"the only XML that can be a corpus is the BNC's, but this is <{name}>")
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            self._fail(f"elements are nested more than {_MAX_DEPTH} deep")
        if name in _WORDS:
            tag = attributes.get("c5", "")
            if tag.partition("-")[0] not in TAGS:
                self._fail(f'"{tag}" is not a CLAWS5 tag' if tag else f"<{name}> has no c5 tag")
            self._open_word, self._text = attributes, []

    def _characters(self, text: str) -> None:
        if self._open_word is not None:
            self._text.append(text)

    def _end(self, name: str) -> None:
        self.depth -= 1
        if name in _WORDS and self._open_word is not None:
            # Of two tags that the tagger could not choose between, the first is the likelier.
            tag = self._open_word["c5"].partition("-")[0]
            self._words.append(TaggedWord("".join(self._text), self._open_word.get("hw", ""), tag))
            self._open_word = None
        elif name == "s" and self._words:
            self.sentences.append(self._words)
            self._words = []
