"""What every tagger produces. Tags and features are those of Universal Dependencies."""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple, Protocol

from metis._native import quickly_made
from metis.base import cache_sizes
from metis.segmentation.sentences import Sentence
from metis.segmentation.tokens import Kind, Token

POS_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
FUNCTION_POS = frozenset(("ADP", "AUX", "CCONJ", "DET", "PART", "PRON", "PUNCT", "SCONJ"))
VERBAL_POS = frozenset(("VERB", "AUX"))

PERSON_NAME = "NameType=Prs"
SURNAME = "NameType=Sur"
PLACE_NAME = "NameType=Geo"
RESPELLED = "respelled"
"""A feature of names in another alphabet: the lemma is looked up, or else written."""
GUESSED = "guessed"
"""A feature of readings that come from the guesser."""
COMPOUNDED = "compounded"
"""A feature of a noun that modifies the noun after it."""
UNLISTED = "unlisted"
"""A feature of words that the pair's own lexicon lacks, which shared rules may therefore reword."""


class Casing(StrEnum):
    """Capitals that a word has of its own, and that its translation may keep."""

    NONE = ""
    TITLE = "title"
    UPPER = "upper"


@quickly_made
class Reading(NamedTuple):
    form: str  # in lower case, unless it is to be copied
    lemma: str
    pos: str
    features: frozenset[str] = frozenset()  # such as "Number=Plur"
    casing: Casing = Casing.NONE


@quickly_made
class Word(NamedTuple):
    """A syntactic word. A token with clitics, or a contraction, holds several."""

    token: int
    readings: tuple[tuple[Reading, float], ...]
    """Best first, each with its cost: log10 of how much less likely it is than the best."""


class Tagger(Protocol):
    def tag(self, sentence: Sentence) -> list[Word]:
        """At least one word for each token, in order."""


@lru_cache(cache_sizes.SCORES)
def united(features: frozenset[str], others: frozenset[str]) -> frozenset[str]:
    """Words share the result, so it is kept once, and hashed once."""
    return features | others


_SYMBOLS = frozenset("%$€£¥&+=°/\\^~|<>#@*§")
_QUOTES = frozenset('"«»„“”')
_YEARS = range(1000, 2100)


def literal_reading(token: Token) -> Reading:
    """The reading of a token that is not a word, which is the same in every language."""
    text = token.text
    if token.kind is Kind.PROTECTED:
        if text[0] == "%" and text[-1] in "diuf":  # printf will put a number here
            return Reading(text, text, "NUM", frozenset(("NumForm=Digit", "Number=Plur")))
        return Reading(text, text, "X", frozenset(("protected",)))
    if text in _QUOTES:
        return Reading(text, text, "PUNCT", frozenset(("quote",)))
    if token.kind is Kind.PUNCTUATION:
        return Reading(text, text, "SYM" if text in _SYMBOLS else "PUNCT")
    if text[-1] in "ºª.":
        return Reading(text, text, "ADJ", frozenset(("NumForm=Digit", "NumType=Ord")))
    features = {"NumForm=Digit"}
    if len(text) == 4 and text.isdecimal() and int(text) in _YEARS:
        features.add("year")
    else:
        features.add("Number=Sing" if text == "1" else "Number=Plur")
    if ":" in text:
        features.add("clock")
    return Reading(text, text, "NUM", frozenset(features))
