"""Analyses for words that the morphology lacks: a slip of accents, or a known ending."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import log10
from os.path import commonprefix
from typing import Any

from metis.analysis.morphology import Analysis, Morphology
from metis.analysis.readings import GUESSED, Reading
from metis.base.tables import Table

_OPEN_CLASSES = frozenset(("NOUN", "ADJ", "VERB", "ADV"))
_LONGEST_ENDING = 6
_SHORTEST_STEM = 2
_LEAST_EXAMPLES = 8
_MOST_GUESSES = 5
_LONGEST_WORD = 40


def learn_endings(readings: Iterable[Reading]) -> Iterator[tuple[str, list[Any]]]:
    """For each ending, its commonest ways to a lemma: letters to cut and add, tags, and cost."""
    counts: defaultdict[str, Counter[tuple[int, str, str, str]]] = defaultdict(Counter)
    for form, lemma, pos, features, _ in readings:
        if pos in _OPEN_CLASSES:
            stem = len(commonprefix([form, lemma]))  # noqa: RUF071 (words, not paths)
            way = (len(form) - stem, lemma[stem:], pos, " ".join(sorted(features)))
            longest = min(_LONGEST_ENDING, len(form) - _SHORTEST_STEM)
            for length in range(max(way[0], 1), longest + 1):
                counts[form[-length:]][way] += 1
    for ending, ways in counts.items():
        if ways.total() >= _LEAST_EXAMPLES:
            best = sorted(ways.items(), key=lambda row: (-row[1], row[0]))[:_MOST_GUESSES]
            yield ending, [[*way, round(log10(best[0][1] / count), 2)] for way, count in best]


class Guesser:
    def __init__(self, morphology: Morphology, endings: Table, accented_letters: str) -> None:
        self._morphology = morphology
        self._endings = endings
        self._alternatives: defaultdict[str, list[str]] = defaultdict(list)
        for letter in accented_letters:
            plain = unicodedata.normalize("NFD", letter)[0]
            self._alternatives[plain].append(letter)
            self._alternatives[letter].append(plain)

    def respelled(self, form: str) -> Sequence[Analysis]:
        """The analyses of the word with one accent more or less."""
        for index, letter in enumerate(form[:_LONGEST_WORD]):
            for other in self._alternatives.get(letter, ()):
                if analyses := self._morphology.analyses(form[:index] + other + form[index + 1 :]):
                    return analyses
        return ()

    def by_ending(self, form: str) -> Sequence[Analysis]:
        for length in range(min(_LONGEST_ENDING, len(form) - _SHORTEST_STEM), 0, -1):
            if ways := self._endings.get(form[-length:]):
                return [_guess(form, *way) for way in ways]
        return [_guess(form, 0, "", "NOUN", "", 0.0)]


def _guess(form: str, cut: int, added: str, pos: str, features: str, cost: float) -> Analysis:
    lemma = form[: len(form) - cut] + added
    return Analysis((Reading(form, lemma, pos, frozenset((*features.split(), GUESSED))),), cost)
