"""Content words permuted between boundaries (Carl et al. 2008, §5.1 and §6.1)."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, permutations
from math import log10

from metis.base import cache_sizes
from metis.proposers.elements import Element, Group
from metis.proposers.index import CorpusIndex, word_key
from metis.proposers.proposals import Proposals, Span
from metis.proposers.tags import CONTENT, PARTICIPLE, VERBS

Word = tuple[str, str]
"""Lemma and tag."""

MOST_WORDS = 4
_USUAL_SHARE = 0.3
_TRIGRAM_WEIGHT = 0.5
_LEAST_ODDS = 0.0
_MOST_ODDS = 2.0
_NOUN_CHUNKS = ("NP", "PP")


class Permuter:
    def __init__(self, index: CorpusIndex) -> None:
        self._ngram = index.ngram
        self._share = lru_cache(None)(self._tag_share)
        self._bigram = lru_cache(cache_sizes.SCORES)(self._score_bigram)
        self.best_order = lru_cache(cache_sizes.PARTS)(self._best_order)

    def propose(self, groups: Sequence[Group], proposals: Proposals) -> None:
        for run in _runs(groups):
            if all(self._share(a[1][1], b[1][1]) > _USUAL_SHARE for a, b in pairwise(run)):
                continue
            order, odds = self.best_order(tuple([word for _, word in run]))
            if odds > _LEAST_ODDS:
                features = {"permutation_odds": min(odds, _MOST_ODDS), "moved": 1.0}
                proposals.reorder("permutation", [run[at][0] for at in order], features)

    def _best_order(self, words: tuple[Word, ...]) -> tuple[tuple[int, ...], float]:
        """The likeliest order, and its log10 odds against the given one, which wins a tie."""
        places = range(len(words))
        follows = [
            [self._bigram(words[a], words[b]) if a != b else 0.0 for b in places] for a in places
        ]
        scores = {
            order: sum([follows[a][b] for a, b in pairwise(order)])
            for order in permutations(places)
        }
        given = tuple(places)
        finalists = dict.fromkeys([given, *sorted(scores, key=lambda order: -scores[order])[:2]])
        if len(words) > 2:
            for order in finalists:
                scores[order] += self._score_trigrams([words[at] for at in order])
        best = max(finalists, key=scores.__getitem__)
        return best, scores[best] - scores[given]

    def _tag_share(self, first: str, second: str) -> float:
        """Of the times that two tags are neighbours, the share in this order."""
        forward = self._ngram(first, second) + 1
        return forward / (forward + self._ngram(second, first) + 1)

    def _score_bigram(self, first: Word, second: Word) -> float:
        """The bigram's count, plus what its counts with one tag alone lead one to expect."""
        ngram = self._ngram
        left, right, share = word_key(*first), word_key(*second), self._share(first[1], second[1])
        expected = (ngram(left, second[1]) + share) * (ngram(first[1], right) + share)
        tags = ngram(first[1], second[1]) + ngram(second[1], first[1]) + 1
        return log10(ngram(left, right) + expected / tags)

    def _score_trigrams(self, words: Sequence[Word]) -> float:
        keys = [word_key(*word) for word in words]
        score = 0.0
        for at in range(len(words) - 2):
            a, b, c = keys[at : at + 3]
            seen = self._ngram(words[at][1], b, c) + self._ngram(a, words[at + 1][1], c)
            score += log10(1 + seen + self._ngram(a, b, words[at + 2][1]))
        return _TRIGRAM_WEIGHT * score


def _runs(groups: Sequence[Group]) -> Iterator[list[tuple[Span, Word]]]:
    """The content words between boundaries: function words, and the ends of chunks."""
    for number, group in enumerate(groups):
        elements = group.elements
        if group.label in _NOUN_CHUNKS:
            elements = [*elements, *_trailing_modifier(group, groups[number + 1 : number + 3])]
        if len(elements) < 2 or group.tags[group.head] in VERBS:
            continue
        run: list[tuple[Span, Word]] = []
        before = ""
        for start, end, _, term in elements:
            tag = term.tag
            if run and (tag == before == "PROPN" or (before, tag) == ("ADV", "ADJ")):
                run[-1] = (run[-1][0][0], end), (term.lemmas[0], tag)
            elif run and "CCONJ" in (before, tag):
                run[-1] = (run[-1][0][0], end), run[-1][1]
            elif tag in CONTENT:
                run.append(((start, end), (term.lemmas[0], tag)))
            else:
                if 1 < len(run) <= MOST_WORDS:
                    yield run
                run = []
            before = tag
        if 1 < len(run) <= MOST_WORDS:
            yield run


def _trailing_modifier(group: Group, following: Sequence[Group]) -> Sequence[Element]:
    """What the chunker leaves outside a noun chunk, though it may belong to it: a participle that
    governs nothing, or a second adjective after a conjunction."""
    if following and following[0].tags[-1] == PARTICIPLE and following[0].label == "AJP":
        governs = following[-1].label in (*_NOUN_CHUNKS, "InP", "VG")
        return () if governs else following[0].elements
    if group.tags[-1] == "ADJ" and [other.label for other in following] == ["CCONJ", "AJP"]:
        return [*following[0].elements, *following[1].elements]
    return ()
