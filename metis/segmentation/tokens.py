"""Tokens: words to translate, and all that must pass through whole."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

import regex

from metis._native import add_plain_words, quickly_made


class Kind(StrEnum):
    WORD = "word"
    NUMBER = "number"
    PUNCTUATION = "punctuation"  # and symbols
    PROTECTED = "protected"  # addresses, placeholders, code, emoji


@quickly_made
class Token(NamedTuple):
    text: str
    kind: Kind
    start: int  # in the line
    end: int
    gap: str  # the white space before it


# Every repeat is bounded or cannot be entered twice, so that tokenising takes linear time.
_ADDRESS_END = r"""(?:[^\s<>"«»“”()]|\([^\s()]{0,200}\))+(?<![.,;:!?'’\]])"""
# Symbols that are the same in every language, and are not words in any of ours.
_UNIT = (
    r"(?:[kKMGTP]i?[Bb](?:ps|it)?|[mµμkMGT]?(?:Hz|Wh?|Ah|V)|[mµμk]A|[hkM]Pa|dB|[kcmµμn]m|[kmµμ]g"
    r"|m[lLs]|[mg](?=/))[²³]?(?:/(?:h|s|d?[lL]|kg|m[²³]?))?(?![\w'’-])"
)
_PROTECTED = "|".join(
    (
        rf"(?:[a-zA-Z][a-zA-Z0-9+.-]{{1,15}}://|www\.|mailto:){_ADDRESS_END}",
        r"\w[\w.+%-]{0,63}+@\w[\w-]*+(?:\.[\w-]+)+",
        r"\{\{[^{}]{0,200}\}\}|\{%[^{}]{0,200}%\}|[$%#]?\{[^{}\s]{0,200}\}",
        r"(?<!\d)%(?:\d+\$|\(\w+\))?[-+#0]?\d*(?:\.\d+)?(?:hh?|ll?|z)?[sdifuxXeEgGcpr@](?!\p{L})",
        r"%\w{1,60}%|(?<!\d)%\d+|\$[A-Za-z_]\w*|\\[nrt]",
        r"</?[A-Za-z][^<>]{0,500}>|&(?:#\d+|#x[\da-fA-F]+|[A-Za-z]+\d*);|`[^`]{1,500}`",
        r"(?<!\w)[@#]\w+|(?<!\S):[a-z_]{2,}+:?|\$\(\w{1,60}\)",
        r"(?<!\S)\+\d{1,3}(?:[ \u00a0-]\d{2,4}){2,5}(?!\w)",  # a telephone number
        rf"(?<=\d\s){_UNIT}",
        r"(?<!\S)(?:-(?:-[a-z]++)++|-[a-z])(?![\w-])(?<!-[aeouy])",
        rf"(?:[A-Za-z]:\\|(?<![\w/])(?:~|\.\.?)?/(?=[\w.-]+/)|(?<![\w/])(?:~|\.\.?)/){_ADDRESS_END}",
        r"(?:[\w-]{1,60}+/){0,8}(?:[\w-]{1,60}+\.){1,8}(?<=\w\w\.)[a-z][a-z0-9]{1,4}\b"
        rf"(?:/{_ADDRESS_END})?",
        r"[^\W_]*+_\w*",
        r"(?:[#*0-9]\ufe0f?\u20e3|(?=[^\0-\xff])[\p{Extended_Pictographic}\p{Regional_Indicator}])"
        r"[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}\u200d\ufe0f"
        r"\U000e0020-\U000e007f]*",
    )
)
_INVISIBLE = "\u00ad\u200b\u2060\ufeff"
_WORD_PART = rf"[\p{{L}}\p{{N}}][\p{{L}}\p{{N}}\p{{M}}\u200c\u200d{_INVISIBLE}]*"
_NUMBER = (
    r"(?:(?<!\d\s)\d{1,3}(?:[ \u00a0\u202f]\d{3})+(?:,\d+)?(?!\s?\d)|\d++(?:[.,:/]\d++){0,20}+)"
    r"(?:\.?[ºª])?(?![\p{L}\p{N}]|-\p{L})"
)
_LIST_LABEL = r"(?<=^\s{0,40}\(?)(?:[a-zA-Z]|[ivx]{2,4})(?=\)\s)|(?<=^\s{0,40})[a-z](?=\.\s\p{Lu})"
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_PLAIN_SPELLING = _LIGATURES | dict.fromkeys(map(ord, _INVISIBLE), "")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_PLAIN_WORDS = 2  # a group of the pattern
_KINDS = (Kind.WORD, Kind.WORD, Kind.WORD, Kind.PROTECTED, Kind.NUMBER, Kind.WORD, Kind.PUNCTUATION)


def _plain(word: str) -> str:
    if word.isalpha() and max(word) < "\ufb00":  # no invisible character, and no ligature
        return unicodedata.normalize("NFC", word)
    return unicodedata.normalize("NFC", word.translate(_PLAIN_SPELLING))


def _abbreviation_pattern(word: str) -> str:
    if word.startswith("'"):
        return rf"(?<!\w)['’‘]{regex.escape(word[1:])}(?=\s)"
    if "," in word:
        return regex.escape(word)
    if word.endswith("'"):
        return regex.escape(word[:-1]) + "['’]"
    return regex.escape(word.removesuffix(".")) + r"\."


class Tokenizer:
    def __init__(
        self,
        abbreviations: Iterable[str] = (),
        before_ordinals: Iterable[str] = (),
        after_ordinals: Iterable[str] = (),
        *,
        marks: Mapping[str, str] | None = None,
    ) -> None:
        """An abbreviation keeps its stop, which then ends no sentence. So does an ordinal: a number
        after one of `before_ordinals`, or before one of `after_ordinals`. An abbreviation may
        instead begin or end with an apostrophe, or hold a comma. `marks` gives the usual mark for
        each of a language's own."""
        self._marks = marks or {}
        before, after = (
            "|".join(map(regex.escape, words)) or "(?!)"
            for words in (before_ordinals, after_ordinals)
        )
        ordinal = (
            rf"(?=\d)(?:(?<=\b(?i:{before})\s)\d{{1,3}}\.(?=\s?\p{{L}})|\d\d?\.(?=\s?(?:{after})))"
        )
        listed = "|".join(map(_abbreviation_pattern, abbreviations)) or "(?!)"
        abbreviation = rf"(?:\p{{L}}{{1,2}}\.){{2,6}}|\p{{Lu}}\.(?=\s\p{{L}})|(?i:{listed})"
        self._pattern = regex.compile(
            rf"([\s{_INVISIBLE}]*+)(?:"
            # Most words need none of the tests below, and are taken several at a time.
            r"((?<!\d\s)\p{L}++(?: \p{L}++){0,30}(?=\s|,\s|$))"
            rf"|({_LIST_LABEL}|{_PROTECTED})|({ordinal}|{_NUMBER})"
            rf"|((?:{abbreviation})(?![\p{{L}}.])|{_WORD_PART}(?:(?:[-'’·&]|(?<=\d)[.,](?=\d)){_WORD_PART})*)"
            r"|(\.{2,}|-{2,}|\X)|$)"
        )

    def tokenize(self, line: str) -> list[Token]:
        """A lone surrogate, which no encoding can write, becomes U+FFFD."""
        tokens: list[Token] = []
        for match in self._pattern.finditer(_SURROGATE.sub("\ufffd", line), concurrent=False):
            group = match.lastindex or 1
            if group == 1:
                break
            text, kind = match[group], _KINDS[group]
            if group == _PLAIN_WORDS:
                add_plain_words(tokens, Token, text, kind, match.start(group), match[1], _plain)
                continue
            if kind is Kind.WORD:
                text = _plain(text)
            elif kind is Kind.PUNCTUATION:
                text = self._marks.get(text, text)
            tokens.append(Token(text, kind, *match.span(group), match[1]))
        return tokens
