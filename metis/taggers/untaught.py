"""A disambiguator that needs no text to learn from: a hidden Markov model whose transitions are a
prior for all languages, and whose emissions are guessed from the pair's dictionaries."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import log10
from pathlib import Path
from typing import NamedTuple

from metis.analysis import lttoolbox
from metis.analysis.candidates import NAME_LABEL, CandidateFinder, Candidates
from metis.analysis.disambiguator import CandidateTagger
from metis.analysis.guesser import learn_endings
from metis.analysis.morphology import Analyser, Analysis, Morphology
from metis.analysis.readings import GUESSED, VERBAL_POS, Reading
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


class _State(NamedTuple):
    first: Shape
    last: Shape
    weight: float
    analyses: list[Analysis]  # each costs what it lacks of the state's weight


_EDGE_STATE = _State(Shape(EDGE), Shape(EDGE), 1.0, [])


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
        self._prior = prior
        self._clues: Clues | None = None
        # By identity, which is safe while the entry keeps its token alive.
        self._states: dict[int, tuple[Candidates, list[_State]]] = {}

    def take_clues(self, clues: Clues) -> None:
        self._clues = clues

    def _weigh(self, tokens: Sequence[Candidates]) -> list[Sequence[Analysis]]:
        columns = [[_EDGE_STATE], *map(self._states_of, tokens), [_EDGE_STATE]]
        link = self._prior.link
        forward = [[1.0]]
        for before, states in pairwise(columns):
            if len(states) == 1:
                forward.append([1.0])
                continue
            ways = list(zip(before, forward[-1], strict=True))
            forward.append(
                _scaled(
                    [s.weight * sum(p * link(b.last, s.first) for b, p in ways) for s in states]
                )
            )
        weighed: list[Sequence[Analysis]] = []
        ways = [(_EDGE_STATE, 1.0)]
        for states, reached in zip(columns[-2:0:-1], forward[-2:0:-1], strict=True):
            if len(states) == 1:
                weighed.append(states[0].analyses)
                ways = [(states[0], 1.0)]
                continue
            rest = _scaled([sum(p * link(s.last, a.first) for a, p in ways) for s in states])
            chances: dict[tuple[Reading, ...], float] = {}
            for state, so_far, after in zip(states, reached, rest, strict=True):
                for parts, cost in state.analyses:
                    chances[parts] = chances.get(parts, _TINY) + so_far * after * 10**-cost
            ranked = sorted(chances.items(), key=lambda row: -row[1])
            weighed.append([Analysis(parts, -log10(chance)) for parts, chance in ranked])
            ways = [(state, state.weight * p) for state, p in zip(states, rest, strict=True)]
        return weighed[::-1]

    def _states_of(self, token: Candidates) -> list[_State]:
        if (known := self._states.get(id(token))) is None:
            if len(self._states) >= cache_sizes.WORDS:
                self._states = {}
            known = self._states[id(token)] = token, self._make_states(token)
        return known[1]

    def _make_states(self, token: Candidates) -> list[_State]:
        if token.ambiguity == NAME_LABEL:
            return [_State(Shape("PROPN"), Shape("PROPN"), 1.0, list(token.by_label[NAME_LABEL]))]
        groups: dict[tuple[Shape, Shape], list[tuple[float, Analysis]]] = {}
        for rivals in token.by_label.values():
            for analysis in _without_needless_agreement(rivals):
                shapes = shape_of(analysis.parts[0]), shape_of(analysis.parts[-1])
                rate = self._rate(analysis.parts[0], shapes[0]) * 10**-analysis.cost
                rate *= _CONTRACTION_FACTOR ** (len(analysis.parts) - 1)
                groups.setdefault(shapes, []).append((rate + _TINY, analysis))
        states = []
        for (first, last), rated in groups.items():
            rated.sort(key=lambda row: -row[0])
            analyses = [Analysis(a.parts, log10(rated[0][0] / rate)) for rate, a in rated]
            weight = rated[0][0]
            if first == last and first.word_class == "ADJ":
                weight /= 2
                attribute = first._replace(word_class=ATTRIBUTE)
                states.append(_State(attribute, attribute, weight, analyses))
            states.append(_State(first, last, weight, analyses))
        return states

    def _rate(self, reading: Reading, shape: Shape) -> float:
        """A guess at how often the form occurs, in a million words, with this reading."""
        if shape.word_class in _CLOSED_CLASS_RATES and reading.pos != "X":
            rate = float(_CLOSED_CLASS_RATES[shape.word_class])
        elif reading.pos == "AUX":
            rate = _AUXILIARY_RATE
        elif self._clues and (found := self._clues.per_million(reading)) is not None:
            rate = 2 * _NO_ENTRY_RATE + 3 * found**_RATE_DAMPING
        else:
            is_adverb = reading.pos == "ADV" and GUESSED not in reading.features
            rate = _NO_ENTRY_ADVERB_RATE if is_adverb else _NO_ENTRY_RATE
        for feature in _FEATURE_FACTORS.keys() & reading.features:
            rate *= (
                _FEATURE_FACTORS[feature] if feature != "Person=2" or reading.pos != "PRON" else 1
            )
        if reading.pos in VERBAL_POS:
            rate *= _VERB_FORM_SHARE
            if "Person=1" in reading.features and "Person=3" not in reading.features:
                rate *= _FIRST_PERSON_FACTOR
        return rate


def _without_needless_agreement(analyses: Sequence[Analysis]) -> list[Analysis]:
    """Readings that differ only in gender or case become one, so the graph has fewer ways."""
    merged: dict[tuple[object, ...], Analysis] = {}
    for analysis in analyses:
        head, *rest = analysis.parts
        loose = ("Gender=", "Case=") if head.pos not in ("PRON", "PROPN") else ()
        key = (head.lemma, head.pos, *sorted(f for f in head.features if not f.startswith(loose)))
        if known := merged.get((*key, *rest)):
            head = head._replace(features=head.features | known.parts[0].features)
        merged[(*key, *rest)] = Analysis((head, *rest), (known or analysis).cost)
    return list(merged.values())


def _scaled(values: list[float]) -> list[float]:
    total = sum(values) or 1.0
    return [value / total for value in values]
