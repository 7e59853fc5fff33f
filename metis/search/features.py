"""The features of the log-linear model, and their weights."""

from collections.abc import Iterable
from math import isfinite
from pathlib import Path

from metis.base.errors import MetisError
from metis.base.pairs import read_toml

MODEL_FEATURES = {
    "word": "word_model",
    "speech": "speech_model",
    "lemma": "lemma_model",
    "tag": "tag_model",
}

# What each measures is in docs/architecture.md. These weights serve a pair that is not yet tuned.
DEFAULT_WEIGHTS = {
    "word_model": 0.2,
    "speech_model": 0.42,
    "lemma_model": 0.04,
    "tag_model": 0.2,
    "words": 0.3,
    "unknown_words": -0.4,
    "unspoken_words": -0.05,
    "punctuation": -0.6,
    "share": 1.6,
    "function_share": 1.6,
    "imported": -0.5,
    "agreement": 0.4,
    "cognate": 0.9,
    "related_words": 0.7,
    "frequency": -0.2,
    "phrase": 0.65,
    "long_phrase": 0.3,
    "imported_phrase": -0.1,
    "spelling_variant": -0.5,
    "copied_name": 0.5,
    "lowered": -1.0,
    "reading": 0.8,
    "assumed_reading": 0.9,
    "wording": 1.6,
    "inserted": 0.0,
    "dropped": -0.1,
    "rule": 0.5,
    # The corpus methods: docs/corpus-methods.md.
    "permutation_odds": 0.25,
    "bag_score": 0.6,
    "pattern_odds": 0.3,
    "gap_odds": 0.1,
    "moved": -0.2,
    "rearranged": -1.6,
    "added": -0.6,
    "deleted": -1.2,
    "beside_rules": -0.6,
    "matched_sense": 0.05,
}


class FeatureNames:
    """Numbers for features: first the n-gram models at hand, in order. Rules may add their own."""

    def __init__(self, models: Iterable[str]) -> None:
        self._numbers: dict[str, int] = {}
        for name in (*(MODEL_FEATURES[model] for model in models), *DEFAULT_WEIGHTS):
            self.add(name)

    def add(self, name: str) -> int:
        return self._numbers.setdefault(name, len(self._numbers))

    def index(self, name: str) -> int:
        return self._numbers[name]

    def names(self) -> list[str]:
        return list(self._numbers)


def read_weights(path: Path) -> dict[str, float]:
    table = read_toml(path)
    for name, weight in table.items():
        if isinstance(weight, bool) or not isinstance(weight, int | float) or not isfinite(weight):
            raise MetisError(f"{path}: the weight of {name} is not a number")
    return {name: float(weight) for name, weight in table.items()}
