"""Tells which language a file means by `it`, `ita`, `it-IT`, `Italian` or `italiano`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

_TAG = re.compile(r"([a-z]{2,3})(?:[-_][a-z0-9]+)*")


def language_code(label: str) -> str:
    """The shortest code for a language tag; "" if it is none."""
    from babel.core import get_global

    if not (tag := _TAG.fullmatch(label.strip().lower())):
        return ""
    return str(get_global("language_aliases").get(tag[1], tag[1])).partition("_")[0]


def language_named(label: str, pair: Sequence[str]) -> str:
    """By its name in English or in a language of the pair, or by the code of one of those."""
    if language_code(label) in map(language_code, pair):
        return language_code(label)
    return _codes_by_name(("en", *pair)).get(label.strip().lower(), "")


def runs_backwards(declared: Sequence[str], pair: Sequence[str]) -> bool:
    """Whether a file leads from the pair's target or into its source, as a pivot's step may."""
    if len(declared) != 2 or len(pair) != 2:
        return False
    first, second, source, target = map(language_code, (*declared, *pair))
    return source != target and (first == target or second == source)


@cache
def _codes_by_name(speakers: tuple[str, ...]) -> dict[str, str]:
    from babel import Locale, UnknownLocaleError

    codes = {}
    for speaker in speakers:
        with suppress(UnknownLocaleError, ValueError):
            for code, name in Locale.parse(speaker).languages.items():
                if len(code) == 2 or code in speakers:
                    codes[name.lower()] = code
    return codes
