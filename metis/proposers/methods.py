"""Runs the corpus methods on a sentence, and adds what they propose to its chart."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

from metis._native import Bag, Chart, Ranker
from metis.base import cache_sizes
from metis.base.pair_shapes import CORPUS_METHODS
from metis.generation.target import Generator
from metis.graph.bags import BagMaker
from metis.lookup.units import Unit
from metis.proposers.bag_matcher import BagMatcher
from metis.proposers.constituents import matchable_clauses
from metis.proposers.elements import Group, GroupFinder
from metis.proposers.gaps import GapModel
from metis.proposers.index import CorpusIndex
from metis.proposers.pattern_matcher import PatternMatcher
from metis.proposers.permutation import Permuter
from metis.proposers.proposals import Proposal, Proposals, Words
from metis.proposers.similarity import Similarity
from metis.search.features import FeatureNames
from metis.structure.chunks import Chunk
from metis.structure.clauses import Clause

__all__ = ["CORPUS_METHODS", "CorpusMethods"]

_GAP_METHODS = ("insertion", "deletion")
_NOUN_CHUNKS = ("NP", "PP")
_MODIFIERS = ("PP", "AJP")
_PLACE = "corpus"


class CorpusMethods:
    def __init__(
        self,
        index: CorpusIndex,
        similarity: Similarity,
        without: Collection[str],
        *,
        generator: Generator,
        bags: BagMaker,
        ranker: Ranker,
        features: FeatureNames,
        beside_rules: bool,
    ) -> None:
        self.enabled = frozenset(CORPUS_METHODS).difference(without)
        self.index = index
        self.groups = GroupFinder()
        self.patterns = PatternMatcher(index, similarity)
        self._permuter = Permuter(index)
        self._bag_matcher = BagMatcher(index)
        self._gaps = GapModel(index)
        self._generator, self._bags, self._ranker = generator, bags, ranker
        self._feature = features.index
        self._beside_rules = beside_rules
        # Rules take the clear cases, so what they leave to the corpus is more often wrong.
        self._caution = [(features.index("beside_rules"), 1.0)] if beside_rules else []
        self._bag = lru_cache(cache_sizes.PARTS)(self._make_bag)

    def propose(
        self,
        chart: Chart,
        units: Sequence[Unit],
        chunks: Sequence[Chunk],
        clauses: Sequence[Clause],
        first_label: int,
    ) -> list[Proposal]:
        """The proposals' nodes in the graph are labelled in order, from `first_label`."""
        if not self.enabled:
            return []
        if self._beside_rules:
            chunks, clauses = _left_by_rules(chart.ruled_tokens(), chunks, clauses)
            if self.enabled.isdisjoint(_GAP_METHODS):
                chunks = _open_to_order(chunks, clauses)
        if not chunks:
            return []
        found, feature = self._find(units, chunks, clauses), self._feature
        for (unit, sense), score in found.senses.items():
            chart.add_sense_feature(unit, sense, feature("matched_sense"), score)
        for label, proposal in enumerate(found.orders.values(), first_label):
            parts = [self._part(p) if isinstance(p, Words) else p for p in proposal.parts]
            features = [(feature(name), value) for name, value in proposal.features.items()]
            chart.propose(
                proposal.start, proposal.end, parts, features + self._caution, label, True
            )
        return list(found.orders.values())

    def _find(
        self, units: Sequence[Unit], chunks: Sequence[Chunk], clauses: Sequence[Clause]
    ) -> Proposals:
        enabled, found = self.enabled, Proposals()
        groups = self.groups.find(units, chunks)
        runs = _runs(groups)
        for run in runs:
            if "deletion" in enabled:
                self._gaps.propose_deletions(run, found)
            if "permutation" in enabled:
                self._permuter.propose(run, found)
            if "bags" in enabled:
                self._bag_matcher.propose(run, found)
        if "bags" in enabled or "patterns" in enabled:
            for clause in matchable_clauses(groups, clauses, self.index):
                if "bags" in enabled:
                    self._bag_matcher.propose_clause(clause, found)
                if "patterns" in enabled:
                    self.patterns.propose(clause, found)
        for run in runs if "insertion" in enabled else ():
            self._gaps.propose_insertions(run, clauses, found)
        return found

    def _part(self, words: Words) -> Bag | tuple[int, int, Bag]:
        bag = self._bag(words.choices)
        return (words.start, words.end, bag) if words.end > words.start else bag

    def _make_bag(self, choices: tuple[tuple[str, str, float], ...]) -> Bag:
        if not choices:
            return self._bags.fixed_bag((), _PLACE)
        return self._ranker.join(
            [
                ([self._bags.fixed_bag(phrase, _PLACE)], [(self._feature("gap_odds"), odds)])
                for word, pos, odds in choices
                for phrase in self._generator.phrases(word, pos, "", frozenset())
            ]
        )


def _left_by_rules(
    ruled: bytes, chunks: Sequence[Chunk], clauses: Sequence[Clause]
) -> tuple[list[Chunk], list[Clause]]:
    """The chunks that no rule matches in, and the clauses made of such chunks alone."""
    left = [chunk for chunk in chunks if 1 not in ruled[chunk.start : chunk.end]]
    starts = {chunk.start for chunk in left}
    with_verb = [own for own in clauses if own.verb and own.verb.start in starts]
    return left, [own for own in with_verb if all(chunk.start in starts for chunk in own.chunks)]


def _open_to_order(chunks: Sequence[Chunk], clauses: Sequence[Clause]) -> list[Chunk]:
    """The chunks of these clauses, those with a word after their head, and noun chunks with what
    may belong to them. Rules leave little to reorder in the rest, which are most."""
    wanted = {chunk.start for clause in clauses for chunk in clause.chunks}
    for chunk, after in pairwise(chunks):
        if chunk.end == after.start and chunk.label in _NOUN_CHUNKS and after.label in _MODIFIERS:
            wanted.update((chunk.start, after.start))
    return [own for own in chunks if own.end > own.head_start + 1 or own.start in wanted]


def _runs(groups: Sequence[Group]) -> list[list[Group]]:
    """Of neighbours."""
    runs: list[list[Group]] = []
    for group in groups:
        if runs and runs[-1][-1].end == group.start:
            runs[-1].append(group)
        else:
            runs.append([group])
    return runs
