"""How likely each tag of each word is in its sentence: forward-backward over tag trigrams."""

from collections.abc import Sequence

from metis.analysis.morphemes import END, NO_TAG, START
from metis.base.mapped_pages import PageReleaser

Emissions = Sequence[tuple[int, float]]
"""A word's tags, each with a number proportional to P(word | tag)."""

_PRUNED = 1e-5

_States = dict[tuple[int, int], float]


class TagTrigrams:
    def __init__(
        self, probabilities: Sequence[float], size: int, pages: PageReleaser | None = None
    ) -> None:
        """P(c | a, b) is at (a * size + b) * size + c, and is never zero."""
        self._probabilities = probabilities
        self._size = size
        self._pages = pages

    def weigh(self, words: Sequence[Emissions]) -> list[dict[int, float]]:
        """For each word, weights proportional to its tags' probabilities."""
        if self._pages:
            self._pages.count_use()
        table, size = self._probabilities, self._size
        forward = self._forward(words)
        weights: list[dict[int, float]] = []
        after: Emissions = ((END, 1.0),)
        backward: _States = {(tag, END): 1.0 for _, tag in forward[-1]} if words else {}
        for states, emissions in zip(reversed(forward), reversed(words), strict=True):
            if len(states) == 1:
                backward = dict.fromkeys(states, 1.0)
                weights.append({tag: 1.0 for _, tag in states})
            else:
                later, backward = backward, {}
                by_tag: dict[int, float] = {}
                for state, reached in states.items():
                    first, second = state
                    row = (first * size + second) * size
                    rest = 0.0
                    for tag, emission in after:
                        rest += table[row + tag] * emission * later.get((second, tag), 0.0)
                    backward[state] = rest
                    by_tag[second] = by_tag.get(second, 0.0) + reached * rest
                largest = max(backward.values())
                backward = {state: rest / largest for state, rest in backward.items()}
                weights.append(by_tag)
            after = emissions
        return weights[::-1]

    def _forward(self, words: Sequence[Emissions]) -> list[_States]:
        table, size = self._probabilities, self._size
        states: _States = {(NO_TAG, START): 1.0}
        forward = []
        for emissions in words:
            following: _States = {}
            for (first, second), reached in states.items():
                row = (first * size + second) * size
                for tag, emission in emissions:
                    state = (second, tag)
                    following[state] = (
                        following.get(state, 0.0) + reached * table[row + tag] * emission
                    )
            largest = max(following.values())
            least = largest * _PRUNED
            states = {state: p / largest for state, p in following.items() if p >= least}
            forward.append(states)
        return forward
