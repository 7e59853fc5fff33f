"""Hard-wrapped text, as in mail and READMEs: a sentence may go on in the next line."""

import io
import re
from collections.abc import Iterator, Sequence

from metis.documents.inline import Code, Role, Segment, render
from metis.documents.job import Job
from metis.documents.origins import origins_of

_LINE = re.compile(r"((?:[ \t]*+>)*+[ \t]*+)((?:[-*+•]|\d{1,3}[.)])[ \t]+)?(.*)", re.DOTALL)
_FULL_LINE = 0.7  # of the longest line of the paragraph
_NARROWEST = 20


def translate(text: str, job: Job) -> str:
    paragraphs = list(_paragraphs(text))
    return "".join(map(render, job.translate(paragraphs, origins_of(map(render, paragraphs)))))


def _paragraphs(text: str) -> Iterator[Segment]:
    lines: list[str] = []
    for line in io.StringIO(text, newline=""):
        if any(map(str.isalnum, line)):
            lines.append(line)
        else:  # empty, or a rule
            yield [*_joined(lines), Code(Role.BREAK, line)]
            lines = []
    yield _joined(lines)


def _joined(lines: Sequence[str]) -> Segment:
    """A line goes on in the next if it is full, or the next starts with a small letter."""
    width = max([_NARROWEST, *(len(line.rstrip()) for line in lines)])
    segment: Segment = []
    line_end, last_length, last_depth = "", 0, -1
    for line in lines:
        margin, bullet, rest = _LINE.findall(line)[0]
        words = rest.rstrip()
        first = words.partition(" ")[0]
        is_full = last_length + 1 + len(first) > _FULL_LINE * width
        goes_on = not bullet and margin.count(">") == last_depth and (is_full or first.islower())
        segment += Code(Role.WRAP if goes_on else Role.BREAK, line_end + margin + bullet), words
        line_end, last_length = rest[len(words) :], len(line.rstrip())
        last_depth = margin.count(">")
    return [*segment, Code(Role.BREAK, line_end)]
