"""Fits the words of an outside tagger, which cuts text in its own way, to Metis's tokens."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from metis.analysis.readings import POS_TAGS, Casing, Reading, Word, literal_reading
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token

_STAND_IN = "X"  # for addresses and markup, which a tagger would cut up
_OTHER_WAY_COST = 0.5
_NAME_OR_NOT = frozenset(("NOUN", "ADJ"))


class Tagged(NamedTuple):
    """A stretch of the text, and the words in it: several for a contraction."""

    text: str
    readings: Sequence[Reading]


def plain_line(sentence: Sentence) -> str:
    """What the tagger is shown: the tokens, with a space between them."""
    return " ".join(map(_shown, sentence.tokens))


def letter_count(text: str) -> int:
    return len("".join(text.split()))


def universal_reading(form: str, lemma: str, pos: str, features: str) -> Reading:
    """`features` as in CoNLL-U: `Case=Acc,Dat|Number=Plur`."""
    pairs = (feature.partition("=") for feature in features.split("|"))
    facts = frozenset(f"{name}={v}" for name, _, values in pairs for v in values.split(",") if v)
    lemma = lemma if lemma not in ("", "_") else form
    return Reading(form, lemma, pos if pos in POS_TAGS else "X", facts)


def aligned_words(sentence: Sentence, tagged: Sequence[Tagged]) -> list[Word]:
    """By counting letters, so `tagged` must spell `plain_line(sentence)`, but for spaces."""
    ends = list(accumulate(letter_count(stretch.text) for stretch in tagged))
    words: list[Word] = []
    at = start = 0
    for index, token in enumerate(sentence.tokens):
        end = start + letter_count(_shown(token))
        first = at
        while at < len(ends) and ends[at] <= end:
            at += 1
        begins_here = (ends[first - 1] if first else 0) == start
        if token.kind is not Kind.WORD:
            words.append(Word(index, ((literal_reading(token), 0.0),)))
        else:
            whole = begins_here and at > first and ends[at - 1] == end
            found = [r for stretch in tagged[first:at] for r in stretch.readings] if whole else []
            opens = index in sentence.openings or sentence.style is not Style.PLAIN
            for number, reading in enumerate(_pieces(token, found)):
                words.append(Word(index, _with_casing(reading, opens and not number)))
        start = end
    return words


def _shown(token: Token) -> str:
    if token.kind is Kind.PROTECTED or not token.text.isprintable():
        return _STAND_IN
    return token.text.replace("’", "'")


def _pieces(token: Token, found: Sequence[Reading]) -> Sequence[Reading]:
    """A name or a word that was cut badly stays whole, and a hyphen is no word."""
    pieces = [reading for reading in found if any(map(str.isalnum, reading.form))]
    if not pieces:
        return [Reading(token.text, token.text, "PROPN" if token.text[0].isupper() else "X")]
    has_mark = len(pieces) < len(found)
    if len(found) > 1 and pieces[0].pos in ("PROPN", "X", "NUM"):
        return [Reading(token.text, token.text, "PROPN")]
    if has_mark and pieces[-1].form[0].isupper():
        if pieces[0].form.endswith("'") and len(pieces) > 1:
            name = token.text[len(pieces[0].form) :]
            return [pieces[0], Reading(name, name, "PROPN")]
        return [Reading(token.text, token.text, "PROPN")]
    return [
        r._replace(form=r.form.lstrip("-"), lemma=r.lemma.lstrip("-") or r.lemma) for r in pieces
    ]


def _with_casing(reading: Reading, opens: bool) -> tuple[tuple[Reading, float], ...]:
    written = reading.form
    if reading.pos in ("PUNCT", "SYM"):  # a word may not be treated as a mark
        reading = reading._replace(pos="X")
    if reading.pos == "PROPN" and not written.islower():
        return ((reading._replace(lemma=written, features=frozenset()), 0.0),)
    if reading.pos == "X":
        return ((reading._replace(lemma=written), 0.0),)
    common = reading._replace(form=written.lower(), pos=reading.pos.replace("PROPN", "NOUN"))
    if written == common.form:
        return ((common, 0.0),)
    name = Reading(written, written, "PROPN")
    if opens:
        return ((common, 0.0),) if common.pos not in _NAME_OR_NOT else ((common, 0.0), (name, 1.0))
    # Where the lemma has a capital too, the language writes all such words with one.
    if not reading.lemma[0].isupper():
        common = common._replace(casing=Casing.UPPER if written.isupper() else Casing.TITLE)
    return (common, 0.0), (name, _OTHER_WAY_COST)
