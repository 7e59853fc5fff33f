"""Word lists in CSV, TSV or xlsx: a word, its translations and perhaps a part of speech."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from dictionaries.importers.languages import language_named
from dictionaries.importers.link import Link, Material, Skip, is_plain, listed_words
from dictionaries.parts_of_speech import tag_of_label, tag_suggestion
from metis.base.spreadsheets import TableRow, parse_table

_HEADINGS = {
    "source": "source|source word|source term|word|headword|lemma|term|entry|lexeme|original",
    "target": "target|target word|target term|translation|gloss|meaning|equivalent",
    "pos": "pos|upos|part of speech|parts of speech|word class|category|tag|type|grammar",
}
_ROLE_BY_HEADING = {name: role for role, names in _HEADINGS.items() for name in names.split("|")}
_LONGEST_PREAMBLE = 10  # rows of titles and notes above the header
_SAMPLE_ROWS = 500
_LABEL_IN_CELL = re.compile(r"\(([^()]{1,12})\)$")
_SHARE = re.compile(r":\s*\d[\d.,]*%?(?=\s*(?:\||$))")


class Layout(NamedTuple):
    source: int
    target: int
    pos: int | None
    first_row: int = 0
    languages: tuple[str, ...] = ()


def read(material: Material) -> Iterator[Link]:
    for name, rows in _sheets(material):
        layout = _layout(rows, material.languages)
        header = rows[layout.first_row - 1].cells if layout.first_row else None
        for row in rows[layout.first_row :]:
            if row.cells != header:
                yield from _links(row, layout, row.place(name), material.skip)


def languages(material: Material) -> tuple[str, ...]:
    layouts = (_layout(rows, material.languages) for _, rows in _sheets(material))
    return next((layout.languages for layout in layouts), ())


def _sheets(material: Material) -> Iterator[tuple[str, list[TableRow]]]:
    for name, data in material.files.items():
        table = _table(data, name, material.encoding)
        for _, rows in groupby(table, key=lambda row: row.sheet):
            yield name, list(rows)


@lru_cache(maxsize=1)  # a file is read for its direction, and then for its entries
def _table(data: bytes, name: str, encoding: str | None) -> list[TableRow]:
    rows = parse_table(data, name, encoding)
    return [row for row in rows if not row.cells[0].startswith("#") or _is_numbered_header(row)]


def _is_numbered_header(row: TableRow) -> bool:
    return row.cells[0] == "#" and len(row.cells) > 2


def _links(row: TableRow, layout: Layout, place: str, skip: Skip) -> Iterator[Link]:
    word, translations, label = map(row.cell, layout[:3])
    if not word or not translations:
        skip(place, f'"{word[:40]}" has no translation' if word else "the word is missing")
        return
    if not label and (attached := _LABEL_IN_CELL.search(word)) and tag_of_label(attached[1]):
        label = attached[1]
    pos = tag_of_label(label)
    if label.strip("-–?") and not pos:
        hint = tag_suggestion(label[:20])
        skip(place, f'unknown part of speech "{label[:20]}"{hint}', kept=True)
    links = [
        Link(source, pos, target, pos, rank**-0.5)
        for source in listed_words(word.replace("’", "'"))
        for rank, target in enumerate(listed_words(_SHARE.sub("", translations)), start=1)
    ]
    plain = list(filter(is_plain, links))
    if not plain:
        skip(place, f'"{word[:40]}" has digits or signs, or a definition for a translation')
    elif odd := next((link for link in links if not is_plain(link)), None):
        shown = f"{odd.source[:40]}: {odd.target[:40]}"
        skip(place, f'"{shown}" has digits or signs, or is a definition', kept=True)
    yield from plain


def _layout(rows: list[TableRow], pair: Sequence[str]) -> Layout:
    for index, row in enumerate(rows[: _LONGEST_PREAMBLE + 1]):
        if layout := header_layout(row, pair):
            named = layout[:2]
            pos = _pos_column(rows[index + 1 :], named) if layout.pos is None else layout.pos
            return layout._replace(pos=pos, first_row=index + 1)
    pos = _pos_column(rows, ())
    words = [column for column in _word_columns(rows) if column != pos]
    source, target = words[:2] if len(words) > 1 else (0, 1)
    # A header in words that we do not know shows by having no tag where the others have one.
    first = next((index for index, row in enumerate(rows) if row.cell(target)), 0)
    label = rows[first].cell(pos)
    is_header = len(label) > 5 and not tag_of_label(label) and not tag_suggestion(label[:20])
    return Layout(source, target, pos, first + 1 if is_header else 0)


def header_layout(row: TableRow, pair: Sequence[str]) -> Layout | None:
    roles: dict[str, int] = {}
    spoken: dict[str, int] = {}
    for column, cell in enumerate(row.cells):
        heading = cell.lower().partition("(")[0].replace("_", " ").replace("-", " ").strip(" :*")
        if role := _ROLE_BY_HEADING.get(heading) or _ROLE_BY_HEADING.get(heading[:-1]):
            roles.setdefault(role, column)
        elif code := language_named(cell.partition("(")[0].strip(" :*"), pair):
            spoken.setdefault(code, column)
    if len(spoken) > 1:
        codes = [code for code in spoken if code in pair]
        first, second = codes if len(codes) == 2 else list(spoken)[:2]
        return Layout(spoken[first], spoken[second], roles.get("pos"), languages=(first, second))
    declared: tuple[str, ...] = ()
    for code, column in spoken.items():  # as in "Word, English" and "English, Translation"
        if "source" in roles and "target" not in roles:
            roles["target"], declared = column, ("", code)
        elif "target" in roles and "source" not in roles:
            roles["source"], declared = column, (code, "")
    if roles.keys() == {"source", "pos"}:
        roles["target"] = min(set(range(3)) - set(roles.values()))
    if "source" in roles and "target" in roles:
        return Layout(roles["source"], roles["target"], roles.get("pos"), languages=declared)
    return None


def _word_columns(rows: list[TableRow]) -> list[int]:
    """Those that are not empty or numbers, nor filled in only now and then."""
    counts: dict[int, int] = {}
    for row in rows[:_SAMPLE_ROWS]:
        for column, cell in enumerate(row.cells):
            counts[column] = counts.get(column, 0) + any(map(str.isalpha, cell))
    most = max(counts.values(), default=0)
    return [column for column, count in counts.items() if count * 10 > most]


def _pos_column(rows: list[TableRow], taken: Sequence[int | None]) -> int | None:
    columns = [column for column in _word_columns(rows) if column not in taken]
    for column in columns if len(columns) + len(taken) > 2 else ():
        cells = [cell for row in rows[:_SAMPLE_ROWS] if (cell := row.cell(column))]
        if sum(bool(tag_of_label(cell)) for cell in cells) * 2 >= len(cells):
            return column
    return None
