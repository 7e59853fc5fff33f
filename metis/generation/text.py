"""The words of a path as text, with the source's capitals and spacing."""

from collections.abc import Sequence
from typing import NamedTuple

from metis._native import quickly_made, write_plain_leaves
from metis.generation.target import Generator, TargetWord
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token

_CLOSING = frozenset(",.;:!?)]}%")
_PAUSES_AND_STOPS = frozenset(",.;:!?")
_CURRENCY_SIGNS = frozenset("$€£¥")


@quickly_made
class Placed(NamedTuple):
    """The words that one leaf wrote, and the source tokens that they stand for."""

    words: Sequence[TargetWord]
    first_token: int
    last_token: int
    covers: bool
    copied: bool


@quickly_made
class Written(NamedTuple):
    gap: str
    text: str
    leaf: int  # which of the placed


def write_sentence(
    sentence: Sentence, placed: Sequence[Placed], generator: Generator, mark_unknown: Sequence[int]
) -> list[Written]:
    """`mark_unknown` lists the leaves whose words get a star."""
    tokens = sentence.tokens
    finished = iter(generator.finish([word for leaf in placed for word in leaf.words]))
    capital_after = {_last_mark_before(tokens, opening) for opening in sentence.openings}
    capitalize = -1 in capital_after
    written: list[Written] = []
    previous: Placed | None = None
    word_kind = Kind.WORD
    are_words = [token.kind is word_kind for token in tokens]
    is_plain = sentence.style is Style.PLAIN and not sentence.shouted and not mark_unknown
    after_word = False
    placed, number = list(placed), -1
    while (number := number + 1) < len(placed):
        if after_word and is_plain and not capitalize:  # the usual case
            number, last_leaf, after_word = write_plain_leaves(
                written, Written, placed, number, finished, are_words, _CLOSING
            )
            previous = placed[last_leaf] if last_leaf >= 0 else previous
            if number == len(placed):
                break
        leaf = placed[number]
        is_word = not leaf.covers or are_words[leaf.first_token]
        for index in range(len(leaf.words)):
            text, joins = next(finished)
            if not text:
                continue
            if not written or joins or (text in _CLOSING and (is_word or index)):
                gap = ""
            else:
                gap = " " if index or previous is None else _gap(tokens, previous, leaf)
            if is_word or not leaf.copied:
                is_as_in_source = leaf.copied or text == tokens[leaf.first_token].text
                style = Style.UPPER if leaf.first_token in sentence.shouted else sentence.style
                text = _styled(text, style, is_as_in_source, joins)
            if capitalize and (is_word or tokens[leaf.first_token].kind is not Kind.PUNCTUATION):
                capitalize = False
                if is_word and (text.islower() or not leaf.copied):
                    text = text[0].upper() + text[1:]
            written.append(Written(gap, "*" + text if number in mark_unknown else text, number))
        if written and written[-1].leaf == number:
            previous = leaf
            after_word = not leaf.covers or are_words[leaf.last_token]
        if leaf.covers and leaf.last_token in capital_after and not is_word:
            capitalize = True
    if not written:  # all were function words, and all were dropped
        source = tokens[0].text + "".join(token.gap + token.text for token in tokens[1:])
        return [Written("", source, 0)]
    last = tokens[-1]
    # An abbreviation's stop also ends the sentence, even if its translation has none.
    if last.kind is Kind.WORD and last.text[-1] == "." and written[-1].text[-1] != ".":
        written.append(Written("", ".", written[-1].leaf))
    return written


def _last_mark_before(tokens: Sequence[Token], opening: int) -> int:
    """The token after which an opening word's capital is due; -1 at the sentence's start."""
    if not opening or all(token.kind is Kind.PUNCTUATION for token in tokens[:opening]):
        return -1
    return opening - 1


def _styled(text: str, style: Style, copied: bool, joins: bool) -> str:
    if style is Style.UPPER and not copied:
        return text.upper()
    if style is Style.TITLE and not copied and not joins:
        return text[0].upper() + text[1:]
    return text


def _gap(tokens: Sequence[Token], left: Placed, right: Placed) -> str:
    before, after = tokens[left.last_token], tokens[right.first_token]
    left_is_word = not left.covers or before.kind is Kind.WORD
    right_is_word = not right.covers or after.kind is Kind.WORD
    if left_is_word and right_is_word:
        return " "
    if (left.covers and _is_loose_guillemet(tokens, left.last_token, "«")) or (
        right.covers and _is_loose_guillemet(tokens, right.first_token, "»")
    ):
        return ""
    left_text, right_text = left.words[-1].form, right.words[0].form
    if not right_is_word and after.text == "%" and before.kind is Kind.NUMBER:
        return "" if right_text == "%" else " "
    if left_text in _CURRENCY_SIGNS and left.first_token > right.first_token:
        return ""
    if right_text in _CURRENCY_SIGNS and right.first_token > left.last_token + 1:
        return "" if not left_is_word and _clings(tokens, left.last_token, 1) else " "
    if left.covers and right.covers and left.last_token + 1 == right.first_token:
        if left_is_word and _is_spaced_out_mark(tokens, right.first_token):
            return ""
        return " " if after.gap else ""
    if not left_is_word and left.copied and _clings(tokens, left.last_token, 1):
        return ""
    if not right_is_word and right.copied:
        return "" if after.text in _CLOSING or _clings(tokens, right.first_token, -1) else " "
    return " "


def _is_loose_guillemet(tokens: Sequence[Token], index: int, mark: str) -> bool:
    """One that touches no word, as in « oui ». English has no space inside its quotes."""
    return tokens[index].text == mark and not any(_clings(tokens, index, way) for way in (-1, 1))


def _is_spaced_out_mark(tokens: Sequence[Token], index: int) -> bool:
    """Some languages and typists put a space before these marks. In ":)" it is none of them."""
    ends_there = index + 1 == len(tokens) or bool(tokens[index + 1].gap)
    return ends_there and tokens[index].text in _PAUSES_AND_STOPS


def _clings(tokens: Sequence[Token], index: int, direction: int) -> bool:
    """Whether a mark or a tag touched a word on that side, perhaps across other marks."""
    if tokens[index].kind is Kind.NUMBER:
        return False
    while 0 <= index + direction < len(tokens) and not tokens[max(index, index + direction)].gap:
        index += direction
        if tokens[index].kind is not Kind.PUNCTUATION:
            return True
    return False
