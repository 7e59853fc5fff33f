"""Word documents: the body, tables, notes, text boxes, comments, headers and footers.

Word cuts text into runs at will, even inside words. Runs of one look are read as one span, and
a paragraph's commonest look is its plain text.
"""

import re
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from itertools import groupby, islice
from typing import NamedTuple

from lxml import etree

from metis.documents.inline import Closing, Code, Event, Opening, Role, Segment, Span, nest, text_in
from metis.documents.job import Job
from metis.documents.packages import Package
from metis.documents.trees import XML, Element, local_name

_TEXT_PARTS = re.compile(
    r"word/(?:document|header|footer|footnotes|endnotes|comments|styles)\d*\.xml"
)
_CODE_STYLE = re.compile(
    r"(?i).*(?:code|verbatim|preformatted(?:text)?|(?:macro|source)text|teletype)(?:char)?"
)
_CONTAINERS = ("hyperlink", "ins", "moveTo", "smartTag", "customXml", "dir", "bdo")
_PROPERTIES = ("pPr", "rPr", "smartTagPr", "customXmlPr")
_DISPOSABLE = ("proofErr", "lastRenderedPageBreak", "softHyphen")  # about the old words
_RANGE_END = re.compile(r"(\w+)(Start|End)")
_UNSEEN = re.compile(r"\w+Ref(?:erence)?|del|moveFrom|instrText|delText|")
_BARE_TEXT_WEIGHT = 4  # so that a long stretch in bold is still the exception


class _InRun(NamedTuple):
    """Something other than text from inside a run, with that run's look."""

    element: Element
    look: Element | None


class _Text(NamedTuple):
    text: str
    look: Element | None
    key: str  # equal for looks that are alike


def translate(data: bytes, job: Job) -> bytes:
    package = Package(data, job.name, "docx")
    if not any(re.fullmatch(r"word/document\d*\.xml", part) for part in package.parts):
        raise package.refusal()
    roots = package.roots(_TEXT_PARTS.fullmatch)
    texts: list[tuple[_Paragraphs, Element]] = []
    pictures: list[tuple[Element, str]] = []
    for root in roots:
        own = _Paragraphs(str(root.tag).partition("}")[0] + "}")
        texts += [(own, p) for p in root.iter(own.w + "p") if not own.is_code(p, "pPr", "pStyle")]
        pictures += [(e, a) for e in root.iter("{*}docPr") for a in ("descr", "title") if e.get(a)]
        for language in root.iter(own.w + "lang"):  # for the spelling checker
            if job.is_source(language.get(own.w + "val", "")):
                language.set(own.w + "val", job.target_language)
    segments = [own.read(paragraph) for own, paragraph in texts]
    descriptions: list[Segment] = [[picture.get(name, "")] for picture, name in pictures]
    elements = [paragraph for _, paragraph in texts] + [picture for picture, _ in pictures]
    origins = package.origins(elements, {own.w + "p" for own, _ in texts}, "word/document.xml")
    results = job.translate(segments + descriptions, origins)
    for (picture, name), result in zip(pictures, results[len(segments) :], strict=True):
        picture.set(name, text_in(result))
    for (own, paragraph), before, after in zip(texts, segments, results, strict=False):
        if after is not before:
            own.write(paragraph, after)
    return package.pack()


