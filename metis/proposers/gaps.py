"""Inserting and deleting function words (Carl et al. 2008, §5.1 and §6.1)."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from math import inf

from metis.base import cache_sizes
from metis.proposers.elements import Element, Group, Term, make_term
from metis.proposers.index import CorpusIndex
from metis.proposers.proposals import Proposals, Words
from metis.proposers.tags import EDGE, FINITE, NOMINALS, VERBS
from metis.rules.grammar import FUNCTION_WORD
from metis.structure.clauses import Clause

_LEAST_INSERTION_ODDS = 0.3
_LEAST_DELETION_ODDS = 1.1
_LEAST_SUBJECT_ODDS = -1.0
# Past these odds for the tags alone, the words themselves are not looked up.
_LEAST_TAG_ODDS = -1.1
_MOST_TAG_ODDS = 0.2
_MOST_ODDS = 2.0
_SUBJECT_COST = 0.5  # the ending of its verb vouches for it
_START = Element(0, 0, -1, make_term(EDGE, [""]))
_ENDS_NOUN_CHUNK = NOMINALS | {"ADJ"}


class GapModel:
    def __init__(self, index: CorpusIndex) -> None:
        self._gap = index.gap
        self._words = index.function_words
        self._likeliest = lru_cache(cache_sizes.SCORES)(self._likeliest_odds)
        self._subjects = lru_cache(cache_sizes.PARTS)(self._agreeing_subjects)

    def odds(self, word: str, left: Term, right: Term) -> float | None:
        """log10 odds of the word between two others against no word; None if tags rule it out."""
        odds = self._gap(left.gap_tag, right.gap_tag).get(word)
        if odds is None:
            return None
        odds += self._gap(left.gap_key, right.gap_tag).get(word, 0.0)
        return odds + self._gap(left.gap_tag, right.gap_key).get(word, 0.0)

    def propose_deletions(self, groups: Sequence[Group], proposals: Proposals) -> None:
        optional = self._words.optional
        elements = [_START] if groups and not groups[0].start else []
        elements += [element for group in groups for element in group.elements]
        for at, (start, end, _, term) in enumerate(elements[1:-1], 1):
            word = term.senses[0]  # whole, for "because of" is more than its last word
            if word in optional and optional[word] == term.tag and FUNCTION_WORD in term.facts:
                left, right = elements[at - 1].term, elements[at + 1].term
                # An adposition has a meaning of its own, unless a verb or noun merely governs it.
                is_genitive = word == self._words.genitive and left.tag != EDGE
                if term.tag == "ADP" and left.tag not in VERBS and not is_genitive:
                    continue
                if self._gap(left.gap_tag, right.gap_tag).get(word, inf) > _MOST_TAG_ODDS:
                    continue
                odds = self.odds(word, left, right)
                if odds is not None and -odds > _LEAST_DELETION_ODDS:
                    features = {"gap_odds": min(-odds, _MOST_ODDS), "deleted": 1.0}
                    proposals.add("deletion", (Words(start, end),), features)

    def propose_insertions(
        self, groups: Sequence[Group], clauses: Sequence[Clause], proposals: Proposals
    ) -> None:
        unsubjected = {c.verb.start for c in clauses if c.verb and not c.subject}
        left = _START if groups and not groups[0].start else None
        for group in groups:
            right = group.elements[0]
            if group.label == "VG":
                if left and group.start in unsubjected and group.tags[group.head] == FINITE:
                    self._insert_subject(left, group, proposals)
            else:
                if left:
                    self._insert(left, right, group.end, proposals)
                if group.tags[0] == "ADP" and len(group.tags) > 1:
                    self._insert(right, group.elements[1], group.end, proposals)
            left = group.elements[-1]

    def _insert(self, left: Element, right: Element, chunk_end: int, proposals: Proposals) -> None:
        before, after = left.term, right.term
        if self._likeliest(before.gap_tag, after.gap_tag) < _LEAST_TAG_ODDS:
            return
        by_left = self._gap(before.gap_key, after.gap_tag)
        by_right = self._gap(before.gap_tag, after.gap_key)
        optional = self._words.optional
        choices = [
            (word, optional[word], min(round(odds, 1), _MOST_ODDS))
            for word, prior in self._gap(before.gap_tag, after.gap_tag).items()
            if (odds := prior + by_left.get(word, 0.0) + by_right.get(word, 0.0))
            > _LEAST_INSERTION_ODDS
            and word in optional
        ]
        if choices:
            words = Words(right.start, right.start, tuple(choices))
            # The words are tied to a neighbour whose own place is not in doubt.
            if left is _START or before.tag in _ENDS_NOUN_CHUNK:
                proposals.add("insertion", (words, (right.start, chunk_end)), {"added": 1.0})
            else:
                proposals.add("insertion", ((left.start, left.end), words), {"added": 1.0})

    def _insert_subject(self, left: Element, verb: Group, proposals: Proposals) -> None:
        """The pronouns that agree with the verb; none if the corpus has no such gap."""
        term = verb.elements[verb.head].term
        choices = [
            (word, "PRON", min(round(odds, 1), _MOST_ODDS))
            for word in self._subjects(term.facts)
            if (odds := self.odds(word.lower(), left.term, term)) is not None
            and odds > _LEAST_SUBJECT_ODDS
        ]
        if choices:
            words = Words(verb.start, verb.start, tuple(choices))
            proposals.add("insertion", (words, (verb.start, verb.end)), {"added": _SUBJECT_COST})

    def _likeliest_odds(self, left_tag: str, right_tag: str) -> float:
        odds = self._gap(left_tag, right_tag)
        return max((odds[word] for word in self._words.optional if word in odds), default=-inf)

    def _agreeing_subjects(self, facts: Collection[str]) -> list[str]:
        subjects = {} if "Mood=Imp" in facts else self._words.subjects
        return [word for word, needs in subjects.items() if all(fact in facts for fact in needs)]
