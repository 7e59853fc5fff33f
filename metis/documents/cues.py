"""What SubRip and WebVTT share: blocks of lines, in which text follows a line of timings."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from metis.documents.inline import Code, Event, Role, Segment, nest, render, text_in
from metis.documents.job import Job
from metis.documents.origins import Origin

_LINE = re.compile(r"[^\r\n]*+(?:\r\r?\n|\r|\n)|.+")  # converted twice, CR LF becomes CR CR LF
_TIME = r"-?\d+(?::\d+){1,2}(?:[,.:]\d+)?"
TIMING = re.compile(rf"\s*{_TIME}\s*-+>\s*{_TIME}")
_NEW_SPEAKER = re.compile(r"(?:<[^<>]*>|\{[^{}]*\}|\s)*?(?:[-–—♪\[(]|<v[ .]|[^\W\d]+:)")
_LINE_ENDINGS = (".", "!", "?", "♪", "]", ")", ":")

LineReader = Callable[[str], Iterable[Event]]


def translate_cues(text: str, job: Job, read: LineReader, escape: Callable[[str], str]) -> str:
    """A cue is translated as a whole, and keeps its number of lines if it has words enough."""
    lines = _LINE.findall(text)
    places = list(_cue_texts(lines))
    segments = [_segment(lines[place], read) for place in places]
    results = job.translate(segments, [Origin(place.start + 1) for place in places])
    for place, before, after in zip(places, segments, results, strict=True):
        if after is not before:
            lines[place] = [render(after, escape)] + [""] * (place.stop - place.start - 1)
    return "".join(lines)


def _cue_texts(lines: Sequence[str]) -> Iterator[slice]:
    """A cue ends at an empty line or, if that was forgotten, at the next one's number or times."""
    timings = [number for number, line in enumerate(lines) if TIMING.match(line)]
    for timing, following in zip(timings, [*timings[1:], len(lines)], strict=False):
        end = timing + 1
        while end < following and lines[end].strip():
            end += 1
        if end == following < len(lines) and lines[end - 1].strip().isdecimal():
            end -= 1
        if end > timing + 1:
            yield slice(timing + 1, end)


def _segment(lines: Sequence[str], read: LineReader) -> Segment:
    events: list[Event] = []
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        words = line.rstrip()
        own = list(read(words))
        ends = text_in(nest(own)).rstrip().endswith(_LINE_ENDINGS)
        starts = _NEW_SPEAKER.match(following) or following[:1].isspace()
        is_restyled = words.endswith(">") or following.startswith(("<", "{"))
        is_capital = text_in(nest(read(following)))[:1].isupper()
        stays = ends or starts or not following or (is_restyled and is_capital)
        events += *own, Code(Role.BREAK if stays else Role.WRAP, line[len(words) :])
    return nest(events)
