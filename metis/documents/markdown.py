"""Markdown: CommonMark, with tables and strikethrough. Text is replaced where it stands."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from markdown_it.token import Token

from metis.base.errors import MetisError
from metis.documents import html
from metis.documents.job import WORTH_TRANSLATING, Job
from metis.documents.markdown_inline import MAX_NESTING, PARSER, Paragraph
from metis.documents.origins import Origin

_FRONT_MATTER = re.compile(
    r"(---|\+\+\+)[ \t]*\r?\n(?=[\w#\[\"'])(?:.*\n)*?(?:\1|\.\.\.)[ \t]*\r?$", re.M
)
_LINE_END = re.compile(r"\r\n?|\n")


class _Place(NamedTuple):
    start: int
    end: int
    margin: str  # what begins each further line: the line end, and marks of lists and quotes


def translate(text: str, job: Job) -> str:
    front = _FRONT_MATTER.match(text)
    blanked = "\n" * front[0].count("\n") + text[front.end() :] if front else text
    environment: dict[str, Any] = {}
    tokens: list[Token] = []
    normal = _LINE_END.sub("\n", blanked)
    PARSER.block.parse(normal, PARSER, environment, tokens)
    locator = _Locator(text)
    changes: list[tuple[_Place, str]] = []
    paragraphs: list[tuple[_Place, Paragraph]] = []
    origins: list[Origin] = []
    for token, in_table in _with_text(tokens, job.name):
        line = (token.map or [0])[0] + 1
        content = token.content.rstrip("\n")
        place = locator.find(token, content.replace("|", "\\|") if in_table else content)
        if place is None:
            job.warn(f"{job.name}:{line}: this text was left as it was")
        elif token.type == "inline":
            paragraphs.append((place, paragraph := Paragraph(content, environment, in_table)))
            origins += [Origin(line)] * len(paragraph.segments)
        else:
            translated = html.translate(content.lstrip(), replace(job, lines_before=line - 1))
            changes += [(place, translated)] if translated != content.lstrip() else []
    results = iter(job.translate([own for _, one in paragraphs for own in one.segments], origins))
    for place, paragraph in paragraphs:
        if written := paragraph.write([next(results) for _ in paragraph.segments]):
            changes.append((place, written))
    parts: list[str] = []
    reached = 0
    for place, written in sorted(changes):
        parts += text[reached : place.start], written.replace("\n", place.margin)
        reached = place.end
    return "".join(parts) + text[reached:]


def _with_text(tokens: Sequence[Token], name: str) -> Iterator[tuple[Token, bool]]:
    """Paragraphs, headings, cells and blocks of HTML, and whether each is in a table."""
    in_table = False
    for token in tokens:
        if token.level >= MAX_NESTING - 1:
            line = (token.map or [0])[0] + 1
            raise MetisError(f"{name}:{line}: blocks are nested more than {MAX_NESTING - 1} deep")
        in_table = token.type == "table_open" or (in_table and token.type != "table_close")
        if token.type in ("inline", "html_block") and WORTH_TRANSLATING.search(token.content):
            yield token, in_table


class _Locator:
    """The parser gives only line numbers, but each line of its text is part of a source line."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._starts = [0]
        for line in io.StringIO(text, newline=""):
            self._starts.append(self._starts[-1] + len(line))
        self._reached = 0

    def find(self, token: Token, content: str) -> _Place | None:
        first = (token.map or [0])[0]
        lines = content.split("\n")
        start = end = max(self._reached, self._starts[first])
        margin = "\n"
        for number, line in enumerate(lines, first):
            at = self._text.find(
                line.strip(), max(end, self._starts[number]), self._starts[number + 1]
            )
            if at < 0:
                return None
            if number == first:
                start = at
            elif margin == "\n" and line.strip():
                before = self._text[self._starts[number] : at]
                indented = len(line) - len(line.lstrip()) if token.type == "html_block" else 0
                line_end = _LINE_END.findall(
                    self._text, self._starts[first], self._starts[first + 1]
                )
                margin = line_end[0] + before[: max(len(before) - indented, 0)]
            end = at + len(line.strip())
        self._reached = end
        return _Place(start, end, margin)
