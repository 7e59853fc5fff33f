"""OpenDocument text: the body, tables, notes, frames, comments, headers and footers."""

import re
from collections.abc import Iterator

from metis.documents import trees
from metis.documents.inline import Closing, Code, Event, Opening, Role, Segment, Span, nest
from metis.documents.job import Job
from metis.documents.packages import Package
from metis.documents.trees import Element, local_name

_TEXT, _STYLE, _SVG, _FO = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("text", "style", "svg-compatible", "xsl-fo-compatible")
)
_PARAGRAPHS = (_TEXT + "p", _TEXT + "h", _SVG + "title", _SVG + "desc")
_CODE_STYLES = ("Preformatted_20_Text", "Source_20_Text", "Teletype")
_UNSEEN = re.compile(r"note|annotation.*|bookmark|change.*|soft-page-break|.*-mark(?:-\w+)?|")
_RANGES = ("bookmark", "reference-mark")
_SPACES = re.compile(r"[ \t\r\n]+")


def translate(data: bytes, job: Job) -> bytes:
    package = Package(data, job.name, "odt")
    if "content.xml" not in package.parts or b"encryption-data" in package.parts.get(
        "META-INF/manifest.xml", b""
    ):
        raise package.refusal()
    roots = package.roots(("content.xml", "styles.xml").__contains__)
    reader = _Reader(roots)
    paragraphs = [own for root in roots for own in root.iter(_PARAGRAPHS) if reader.is_due(own)]
    segments = list(map(reader.segment, paragraphs))
    origins = package.origins(paragraphs, (_TEXT + "p", _TEXT + "h"), "content.xml")
    results = job.translate(segments, origins)
    for paragraph, before, after in zip(paragraphs, segments, results, strict=True):
        if after is not before:
            trees.set_mixed_content(paragraph, after)
    for properties in (own for root in roots for own in root.iter(_STYLE + "text-properties")):
        if job.is_source(properties.get(_FO + "language", "")):  # for the spelling checker
            properties.set(_FO + "language", job.target_language)
            properties.set(_FO + "country", "none")
    return package.pack()


class _Reader:
    def __init__(self, roots: list[Element]) -> None:
        self._code_styles = {*_CODE_STYLES} | {
            style.get(_STYLE + "name", "")
            for root in roots
            for style in root.iter(_STYLE + "style")
            if style.get(_STYLE + "parent-style-name") in _CODE_STYLES
        }

    def is_due(self, paragraph: Element) -> bool:
        is_deleted = next(paragraph.iterancestors(_TEXT + "deletion"), None) is not None
        return not is_deleted and not self._is_code(paragraph)

    def segment(self, element: Element) -> Segment:
        return nest(trees.mixed_content(element, _read_text, self._read_child))

    def _is_code(self, element: Element) -> bool:
        return element.get(_TEXT + "style-name") in self._code_styles

    def _read_child(self, child: Element) -> Iterator[Event]:
        name = local_name(child)
        kind, _, end = name.rpartition("-")
        if name in ("span", "a", "meta") and not self._is_code(child):
            yield Span(child, self.segment(child))
        elif name == "s":  # a space that may not be collapsed
            yield Code(Role.WRAP if child.get(_TEXT + "c", "1") == "1" else Role.BREAK, child)
        elif name in ("tab", "line-break"):
            yield Code(Role.BREAK, child)
        elif kind in _RANGES and end in ("start", "end"):
            key = (kind, child.get(_TEXT + "name"))
            yield Opening(key, child) if end == "start" else Closing(key, child)
        elif _UNSEEN.fullmatch(name) or child.get(_TEXT + "anchor-type", "as-char") != "as-char":
            yield Code(Role.ANCHOR, child)
        else:
            yield Code(Role.ATOM, child)


def _read_text(text: str) -> Iterator[Event]:
    yield _SPACES.sub(" ", text)
