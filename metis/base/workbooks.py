"""The cells of an xlsx workbook, as text. A formula gives its saved value."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from metis.base.errors import MetisError
from metis.base.xmlfiles import read_elements
from metis.base.zipfiles import DAMAGE, BoundedZip

MAX_COLUMNS = 256
_COLUMN = re.compile("[A-Z]{1,3}")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")


def sheet_rows(data: bytes, name: str) -> Iterator[tuple[str, int, list[str]]]:
    """Sheet name, row number and cells, for each row of the sheets that are not hidden."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            yield from _Workbook(book, name, len(data)).rows()
    except DAMAGE as error:
        raise MetisError(f"{name} is damaged ({error}); save it again as xlsx or CSV") from error


class _Workbook:
    def __init__(self, book: zipfile.ZipFile, name: str, packed_bytes: int) -> None:
        self._book, self._name = book, name
        self._bounded = BoundedZip(book, name, packed_bytes, "save it as CSV")

    def rows(self) -> Iterator[tuple[str, int, list[str]]]:
        if "xl/workbook.xml" not in self._book.namelist():
            raise MetisError(f"{self._name} is not an xlsx workbook; save it as xlsx or CSV")
        parts, strings = {}, []
        for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship"):
            part = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            parts[link.get("Id")] = part
            if link.get("Type", "").endswith("/sharedStrings"):
                strings = [_string(item) for item in self._elements(part, "si")]
        for sheet in list(self._elements("xl/workbook.xml", "sheet")):
            if sheet.get("state", "visible") == "visible":
                number = 0
                for row in self._elements(parts[sheet.get("id")], "row"):
                    number = int(row.get("r", number + 1))
                    cells = _cells(row, strings)
                    self._bounded.spend(sum(map(len, cells)))  # one string can fill every cell
                    yield sheet.get("name", ""), number, cells

    def _elements(self, part: str, tag: str) -> Iterator[Element]:
        with self._bounded.open(part) as stream:
            for _, element in read_elements(stream, f"{self._name} ({part})", (tag,)):
                yield element


def _cells(row: Element, strings: list[str]) -> list[str]:
    texts, column = {}, 0
    for cell in row.findall("c"):
        letters = _COLUMN.match(cell.get("r", ""))
        column = _column_number(letters[0]) if letters else column + 1
        if column <= MAX_COLUMNS and (text := _value(cell, strings)):
            texts[column] = text
    return [texts.get(column, "") for column in range(1, max(texts, default=0) + 1)]


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _value(cell: Element, strings: list[str]) -> str:
    kind, value = cell.get("t"), cell.findtext("v") or ""
    if (inline := cell.find("is")) is not None:
        return _string(inline)
    if kind == "s" and value:
        return strings[int(value)]
    if kind == "b":  # what a spreadsheet makes of the typed words
        return "true" if value == "1" else "false"
    return "" if kind == "e" else value


def _string(item: Element) -> str:
    """Plain or in formatted runs, and without the phonetic guides."""
    text = "".join(part.text or "" for part in item.findall("t") + item.findall("r/t"))
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
