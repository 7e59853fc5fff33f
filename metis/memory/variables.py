"""What may differ between a sentence and a template: numbers, dates, names, abbreviations, list
labels and other protected tokens (Alegria et al. 2008, §4.1)."""

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from metis.segmentation.tokens import Kind, Token

_DATE_OR_TIME = re.compile(r"\d{1,4}([./])\d\d?\1\d{2,4}|\d\d?(?::\d\d){1,2}|\d\d?/\d\d?")
_WITH_SUFFIX = re.compile(r"(\d+(?:[.,]\d+)*)(\.?[ºª]|-?[^\W\d_]{1,8})")
_SHORTEST_INFLECTED = 5
_LONGEST_ENDING = 5


class Class(StrEnum):
    FIXED = ""
    NUMBER = "number"
    MONTH = "month"
    WEEKDAY = "weekday"
    NAME = "name"
    ABBREVIATION = "abbreviation"
    PROTECTED = "protected"


class Part(NamedTuple):
    kind: Class
    text: str  # without the suffix
    start: int  # in the line
    end: int  # after the suffix
    suffix: str = ""
    rank: int = 0  # of a month or weekday


@cache
def calendar(language: str) -> dict[tuple[Class, int], str]:
    from babel import Locale, UnknownLocaleError

    try:
        locale = Locale.parse(language)
    except (UnknownLocaleError, ValueError):
        return {}
    names = {Class.MONTH: locale.months, Class.WEEKDAY: locale.days}
    return {
        (kind, index): str(name)
        for kind, own in names.items()
        for index, name in own["format"]["wide"].items()
    }


class PartFinder:
    def __init__(self, names: dict[tuple[Class, int], str]) -> None:
        self._calendar = {name.lower(): key for key, name in names.items()}
        self._stems = tuple(name for name in self._calendar if len(name) >= _SHORTEST_INFLECTED)

    def parts(self, tokens: Sequence[Token], *, opens_with_name: bool = False) -> list[Part]:
        parts: list[Part] = []
        fixed, word, protected = Class.FIXED, Kind.WORD, Kind.PROTECTED
        is_first = not opens_with_name
        for text, kind, start, end, _ in tokens:
            if text[0].isdigit() and kind is not protected:
                parts += _number_parts(text, start, end, kind)
            elif kind is protected:
                parts.append(Part(Class.PROTECTED, text, start, end))
            elif kind is not word:
                parts.append(Part(Class.FIXED, text, start, end))
            elif (lower := text.lower()) in self._calendar or lower.startswith(self._stems):
                parts.append(self._calendar_part(text, start, end))
            elif not text[0].isupper() or (is_first and text[1:] == lower[1:]):
                parts.append(tuple.__new__(Part, (fixed, text, start, end, "", 0)))
            elif text.isupper():
                parts.append(Part(Class.ABBREVIATION, text, start, end))
            elif parts and parts[-1].kind is Class.NAME:
                parts[-1] = Part(Class.NAME, f"{parts[-1].text} {text}", parts[-1].start, end)
            else:
                parts.append(Part(Class.NAME, text, start, end))
            is_first = is_first and kind is not word
        return parts

    def _calendar_part(self, text: str, start: int, end: int) -> Part:
        for cut in range(len(text), max(len(text) - _LONGEST_ENDING, 0) - 1, -1):
            if key := self._calendar.get(text[:cut].lower()):
                return Part(key[0], text[:cut], start, end, text[cut:], key[1])
        return Part(Class.FIXED, text, start, end)


def _number_parts(text: str, start: int, end: int, kind: Kind) -> Iterator[Part]:
    if _DATE_OR_TIME.fullmatch(text):  # its parts may change places
        for own in re.finditer(r"(\d+)|.", text):
            own_kind = Class.NUMBER if own[1] else Class.FIXED
            yield Part(own_kind, own[0], start + own.start(), start + own.end())
    elif inflected := _WITH_SUFFIX.fullmatch(text):
        yield Part(Class.NUMBER, inflected[1], start, end, inflected[2])
    else:
        yield Part(Class.NUMBER if kind is Kind.NUMBER else Class.FIXED, text, start, end)
