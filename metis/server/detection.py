"""Which of the served languages a text is in."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import TypedDict

from py3langid.langid import MODEL_FILE, LanguageIdentifier

_CACHED = 10_000
_MOST_WORDS = 30
_SAMPLE_CHARACTERS = 1000
_WORD = re.compile(r"[^\W\d_]+")
_NOT_PROSE = re.compile(r"<[^<>]{0,500}>|\w{1,10}://\S+|&\w{1,10};")
# In nats. The model of letters counts each one several times, so it is too sure of itself.
_LETTERS_WEIGHT = 0.25
_KNOWN_WORD_WEIGHT = 2.0
_LATER_LANGUAGE_COST = 0.3  # so that the first pair takes what could be in either: Hola


class Detection(TypedDict):
    confidence: float  # from 0 to 100
    language: str


class Detector:
    """langid's model of letters, and the pairs' own dictionaries. Those settle short texts, and
    stand in for a language that the model lacks."""

    def __init__(self, knows_word: Mapping[str, Callable[[str], bool]]) -> None:
        self._knows_word = {code: lru_cache(_CACHED)(own) for code, own in knows_word.items()}
        self._model = LanguageIdentifier.from_model_file(MODEL_FILE)
        modelled = [code for code in knows_word if code in self._model.nb_classes]
        self._model.set_languages(modelled or None)

    def detect(self, text: str, among: Collection[str] = ()) -> list[Detection]:
        """Likeliest first. A text without letters is in the first language, with no confidence."""
        languages = list(among or self._knows_word)
        sample = _NOT_PROSE.sub(" ", text[: 20 * _SAMPLE_CHARACTERS]).lower()
        sample = " ".join(sample.split())[:_SAMPLE_CHARACTERS]
        words = list(dict.fromkeys(_WORD.findall(sample)))[:_MOST_WORDS]
        if not words:
            return [{"confidence": 0.0, "language": languages[0]}]
        letters = dict(self._model.rank(f" {sample} "))
        scores = {
            code: _LETTERS_WEIGHT * float(letters.get(code, max(letters.values())))
            + _KNOWN_WORD_WEIGHT * sum(map(self._knows_word[code], words))
            - _LATER_LANGUAGE_COST * (code not in languages[:2])
            for code in languages
        }
        odds = {code: math.exp(score - max(scores.values())) for code, score in scores.items()}
        shares = {code: round(100 * own / sum(odds.values()), 0) for code, own in odds.items()}
        ranked = sorted(odds, key=odds.__getitem__, reverse=True)
        return [{"confidence": shares[code], "language": code} for code in ranked if shares[code]]
