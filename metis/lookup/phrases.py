"""Multiword entries: which of a key's entries fit the words that it was found for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from metis._native import quickly_made
from metis.analysis.readings import FUNCTION_POS, GUESSED, VERBAL_POS, Casing, Reading, Word
from metis.lookup.meanings import Meaning, as_written, make_meaning
from metis.lookup.senses import Headword, Node

PHRASE = "phrase"
_INFLECTING_POS = frozenset(("NOUN", "ADJ", "DET", "PRON"))


@quickly_made
class PhraseMatch(NamedTuple):
    """All that decides a phrase's meaning, and so the key under which it is cached."""

    key: str
    kind: tuple[str, bool]
    head: Reading
    exact: bool
    casing: Casing
    last: Reading


def phrase_matches(
    node: Node, words: Sequence[Word], first: Reading, first_key: str, rest_exact: bool
) -> Iterator[PhraseMatch]:
    """The node's entries that fit these words, the first of which was read as `first`."""
    best = [word.readings[0][0] for word in words]
    best[0] = first
    first_exact = first_key == first.form.lower()
    for kind, headword in node.headwords.items():
        pos, capitalized = kind
        if not headword.in_lexicon and all(reading.pos in FUNCTION_POS for reading in best):
            continue
        casing = Casing.TITLE if first.pos == "PROPN" or first.casing else Casing.NONE
        if pos in VERBAL_POS:
            if (
                first.pos not in VERBAL_POS
                or not rest_exact
                or not first_key.startswith(first.lemma)
            ):
                continue
            head = first
        elif first_exact and rest_exact:
            if capitalized and not any(
                reading.pos == "PROPN" or reading.casing for reading in best
            ):
                continue
            head = _head(pos, words) or Reading("", "", pos)
        elif pos in _INFLECTING_POS and not capitalized and first.pos not in VERBAL_POS:
            head = _head(pos, words) or first
            if first_exact and pos == "NOUN":  # "casa de cambios" is no form of "casa de cambio"
                continue
        else:
            continue
        is_capitalized = casing if not capitalized and pos != "PROPN" else Casing.NONE
        yield PhraseMatch(node.key, kind, head, first_exact, is_capitalized, best[-1])


def _head(pos: str, words: Sequence[Word]) -> Reading | None:
    if pos not in _INFLECTING_POS:
        return None
    for word in words[:2]:
        for reading, _ in word.readings:
            if reading.pos == pos:
                return reading
    return None


def phrase_meaning(
    match: PhraseMatch, headword: Headword, length: int, pronominal: bool
) -> Meaning:
    pos = match.kind[0]
    features = match.head.features
    features = features - {GUESSED} if GUESSED in features else features
    reading = Reading(match.key, match.key, pos, features, match.casing)
    if pos == "NOUN" and match.exact and "Number=Plur" in features:
        headword = headword._replace(options=as_written(headword.options))
    facts = [PHRASE, *(["pronominal"] if pronominal else [])]
    if match.last.pos in ("ADP", "SCONJ") and pos != match.last.pos:
        facts.append("governs")  # it ends in a preposition, and so needs a complement
    return make_meaning(match.key, reading, headword, *facts, length=length)
