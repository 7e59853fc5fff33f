"""FreeDict's dictionaries as dictd serves them: a .index file and a .dict or .dict.dz file."""

import gzip
import io
import re
import string
import zlib
from collections.abc import Iterator

from dictionaries.importers.link import (
    Link,
    Material,
    file_ending,
    languages_in_name,
    without_notes,
)
from dictionaries.parts_of_speech import universal_tag
from metis.base.errors import MetisError

MAX_ARTICLES_BYTES = 256 << 20
_MOST_HEADWORDS = 50
_MOST_OVERLAP = 4
_DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
_PRONUNCIATION = re.compile(r"(?<!\S)(?://[^/]+//|/[^/]*/)")
_GRAMMAR = re.compile(r"<([^,>]+)")
_NEXT_SENSE_NUMBER = re.compile(r" \d+\.$")

languages = languages_in_name


def read(material: Material) -> Iterator[Link]:
    for article in _articles(material):
        heading, *body = list(filter(None, article.splitlines())) or [""]
        grammar = _GRAMMAR.search(heading)
        pos = (universal_tag(grammar[1]) or "") if grammar else ""
        heads = _items(_PRONUNCIATION.sub("", heading))[:_MOST_HEADWORDS]
        for rank, line in enumerate(_translation_lines(body), start=1):
            for target in _items(_NEXT_SENSE_NUMBER.sub("", line)):
                for head in heads:
                    yield Link(head, pos, target, pos, rank**-0.5)


def _articles(material: Material) -> Iterator[str]:
    index_name, index = file_ending(material.files, ".index")
    name, text = file_ending(material.files, ".dict.dz", ".dict")
    try:
        if name.endswith(".dz"):
            text = gzip.GzipFile(fileobj=io.BytesIO(text)).read(MAX_ARTICLES_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise MetisError(f"{name} is damaged ({error})") from error
    if len(text) > MAX_ARTICLES_BYTES:
        raise MetisError(f"{name} unpacks to more than {MAX_ARTICLES_BYTES >> 20} MB")
    spans = set()
    for number, line in enumerate(index.decode(errors="replace").splitlines(), start=1):
        if not line.strip() or line.startswith(("00database", "00-database")):
            continue
        try:
            start, length = map(_number, line.split("\t")[1:3])
        except ValueError:
            raise MetisError(f"{index_name}:{number}: expected word, offset and length") from None
        if start + length > len(text):
            raise MetisError(f"{index_name}:{number}: the entry lies beyond the end of {name}")
        spans.add((start, start + length))
    if sum(end - start for start, end in spans) > _MOST_OVERLAP * len(text):
        raise MetisError(f"the entries of {index_name} overlap; is it the index of {name}?")
    for start, end in sorted(spans):
        yield text[start:end].decode(errors="replace").strip()


def _number(digits: str) -> int:
    value = 0
    for digit in digits[:10]:  # enough to lie beyond any file
        value = value * 64 + _DIGITS.index(digit)
    return value


def _translation_lines(body: list[str]) -> list[str]:
    """Those numbered 1., 2., … or else the first. The lines between them are definitions."""
    if not body or not body[0].startswith("1. "):
        return body[:1]
    lines: list[str] = []
    for line in body:
        if line.startswith(number := f"{len(lines) + 1}. "):
            lines.append(line.removeprefix(number))
    return lines


def _items(line: str) -> list[str]:
    line = without_notes(line).replace("\u2010", "-").replace("ĳ", "ij").replace("Ĳ", "IJ")
    return [item for part in re.split("[,;]", line) if (item := part.strip())]
