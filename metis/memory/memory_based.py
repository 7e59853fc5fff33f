"""Phrase-based memory-based translation as an engine of its own: docs/memory-based.md."""

from collections.abc import Iterator, Sequence
from math import log
from typing import NamedTuple

from metis._native import NgramModel
from metis.memory import fragment_search as search
from metis.memory.contexts import ContextClassifier, open_classifier
from metis.memory.corpus import Corpus
from metis.memory.pieces import Piece
from metis.memory.source_text import PROTECTED
from metis.memory.stored import MODEL_FILE, Memory
from metis.memory.target_text import model_key

_LN_10 = log(10)
_UNKNOWN = ("<unk>",)
_UNTRANSLATED = -30.0  # so that a phrase which covers the word wins


class Settings(NamedTuple):
    """Weights are relative to that of the model of the memory's target side."""

    classifier: float = 4.0
    word: float = 2.5  # for each word written
    fit: float = 1.0  # of the lexical weights
    piece: float = -2.5  # for each fragment, so that longer ones are preferred
    translations: int = 5  # of a fragment
    limits: search.Limits = search.Limits()


class MemoryBasedEngine:
    def __init__(
        self, corpus: Corpus, classifier: ContextClassifier, model: NgramModel, settings: Settings
    ) -> None:
        self._corpus, self._classifier, self._model = corpus, classifier, model
        self._settings = settings
        self._limits = settings.limits._replace(history=model.order - 1)
        self._keys = list(map(model_key, corpus.target_words))
        self._protected = {at for at, key in enumerate(corpus.source_words) if key == PROTECTED}

    def translate(self, words: Sequence[int]) -> list[Piece | int]:
        fragments = list(self._fragments(words))
        best = search.decode(fragments, len(words), self._fluency, self._limits)[0]
        return [
            start if own is None else Piece(start, end, *self._classifier.example(own))
            for start, end, _, _, own, _ in best.pieces
        ]

    def _fluency(self, words: search.Words, begins: bool, ends: bool) -> float:
        return _LN_10 * self._model.score(words, begins, ends)

    def _fragments(self, words: Sequence[int]) -> Iterator[search.Fragment]:
        settings, lacking = self._settings, set(range(len(words)))
        for start, end, shares in self._classifier.classify(words):
            pinned = not self._protected.isdisjoint(words[start:end])
            pieces = []
            for number, share in shares.items():
                _, first, last = self._classifier.example(number)
                keys = tuple([self._keys[own] for own in self._corpus.target[first:last].tolist()])
                score = settings.classifier * log(share) + settings.word * len(keys)
                score += settings.fit * float(self._classifier.fits[number]) + settings.piece
                pieces.append(search.Piece(start, end, keys, score, number, pinned))
            yield sorted(pieces, key=lambda own: -own.score)[: settings.translations]
            if end == start + 1:
                lacking.remove(start)
        # These are pinned, so that no swap parts the words of a glossary's term.
        for at in sorted(lacking):
            yield [search.Piece(at, at + 1, _UNKNOWN, _UNTRANSLATED, None, pinned=True)]


def open_engine(name: str, memory: Memory) -> MemoryBasedEngine:
    way = name.partition("-")[2] or "table"
    model = NgramModel(str(memory.folder / MODEL_FILE))
    return MemoryBasedEngine(memory.corpus, open_classifier(memory, way), model, Settings())
