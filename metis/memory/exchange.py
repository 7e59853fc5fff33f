"""TMX and XLIFF: reading their pairs of texts, and writing TMX."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TextIO
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

import metis
from dictionaries.importers.languages import language_code
from metis.base.xmlfiles import opening_elements, read_elements
from metis.memory.units import Header, Unit

# These hold the markup of the original document, and no text to translate.
_CODES = frozenset(("bpt", "ept", "it", "ph", "ut"))
_PLACEHOLDER = re.compile(r"%\S{1,40}|\$?\{\S{0,40}\}|\$\w+")
_UNFINISHED = frozenset(("new", "needs-translation"))
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Record(NamedTuple):
    line: int
    texts: list[tuple[str, str]]  # language and text; the language is "" if the file does not say
    flaw: str = ""  # why it must be skipped


def root_name(data: bytes, name: str) -> str:
    return opening_elements(data, name)[0].tag


def tmx_records(data: bytes, name: str) -> Iterator[Record]:
    for line, unit in read_elements(data, name, ("tu",)):
        variants = unit.findall("tuv")
        yield Record(line, [(_code(v.get("lang")), _text(v.find("seg"))) for v in variants])


def xliff_records(data: bytes, name: str) -> Iterator[Record]:
    """Version 1.2 names the languages for each file, and version 2 for the document."""
    root = opening_elements(data, name)[0]
    languages = root.get("srcLang"), root.get("trgLang")
    for line, element in read_elements(data, name, ("trans-unit", "segment"), starts=("file",)):
        if element.tag == "file":
            if "source-language" in element.attrib:
                languages = element.get("source-language"), element.get("target-language")
            continue
        source, target = element.find("source"), element.find("target")
        if source is None or target is None or not _text(target):
            yield Record(line, [], "untranslated")
        elif element.get("translate") == "no" or target.get("state") in _UNFINISHED:
            yield Record(line, [], "marked as unfinished or not to be translated")
        else:
            sides = zip((source, target), languages, strict=True)
            yield Record(line, [(_code(e.get("lang") or own), _text(e)) for e, own in sides])


def write_tmx(file: TextIO, header: Header, units: Iterable[Unit]) -> None:
    """The translation that wins among those of a source comes last, so it wins again on import."""
    source, target = quoteattr(header.source), quoteattr(header.target)
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
        f'<header creationtool="Metis" creationtoolversion="{metis.__version__}" segtype="sentence"'
        f' o-tmf="Metis" adminlang="en" srclang={source} datatype="plaintext"/>\n<body>\n'
    )
    for unit in sorted(units, key=lambda unit: (unit.addition, unit.times)):
        file.write("<tu>\n")
        for language, text in ((source, unit.source), (target, unit.target)):
            file.write(f"  <tuv xml:lang={language}><seg>{escape(text)}</seg></tuv>\n")
        file.write("</tu>\n")
    file.write("</body>\n</tmx>\n")


def plain_text(text: str) -> str:
    """With single spaces, but no-break spaces as they are."""
    return re.sub(r"[^\S\u00a0\u202f]+", " ", _NOT_IN_XML.sub(" ", text)).strip()


def _code(label: str | None) -> str:
    return language_code(label) or label if label else ""


def _text(element: Element | None) -> str:
    return "" if element is None else plain_text("".join(_parts(element)))


def _parts(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag not in _CODES:
            yield from _parts(child)
        elif _PLACEHOLDER.fullmatch(code := child.text or child.get("equiv") or ""):
            yield code
        elif re.match(r"<br\b|\\(?:line|par|tab)\b|\s", code):
            yield " "
        yield child.tail or ""
