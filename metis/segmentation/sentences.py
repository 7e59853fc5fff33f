"""A line's tokens, cut into the sentences that are translated one at a time."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from metis.segmentation.tokens import Kind, Token

MAX_TOKENS = 150
"""A longer sentence is translated in pieces, so that time and memory stay linear."""

_STOPS = frozenset((".", "!", "?", "…", "...", "\u037e"))
_CLOSERS = frozenset("\"'”’»“‘«)]") | _STOPS
_OPENERS = frozenset("\"'“‘„«([¿¡-–—:•*")
_SPACES = frozenset(" \u00a0\u202f\u2009")
_PAUSES = frozenset(",;:")
_SHORT_WORD = 3
_SHORTEST_SHOUT = 3
_NONE: frozenset[int] = frozenset()


class Style(StrEnum):
    PLAIN = "plain"
    UPPER = "upper"
    TITLE = "title"


class Sentence(NamedTuple):
    tokens: Sequence[Token]
    style: Style
    openings: frozenset[int]
    """The tokens whose capital may be due to their place alone."""
    begins: bool = True  # False in the later pieces of a very long sentence
    ends: bool = True
    shouted: frozenset[int] = frozenset()
    """The tokens in runs of capitals, which are stressed words rather than acronyms."""


def split_sentences(tokens: Sequence[Token]) -> Iterator[Sentence]:
    start = 0
    for end in _sentence_ends(tokens):
        begins = True
        while end - start > MAX_TOKENS:
            cut = _best_cut(tokens, start)
            yield _sentence(tokens[start:cut], begins, False)
            start, begins = cut, False
        yield _sentence(tokens[start:end], begins, True)
        start = end


def _sentence_ends(tokens: Sequence[Token]) -> Iterator[int]:
    stopped = False
    before = "-"
    for index, (text, _, _, _, gap) in enumerate(tokens):
        if gap and index:
            if stopped or gap != " " or before[-1] == ".":
                token = tokens[index]
                spaced_out = gap.isspace() and not set(gap) <= _SPACES
                stopped = stopped or _ends_with_abbreviation(tokens[index - 1], token)
                if spaced_out or (stopped and _starts_sentence(token)):
                    yield index
            stopped = text in _STOPS
        else:
            stopped = text in _STOPS or (stopped and text in _CLOSERS)
        before = text
    if tokens:
        yield len(tokens)


def _ends_with_abbreviation(last: Token, following: Token) -> bool:
    """A title or an initial never ends a sentence. "EE.UU." may, but a name may follow it too, so
    only a short word, as articles and prepositions are, counts as a new start."""
    if last.text[-1] != "." or last.kind is not Kind.WORD:
        return False
    is_start = following.text.istitle() or following.text in ("¿", "¡")
    if last.text == "etc.":
        return is_start
    is_acronym = last.text.isupper() and last.text[:2].isalpha()
    return is_acronym and is_start and len(following.text) <= _SHORT_WORD


def _starts_sentence(token: Token) -> bool:
    if token.kind is Kind.PUNCTUATION:
        return token.text in _OPENERS
    return not token.text[0].islower()


def _best_cut(tokens: Sequence[Token], start: int) -> int:
    """After the last pause in the second half, else before the shortest word: a function word."""
    places = range(start + MAX_TOKENS, start + MAX_TOKENS // 2, -1)
    return min(
        places,
        key=lambda at: (
            not tokens[at].gap,
            tokens[at - 1].text not in _PAUSES,
            len(tokens[at].text),
        ),
    )


def _sentence(tokens: Sequence[Token], begins: bool, ends: bool) -> Sentence:
    openings = []
    at_opening = begins
    word = Kind.WORD  # an enum's members are slow to get
    for index, token in enumerate(tokens):
        if token.kind is word:
            if at_opening and token.text[0].isupper():
                openings.append(index)
            at_opening = False
        elif token.kind is Kind.PUNCTUATION:
            opens = token.text in _OPENERS and (bool(token.gap) or token.text in ":¿¡")
            at_opening = at_opening or opens or token.text in _STOPS
            at_opening &= token.text != ","
    return Sentence(tokens, _style(tokens), frozenset(openings), begins, ends, _shouted(tokens))


def _shouted(tokens: Sequence[Token]) -> frozenset[int]:
    upper = [at for at, token in enumerate(tokens) if token.text.isupper() and token.text.isalpha()]
    if len(upper) < _SHORTEST_SHOUT:
        return _NONE
    shouted: list[int] = []
    for _, numbered in groupby(enumerate(upper), key=lambda pair: pair[1] - pair[0]):
        run = [at for _, at in numbered]
        if len(run) >= _SHORTEST_SHOUT and sum(len(tokens[at].text) > 1 for at in run) > 1:
            shouted += run
    return frozenset(shouted)


def _style(tokens: Sequence[Token]) -> Style:
    words = []
    for token in tokens:
        if token.kind is Kind.WORD:
            if token.text.islower():
                return Style.PLAIN
            if not token.text[0].islower():  # "iPhone" is written so in any style
                words.append(token.text)
    if words and all(word.isupper() for word in words) and sum(map(len, words)) > 1:
        return Style.UPPER
    # Without a short word, a run of capitals is more likely a name than a headline.
    has_short_word = any(len(word) <= _SHORT_WORD and word.istitle() for word in words)
    return Style.TITLE if len(words) > 2 and has_short_word else Style.PLAIN
