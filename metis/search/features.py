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
    "memory": "memory_model",
}

# What each measures is in docs/architecture.md. These weights serve a pair that is not yet tuned.
DEFAULT_WEIGHTS = {
    "word_model": 0.2,
    "speech_model": 0.46,
    "lemma_model": 0.12,
    "tag_model": 0.11,
    "words": 0.48,
    "unknown_words": -0.46,
    "unspoken_words": -0.14,
    "punctuation": -0.55,
    "share": 1.0,
    "function_share": 1.45,
    "imported": -0.45,
    "agreement": 0.53,
    "cognate": 1.01,
    "related_words": 0.7,
    "frequency": -0.08,
    "phrase": 0.65,
    "long_phrase": 0.3,
    "imported_phrase": -0.11,
    "spelling_variant": -0.5,
    "copied_name": 0.39,
    "lowered": -1.01,
    "reading": 0.52,
    "assumed_reading": 0.95,
    "wording": 1.67,
    "inserted": 0.03,
    "dropped": -0.12,
    "rule": 0.52,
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
