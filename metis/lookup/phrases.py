"""Multiword entries, found by walking the dictionaries' trie along the sentence."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from metis._native import quickly_made
from metis.analysis.readings import FUNCTION_POS, VERBAL_POS, Casing, Reading, Word
from metis.lookup.meanings import Meaning, as_written, make_meaning
from metis.lookup.senses import Headword, Node, Senses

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


def continuations(
    senses: Senses, node: Node, keys: Sequence[Sequence[str]], position: int, exact: bool
) -> Iterator[tuple[Node, int, bool]]:
    """Longer keys that have entries: each with its end, and whether the later words are as
    written. `keys` has each word's form, then its other spellings."""
    if position < len(keys):
        for rank, key in enumerate(keys[position]):
            if key in node.followers and (longer := senses.node(f"{node.key} {key}")):
                if longer.headwords:
                    yield longer, position + 1, exact and not rank
                if longer.followers:
                    yield from continuations(senses, longer, keys, position + 1, exact and not rank)


def phrase_matches(
    node: Node, words: Sequence[Word], first: Reading, first_key: str, rest_exact: bool
) -> Iterator[PhraseMatch]:
    """The node's entries that fit these words, the first of which was read as `first`."""
    best = [first, *(word.readings[0][0] for word in words[1:])]
    first_exact = first_key == first.form.lower()
    has_content = any(reading.pos not in FUNCTION_POS for reading in best)
    for kind, headword in node.headwords.items():
        pos, capitalized = kind
        if not (has_content or headword.in_lexicon):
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
    return next((r for word in words[:2] for r, _ in word.readings if r.pos == pos), None)


def phrase_meaning(
    match: PhraseMatch, headword: Headword, length: int, pronominal: bool
) -> Meaning:
    pos = match.kind[0]
    features = match.head.features - {"guessed"}
    reading = Reading(match.key, match.key, pos, features, match.casing)
    if pos == "NOUN" and match.exact and "Number=Plur" in features:
        headword = headword._replace(options=as_written(headword.options))
    facts = [PHRASE, *(["pronominal"] if pronominal else [])]
    if match.last.pos in ("ADP", "SCONJ") and pos != match.last.pos:
        facts.append("governs")  # it ends in a preposition, and so needs a complement
    return make_meaning(match.key, reading, headword, *facts)._replace(length=length)
