"""Choices of the tagger that only the whole clause can correct."""

from metis.analysis.readings import VERBAL_POS, Reading, Word
from metis.fields.parts import Draft

_RELATIVE = "PronType=Rel"
_FINITE = "VerbForm=Fin"
_MOST_WORDS = 30
_PAUSES = frozenset(".,;:?!)")
_DOUBTED = frozenset(("DET", "PRON", "CCONJ", "ADP", "ADV"))
_ENDS = ("PUNCT", "CCONJ")


def repair_readings(draft: Draft) -> None:
    words = draft.words
    for at, word in enumerate(words):
        if len(word.readings) == 1 or at + 1 == len(words):
            continue
        best = word.readings[0][0]
        if best.pos not in _DOUBTED and "attributive" not in best.features:
            continue
        following = draft.reading(at + 1)
        if best.pos == "DET" and (following.pos in VERBAL_POS or following.form in _PAUSES):
            verbs = [row for row in word.readings if row[0].pos in VERBAL_POS]
            if verbs and "attributive" not in following.features:  # sein
                words[at] = _with_only(word, verbs)
        elif "attributive" in best.features and following.pos in ("DET", "PRON"):
            if finite := [row for row in word.readings if _FINITE in row[0].features]:
                words[at] = _with_only(word, finite)
        elif best.pos == "CCONJ" and at and draft.reading(at - 1).pos != "PUNCT":  # aber
            if adverbs := [row for row in word.readings if "parenthetical" in row[0].features]:
                words[at] = _with_only(word, adverbs)
        elif best.pos in ("ADP", "ADV") and at and draft.reading(at - 1).form == ",":
            conjunctions = [row for row in word.readings if row[0].pos == "SCONJ"]
            if (
                conjunctions
                and "PronType=Int" not in best.features
                and _ends_in_finite_verb(draft, at)
            ):
                words[at] = _with_only(word, conjunctions)
        elif best.pos in ("DET", "PRON") and _follows_comma(draft, at):
            relatives = [row for row in word.readings if _RELATIVE in row[0].features]
            if relatives and _RELATIVE not in best.features and _ends_in_finite_verb(draft, at):
                words[at] = _with_only(word, relatives)


def _with_only(word: Word, readings: list[tuple[Reading, float]]) -> Word:
    return Word(word.token, tuple((reading, cost - readings[0][1]) for reading, cost in readings))


def _follows_comma(draft: Draft, at: int) -> bool:
    at -= 1 + (at > 1 and draft.reading(at - 1).pos == "ADP")
    if at < 1 or draft.reading(at).form != ",":
        return False
    return draft.reading(at - 1).pos in ("NOUN", "PROPN", "PRON", "PUNCT")


def _ends_in_finite_verb(draft: Draft, start: int) -> bool:
    """Whether the first verbs after `start` close a clause that nothing else has opened."""
    has_auxiliary = False
    for earlier in range(start - 1, max(start - _MOST_WORDS, -1), -1):
        reading = draft.reading(earlier)
        if reading.pos in VERBAL_POS and "attributive" not in reading.features:
            has_auxiliary = reading.pos == "AUX"
            break
        if reading.pos == "SCONJ" or _RELATIVE in reading.features:
            return False
    for at in range(start + 1, min(start + _MOST_WORDS, len(draft.words) - 1)):
        reading, following = draft.reading(at), draft.reading(at + 1)
        if reading.pos == "SCONJ" or reading.form == "," or "PartType=Inf" in reading.features:
            return False
        may_be_finite = any(_FINITE in own.features for own, _ in draft.words[at].readings)
        if _FINITE in reading.features or (
            may_be_finite
            and reading.pos in VERBAL_POS
            and following.form == ","
            and not has_auxiliary
        ):
            return at > start + 1 and following.pos in _ENDS
    return False
