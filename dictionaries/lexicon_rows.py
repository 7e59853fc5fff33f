"""Reads a lexicon file (docs/lexicon.md) as editors and spreadsheets save it."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from dictionaries.parts_of_speech import TAGS, tag_suggestion, universal_tag
from metis.base.errors import MetisError
from metis.base.tables import MAX_KEY_BYTES
from metis.base.textfiles import read_lines

Translation = tuple[str, str, float]
"""Target, its part of speech, and its share of the row."""

DRAFT_HEADING = "seen as"
"""Marks the output of `metis pair check`, whose rows count once they are filled in."""

_COLUMNS = ("source", "pos", "translations", "classes")
_COLUMN_BY_HEADING = {name: name for name in _COLUMNS} | {
    "translation": "translations",
    "target": "translations",
    "class": "classes",
    "part of speech": "pos",
}
_SEPARATORS = "\t;,"
_LONGEST_PREAMBLE = 5  # rows of titles and notes above the header
_SHARE = re.compile(r"\s*(-?(?:\d+(?:[.,]\d*)?|\.\d+))\s*%?")
_CLOCK_TIME = re.compile(r"\d\d?:\d\d")
_OPEN_QUOTE = re.compile(r'"\w[^"]*')
_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad]")
_EMPTY_TRANSLATION = ("-", "–")  # word processors turn the first into the second


class Row(NamedTuple):
    line: int
    source: str
    pos: str
    translations: list[Translation]
    classes: list[str]


def read_rows(path: Path) -> Iterator[Row]:
    lines = [
        (number, unicodedata.normalize("NFC", _INVISIBLE.sub("", line)))
        for number, line in enumerate(read_lines(path), start=1)
        if line.strip(' \t;,"\r\n\xa0') and not line.lstrip().startswith(("#", '"#'))
    ]
    sample = [line for _, line in lines[:100]]
    separator = max(_SEPARATORS, key=lambda mark: sum(mark in line for line in sample))
    table = [(number, _cells(line, separator)) for number, line in lines]
    start, columns = _find_header([cells for _, cells in table[: _LONGEST_PREAMBLE + 1]])
    header = table[start - 1][1] if start else None
    for number, cells in table[start:]:
        is_blank_draft = header and DRAFT_HEADING in header and not any(cells[2:4])
        if cells != header and any(cells) and not is_blank_draft:
            try:
                yield _parse_row(number, cells, columns)
            except ValueError as error:
                raise MetisError(f"{path.name}:{number}: {error}") from None


def _cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        cells = line.split(separator)
    elif separator == "\t":
        # Not csv's rules: in a typed file, a lone quotation mark is a word like any other.
        cells = [_unquoted(cell.strip()) for cell in line.split("\t")]
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = line.split(separator)
    return [" ".join(cell.split()) for cell in cells]


def _unquoted(cell: str) -> str:
    inside = cell[1:-1]
    if len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in inside.replace('""', ""):
        return inside.replace('""', '"')
    return cell


def _find_header(top: Sequence[list[str]]) -> tuple[int, list[int | None]]:
    """The first row of entries, and where each of _COLUMNS is."""
    for index, cells in enumerate(top):
        headings = [_COLUMN_BY_HEADING.get(cell.lower().replace("_", " ")) for cell in cells]
        if all(name in headings for name in _COLUMNS[:3]):
            columns = [headings.index(name) if name in headings else None for name in _COLUMNS]
            if columns == [0, 1, 2, None] and not any(cells[3:]):
                columns[3] = 3
            return index + 1, columns
        if len(cells) > 2 and universal_tag(cells[1]):
            break
    return 0, [0, 1, 2, 3]


def _parse_row(number: int, cells: list[str], columns: list[int | None]) -> Row:
    source, name, translations, classes = [
        cells[index] if index is not None and index < len(cells) else "" for index in columns
    ]
    if len(cells) == 1:
        raise ValueError("expected source, part of speech and translations, separated by tabs")
    if any(_OPEN_QUOTE.fullmatch(cell) for cell in (source, translations)):
        raise ValueError("a quoted cell is not closed; remove the tab or line break inside it")
    if not source:
        raise ValueError("the source is missing")
    if len(source.encode()) > MAX_KEY_BYTES // 2:  # leaves room to expand contractions
        raise ValueError(f'the source "{source[:30]}…" is too long for an entry')
    if name.lower() in _COLUMN_BY_HEADING:
        raise ValueError("the header must name the columns source, pos and translations")
    if not name:
        raise ValueError(f'"{source}" has no part of speech')
    if (pos := universal_tag(name)) is None:
        hint = tag_suggestion(name) or f"; use one of {', '.join(TAGS)}"
        raise ValueError(f'unknown part of speech "{name}"{hint}')
    if not translations:
        raise ValueError(f'"{source}" has no translation; write - for an empty one')
    senses = _parse_translations(translations, pos)
    return Row(number, source, pos, senses, classes.lower().replace(",", " ").split())


def _parse_translations(cell: str, pos: str) -> list[Translation]:
    if cell == "|" or _CLOCK_TIME.fullmatch(cell):
        return [(cell, pos, 1.0)]
    senses = [_parse_sense(sense, pos) for part in cell.split("|") if (sense := part.strip())]
    if len(senses) == 1 and senses[0][2] is None:
        return [(senses[0][0], senses[0][1], 1.0)]
    # A sense that is added without a share counts as much as the least of the others.
    least = min([share for _, _, share in senses if share], default=1.0)
    weighed = [(target, tag, least if share is None else share) for target, tag, share in senses]
    total = sum([share for _, _, share in weighed])
    if not 0 < total < float("inf"):
        raise ValueError(f'the shares of "{cell}" must add up to a number above zero')
    return [(target, tag, share / total) for target, tag, share in weighed if share]


def _parse_sense(text: str, pos: str) -> tuple[str, str, float | None]:
    """`target/TAG:share`, with the markers in either order. Other slashes and colons are text."""
    share = None
    if "/" in text:
        text, pos = _without_tag(text, pos)
    target, _, after = text.rpartition(":")
    if target and (number := _SHARE.fullmatch(after)):
        text, share = target.rstrip(), float(number[1].replace(",", "."))
        if share < 0:
            raise ValueError(f'the share of "{text}" is negative')
        if "/" in text:
            text, pos = _without_tag(text, pos)
    return "" if text in _EMPTY_TRANSLATION else text, pos, share


def _without_tag(text: str, pos: str) -> tuple[str, str]:
    target, _, name = (part.strip() for part in text.rpartition("/"))
    if target and name in TAGS:
        return target, name
    is_tag_like = target.islower() and name.isalpha() and name.isupper() and len(name) > 2
    if is_tag_like and (hint := tag_suggestion(name)):
        raise ValueError(f'unknown part of speech "{name}"{hint}')
    return text, pos
