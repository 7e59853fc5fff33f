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
    "word_model": 0.5,
    "speech_model": 0.3,
    "lemma_model": 0.1,
    "tag_model": 0.2,
    "words": 1.0,
    "unknown_words": -0.5,
    "unspoken_words": 0.0,
    "punctuation": -0.3,
    "share": 1.0,
    "function_share": 1.0,
    "imported": -0.3,
    "agreement": 0.3,
    "cognate": 0.4,
    "frequency": -0.2,
    "phrase": 1.0,
    "long_phrase": 0.3,
    "imported_phrase": 0.0,
    "spelling_variant": -0.5,
    "copied_name": 0.0,
    "lowered": -0.5,
    "reading": 1.0,
    "assumed_reading": 1.0,
    "wording": 1.0,
    "inserted": 0.0,
    "dropped": 0.0,
    "rule": 1.0,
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
