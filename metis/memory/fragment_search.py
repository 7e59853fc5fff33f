"""The decoder of memory-based translation (van Gompel, van den Bosch and Berck 2010, §2.4).

One search cuts the sentence into fragments. For each way to cut it, a second improves a first
guess by substitution and swap. Hypotheses with equal text then add up. Scores are logarithms.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import exp, log
from typing import NamedTuple

Words = tuple[str, ...]
Fluency = Callable[[Words, bool, bool], float]
"""The score of some words, given whether the sentence begins and ends with them."""

_LEAST_GAIN = 1e-6


class Piece(NamedTuple):
    """One translation of the source's positions from `start` to `end`."""

    start: int
    end: int
    words: Words
    score: float
    origin: int | None = None  # the caller's number for it
    pinned: bool = False  # no swap moves it, or anything across it


Fragment = Sequence[Piece]
"""The translations of one span, best first."""


class Limits(NamedTuple):
    fragmentations: int = 20
    beam: int = 1
    swap_distance: int = 2
    distortion: float = log(0.25)  # for each position between neighbouring pieces' sources
    history: int = 3  # how many words the fluency of a word depends on


class Hypothesis(NamedTuple):
    score: float
    pieces: tuple[Piece, ...]

    @property
    def words(self) -> Words:
        return _words(self.pieces)


def decode(
    fragments: Sequence[Fragment], length: int, fluency: Fluency, limits: Limits
) -> list[Hypothesis]:
    """For each text found, best first, its best pieces and the sum of its hypotheses."""
    search = _LocalSearch(cache(fluency), length, limits)
    by_text: dict[Words, list[Hypothesis]] = {}
    for chain in fragmentations(fragments, length, limits.fragmentations):
        for hypothesis in search.hypotheses(chain):
            by_text.setdefault(hypothesis.words, []).append(hypothesis)
    return sorted(map(_summed, by_text.values()), key=lambda own: -own.score)


def fragmentations(
    fragments: Sequence[Fragment], length: int, count: int
) -> list[tuple[Fragment, ...]]:
    """The chains that cover the sentence whose best pieces score highest."""
    ending_at: list[list[Fragment]] = [[] for _ in range(length + 1)]
    for fragment in fragments:
        ending_at[fragment[0].end].append(fragment)
    best: list[list[tuple[float, tuple[Fragment, ...]]]] = [[(0.0, ())]]
    for ending in ending_at[1:]:
        longer = [
            (score + last[0].score, chain, last)
            for last in ending
            for score, chain in best[last[0].start]
        ]
        longer.sort(key=lambda own: -own[0])
        best.append([(score, (*chain, last)) for score, chain, last in longer[:count]])
    return [chain for _, chain in best[length]]


class _Change(NamedTuple):
    score: float
    before: tuple[Piece, ...]
    at: int
    replacement: tuple[Piece, ...]

    def applied(self) -> Hypothesis:
        after = self.before[self.at + len(self.replacement) :]
        return Hypothesis(self.score, self.before[: self.at] + self.replacement + after)


class _LocalSearch:
    def __init__(self, fluency: Fluency, length: int, limits: Limits) -> None:
        self._fluency, self._length, self._limits = fluency, length, limits

    def hypotheses(self, chain: Sequence[Fragment]) -> Iterator[Hypothesis]:
        """The first guess, and each better one that gets into the beam, once."""
        rivals = {fragment[0].start: fragment for fragment in chain}
        pieces = tuple(fragment[0] for fragment in chain)
        score = sum(piece.score for piece in pieces) + self._fluency(_words(pieces), True, True)
        beam, seen = [Hypothesis(score, pieces)], set()
        while beam:
            yield from beam
            changes = [change for own in beam for change in self._improvements(own, rivals)]
            beam = []
            for change in heapq.nlargest(self._limits.beam, changes, key=lambda own: own.score):
                hypothesis = change.applied()
                if (key := tuple(map(id, hypothesis.pieces))) not in seen:
                    seen.add(key)
                    beam.append(hypothesis)

    def _improvements(
        self, hypothesis: Hypothesis, rivals: dict[int, Fragment]
    ) -> Iterator[_Change]:
        """Only the words near a change are scored again."""
        fluency, limits = self._fluency, self._limits
        (score, pieces), words, history = hypothesis, hypothesis.words, limits.history
        first, reached = 0, 0
        for at, piece in enumerate(pieces):
            left, begins = words[max(0, first - history) : first], first < history
            last = first
            for to in range(at, min(at + limits.swap_distance + 1, len(pieces))):
                other = pieces[to]
                if to > at and (piece.pinned or other.pinned):
                    break
                last += len(other.words)
                right, ends = words[last : last + history], len(words) - last < history
                rest = score - fluency(left + words[first:last] + right, begins, ends)
                if to == at:
                    for rival in rivals[piece.start]:
                        new = rest + rival.score - piece.score
                        new += fluency(left + rival.words + right, begins, ends)
                        if new > score + _LEAST_GAIN:
                            yield _Change(new, pieces, at, (rival,))
                    continue
                swapped = (other, *pieces[at + 1 : to], piece)
                following = pieces[to + 1].start if to + 1 < len(pieces) else self._length
                jumps = _jumps(reached, swapped, following)
                jumps -= _jumps(reached, pieces[at : to + 1], following)
                between = words[first + len(piece.words) : last - len(other.words)]
                new = rest + limits.distortion * jumps
                new += fluency(left + other.words + between + piece.words + right, begins, ends)
                if new > score + _LEAST_GAIN:
                    yield _Change(new, pieces, at, swapped)
            first, reached = first + len(piece.words), piece.end


def _jumps(reached: int, pieces: Sequence[Piece], following: int) -> int:
    total = 0
    for piece in pieces:
        total += abs(piece.start - reached)
        reached = piece.end
    return total + abs(following - reached)


def _words(pieces: Sequence[Piece]) -> Words:
    return tuple([word for piece in pieces for word in piece.words])


def _summed(equals: Sequence[Hypothesis]) -> Hypothesis:
    best = max(equals, key=lambda own: own.score)
    return best._replace(score=best.score + log(sum(exp(h.score - best.score) for h in equals)))
