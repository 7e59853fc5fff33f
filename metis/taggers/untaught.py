"""A disambiguator that needs no text to learn from: a hidden Markov model whose transitions are a
prior for all languages, and whose emissions are guessed from the pair's dictionaries."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import log10
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from metis._native import SequenceWeigher, quickly_made
from metis.analysis import lttoolbox
from metis.analysis.candidates import NAME_LABEL, CandidateFinder, Candidates
from metis.analysis.disambiguator import CandidateTagger
from metis.analysis.guesser import learn_endings
from metis.analysis.morphology import Analyser, Analysis, Morphology
from metis.analysis.readings import GUESSED, VERBAL_POS, Reading, united
from metis.base import cache_sizes
from metis.base.pairs import Pair
from metis.base.tables import write_table
from metis.taggers.clues import Clues
from metis.taggers.pieces import PieceTagger
from metis.taggers.sequence_prior import ATTRIBUTE, EDGE, SequencePrior, Shape, shape_of

# Guesses of how often a word of each closed class occurs in a million.
_CLOSED_CLASS_RATES = {
    **{"DET": 4000, "ADP": 5000, "CCONJ": 2500, "SCONJ": 1200, "RELATIVE": 1200, "CLITIC": 700},
    **{"PRON": 600, "ENCLITIC": 300, "NUM": 300, "PUNCT": 5000, EDGE: 5000, "PROPN": 12},
}
_AUXILIARY_RATE = 8000.0
_NO_ENTRY_RATE = 4.0
_NO_ENTRY_ADVERB_RATE = 40.0  # analysers list few adverbs that are also something else
_RATE_DAMPING = 0.75
_CONTRACTION_FACTOR = 0.5
_VERB_FORM_SHARE = 0.3
_FEATURE_FACTORS = {
    "Mood=Imp": 0.08,
    "Mood=Sub": 0.1,
    "Person=2": 0.1,
    "Tense=Past": 0.7,
    "PronType=Int": 0.2,
    GUESSED: 0.5,
}
_FIRST_PERSON_FACTOR = 0.15
_TINY = 1e-30
_NAME = Shape("PROPN")


@quickly_made
class State(NamedTuple):
    first: int  # the numbers of two shapes
    last: int
    weight: float
    analyses: Sequence[Analysis]  # each costs what it lacks of the state's weight


def write_guesser(morphology: Morphology, forms: Iterable[str], folder: Path) -> None:
    """Endings are learnt from a sample of the analyser's own words."""
    readings = (
        a.parts[0] for form in forms for a in morphology.analyses(form) if len(a.parts) == 1
    )
    write_table(folder / lttoolbox.ENDINGS_FILE, learn_endings(readings))
    write_table(folder / lttoolbox.LEMMAS_FILE, ())


def open_untaught(pair: Pair, folder: Path, analysers: Sequence[Analyser]) -> PieceTagger:
    contractions = {
        form: words
        for form, words in pair.setting("spelling.contractions", dict, {}).items()
        if not any(analyser.apply(form) for analyser in analysers)
    }
    morphology = lttoolbox.morphology_of(pair, analysers, contractions)
    stated = pair.setting("traits", dict, {})
    traits = [name if value else f"!{name}" for name, value in stated.items()]
    tagger = UntaughtTagger(
        lttoolbox.open_finder(pair, folder, morphology),
        SequencePrior(pair.shared_file("tag-sequences.tsv"), traits),
        pair.setting("tagger.clause_initial", list, ["Mood=Imp"]),
    )
    return PieceTagger(tagger, morphology)


