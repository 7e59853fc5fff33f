"""SubRip subtitles."""

import re
from collections.abc import Iterator

from metis.base.errors import MetisError
from metis.documents.cues import TIMING, translate_cues
from metis.documents.inline import Closing, Code, Event, Opening, Role
from metis.documents.job import Job

_MARKUP = re.compile(r"(</?[a-zA-Z][^<>]*>|\{(?:\\|[a-zA-Z]:)[^{}]*\}|\\[Nnh])")
_TAG_START = re.compile(r"<(?=/?[a-zA-Z])")
_NAME = re.compile(r"\w+")


def translate(text: str, job: Job) -> str:
    if text.strip() and not any(map(TIMING.match, text.splitlines())):
        raise MetisError(
            f"{job.name}:1: this is not SubRip: no line has times "
            "such as 00:00:01,000 --> 00:00:02,000"
        )
    return translate_cues(text, job, _read_line, _escaped)


def _escaped(text: str) -> str:
    """SubRip has no escapes, but a space keeps a bracket from opening a tag."""
    return _TAG_START.sub("< ", text)


def _read_line(line: str) -> Iterator[Event]:
    for number, part in enumerate(_MARKUP.split(line)):
        if number % 2 == 0:
            yield part
        elif part[0] == "<":
            name = _NAME.findall(part)[0].lower()
            if name == "br":
                yield Code(Role.BREAK, part)
            else:
                yield Closing(name, part) if part[1] == "/" else Opening(name, part)
        else:  # SubStation's codes, which players honour
            yield Code(Role.ANCHOR if part[0] == "{" else Role.BREAK, part)
