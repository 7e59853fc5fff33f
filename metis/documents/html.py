"""HTML. Only text and the attributes that hold text are rewritten; all else is copied."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from metis.base.errors import MetisError
from metis.base.xmlfiles import MAX_DEPTH
from metis.documents import tags
from metis.documents.inline import Code, Role, Segment, Span, render, text_in
from metis.documents.job import Job
from metis.documents.origins import Origin, line_ends_in, origins_of
from metis.documents.tags import Tag

_UNTRANSLATED = tags.RAW_TEXT | tags.INLINE_CODE | {"pre", "textarea", "listing"}
_TEXT_ATTRIBUTES = ("alt", "title", "placeholder", "label", "abbr", "aria-label")
_TEXT_META = re.compile(r"(?i)(?:og:|twitter:)?(?:description|title|keywords|image:alt)")
_BUTTONS = ("button", "submit", "reset")
_ENDED_BY = {
    "li": {"li", "p"},
    "dt": {"dt", "dd", "p"},
    "dd": {"dt", "dd", "p"},
    "td": {"td", "th", "p"},
    "th": {"td", "th", "p"},
    "tr": {"tr", "td", "th", "p"},
    "option": {"option"},
    "a": {"a"},
    "body": {"head"},
    **{
        name: {"p"}
        for name in ("p", "div", "ul", "ol", "dl", "table", "pre", "section", "blockquote", "form")
    },
    **{f"h{level}": {"p"} for level in range(1, 7)},
}
_TEMPLATE = re.compile(r"(\{\{[^{}]{0,500}\}\}|\{%[^{}]{0,500}%\})")
_CHARSET = re.compile(r"""(?i)((?:charset|encoding)\s*=\s*["']?)(?!utf-8)[\w-]+""")


@dataclass(eq=False)
class _Element:
    start: Tag
    children: "list[_Element | Tag | str]" = field(default_factory=list)
    end: Tag | None = None
    is_inline: bool = False  # closed, and with nothing but inline contents


def translate(text: str, job: Job) -> str:
    page = _Page(job)
    page.add(_tree(text, job.name).children, translates=True)
    spellings = tags.entity_spellings(text)
    segments = [part for part, _ in page.paragraphs]
    values: list[Segment] = [[tag.values[name][0]] for tag, name in page.attributes]
    translated = job.translate(segments + values, page.origins())
    for (tag, name), value in zip(page.attributes, translated[len(segments) :], strict=True):
        if text_in(value) != tag.get(name):
            tag.changes[name] = text_in(value)
    for (segment, places), result in zip(page.paragraphs, translated, strict=False):
        if result is not segment:
            page.parts[places] = [""] * (places.stop - places.start)
            page.parts[places.start] = render(result, lambda own: own.translate(spellings))
    return "".join(map(str, page.parts))


def _tree(text: str, name: str) -> _Element:
    opened = [_Element(Tag(""))]
    line = 1
    for token in tags.tokens(text):
        if isinstance(token, str) or not token.name:
            opened[-1].children.append(token)
        elif token.is_end:
            _close(opened, token)
        else:
            _close_implied(opened, token.name)
            opened[-1].children.append(element := _Element(token))
            if token.name not in tags.VOID and not token.source.endswith("/>"):
                opened.append(element)
            if len(opened) > MAX_DEPTH:
                raise MetisError(f"{name}:{line}: elements are nested more than {MAX_DEPTH} deep")
        line += str(token).count("\n")
    return opened[0]


def _close(opened: list[_Element], end: Tag) -> None:
    for depth in range(len(opened) - 1, 0, -1):
        if (element := opened[depth]).start.name == end.name:
            element.end = end
            element.is_inline = (end.name in tags.INLINE_CODE and not element.start.translates) or (
                (end.name in tags.INLINE or "-" in end.name)
                and all(map(_is_inline, element.children))
            )
            del opened[depth:]
            return
    opened[-1].children.append(end)


def _close_implied(opened: list[_Element], name: str) -> None:
    ended = _ENDED_BY.get(name, ())
    for depth in range(len(opened) - 1, 0, -1) if ended else ():
        if opened[depth].start.name in ended:
            del opened[depth:]
        elif opened[depth].start.name not in tags.INLINE:
            return


def _is_inline(node: _Element | Tag | str) -> bool:
    if isinstance(node, _Element):
        return node.is_inline or node.start.name in ("img", "br", "wbr")
    return isinstance(node, str) or not node.name


class _Page:
    def __init__(self, job: Job) -> None:
        self._job = job
        self.parts: list[str | Tag] = []
        self.paragraphs: list[tuple[Segment, slice]] = []  # with their places in `parts`
        self.attributes: list[tuple[Tag, str]] = []

    def add(self, nodes: list[_Element | Tag | str], translates: bool) -> None:
        run: list[_Element | Tag | str] = []
        for node in nodes:
            if translates and _is_inline(node):
                run.append(node)
            else:
                self._add_paragraph(run)
                self._add_block(node, translates)
                run = []
        self._add_paragraph(run)

    def origins(self) -> list[Origin]:
        """Those of the paragraphs, then those of the attributes."""
        of_parts = origins_of(own.source if isinstance(own, Tag) else own for own in self.parts)
        of_tags = dict(zip(self.parts, of_parts, strict=False))
        return [of_parts[places.start] for _, places in self.paragraphs] + [
            Origin(of_tags[tag].number + line_ends_in(tag.source[: tag.values[name][1]]))
            for tag, name in self.attributes
        ]

    def _add_block(self, node: _Element | Tag | str, translates: bool) -> None:
        if not isinstance(node, _Element):
            self.parts.append(_declaring_utf8(node) if str(node).startswith("<?xml") else node)
            return
        self.parts.append(node.start)
        translates = self._visit(node.start, translates)
        if node.start.name in tags.RAW_TEXT:
            self.parts += map(str, node.children)
        else:
            self.add(node.children, translates)
        self.parts.append(node.end or "")

    def _add_paragraph(self, nodes: list[_Element | Tag | str]) -> None:
        if not nodes:
            return
        start = len(self.parts)
        segment = self._inline(nodes)
        if not any(isinstance(item, str) and any(map(str.isalpha, item)) for item in segment):
            segment = list(_menu_apart(segment))
        self.paragraphs.append((segment, slice(start, len(self.parts))))

    def _inline(self, nodes: list[_Element | Tag | str]) -> Segment:
        segment: Segment = []
        for node in nodes:
            start = len(self.parts)
            if isinstance(node, str):
                self.parts.append(node)
                segment += _text(node)
            elif isinstance(node, Tag):
                self._add_block(node, translates=False)
                is_code = node.source.startswith(("<?php", "<?="))
                segment.append(Code(Role.ATOM if is_code else Role.ANCHOR, self.parts[-1]))
            elif node.end is None:
                self._add_block(node, translates=True)
                role = {"br": Role.BREAK, "wbr": Role.ANCHOR}.get(node.start.name, Role.ATOM)
                segment.append(Code(role, node.start))
            elif self._translates(node.start, True):
                self._visit(node.start, True)
                self.parts.append(node.start)
                segment.append(Span(node.start, self._inline(node.children), node.end))
                self.parts.append(node.end)
            else:
                self.parts += _source(node)
                segment.append(Code(Role.ATOM, "".join(map(str, self.parts[start:]))))
        return segment

    def _translates(self, tag: Tag, inherited: bool) -> bool:
        if tag.translates is not None:
            return tag.translates
        language = tag.get("lang") if tag.name not in ("html", "body") else None
        is_foreign = bool(language) and not self._job.is_source(language or "")
        return inherited and tag.name not in _UNTRANSLATED and not is_foreign

    def _visit(self, tag: Tag, inherited: bool) -> bool:
        """Notes what must change in a start tag. Returns whether its contents are translated."""
        translates = self._translates(tag, inherited)
        if tag.name == "meta":
            _declare_utf8(tag)
        if not (translates or (tag.name == "textarea" and inherited and tag.translates is None)):
            return False
        names = list(_TEXT_ATTRIBUTES)
        if tag.name == "input" and (tag.get("type") or "").lower() in _BUTTONS:
            names.append("value")
        if _TEXT_META.fullmatch(tag.get("name") or tag.get("property") or ""):
            names.append("content")
        self.attributes += [(tag, name) for name in names if tag.get(name)]
        for name in ("lang", "xml:lang"):
            if tag.get(name) and (tag.name == "html" or self._job.is_source(tag.get(name) or "")):
                tag.changes[name] = self._job.target_language
        return translates


def _text(source: str) -> Iterator[str | Code]:
    for number, part in enumerate(_TEMPLATE.split(source)):
        if number % 2:
            yield Code(Role.ATOM if part.startswith("{{") else Role.BREAK, part)
        else:
            yield from tags.spaced_text(tags.unescape(part))


def _menu_apart(segment: Segment) -> Iterator[str | Code | Span]:
    """Links with no words between them are a menu, not a sentence."""
    for item in segment:
        yield item
        if isinstance(item, Span) and item.opening.name == "a":
            yield Code(Role.BREAK, "")


def _source(node: _Element | Tag | str) -> list[str | Tag]:
    if not isinstance(node, _Element):
        return [node]
    parts: list[str | Tag] = [node.start]
    for child in node.children:
        parts += _source(child)
    return [*parts, node.end or ""]


def _declaring_utf8(declaration: Tag | str) -> str:
    return _CHARSET.sub(r"\1utf-8", str(declaration))


def _declare_utf8(meta: Tag) -> None:
    if (meta.get("charset") or "utf-8").lower() != "utf-8":
        meta.changes["charset"] = "utf-8"
    content = meta.get("content") or ""
    if meta.get("http-equiv") and _CHARSET.search(content):
        meta.changes["content"] = _declaring_utf8(content)
