"""The default engine: the dictionary engine drafts a sentence, and the memory revises it.
docs/revision.md describes it; the search is metis/native/memory_revision.cc."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from metis import _native
from metis.analysis.readings import Word
from metis.engine import Engine, Path, Stages
from metis.graph.placeholders import unnumbered_places
from metis.lookup.units import Units
from metis.memory.clues import draft_of, has_suffixes, source_clues
from metis.memory.corpus import open_arrays
from metis.memory.engine import FittedStages, MemoryEngine, term_positions
from metis.memory.fit import LEVELS, fit, level_of
from metis.memory.phrase_table import EVIDENCE, UNSEEN
from metis.memory.phrases import Leaf, Learned, learned
from metis.memory.source_text import source_flags, source_keys
from metis.segmentation.sentences import Sentence

MEASURES = (
    *("forward", "backward", "word_forward", "word_backward", "rare", "chunk"),
    *("phrase", "covered", "added", "dropped", "loose", "entry", "kept", "sense"),
    *("offered", "drafted", "words", "marks", "unknown", "frequency", "affinity"),
    *("model", "general", "context", "order", "leap"),
)
"""In the order of `RevisionFeature` in metis/native/memory_pieces.hh."""
FEATURES = (*(f"revision_{own}" for own in MEASURES), *(f"doubt_{own}" for own in MEASURES))
"""The second half is the first, times how poorly the sentence fits the memory."""

_ARRAYS = (
    *("clue_hashes", "indices", "word_flags", "anchors", "turns", "linked"),
    *("affinity_keys", "affinities", "frequencies", "word_rows", "order_rows"),
)
_PRUNING, _WIDE_PRUNING = (10, 4.0), (60, 12.0)
_CACHED = 40_000


class DraftedStages(FittedStages):
    """With the sentence as `Reviser.revise` takes it."""

    source: tuple[list[int], list[int], bytes, list[int], list[int]]


class RevisingEngine(MemoryEngine):
    own_features = FEATURES

    def _open_engines(self) -> None:
        corpus, folder = self.memory.corpus, self.memory.folder
        arrays = dict(zip(_ARRAYS, open_arrays(folder, "revision", _ARRAYS), strict=True))
        arrays |= self._table._asdict() | corpus._asdict()
        weights = list(self.weights.values())[: len(self._general)]
        general = weights.index(max(weights))
        kind, model = list(self.models.ngrams.items())[general]
        keys, words = self.generator.model_keys, corpus.target_words

        def general_index(number: int) -> int:
            key = keys(words[number])[kind]
            return model.index(key) if key else -1

        self._reviser = _native.Reviser(arrays, self._ranker, general, len(weights), general_index)
        self._has_suffixes = has_suffixes(self._pair)
        self._phrase = lru_cache(_CACHED)(self._make_phrase)
        self.reweigh({})

    def reweigh(self, weights: Mapping[str, float]) -> None:
        """Changes some of the revision's weights. Drafts do not depend on them."""
        self.weights |= weights
        own = [self.weights[name] for name in FEATURES]
        both = list(zip(own, own[len(MEASURES) :], strict=False))
        self._by_level = [[w + _doubt(level) * d for w, d in both] for level in range(LEVELS + 1)]

    def _staged(self, sentence: Sentence, words: list[Word], units: Units, *rest: Any) -> Stages:
        stages = DraftedStages(*Engine._staged(self, sentence, words, units, *rest))
        keys = source_keys(sentence, words)
        numbers = [self._numbers.get(key, UNSEEN) for key in keys]
        flags = source_flags(sentence, words, keys)
        stages.fit = fit(numbers, flags, [word.token for word in words], self._table)
        stages.level = level_of(stages.fit)
        if stages.level:
            places = unnumbered_places(sentence.tokens, words)
            in_turn = sorted(places, key=places.__getitem__)
            fixed = in_turn + (term_positions(units) if self._glossary else [])
            stages.source = numbers, flags, source_clues(sentence, words, keys), fixed, in_turn
        return stages

    def _ranker_for(self, stages: Stages, wide: bool) -> _native.Ranker:
        return Engine._ranker_for(self, stages, wide)

    def _found(self, stages: Stages, count: int, with_features: bool, wide: bool) -> list[Path]:
        if isinstance(stages, DraftedStages) and stages.level:
            draft, sentence = draft_of(self, stages, self._has_suffixes), stages.sentence
            revisions = self._reviser.revise(
                *(draft, *stages.source, sentence.begins, sentence.ends),
                *(self._by_level[stages.level], _WIDE_PRUNING if wide else _PRUNING),
                *(count, with_features),
            )
            if revisions:
                return self._paths(revisions, draft, _doubt(stages.level))
        return Engine._found(self, stages, count, with_features, wide)

    def _paths(self, revisions: Sequence[Any], draft: _native.Draft, doubt: float) -> list[Path]:
        """A phrase's leaf comes with the number of its row in the place of a choice."""
        rows = {id(leaf): leaf for _, own, _ in revisions for leaf in own if type(leaf[0]) is int}
        phrases = {key: (self._phrase(row), *rest) for key, (row, *rest) in rows.items()}
        others = [0.0] * self.features.index(FEATURES[0])
        after = [0.0] * (len(self.weights) - len(others) - len(FEATURES))
        paths = []
        for score, leaves, values in revisions:
            features = values and [*others, *values, *(doubt * own for own in values), *after]
            leaves = [phrases.get(id(leaf), leaf) for leaf in leaves]
            rules = _rules_left(draft, leaves) if values and not paths else []
            paths.append(Path(score, leaves, rules, features))
        return paths

    def _make_phrase(self, row: int) -> Learned:
        corpus = self.memory.corpus
        source_start, start, end = self._table.examples[row].tolist()
        words = [corpus.target_words[number] for number in corpus.target[start:end].tolist()]
        values, first = self._table.evidence[row].tolist(), self.features.index(FEATURES[0])
        engine = "chunks" if values[EVIDENCE.index("memory_chunk")] else "phrases"
        return learned(words, list(enumerate(values, first)), engine, source_start, start)


def _doubt(level: int) -> float:
    """From 0 at the memory's full say to 1 at its least."""
    return (LEVELS - level) / (LEVELS - 1)


def _rules_left(draft: _native.Draft, leaves: Sequence[Leaf]) -> list[tuple[int, int, int]]:
    """The draft's rules whose words no phrase has taken."""
    taken = {at for own, *span, _ in leaves if isinstance(own, Learned) for at in range(*span)}
    return [rule for rule in draft.rules if taken.isdisjoint(range(*rule[1:]))]
