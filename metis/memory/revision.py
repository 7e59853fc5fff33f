"""The default engine: the dictionary engine drafts a sentence, and the memory revises it.
docs/revision.md describes it; the search is metis/native/memory_revision.cc."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from metis import _native
from metis.analysis.readings import Word
from metis.engine import Path, Stages
from metis.generation.target import TargetWord
from metis.graph.bags import Features
from metis.graph.placeholders import unnumbered_places
from metis.lookup.units import Units
from metis.memory.clues import draft_of, has_suffixes, source_clues
from metis.memory.engine import FittedStages, MemoryEngine, term_positions
from metis.memory.fit import LEVELS, fit, revision_level, smallness
from metis.memory.flags import UNSEEN
from metis.memory.learned_words import Leaf, learned, of_phrase
from metis.memory.source_text import source_flags, source_keys
from metis.segmentation.sentences import Sentence

MEASURES = (
    *("forward", "backward", "word_forward", "word_backward", "rare", "chunk"),
    *("phrase", "covered", "alike", "loose", "entry", "kept", "sense"),
    *("offered", "drafted", "words", "marks", "unknown", "frequency", "affinity"),
    *("model", "general", "context", "order", "leap"),
)
"""In the order of `RevisionFeature` in metis/native/memory_pieces.hh."""
FEATURES = (*(f"revision_{own}" for own in MEASURES), *(f"doubt_{own}" for own in MEASURES))
"""The second half is the first, times how poorly the sentence fits the memory."""

_ARRAYS = {
    "corpus": ("source", "target"),
    "phrases": ("hashes", "first_rows", "examples", "evidence", "bigrams"),
    "revision": (
        *("clue_hashes", "indices", "word_flags", "anchors", "turns", "linked"),
        *("affinity_keys", "affinities", "frequencies", "word_rows", "order_rows"),
    ),
}
_EVIDENCE = MEASURES.index("chunk") + 1
_BEAM, _THRESHOLD = 8, 3.5
_WIDE_PRUNING = 60, 12.0
_SPARE_REVISIONS = 12
_LEVEL_OF_OWN_MODEL = LEVELS - 2
"""From here on the pair's model adds next to nothing, and would take a fifth of the time."""


class DraftedStages(FittedStages):
    """With the sentence as `Reviser.revise` takes it."""

    draft: _native.Draft
    source: tuple[list[int], list[int], bytes, list[int], list[int]]


