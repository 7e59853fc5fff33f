"""Users' XML, read as data: nothing is fetched, and time and memory follow the file's size."""

import io
from collections.abc import Collection, Iterator
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from metis.base.errors import MetisError

MAX_DEPTH = 200
MAX_ENTITY_CHARACTERS = 20
MAX_RECORD_BYTES = 64 << 20
_READ_BYTES = 1 << 20


def read_elements(
    source: bytes | IO[bytes], name: str, tags: Collection[str], starts: Collection[str] = ()
) -> Iterator[tuple[int, Element]]:
    """Each outermost element with one of `tags`, and its line. The rest is not kept.

    Names lose their namespace prefix, so `xml:lang` is `lang`. `name` is for messages.
    Elements with one of `starts` come as they open, without their contents.
    """
    reader = _Reader(name, tags, starts=starts)
    for _ in reader.steps(source):
        yield from reader.finished
        reader.finished.clear()


def opening_elements(source: bytes | IO[bytes], name: str, count: int = 1) -> list[Element]:
    """The first `count` start tags, without contents. The first is the root."""
    reader = _Reader(name, (), count)
    for _ in reader.steps(source):
        if len(reader.opening) == count:
            break
    return reader.opening


def text_of(element: Element | None) -> str:
    """All the text inside, with single spaces."""
    return "" if element is None else " ".join("".join(element.itertext()).split())


class _Reader:
    def __init__(
        self, name: str, tags: Collection[str], openings: int = 0, starts: Collection[str] = ()
    ) -> None:
        self._starts = starts
        self.finished: list[tuple[int, Element]] = []
        self.opening: list[Element] = []
        self._name, self._tags, self._openings = name, tags, openings
        self._builder: TreeBuilder | None = None
        self._depth = self._record_depth = self._record_line = self._mark = 0
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.specified_attributes = True  # a DTD's defaults would be copied to each element
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._entity

    def steps(self, source: bytes | IO[bytes]) -> Iterator[None]:
        stream = io.BytesIO(source) if isinstance(source, bytes) else source
        chunk, fed = stream.read(_READ_BYTES), 0
        if chunk.lstrip().startswith(b"<?xml"):
            chunk = chunk.lstrip()
        while True:
            try:
                self._parser.Parse(chunk, not chunk)
            except (expat.ExpatError, LookupError, ValueError) as error:
                raise MetisError(f"{self._name} is not well-formed XML ({error})") from error
            yield
            if not chunk:
                return
            fed += len(chunk)
            if fed - self._mark > MAX_RECORD_BYTES:
                raise self._refusal(f"an element is larger than {MAX_RECORD_BYTES >> 20} MB")
            chunk = stream.read(_READ_BYTES)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._refusal(f"elements are nested more than {MAX_DEPTH} deep")
        tag = tag.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if len(self.opening) < self._openings:
            self.opening.append(Element(tag, attributes))
        if self._builder is None:
            self._mark = self._parser.CurrentByteIndex
            if tag in self._starts:
                self.finished.append((self._parser.CurrentLineNumber, Element(tag, attributes)))
            if tag not in self._tags:
                return
            self._builder = TreeBuilder()
            self._record_depth, self._record_line = self._depth, self._parser.CurrentLineNumber
        self._builder.start(tag, attributes)

    def _end(self, tag: str) -> None:
        if self._builder is not None:
            element = self._builder.end(tag.rpartition(":")[2])
            if self._depth == self._record_depth:
                self.finished.append((self._record_line, element))
                self._builder = None
        self._depth -= 1

    def _text(self, text: str) -> None:
        if self._builder is not None:
            self._builder.data(text)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Parameter entities, which TEI files declare, are never expanded."""
        is_short_text = value is not None and len(value) <= MAX_ENTITY_CHARACTERS
        if not is_parameter and (not is_short_text or {"&", "<"} & set(value or "")):
            raise self._refusal(
                f'the entity "{name}" is not a short text; write its contents out in its place'
            )

    def _refusal(self, cause: str) -> MetisError:
        return MetisError(f"{self._name}:{self._parser.CurrentLineNumber}: {cause}")