class UntaughtTagger(CandidateTagger):
    def __init__(
        self, finder: CandidateFinder, prior: SequencePrior, clause_initial: Sequence[str]
    ) -> None:
        super().__init__(finder, clause_initial)
        self._shapes: list[Shape] = []
        self._number = lru_cache(None)(self._add_shape)
        self._weigher = SequenceWeigher(
            lambda left, right: prior.link(self._shapes[left], self._shapes[right]), Analysis
        )
        self._edge = self._alone(Shape(EDGE), ())
        self._clues: Clues | None = None
        # By identity, which is safe while the entry keeps its token alive.
        self._states: dict[int, tuple[Candidates, Sequence[State]]] = {}

    def take_clues(self, clues: Clues) -> None:
        self._clues = clues

    def _weigh(self, tokens: Sequence[Candidates]) -> list[Sequence[Analysis]]:
        known, columns = self._states, [self._edge]
        for token in tokens:
            columns.append((known.get(id(token)) or self._remember(token))[1])
        columns.append(self._edge)
        return self._weigher.weigh(columns)

    def _remember(self, token: Candidates) -> tuple[Candidates, Sequence[State]]:
        if len(self._states) >= cache_sizes.WORDS:
            self._states.clear()
        known = self._states[id(token)] = token, self._make_states(token)
        return known

    def _add_shape(self, shape: Shape) -> int:
        self._shapes.append(shape)
        return self._shapes.index(shape)

    def _alone(self, shape: Shape, analyses: Sequence[Analysis]) -> Sequence[State]:
        number = self._number(shape)
        return (State(number, number, 1.0, analyses),)

    def _make_states(self, token: Candidates) -> Sequence[State]:
        if token.ambiguity == NAME_LABEL:
            return self._alone(_NAME, token.by_label[NAME_LABEL])
        analyses: list[Analysis] = []
        for rivals in token.by_label.values():
            analyses += _without_needless_agreement(rivals) if len(rivals) > 1 else rivals
        # Most words have one lemma, and how common that is decides nothing.
        has_rivals = len(analyses) > 1 and len({_rated_as(a.parts[0]) for a in analyses}) > 1
        groups: dict[tuple[Shape, Shape], list[tuple[float, tuple[Reading, ...]]]] = {}
        for parts, cost in analyses:
            shape = shape_of(parts[0])
            rate = self._rate(parts[0], shape) if has_rivals else 1.0
            rate *= _form_share(parts[0].pos, parts[0].features) * 10**-cost
            rate *= _CONTRACTION_FACTOR ** (len(parts) - 1)
            shapes = shape, shape_of(parts[-1]) if len(parts) > 1 else shape
            groups.setdefault(shapes, []).append((rate + _TINY, parts))
        states = []
        for (first, last), rated in groups.items():
            rated.sort(key=itemgetter(0), reverse=True)
            weight = rated[0][0]
            analyses = [Analysis(parts, log10(weight / rate)) for rate, parts in rated]
            if first.word_class == "ADJ" and first == last:
                weight /= 2
                attribute = self._number(Shape(ATTRIBUTE, first.agreement))
                states.append(State(attribute, attribute, weight, analyses))
            states.append(State(self._number(first), self._number(last), weight, analyses))
        return states

    def _rate(self, reading: Reading, shape: Shape) -> float:
        """A guess at how often the lemma occurs in a million words."""
        if shape.word_class in _CLOSED_CLASS_RATES and reading.pos != "X":
            return _CLOSED_CLASS_RATES[shape.word_class]
        if reading.pos == "AUX":
            return _AUXILIARY_RATE
        if self._clues and (found := self._clues.per_million(reading)) is not None:
            return 2 * _NO_ENTRY_RATE + 3 * float(found**_RATE_DAMPING)
        is_adverb = reading.pos == "ADV" and GUESSED not in reading.features
        return _NO_ENTRY_ADVERB_RATE if is_adverb else _NO_ENTRY_RATE


def _rated_as(reading: Reading) -> object:
    """Equal for readings that have the same rate."""
    return reading.lemma if reading.pos == "VERB" else reading


@lru_cache(cache_sizes.PARTS)
def _form_share(pos: str, features: frozenset[str]) -> float:
    share = 1.0
    for feature, factor in _FEATURE_FACTORS.items():
        if feature in features and (feature != "Person=2" or pos != "PRON"):
            share *= factor
    if pos in VERBAL_POS:
        share *= _VERB_FORM_SHARE
        if "Person=1" in features and "Person=3" not in features:
            share *= _FIRST_PERSON_FACTOR
    return share


def _without_needless_agreement(analyses: Sequence[Analysis]) -> list[Analysis]:
    """Readings that differ only in gender or case become one, so the graph has fewer ways."""
    merged: dict[tuple[object, ...], Analysis] = {}
    for analysis in analyses:
        head, *rest = analysis.parts
        key = (head.lemma, head.pos, _firm_features(head.pos, head.features), *rest)
        if known := merged.get(key):
            head = head._replace(features=united(head.features, known.parts[0].features))
            analysis = Analysis((head, *rest), known.cost)
        merged[key] = analysis
    return list(merged.values())


@lru_cache(cache_sizes.PARTS)
def _firm_features(pos: str, features: frozenset[str]) -> frozenset[str]:
    loose = ("Gender=", "Case=") if pos not in ("PRON", "PROPN") else ()
    return frozenset(feature for feature in features if not feature.startswith(loose))
