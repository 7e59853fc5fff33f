"""The features of a sense: what the dictionaries and the corpus say for it, out of context."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import log10
from typing import NamedTuple

from metis.generation.models import TargetModels
from metis.generation.target import Generator
from metis.lookup.meanings import COPIED
from metis.lookup.senses import Option, likeness

Features = list[tuple[int, float]]

_CACHED = 40_000
_USUAL_LOG_FREQUENCY = -4.0


class Spelled(NamedTuple):
    sense: Option
    target: str
    features: Features


class Evidence:
    def __init__(
        self, generator: Generator, models: TargetModels, index: Mapping[str, int]
    ) -> None:
        self._models = models
        self._index = index
        self._frequency = lru_cache(_CACHED)(self._log_frequency)
        self._spellings = lru_cache(_CACHED)(generator.spellings)
        self.weigh = lru_cache(_CACHED)(self._weigh)

    def _weigh(
        self, source: str, senses: Sequence[Option], length: int, is_function_word: bool
    ) -> list[Spelled]:
        """Each sense in each of its spellings. Only a function word may have an empty one."""
        index = self._index
        weighed = []
        for sense in senses:
            target = sense.target
            if not target and not is_function_word:
                continue
            features = [
                (index["function_share" if is_function_word else "share"], log10(sense.share))
            ]
            if sense.imported:
                features.append((index["imported" if length == 1 else "imported_phrase"], 1.0))
            elif length > 1:
                features.append((index["phrase"], 1.0))
                if length > 2:
                    features.append((index["long_phrase"], length - 2.0))
            is_copy = sense.origins[0] == COPIED
            if is_copy:
                if sense.pos == "PROPN":
                    features.append((index["copied_name"], 1.0))
            elif not target:
                features.append((index["dropped"], 1.0))
            elif not is_function_word and length == 1:
                features += (
                    (index["agreement"], sense.agreement),
                    (index["cognate"], likeness(source, target)),
                    (index["frequency"], self._frequency(target)),
                )
            weighed.append(Spelled(sense, target, features))
            if not (is_copy or is_function_word or sense.imported):
                for spelling in self._spellings(target):
                    variant = [*features, (index["spelling_variant"], 1.0)]
                    weighed.append(Spelled(sense, spelling, variant))
        return weighed

    def _log_frequency(self, target: str) -> float:
        """The models favour common words; a negative weight on this evens that out."""
        if not self._models.tokens:
            return 0.0
        count = min(sum(self._models.lemma_counts(word).values()) for word in target.split())
        return log10((count + 3) / self._models.tokens) - _USUAL_LOG_FREQUENCY
