"""Glossary files: CSV, TSV, xlsx and TBX, told by content."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from pathlib import Path
from xml.etree.ElementTree import Element

from babel import localedata

from dictionaries.importers.languages import language_code, language_named
from dictionaries.importers.wordlist import Layout, header_layout
from dictionaries.parts_of_speech import tag_of_label
from metis.base.errors import MetisError, failed_to
from metis.base.progress import tell
from metis.base.spreadsheets import TableRow, parse_table
from metis.base.xmlfiles import opening_elements, read_elements, text_of
from metis.glossary.terms import (
    MAX_TERMS,
    GlossarySource,
    OtherLanguagesError,
    Term,
    checked_term,
    given_terms,
)

MAX_FILE_BYTES = 64 << 20
_LONGEST_PREAMBLE = 10  # rows of titles and notes above the header
_MOST_WARNINGS = 5
_XML_START = re.compile(rb"\s*<(?:\?xml|!|martif|tbx)", re.IGNORECASE)
_NOT_ASCII_TEXT = b"\0\xef\xbb\xbf\xff\xfe"  # byte-order marks, and half of UTF-16
_LOCAL_HEADINGS = re.compile(
    r"(origen|fuente|t[eé]rmino|terme?|original|quelle|begriff|bron|woord|όρος|πηγή)\t"
    r"(destino|traducci[oó]n?|destí|ziel|übersetzung|doel|vertaling|μετάφραση|στόχος)"
)
# Spreadsheets would run these as formulas, so exports put an apostrophe first.
_GUARDED = re.compile(r"^'(?='*[=+\-@])")
_LONE_HEADINGS = ("term", "terms", "source", "source term")
_SHUNNED = ("deprecated", "superseded", "notrecommended", "obsolete", "forbidden")

_Placed = Iterator[tuple[str, Term]]


def glossary_terms(source: GlossarySource, languages: Sequence[str]) -> list[Term]:
    """`languages` are the pair's two. They choose among a file's columns or sections."""
    if not isinstance(source, str | os.PathLike):
        return given_terms(source)
    try:
        with Path(source).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise failed_to(f"read {source}", error) from error
    terms, warnings = parse_glossary(data, str(source), languages)
    if not terms:
        tell(f"{source} has no terms")
    for warning in warnings[:_MOST_WARNINGS]:
        tell(warning)
    if len(warnings) > _MOST_WARNINGS:
        tell(f"{source}: {len(warnings) - _MOST_WARNINGS} more terms are given twice")
    return terms


def parse_glossary(
    data: bytes, name: str, languages: Sequence[str]
) -> tuple[list[Term], list[str]]:
    """The terms, and a warning for each that an earlier one overrules."""
    if len(data) > MAX_FILE_BYTES:
        raise MetisError(f"{name} is larger than {MAX_FILE_BYTES >> 20} MB; split it")
    is_xml = _XML_START.match(data[:400].translate(None, _NOT_ASCII_TEXT))
    found = (_termbase_terms if is_xml else _table_terms)(data, name, languages)
    terms: dict[tuple[str, str], Term] = {}
    warnings = []
    for place, term in islice(found, MAX_TERMS):
        first = terms.setdefault((term.source, term.pos), term)
        if first != term:
            kept = first.target or first.source
            warnings.append(f'{place}: "{term.source}" is given twice; "{kept}" is used')
    if next(found, None):
        raise MetisError(f"{name} has more than {MAX_TERMS:,} terms; split it")
    return list(terms.values()), warnings


def _table_terms(data: bytes, name: str, languages: Sequence[str]) -> _Placed:
    table = [row for row in parse_table(data, name) if not _is_comment(row)]
    mismatches = []
    sheets = [list(rows) for _, rows in groupby(table, key=lambda row: row.sheet)]
    for rows in sheets:
        layout = _layout(rows, languages)
        if any(code and code not in languages for code in layout.languages):
            mismatches.append(layout.languages)
            continue
        if layout.languages[:1] == (languages[1],) or layout.languages[1:] == (languages[0],):
            layout = layout._replace(source=layout.target, target=layout.source)
        header = rows[layout.first_row - 1].cells if layout.first_row else None
        for row in rows[layout.first_row :]:
            source, target, label = (_GUARDED.sub("", row.cell(column)) for column in layout[:3])
            if row.cells != header and (source or target):
                yield row.place(name), checked_term(row.place(name), source, target, label)
    if sheets and len(mismatches) == len(sheets):
        raise _other_languages(name, mismatches[0], languages)


def _is_comment(row: TableRow) -> bool:
    return row.cells[0].startswith("# ") or row.cells == ["#"] or row.cells[0][:3] == "```"


def _is_code(code: str) -> bool:
    return len(code) == 2 and localedata.exists(code)


def _layout(rows: list[TableRow], languages: Sequence[str]) -> Layout:
    """Only a title, which fills one cell, may stand above the header."""
    for index, row in enumerate(rows[: _LONGEST_PREAMBLE + 1]):
        codes = tuple(cell.lower().partition("-")[0] for cell in row.cells[:2])
        if codes[1:] == (languages[1],) and codes[0] not in languages and _is_code(codes[0]):
            return Layout(0, 1, None, index + 1, codes)  # "fr,en", read for another pair
        if layout := header_layout(row, languages):
            return layout._replace(first_row=index + 1)
        if _LOCAL_HEADINGS.fullmatch("\t".join(row.cells[:2]).lower()):
            return Layout(0, 1, None, index + 1)
        if sum(map(bool, row.cells)) > 1:
            break
    first = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    first += all(row.cell(first).isdecimal() and len(row.cells) > first + 1 for row in rows)
    later = (at for row in rows for at, cell in enumerate(row.cells) if cell and at > first)
    second = min(later, default=first + 1)
    thirds = [cell for row in rows if (cell := row.cell(second + 1))]
    has_tags = thirds and all(" " not in cell and tag_of_label(cell) for cell in thirds)
    heading = rows[0].cells[-1].lower() if sum(map(bool, rows[0].cells)) == 1 else ""
    is_headed = heading in _LONE_HEADINGS or language_named(heading, languages) == languages[0]
    return Layout(first, second, second + 1 if has_tags else None, int(is_headed))


def _termbase_terms(data: bytes, name: str, languages: Sequence[str]) -> _Placed:
    """TBX 2 (martif) and TBX 3."""
    root = opening_elements(data, name)[0].tag
    if root.lower() not in ("martif", "tbx"):
        raise MetisError(f"{name} is XML, but not TBX (its root is <{root}>); use TBX, CSV or xlsx")
    spoken: dict[str, None] = {}
    for line, entry in read_elements(data, name, ("termEntry", "conceptEntry")):
        by_language: dict[str, list[tuple[int, str, str]]] = {}
        for section in (*entry.iter("langSet"), *entry.iter("langSec")):
            code = language_code(section.get("lang", ""))
            by_language.setdefault(code, []).extend(_section_terms(section))
        spoken |= dict.fromkeys(by_language)
        targets = sorted(by_language.get(languages[1], ()), key=lambda row: row[0])
        # A concept that is not yet translated is no order to keep its term.
        if targets and targets[0][0] < 2:
            for _, source, label in by_language.get(languages[0], ()):
                place = f"{name}:{line}"
                yield place, checked_term(place, source, targets[0][1], label or targets[0][2])
    if spoken and not spoken.keys() >= set(languages):
        raise _other_languages(name, list(spoken), languages)


def _section_terms(section: Element) -> Iterator[tuple[int, str, str]]:
    """Rank (0 preferred, 2 not to be written), term and part of speech."""
    for group in section:
        if term := text_of(group.find(".//term")):
            notes = {note.get("type", note.tag): text_of(note) for note in group.iter()}
            status = notes.get("administrativeStatus", "") + notes.get("normativeAuthorization", "")
            status = (status + notes.get("usageStatus", "")).lower().replace(" ", "")
            rank = 0 if "preferred" in status else 1 + any(word in status for word in _SHUNNED)
            yield rank, term, notes.get("partOfSpeech", "")


def _other_languages(name: str, found: Sequence[str], wanted: Sequence[str]) -> MetisError:
    return OtherLanguagesError(
        f"{name} has terms in {', '.join(filter(None, found)) or 'no named language'}, "
        f"but this pair needs {' and '.join(wanted)}"
    )
