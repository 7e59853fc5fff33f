"""Which class of word tends to follow which, in any language (shared/tag-sequences.tsv)."""

from collections.abc import Collection
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from metis.analysis.morphology import table_rows
from metis.analysis.readings import VERBAL_POS, Reading
from metis.base import cache_sizes

EDGE = "EDGE"
ATTRIBUTE = "ATTRIBUTE"
"""An adjective whose noun is still to come."""

_UNLISTED_SHARE = 0.1  # percent
_SETTLING_STEPS = 30
_DISAGREEMENT = 0.12
_STOPS = frozenset(".!?:;…")
_VERB_CLASSES = {"VerbForm=Inf": "INF", "VerbForm=Part": "PARTICIPLE", "VerbForm=Ger": "GERUND"}
_STAND_INS = {"X": "PROPN", "SYM": "NOUN", "INTJ": "ADV", "PART": "ADV"}
_NOMINAL = ("Gender=", "Number=")
_AGREEING = {
    **dict.fromkeys(
        (("DET", "NOUN"), ("DET", ATTRIBUTE), (ATTRIBUTE, "NOUN"), ("NOUN", "ADJ")), _NOMINAL
    ),
    ("NOUN", "PARTICIPLE"): _NOMINAL,
    **dict.fromkeys((("PRON", "FINITE"), ("PRON", "AUX")), ("Person=", "Number=")),
}


class Shape(NamedTuple):
    """All of a reading that its neighbours care about."""

    word_class: str
    agreement: frozenset[str] = frozenset()


def shape_of(reading: Reading) -> Shape:
    return _shape(reading.pos, reading.features, reading.form in _STOPS)


@lru_cache(cache_sizes.PARTS)
def _shape(pos: str, features: frozenset[str], is_stop: bool) -> Shape:
    agreement = (f for f in features if f.startswith((*_NOMINAL, "Person=")))
    return Shape(_word_class(pos, features, is_stop), frozenset(agreement))


def _word_class(pos: str, features: frozenset[str], is_stop: bool) -> str:
    if pos in VERBAL_POS:
        finite = "AUX" if pos == "AUX" else "FINITE"
        return next((name for form, name in _VERB_CLASSES.items() if form in features), finite)
    if pos == "PRON" and "clitic" in features:
        return "ENCLITIC" if "enclitic" in features else "CLITIC"
    if "PronType=Rel" in features:
        return "RELATIVE"
    if pos == "PUNCT" and is_stop:
        return EDGE
    return _STAND_INS.get(pos, pos)


class SequencePrior:
    def __init__(self, path: Path, traits: Collection[str]) -> None:
        """A row for one of `traits` changes some shares of the plain row."""
        rows: dict[str, dict[str, float]] = {}
        for _, (word_class, trait, followers) in table_rows(path, 3):
            if trait == "-" or trait in traits:
                pairs = (follower.split(":") for follower in followers.split())
                rows.setdefault(word_class, {}).update((name, float(n)) for name, n in pairs)
        self._next: dict[str, dict[str, float]] = {}
        for word_class, given in rows.items():
            full = dict.fromkeys(rows, _UNLISTED_SHARE) | given
            self._next[word_class] = {name: n / sum(full.values()) for name, n in full.items()}
        self.shares = dict.fromkeys(rows, 1 / len(rows))
        for _ in range(_SETTLING_STEPS):
            self.shares = {
                name: sum(share * self._next[left][name] for left, share in self.shares.items())
                for name in rows
            }

    def link(self, left: Shape, right: Shape) -> float:
        """How much likelier `right` is after `left` than anywhere."""
        ratio = self._next[left.word_class][right.word_class] / self.shares[right.word_class]
        for feature in _AGREEING.get((left.word_class, right.word_class), ()):
            one, other = (
                {f for f in shape.agreement if f.startswith(feature)} for shape in (left, right)
            )
            if one and other and one.isdisjoint(other):
                ratio *= _DISAGREEMENT
        return ratio
