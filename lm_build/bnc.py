"""Reads the XML edition of the British National Corpus, with its own tags and lemmas."""

import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import SpooledTemporaryFile

from lm_build.corpus import TaggedWord
from metis.base.errors import MetisError
from metis.base.textfiles import read_lines
from metis.base.xmlfiles import opening_elements, read_elements, text_of
from metis.generation.english.tags import TAGS

_IN_MEMORY_BYTES = 32 << 20
_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")


def read_bnc(path: Path, encoding: str | None) -> Iterator[list[TaggedWord]]:
    with SpooledTemporaryFile(_IN_MEMORY_BYTES) as xml:
        # Unpacked and in UTF-8, whatever the declaration says.
        xml.writelines(
            f"{_DECLARATION.sub('', line)}\n".encode() for line in read_lines(path, encoding)
        )
        xml.seek(0)
        root = opening_elements(xml, str(path))[0].tag
        if not root.startswith("bnc"):
            raise MetisError(f"{path}: the only XML corpus is the BNC's, but this file is <{root}>")
        xml.seek(0)
        for line, sentence in read_elements(xml, str(path), ("s",)):
            words = [word for word in sentence.iter() if word.tag in ("w", "c")]
            yield [
                TaggedWord(
                    text_of(word), word.get("hw", ""), _tag(word.get("c5"), f"{path}:{line}")
                )
                for word in words
            ]


def _tag(written: str | None, place: str) -> str:
    """Of two tags that the tagger could not choose between, the first is the likelier."""
    if written is None:
        raise MetisError(f"{place}: a word of this sentence has no c5 tag")
    tag = written.partition("-")[0]
    if tag not in TAGS:
        raise MetisError(f'{place}: "{written}" is not a CLAWS5 tag')
    return tag
