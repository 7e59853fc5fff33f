"""Aligned translations of paragraphs. A sentence that meets a defect is copied in its place."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from metis.alignment import AlignedWord, Translation
from metis.line_tasks import Failure, in_parallel
from metis.segmentation.sentences import Sentence

_LINE = re.compile(r"[^\r\n]+")
_WORD = re.compile(r"\S+")

Splitter = Callable[[str], Iterable[Sentence]]


class Copied(NamedTuple):
    """A stretch of the source that was not translated."""

    start: int
    end: int
    cause: str


def align_each(
    align: Callable[[str], Translation], split: Splitter, texts: Iterable[str], jobs: int | None
) -> Iterator[tuple[Translation, list[Copied]]]:
    def attempts(own: Iterable[str], jobs: int | None) -> Iterator[Translation | Failure]:
        def align_all(task: list[str]) -> list[Translation | Failure]:
            return list(map(align, task))

        return chain.from_iterable(in_parallel(align_all, [own], jobs, lambda failure: failure))

    for result in attempts(texts, jobs):
        if isinstance(result, Failure):
            spans = list(_sentence_spans(result.text, split))
            parts = attempts([result.text[start:end] for start, end in spans], 1)
            yield _joined(result.text, zip(spans, parts, strict=True))
        else:
            yield result, []


def _sentence_spans(text: str, split: Splitter) -> Iterator[tuple[int, int]]:
    for line in _LINE.finditer(text):
        try:
            spans = [(own.tokens[0].start, own.tokens[-1].end) for own in split(line[0])]
        except Exception:  # the defect is in the splitting, and translating the line will name it
            spans = [(0, len(line[0]))]
        yield from ((line.start() + start, line.start() + end) for start, end in spans)


def _joined(
    source: str, parts: Iterable[tuple[tuple[int, int], Translation | Failure]]
) -> tuple[Translation, list[Copied]]:
    text, words, copied, reached = "", [], [], 0
    for (start, end), part in parts:
        if isinstance(part, Failure):
            copied.append(Copied(start, end, part.cause))
            part = _copy_of(part.text)
        text += source[reached:start]
        words += [_moved(word, len(text), start) for word in part.words]
        text, reached = text + part.text, end
    return Translation(source, text + source[reached:], words), copied


def _copy_of(text: str) -> Translation:
    found = _WORD.finditer(text)
    words = [AlignedWord(m[0], *m.span(), m[0], *m.span(), inserted=False) for m in found]
    return Translation(text, text, words)


def _moved(word: AlignedWord, by: int, source_by: int) -> AlignedWord:
    return replace(
        word,
        start=word.start + by,
        end=word.end + by,
        source_start=word.source_start + source_by,
        source_end=word.source_end + source_by,
    )
