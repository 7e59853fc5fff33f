"""Learned phrases as leaves of the graph."""

from collections.abc import Sequence
from functools import lru_cache
from operator import mul

from metis._native import Bag, Ranker
from metis.graph.bags import BagMaker, Features
from metis.memory.corpus import Corpus
from metis.memory.learned_words import learned
from metis.memory.phrase_table import EVIDENCE, PhraseTable
from metis.search.features import FeatureNames

_CACHED = 60_000
_MARGIN = 1.0  # how far behind a phrase's best translation another may score


class PhraseBags:
    def __init__(
        self,
        corpus: Corpus,
        table: PhraseTable,
        bags: BagMaker,
        ranker: Ranker,
        features: FeatureNames,
        weights: Sequence[float],
    ) -> None:
        self.table = table
        self._corpus, self._ranker = corpus, ranker
        self._evidence = [features.index(name) for name in EVIDENCE]
        self._weights = [weights[number] for number in self._evidence]
        # A few numbers at a time come much faster from a memoryview than from an array.
        arrays = table.first_rows, table.examples, table.evidence, corpus.target
        self._first_rows, self._examples, self._values, self._target = (
            own.reshape(-1).data for own in arrays
        )
        self._word = lru_cache(_CACHED)(lambda n: bags.compiled((corpus.target_words[n],)))
        self.bag = lru_cache(_CACHED)(self._make_bag)

    def _make_bag(self, number: int) -> Bag:
        examples, width, target_words = self._examples, len(EVIDENCE), self._corpus.target_words
        options, floor = [], None
        for row in range(self._first_rows[number], self._first_rows[number + 1]):
            values = self._values[row * width : (row + 1) * width].tolist()
            score = sum(map(mul, self._weights, values))
            floor = score - _MARGIN if floor is None else floor
            if score < floor:
                continue
            source_start, start, end = examples[3 * row : 3 * row + 3]
            numbers = self._target[start:end].tolist()
            features: Features = list(zip(self._evidence, values, strict=False))
            words = []
            for compiled, counts in map(self._word, numbers):
                words += compiled
                features += counts
            engine = "chunks" if values[-1] else "phrases"
            own = map(target_words.__getitem__, numbers)
            options.append((words, features, learned(own, features, engine, source_start, start)))
        return self._ranker.bag(options)
