"""Tells a dictionary's format and direction from its contents."""

import codecs
import io
import re
from collections.abc import Sequence
from importlib import import_module
from itertools import islice
from pathlib import Path

from dictionaries.importers.languages import runs_backwards
from dictionaries.importers.link import Material
from dictionaries.local_files import dictionary_files, read_files
from metis.base.charsets import BYTE_ORDER_MARKS
from metis.base.errors import MetisError
from metis.base.spreadsheets import ZIP_MARK
from metis.base.textfiles import decode_lines
from metis.base.xmlfiles import opening_elements

_SAMPLE_LINES = 200
_XML_FORMATS = {
    "TEI": "tei",
    "TEI.2": "tei",
    "lift": "lift",
    "dict-entry": "metis",
    "Entry": "dacco",
    **dict.fromkeys(("alphabet", "sdefs", "pardefs", "section"), "dix"),
}
_XML_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|dict|lift|TEI|[\w:.-]+[^<>]*>\s*<)")
_INDEX_LINE = re.compile(r"[^\t]*\t[A-Za-z0-9+/]{1,6}\t[A-Za-z0-9+/]{1,4}(?:\t[^\t]*)?")
_DICTD_HEADER = ("00database", "00-database")


def detect_format(path: Path) -> str:
    """One of `dictionaries.sources.FORMATS`. For FreeDict's dictd files, give the .index."""
    return format_of(Material(read_files(dictionary_files(path))))


def says_reversed(kind: str, material: Material) -> bool:
    declared = getattr(import_module(f"dictionaries.importers.{kind}"), "languages", None)
    return declared is not None and runs_backwards(declared(material), material.languages)


def format_of(material: Material) -> str:
    name = min(material.files, key=lambda name: not name.endswith(".index"))
    data = material.files[name]
    if name.endswith((".dict.dz", ".dict")) and data.startswith(b"\x1f\x8b"):
        raise MetisError(f"{name} holds only the articles; name the .index file that goes with it")
    if data.startswith(b"LTTB") or (name.endswith(".bin") and b"\0" in data):
        return "apertium"  # before lttoolbox 3.5, these had no mark
    if data.startswith((ZIP_MARK, b"\xd0\xcf\x11\xe0")):
        return "wordlist"
    if _XML_START.match(_opening_text(data)):
        return _xml_format(data, name)
    # Only ASCII matters here, so a code page need not be guessed yet.
    encoding = material.encoding or (
        None if b"\0" in data[:1024] or data.startswith(codecs.BOM_UTF8) else "latin-1"
    )
    top = islice(decode_lines(io.BytesIO(data), name, encoding), _SAMPLE_LINES)
    lines = [line.rstrip("\r\n") for line in top if line.strip() and not line.startswith("#")]
    return _text_format(lines, name)


def _opening_text(data: bytes) -> str:
    marks = {codecs.BOM_UTF8: "utf-8"} | BYTE_ORDER_MARKS
    encoding = next((marks[mark] for mark in marks if data.startswith(mark)), "latin-1")
    return data[:1024].decode(encoding, "replace").removeprefix("\ufeff")


def _xml_format(data: bytes, name: str) -> str:
    elements = opening_elements(data, name, 20)
    for element in elements:
        if element.tag in _XML_FORMATS:
            return _XML_FORMATS[element.tag]
    raise MetisError(
        f"{name} is XML (<{elements[0].tag}>), but not TEI, LIFT, Apertium's .dix, DACCO or "
        "METIS-II's <dict-entry>; export it as CSV"
    )


def _text_format(lines: Sequence[str], name: str) -> str:
    if not lines:
        raise MetisError(f"{name} has no entries")
    if re.match(r'\s*\{\s*"', lines[0]):
        return "kaikki"
    if sum(" :: " in line for line in lines) * 2 > len(lines):
        return "ding"
    # Three columns of short words look like an index too.
    is_index = name.endswith(".index") or any(line.startswith(_DICTD_HEADER) for line in lines)
    return "dictd" if is_index and _INDEX_LINE.fullmatch(lines[0]) else "wordlist"
