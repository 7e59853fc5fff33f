"""What a token may be before its context is seen, and what its capitals say about that."""

from collections.abc import Mapping, Sequence
from enum import IntEnum, auto
from functools import lru_cache
from math import log10
from operator import attrgetter
from sys import intern
from typing import NamedTuple

from metis._native import quickly_made
from metis.analysis.guesser import Guesser
from metis.analysis.morphology import Analysis, Morphology
from metis.analysis.readings import VERBAL_POS, Casing, Reading, literal_reading
from metis.base import cache_sizes
from metis.base.tables import Table
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token

NAME_LABEL = "PROPN"
_TEXT, _KIND = attrgetter("text"), attrgetter("kind")
_NOMINAL_LABELS = frozenset(("DET", "NOUN", "ADJ", "VerbForm=Part"))
_UNSEEN_LEMMA_COUNT = 0.5
_LONGEST_ACRONYM = 4
# The cost of translating a capitalised word inside a sentence, rather than copying it.
_CAPITALIZED_COSTS = {"NOUN": 0.0, "ADJ": 0.0}
_CAPITALIZED_OTHER_COST = 0.8
_KNOWN_NAME_COST = 0.4


class Place(IntEnum):
    INSIDE = auto()
    OPENING = auto()  # where any word has a capital
    SHOUTED = auto()  # in a sentence all in capitals


_USUAL_PLACES = {Style.PLAIN: Place.INSIDE, Style.TITLE: Place.OPENING, Style.UPPER: Place.SHOUTED}


@quickly_made
class Candidates(NamedTuple):
    key: str  # the word as the disambiguator sees it
    by_label: Mapping[str, Sequence[Analysis]]  # each label's analyses, cheapest (0) first
    ambiguity: str  # the labels, joined
    agreement: frozenset[str]  # gender and number of its nominal readings
    capitalized: bool


def label_of(reading: Reading) -> str:
    """The distinctions that context decides: the part of speech, and a verb's form."""
    if reading.pos not in VERBAL_POS:
        return reading.pos
    for form in ("VerbForm=Inf", "VerbForm=Part", "VerbForm=Ger"):
        if form in reading.features:
            return form
    return "VerbForm=Fin"


