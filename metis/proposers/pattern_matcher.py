"""The Hungarian pattern matcher (Carl et al. 2008, §6.3): top-down, chunks and then their words."""

from collections.abc import Sequence
from functools import lru_cache
from math import log10
from typing import NamedTuple

from metis._native import best_assignment
from metis.base import cache_sizes
from metis.proposers.constituents import Constituent, kinds_of, main_verb
from metis.proposers.elements import Group
from metis.proposers.index import (
    ANY,
    SUBJECT,
    ClausePattern,
    CorpusChunk,
    CorpusIndex,
    Slot,
    chunk_key,
)
from metis.proposers.proposals import Proposals
from metis.proposers.similarity import Similarity, chunk_score, clause_score, token_score

_SHORTLIST = 3
_BACKOFF_CLAUSES = 3.0  # the patterns of all verbs count as this many clauses of an unseen one
_SHARPNESS = 10.0  # a match that scores 0.1 less counts a tenth as much
_LEAST_ORDER_SHARE = 0.002
_MOST_ODDS = -log10(_LEAST_ORDER_SHARE)
_DISTORTION = 0.002  # only breaks ties, in favour of the source's order


class ClauseMatch(NamedTuple):
    score: float
    pattern: ClausePattern
    slots: list[int]  # for each constituent
    chunk_scores: list[float]
    frequency: float

    @property
    def order(self) -> tuple[int, ...]:
        return tuple(sorted(range(len(self.slots)), key=self.slots.__getitem__))


class WordMatch(NamedTuple):
    score: float
    chunk: CorpusChunk
    places: list[int]  # for each element