class RevisingEngine(MemoryEngine):
    own_features = FEATURES

    def _open_engines(self) -> None:
        memory = self.memory
        arrays = {name: memory.mapped(f"{own}.{name}") for own in _ARRAYS for name in _ARRAYS[own]}
        self._examples, self._evidence = arrays["examples"], arrays["evidence"]
        weights = list(self.weights.values())[: len(self._general)]
        general = weights.index(max(weights))
        kind, model = list(self.models.ngrams.items())[general]
        self._word_model = list(self.models.ngrams).index("word")
        keys, words = self.generator.model_keys, memory.target_words

        def general_index(number: int) -> int:
            key = keys(TargetWord._make(words[number]))[kind]
            return model.index(key) if key else -1

        self._reviser = _native.Reviser(arrays, self._ranker, general, len(weights), general_index)
        self._pruning = (
            self._pair.setting("search.revision_beam", int, _BEAM),
            self._pair.setting("search.revision_threshold", float, _THRESHOLD),
        )
        self._negations = _spellings(self.generator.vocabulary.negations)
        indices = map(self.models.ngrams["word"].index, self._negations)
        self._negation_indices = [index for index in indices if index]
        self._smallness = smallness(len(arrays["source"]))
        self._has_suffixes = has_suffixes(self._pair)
        self.reweigh({})

    def reweigh(self, weights: Mapping[str, float]) -> None:
        """Changes some of the revision's weights. Drafts do not depend on them."""
        self.weights |= weights
        own = [self.weights[name] for name in FEATURES]
        both = list(zip(own, own[len(MEASURES) :], strict=False))
        self._by_level = [[w + _doubt(level) * d for w, d in both] for level in range(LEVELS + 1)]
        for weights_there in self._by_level[_LEVEL_OF_OWN_MODEL:]:
            weights_there[MEASURES.index("general")] = 0.0

    def _staged(self, sentence: Sentence, words: list[Word], units: Units, *rest: Any) -> Stages:
        stages = DraftedStages(*super()._staged(sentence, words, units, *rest))
        keys = source_keys(sentence, words)
        numbers = [self._numbers.get(key, UNSEEN) for key in keys]
        flags = source_flags(sentence, words, keys)
        tokens = [word.token for word in words]
        stages.fit = fit(numbers, flags, tokens, self._reviser.has_bigrams(numbers))
        stages.draft = draft = draft_of(self, stages, self._has_suffixes)
        familiarity = self._reviser.familiarity(
            draft, self._word_model, sentence.begins, sentence.ends
        )
        stages.level = revision_level(stages.fit, familiarity, self._smallness)
        if stages.level:
            places = unnumbered_places(sentence.tokens, words)
            in_turn = sorted(places, key=places.__getitem__)
            fixed = in_turn + (term_positions(units) if self._glossary else [])
            stages.source = numbers, flags, source_clues(sentence, words, keys), fixed, in_turn
        return stages

    def _found(self, stages: Stages, count: int, with_features: bool, wide: bool) -> list[Path]:
        """A revision that negates where the draft does not, or the reverse, is passed over."""
        if isinstance(stages, DraftedStages) and stages.level:
            is_negated = stages.draft.has_any(self._word_model, self._negation_indices)
            for wanted in (count, count + _SPARE_REVISIONS):
                paths = self._revised(stages, wanted, with_features, wide)
                if kept := [path for path in paths if self._is_negated(path) == is_negated]:
                    return kept[:count]
        return super()._found(stages, count, with_features, wide)

    def _revised(
        self, stages: DraftedStages, count: int, with_features: bool, wide: bool
    ) -> list[Path]:
        revisions = self._reviser.revise(
            *(stages.draft, *stages.source, stages.sentence.begins, stages.sentence.ends),
            *(self._by_level[stages.level], _WIDE_PRUNING if wide else self._pruning),
            *(count, with_features),
        )
        return self._paths(stages, revisions)

    def _is_negated(self, path: Path) -> bool:
        return not self._negations.isdisjoint([w[0] for leaf in path.leaves for w in leaf[0].words])

    def _paths(self, stages: DraftedStages, revisions: Sequence[Any]) -> list[Path]:
        """Only paths with features tell their phrases' examples, which takes time."""
        cut: dict[int, list[Leaf]] = {}
        paths: list[Path] = []
        for score, found, values in revisions:
            leaves: list[Leaf] = []
            for leaf in found:
                if type(leaf[0]) is not int:
                    leaves.append(leaf)
                    continue
                if id(leaf) not in cut:
                    cut[id(leaf)] = self._phrase_leaves(stages, *leaf, tells_example=bool(values))
                leaves += cut[id(leaf)]
            rules = _rules_left(stages.draft, found) if values else []
            paths.append(Path(score, leaves, rules, values and self._totals(values, stages.level)))
        return paths

    def _phrase_leaves(
        self, stages: Stages, row: int, start: int, end: int, *, tells_example: bool
    ) -> list[Leaf]:
        tokens, example = stages.sentence.tokens, self._examples[3 * row : 3 * row + 3]
        leaves = self._cutter.plain_leaves(tokens, stages.words, (start, end), example)
        if not tells_example:
            return leaves
        values = self._evidence[_EVIDENCE * row : _EVIDENCE * (row + 1)]
        features: Features = list(enumerate(values, self._feature[FEATURES[0]]))
        engine = "chunks" if values[-1] else "phrases"
        return of_phrase(learned((), features, engine, *example[:2]), (start, end), leaves)

    def _totals(self, values: list[float], level: int) -> list[float]:
        totals, first, doubt = [0.0] * len(self.weights), self._feature[FEATURES[0]], _doubt(level)
        totals[first : first + len(FEATURES)] = values + [doubt * own for own in values]
        return totals


def _spellings(words: Iterable[str]) -> frozenset[str]:
    cased = [own for word in words for own in (word, word.capitalize(), word.upper())]
    return frozenset([*cased, *(word.replace("'", "’") for word in cased)])


def _doubt(level: int) -> float:
    """From 0 at the memory's full say to 1 at its least."""
    return (LEVELS - level) / (LEVELS - 1)


def _rules_left(draft: _native.Draft, leaves: Sequence[Any]) -> list[tuple[int, int, int]]:
    """The draft's rules whose words no phrase has taken."""
    taken = {at for leaf in leaves if type(leaf[0]) is int for at in range(*leaf[1:])}
    return [rule for rule in draft.rules if taken.isdisjoint(range(*rule[1:]))]