class CandidateFinder:
    def __init__(
        self,
        morphology: Morphology,
        guesser: Guesser,
        lemma_counts: Table,
        feature_costs: Mapping[str, float],
    ) -> None:
        self._morphology = morphology
        self._guesser = guesser
        self._lemma_counts = lemma_counts
        costs = [(frozenset(key.split()), cost) for key, cost in feature_costs.items()]
        self._features_cost = lru_cache(cache_sizes.PARTS)(
            lambda features: sum(cost for some, cost in costs if some <= features)
        )
        self._cached = lru_cache(cache_sizes.WORDS)(self._find)

    def for_sentence(self, sentence: Sentence) -> list[Candidates]:
        place = _USUAL_PLACES[sentence.style]
        places = [place] * len(sentence.tokens)
        for index in sentence.openings:
            places[index] = Place.OPENING if place is Place.INSIDE else place
        for index in sentence.shouted:
            places[index] = Place.SHOUTED
        texts, kinds = map(_TEXT, sentence.tokens), map(_KIND, sentence.tokens)
        return list(map(self._cached, texts, kinds, places))

    def _find(self, text: str, kind: Kind, place: Place) -> Candidates:
        if kind is not Kind.WORD:
            reading = literal_reading(Token(text, kind, 0, 0, ""))
            key = text if kind is Kind.PUNCTUATION else f"<{kind}>"
            label = NAME_LABEL if kind is Kind.PROTECTED else reading.pos
            return _candidates(key, {label: [Analysis((reading,))]}, False)
        lower = text if text.islower() else text.lower()
        common = [a for a in self._morphology.analyses(lower) if a.parts[0].pos != NAME_LABEL]
        if text != lower:
            return self._find_capitalized(text, common, place)
        if not common and not text.replace("-", "").isalpha():
            return _candidates(lower, {NAME_LABEL: [self._name(text)]}, False)
        analyses = common or self._guesser.respelled(lower) or self._guesser.by_ending(lower)
        return _candidates(lower, self._by_label(analyses), False)

    def _find_capitalized(self, text: str, common: Sequence[Analysis], place: Place) -> Candidates:
        lower = text.lower()
        name = self._name(text)
        is_known_name = bool(name.parts[0].features - {"acronym"})
        is_upper = text.isupper() and len(text.rstrip("'")) > 1
        if not is_upper and text[1:] != lower[1:] and "-" not in text:  # iPhone, mW
            return _candidates("<name>", {NAME_LABEL: [name]}, True)
        if place is not Place.INSIDE and not (is_upper and place is Place.OPENING):
            if not common and not is_known_name and len(text) > _LONGEST_ACRONYM:
                common = self._guesser.respelled(lower)
            by_label = self._by_label(common)
            if not common or (is_known_name and not self._morphology.is_listed(lower)):
                by_label[NAME_LABEL] = [name]
            return _candidates(lower if common else "<name>", by_label, True)
        casing = Casing.UPPER if is_upper else Casing.TITLE
        if is_upper and len(text) > _LONGEST_ACRONYM and common:
            return _candidates(lower, self._by_label([_cased(a, casing) for a in common]), False)
        # Context cannot tell "Defensa" from "Blanco", so both ways go to the language models.
        translated = [
            _cased(analysis, casing, _CAPITALIZED_COSTS.get(label, _CAPITALIZED_OTHER_COST))
            for label, analyses in self._by_label(common).items()
            for analysis in analyses[:1]
            if len(analysis.parts) == 1 and (len(text) > 1 or not is_upper)
        ]
        if name.parts[0].features:  # known as a name, or an acronym
            rivals = [name, *(a._replace(cost=a.cost + _KNOWN_NAME_COST) for a in translated)]
        else:
            rivals = sorted([*translated, name], key=lambda analysis: analysis.cost)
        return _candidates("<name>", {NAME_LABEL: rivals}, True)

    def _name(self, text: str) -> Analysis:
        features = self._morphology.name_features(text)
        if text.isupper() and len(text) > 2:
            features |= self._morphology.name_features(text.capitalize())
        if text.isupper() and len(text) > 1:
            features.add("acronym")
        return Analysis((Reading(text, text, NAME_LABEL, _shared(frozenset(features))),))

    def _by_label(self, analyses: Sequence[Analysis]) -> dict[str, list[Analysis]]:
        by_label: dict[str, list[Analysis]] = {}
        for analysis in analyses:
            by_label.setdefault(label_of(analysis.parts[0]), []).append(analysis)
        for rivals in by_label.values():
            if len(rivals) > 1:
                costed = sorted(((self._cost(a), a.parts) for a in rivals), key=lambda row: row[0])
                rivals[:] = [Analysis(parts, cost - costed[0][0]) for cost, parts in costed]
        return by_label

    def _cost(self, analysis: Analysis) -> float:
        """Among analyses with one label, a common lemma in a common form is likeliest."""
        form, lemma, pos, features, _ = analysis.parts[0]
        cost = analysis.cost + self._features_cost(features)
        if self._morphology.is_listed(form):
            return cost
        return cost - log10(self._lemma_counts.get(f"{lemma} {pos}", _UNSEEN_LEMMA_COUNT))


@lru_cache(cache_sizes.PARTS)
def _shared(features: frozenset[str]) -> frozenset[str]:
    """One set for all names with these features."""
    return features


def _cased(analysis: Analysis, casing: Casing, cost: float = 0.0) -> Analysis:
    parts = tuple([Reading(*part[:4], casing) for part in analysis.parts])
    return Analysis(parts, analysis.cost + cost)


def _candidates(
    key: str, by_label: Mapping[str, Sequence[Analysis]], capitalized: bool
) -> Candidates:
    nominal = []
    for label, analyses in by_label.items():
        if label in _NOMINAL_LABELS:
            for analysis in analyses:
                nominal.append(analysis.parts[0].features)
    ambiguity = intern(" ".join(sorted(by_label)))
    return Candidates(key, by_label, ambiguity, _gender_and_number(*nominal), capitalized)


@lru_cache(cache_sizes.PARTS)
def _gender_and_number(*features: frozenset[str]) -> frozenset[str]:
    return frozenset(f for own in features for f in own if f.startswith(("Gender=", "Number=")))