class PatternMatcher:
    def __init__(self, index: CorpusIndex, similarity: Similarity) -> None:
        self.index = index
        self._similarity = similarity
        self._shortlist = lru_cache(cache_sizes.PARTS)(self._make_shortlist)
        self._tag_likeness = lru_cache(cache_sizes.SCORES)(self._compare_tags)

    def propose(self, clause: Sequence[Constituent], proposals: Proposals) -> None:
        if self.index.is_usual_order(kinds_of(clause)):
            if any(len(own.spans) > 1 and own.label == "VG" for own in clause):
                # An auxiliary and its verb are still brought together.
                spans = [span for own in clause for span in own.spans]
                proposals.reorder(
                    "patterns", spans, {"pattern_odds": _MOST_ODDS, "rearranged": 1.0}
                )
        elif best := self.best_match(clause):
            self._propose_match(clause, *best, proposals)

    def best_match(self, clause: Sequence[Constituent]) -> tuple[ClauseMatch, float] | None:
        """The best match for the order that has most support, and the log10 odds of that order
        against the source's. Support is the matches' frequency, discounted by their scores."""
        matches = self.matches(clause)
        if not matches:
            return None
        spoken = [at for at, own in enumerate(clause) if own.spans]
        best: dict[tuple[int, ...], ClauseMatch] = {}
        votes: dict[tuple[int, ...], float] = {}
        for match in matches:
            order = tuple(sorted(spoken, key=match.slots.__getitem__))
            discount = 10 ** (_SHARPNESS * (match.score - matches[0].score))
            votes[order] = votes.get(order, 0.0) + match.frequency * discount
            best.setdefault(order, match)
        order = max(votes, key=votes.__getitem__)
        # A verb's few patterns say little of rare orders, so their share in all clauses helps.
        share = self.index.order_share(kinds_of(clause)) + _LEAST_ORDER_SHARE
        return best[order], -log10(votes.get(tuple(spoken), 0.0) / votes[order] + share)

    def matches(self, clause: Sequence[Constituent]) -> list[ClauseMatch]:
        """Best first."""
        labels = tuple(sorted([own.label for own in clause]))
        shortlist = self._shortlist(main_verb(clause).term.lemmas, labels)
        matches = [self._match(clause, pattern, frequency) for pattern, frequency in shortlist]
        return sorted(matches, key=lambda match: -match.score)

    def match_words(self, group: Group, example: CorpusChunk | None = None) -> WordMatch | None:
        """The words of a chunk against the corpus chunk that it was assigned to. If that has other
        tags, the commonest chunk with the same head and tags, or just tags, is substituted."""
        if example is None or sorted(example.tags) != sorted(group.tags):
            heads = (group.elements[group.head].term.lemmas[0], ANY)
            found = (self.index.chunks(chunk_key(group.label, h, group.tags)) for h in heads)
            example = next((chunks[0] for chunks in found if chunks), None)
            if example is None:
                return None
        similarity = self._similarity
        scores = [
            [
                token_score(
                    similarity.tag_factor(term.tag),
                    lemma in term.lemmas,
                    similarity.tags(term.tag, tag),
                )
                for lemma, tag in zip(example.lemmas, example.tags, strict=True)
            ]
            for _, _, _, term in group.elements
        ]
        places = best_assignment(_with_distortion(scores))
        total = sum(row[place] for row, place in zip(scores, places, strict=True))
        return WordMatch(total / len(places), example, places)

    def _propose_match(
        self, clause: Sequence[Constituent], match: ClauseMatch, odds: float, proposals: Proposals
    ) -> None:
        spans = [span for at in match.order for span in clause[at].spans]
        proposals.reorder("patterns", spans, {"pattern_odds": odds, "rearranged": 1.0})
        example = None
        for own, slot in zip(clause, match.slots, strict=True):
            if own.head and own.label != "VG" and len(own.head.term.senses) > 1:
                for lemma, sense in zip(own.head.term.lemmas, own.head.term.senses, strict=True):
                    if lemma in match.pattern.slots[slot].lemmas:
                        proposals.favour(own.head.unit, sense, match.score)
            for group in own.groups:
                if not self.index.is_usual_chunk(group.label, group.tags):
                    example = example or self.index.example(match.pattern)
                    if words := self.match_words(group, example.chunks[slot]):
                        placed = sorted(zip(words.places, group.elements, strict=True))
                        spans = [element[:2] for _, element in placed]
                        proposals.reorder("patterns", spans, {"moved": 1.0})

    def _make_shortlist(
        self, verbs: tuple[str, ...], labels: tuple[str, ...]
    ) -> list[tuple[ClausePattern, float]]:
        """The commonest patterns of n to n + 2 chunks that have all the clause's labels. If the
        verb has none, those of all verbs serve; failing that, any of the verb's own."""
        own = [pattern for verb in verbs for pattern in self.index.retrieve(verb, len(labels))]
        if found := _commonest([p for p in own if _has_labels(p, labels)]):
            return [(pattern, pattern.frequency) for pattern in found]
        if verbs != (ANY,) and (general := self._shortlist((ANY,), labels)):
            total = sum(frequency for _, frequency in general)
            return [(p, _BACKOFF_CLAUSES * frequency / total) for p, frequency in general]
        return [] if verbs == (ANY,) else [(pattern, 1.0) for pattern in _commonest(own)]

    def _match(
        self, clause: Sequence[Constituent], pattern: ClausePattern, frequency: float
    ) -> ClauseMatch:
        factors = [self._similarity.chunks[own.label].overall for own in clause]
        scores = [[self._compare(own, slot) for slot in pattern.slots] for own in clause]
        weighted = [[f * score for score in row] for f, row in zip(factors, scores, strict=True)]
        slots = best_assignment(_with_distortion(weighted))
        assigned = [row[slot] for row, slot in zip(scores, slots, strict=True)]
        return ClauseMatch(clause_score(factors, assigned), pattern, slots, assigned, frequency)

    def _compare(self, own: Constituent, slot: Slot) -> float:
        similarity = self._similarity
        label = similarity.labels(own.label, slot.label)
        if not label:
            return 0.0
        if own.role and (own.role == SUBJECT) != (slot.role == SUBJECT):
            label *= similarity.other_role
        tag, lemma = 0.0, False
        if own.head:
            term = own.head.term
            tag = self._tag_likeness(term.tag, *slot.tags)
            lemma = term.lemmas[0] in slot.lemmas or term.lemmas[-1] in slot.lemmas
        return chunk_score(similarity.chunks[own.label], label, tag, lemma)

    def _compare_tags(self, tag: str, *usual: str) -> float:
        return max((self._similarity.tags(tag, other) for other in usual), default=0.0)


def _has_labels(pattern: ClausePattern, labels: Sequence[str]) -> bool:
    own = [slot.label for slot in pattern.slots]
    return all(own.count(label) >= labels.count(label) for label in labels)


def _commonest(patterns: list[ClausePattern]) -> list[ClausePattern]:
    return sorted(patterns, key=lambda pattern: -pattern.frequency)[:_SHORTLIST]


def _with_distortion(scores: Sequence[Sequence[float]]) -> list[list[float]]:
    return [
        [score - _DISTORTION * (row - column) ** 2 for column, score in enumerate(own)]
        for row, own in enumerate(scores)
    ]
