"""Users' tables, as spreadsheets and editors save them: CSV, TSV and xlsx, told by content."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from metis.base.errors import MetisError, failed_to
from metis.base.textfiles import decode_lines

MAX_TABLE_BYTES = 256 << 20
ZIP_MARK = b"PK\x03\x04"
_OFFICE_BINARY_MARK = b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200
_MOST_LINES_IN_ROW = 20
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*')  # Excel's
_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad]")


class TableRow(NamedTuple):
    number: int  # of its first line, or as the workbook shows it
    cells: list[str]  # in NFC, with single spaces; the last one is not empty
    sheet: str = ""

    def place(self, name: str) -> str:
        """For messages: `words.csv:7` or `words.xlsx:Verbs:7`."""
        return ":".join(filter(None, (name, self.sheet, str(self.number))))

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def read_table(path: Path, encoding: str | None = None) -> list[TableRow]:
    """The rows that are not empty. Titles, headers and comments are the caller's to tell."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise failed_to(f"read {path}", error) from error
    return parse_table(data, str(path), encoding)


def parse_table(data: bytes, name: str, encoding: str | None = None) -> list[TableRow]:
    if len(data) > MAX_TABLE_BYTES:
        raise _too_large(name)
    if data.startswith(_OFFICE_BINARY_MARK):
        raise MetisError(f"{name} is an old or encrypted Office file; save it as xlsx or CSV")
    if data.startswith(ZIP_MARK):
        from metis.base.workbooks import sheet_rows

        rows = sheet_rows(data, name)
    else:
        rows = _text_rows(_lines(data, name, encoding), name)
    table = []
    for sheet, number, raw in rows:
        cells = [_clean(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            table.append(TableRow(number, cells, sheet))
    return table


def _too_large(name: str) -> MetisError:
    return MetisError(f"{name} holds more than {MAX_TABLE_BYTES >> 20} MB; split it")


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def _lines(data: bytes, name: str, encoding: str | None) -> list[str]:
    lines, size = [], 0
    for line in decode_lines(io.BytesIO(data), name, encoding):
        if (size := size + len(line)) > MAX_TABLE_BYTES:  # the file may be compressed
            raise _too_large(name)
        lines.append(line)
    return lines


def _text_rows(lines: list[str], name: str) -> Iterator[tuple[str, int, list[str]]]:
    declared = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(lines)
    at = 1 if declared else 0
    while at < len(lines):
        cells, taken = _row(lines[at : at + _MOST_LINES_IN_ROW], separator)
        if cells is None:
            raise MetisError(f"{name}:{at + 1}: a quotation mark opens a cell, but none closes it")
        yield "", at + 1, cells
        at += taken


def _row(lines: list[str], separator: str) -> tuple[list[str] | None, int]:
    """The cells of the row that begins at the first line, and the lines that it takes."""
    is_word = separator == "\t" and '"' in map(str.strip, lines[0].split("\t"))
    if '"' not in lines[0] or is_word:
        return lines[0].split(separator), 1
    # csv takes a space after a closing quotation mark for a fault.
    padding = re.compile(rf'"[ \xa0]+(?=[{re.escape(separator)}\r\n]|$)')
    trimmed = (padding.sub('"', line) for line in lines)
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        # In a typed file, quotation marks may be part of the text.
        is_typed = separator == "\t" or lines[0].count('"') % 2 == 0
        return (lines[0].split(separator) if is_typed else None), 1


def _separator(lines: list[str]) -> str:
    """The one that parts most lines and, of those, parts them most evenly."""
    filled = (line for line in lines if line.strip() and not line.startswith("#"))
    sample = [line for line, _ in zip(filled, range(_SAMPLE_LINES), strict=False)]

    def fitness(separator: str) -> float:
        widths = Counter(len(_row([line], separator)[0] or ()) for line in sample)
        parted = [count for width, count in widths.items() if width > 1]
        # Tabs hardly occur inside cells, so they need not be even.
        return sum(parted) + (1.5 * sum(parted) if separator == "\t" else max(parted, default=0))

    return max(_SEPARATORS, key=fitness)
