"""The features of a sense: what the dictionaries and the corpus say for it, out of context."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import inf, log10
from typing import NamedTuple

from metis._native import quickly_made
from metis.base import cache_sizes
from metis.generation.models import TargetModels
from metis.generation.target import Generator
from metis.lookup.meanings import COPIED
from metis.lookup.senses import GLOSSARY, Option, likeness

Features = list[tuple[int, float]]

_MOST_FROM_SPELLING_AND_CORPUS = 0.5
_USUAL_LOG_FREQUENCY = -4.0


@quickly_made
class Spelled(NamedTuple):
    sense: Option
    target: str
    features: Features
    behind: float  # how far its score is below the best


class Weighed:
    """An entry's senses, best first. Compared by identity, which makes it a cheap cache key."""

    __slots__ = ("_shorter", "senses", "source")

    def __init__(self, source: str, senses: list[Spelled]) -> None:
        self.source = source
        self.senses = senses
        self._shorter: dict[int, Weighed] = {}

    def within(self, room: float) -> "Weighed":
        """Only the senses that are at most this far behind."""
        if not self.senses or self.senses[-1].behind <= room:
            return self
        count = sum([sense.behind <= room for sense in self.senses])
        if count not in self._shorter:
            self._shorter[count] = Weighed(self.source, self.senses[:count])
        return self._shorter[count]


class Evidence:
    def __init__(
        self,
        generator: Generator,
        models: TargetModels,
        weights: Mapping[str, float],
        margin: float,
    ) -> None:
        """A sense whose features put it more than `margin` behind the best is left out: the models
        could hardly make up for that, and making its words is most of the cost of a new word."""
        self._models = models
        self._index = {name: number for number, name in enumerate(weights)}
        self._weights = list(weights.values())
        self._margin = margin
        # These return whole features, so that the many senses that have one share it.
        self._frequency = lru_cache(cache_sizes.SCORES)(self._frequency_feature)
        self._logged = lru_cache(cache_sizes.PARTS)(lambda feature, share: (feature, log10(share)))
        self._once = {name: (number, 1.0) for name, number in self._index.items()}
        self._spellings = generator.spellings
        self.weigh = lru_cache(cache_sizes.PARTS)(self._weigh)

    def _weigh(
        self, source: str, senses: Sequence[Option], length: int, is_function_word: bool
    ) -> Weighed:
        """Each sense in each of its spellings, best first. Only a function word's may be empty."""
        index, weights, once = self._index, self._weights, self._once
        share = index["function_share" if is_function_word else "share"]
        variant = once["spelling_variant"]
        scored = []
        best = -inf
        for sense in senses:
            target = sense.target
            if not target and not is_function_word:
                continue
            features = [self._logged(share, sense.share)]
            if sense.imported:
                features.append(once["imported" if length == 1 else "imported_phrase"])
            elif length > 1:
                features.append(once["phrase"])
                if length > 2:
                    features.append((index["long_phrase"], length - 2.0))
            is_copy = sense.origins[0] == COPIED
            if is_copy:
                if sense.pos == "PROPN":
                    features.append(once["copied_name"])
            elif not target:
                features.append(once["dropped"])
            if is_function_word or is_copy:
                # These are few, and the word after one tells much about it.
                scored.append((inf, sense, target, features))
                continue
            score = 0.0
            for feature, value in features:
                score += weights[feature] * value
            if score < best - self._margin - _MOST_FROM_SPELLING_AND_CORPUS:
                continue
            if length == 1:
                for feature, value in (
                    (index["agreement"], sense.agreement),
                    (index["cognate"], likeness(source, target)),
                ):
                    if value:
                        features.append((feature, value))
                        score += weights[feature] * value
                features.append(self._frequency(target))
            best = max(best, score)
            scored.append((score, sense, target, features))
            is_fixed = sense.imported or GLOSSARY in sense.origins
            for spelling in () if is_fixed else self._spellings(target):
                scored.append((score + weights[variant[0]], sense, spelling, [*features, variant]))
        scored.sort(key=lambda row: -row[0])
        kept = [
            Spelled(sense, target, features, max(best - score, 0.0))
            for score, sense, target, features in scored
            if score >= best - self._margin
        ]
        return Weighed(source, kept)

    def _frequency_feature(self, target: str) -> tuple[int, float]:
        return self._index["frequency"], self._log_frequency(target)

    def _log_frequency(self, target: str) -> float:
        """The models favour common words; a negative weight on this evens that out."""
        if not self._models.tokens:
            return 0.0
        count = min([sum(self._models.lemma_counts(word).values()) for word in target.split()])
        return log10((count + 3) / self._models.tokens) - _USUAL_LOG_FREQUENCY
