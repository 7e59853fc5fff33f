"""WebVTT subtitles. Notes, styles, regions, cue ids and speakers' names are copied."""

import re
from collections.abc import Iterator

from metis.base.errors import MetisError
from metis.documents.cues import translate_cues
from metis.documents.inline import Closing, Code, Event, Opening, Role
from metis.documents.job import Job
from metis.documents.tags import entity_spellings, unescape

_TAG = re.compile(r"(<[^<>]*>)")
_NAME = re.compile(r"</?([a-z]*)")
_LANGUAGE = re.compile(r"\A(WEBVTT.*\n(?:\S.*\n)*?Language: *)[\w-]+")


def translate(text: str, job: Job) -> str:
    if not text.lstrip("\ufeff \r\n").startswith("WEBVTT"):
        raise MetisError(f'{job.name}:1: this is not WebVTT, which starts with "WEBVTT"')
    spellings = entity_spellings(text)
    text = _LANGUAGE.sub(lambda header: header[1] + job.target_language, text)
    return translate_cues(text, job, _read_line, lambda words: words.translate(spellings))


def _read_line(line: str) -> Iterator[Event]:
    for number, part in enumerate(_TAG.split(line)):
        if number % 2 == 0:
            yield unescape(part)
        elif not (name := _NAME.findall(part)[0]):  # a time within the cue
            yield Code(Role.ANCHOR, part)
        else:
            yield Closing(name, part) if part[1] == "/" else Opening(name, part, name == "lang")