class _Paragraphs:
    def __init__(self, namespace: str) -> None:
        self.w = namespace  # transitional and strict files differ in it
        self._plain_looks: dict[Element, Element | None] = {}

    def is_code(self, element: Element, properties: str, style: str) -> bool:
        found = element.find(f"{self.w}{properties}/{self.w}{style}")
        return found is not None and bool(_CODE_STYLE.fullmatch(found.get(self.w + "val", "")))

    def read(self, container: Element) -> Segment:
        items = list(self._items(container))
        lengths: Counter[str] = Counter()
        looks = {}
        for item in items:
            if isinstance(item, _Text):
                lengths[item.key] += len(item.text)
                looks[item.key] = item.look
        lengths[""] *= _BARE_TEXT_WEIGHT
        plain = max(lengths, key=lengths.__getitem__)
        self._plain_looks[container] = looks.get(plain)
        events: list[Event] = []
        for key, group in groupby(items, lambda own: own.key if isinstance(own, _Text) else None):
            if key is None:
                events += [own for own in group if not isinstance(own, _Text)]
            else:
                text = "".join([own.text for own in group if isinstance(own, _Text)])
                events.append(text if key == plain else Span(_Text("", looks[key], key), [text]))
        return nest(events)

    def _items(self, container: Element) -> Iterator[Event | _Text]:
        for child in container:
            name = local_name(child)
            if name in _PROPERTIES or name in _DISPOSABLE:
                continue
            if child.tag == self.w + "r" and not self.is_code(child, "rPr", "rStyle"):
                yield from self._run_items(child)
            elif name in _CONTAINERS or self._content_of(child) is not child:
                yield Span(child, self.read(self._content_of(child)))
            elif end := _RANGE_END.fullmatch(name):
                key = (end[1], child.get(self.w + "id"))
                yield Opening(key, child) if end[2] == "Start" else Closing(key, child)
            else:
                yield Code(Role.ANCHOR if _UNSEEN.fullmatch(name) else Role.ATOM, child)

    def _content_of(self, element: Element) -> Element:
        """A content control holds its runs one level down."""
        return [*element.findall(self.w + "sdtContent"), element][0]

    def _run_items(self, run: Element) -> Iterator[Event | _Text]:
        look = run.find(self.w + "rPr")
        parts = () if look is None else look.iterdescendants("{*}*")
        key = " ".join(f"{p.tag!r}{sorted(p.items())}" for p in parts if local_name(p) != "lang")
        for child in run:
            name, markup = local_name(child), _InRun(child, look)
            if name in ("t", "noBreakHyphen"):
                yield _Text((child.text or "") if name == "t" else "-", look, key)
            elif name == "fldChar":
                yield self._field_event(run, markup)
            elif name in ("tab", "ptab", "br", "cr"):
                yield Code(Role.BREAK, markup)
            elif name == "instrText":
                yield Code(Role.ANCHOR, markup)
            elif name not in _PROPERTIES and name not in _DISPOSABLE:
                is_unseen = _UNSEEN.fullmatch(name) or child.find(".//{*}anchor") is not None
                yield Code(Role.ANCHOR if is_unseen else Role.ATOM, markup)

    def _field_event(self, run: Element, markup: _InRun) -> Event:
        """A field is moved whole, since Word works out its text. A link's text is the writer's."""
        kind = markup.element.get(self.w + "fldCharType")
        if kind == "begin":
            instruction = [run, *islice(run.itersiblings(), 3)]
            words = "".join(own.findtext(self.w + "instrText") or "" for own in instruction)
            return Opening("field", markup, frozen="HYPERLINK" not in words)
        return Closing("field", markup) if kind == "end" else Code(Role.ANCHOR, markup)

    def write(self, container: Element, segment: Segment) -> None:
        kept = [child for child in container if local_name(child) in _PROPERTIES]
        container[:] = kept + list(self._elements(segment, self._plain_looks[container]))

    def _elements(self, segment: Segment, look: Element | None) -> Iterator[Element]:
        for item in segment:
            if isinstance(item, str):
                text = etree.Element(self.w + "t", {XML + "space": "preserve"})
                text.text = item
                yield self._placed(_InRun(text, look))
            elif isinstance(item, Code):
                yield self._placed(item.markup)
            elif isinstance(item.opening, _Text):
                yield from self._elements(item.children, item.opening.look)
            elif item.closing is None:
                self.write(self._content_of(item.opening), item.children)
                yield item.opening
            else:
                yield self._placed(item.opening)
                yield from self._elements(item.children, look)
                yield self._placed(item.closing)

    def _placed(self, markup: Element | _InRun) -> Element:
        if not isinstance(markup, _InRun):
            return markup
        run = etree.Element(self.w + "r")
        run.extend([] if markup.look is None else [deepcopy(markup.look)])
        run.append(markup.element)
        return run
