"""What the methods propose for one sentence. Equal proposals are merged, features and all."""

from collections.abc import Iterable
from typing import NamedTuple

Span = tuple[int, int]


class Words(NamedTuple):
    """Function words to choose from, each with its part of speech and log10 odds. They stand in
    the place of a source function word, or are inserted if the span is empty. No choice deletes."""

    start: int
    end: int
    choices: tuple[tuple[str, str, float], ...] = ()


Part = Span | Words


class Proposal(NamedTuple):
    start: int
    end: int
    parts: tuple[Part, ...]
    features: dict[str, float]
    methods: list[str]


class Proposals:
    def __init__(self) -> None:
        self.orders: dict[tuple[Part, ...], Proposal] = {}
        self.senses: dict[tuple[int, str], float] = {}
        """By unit and sense: how well a match in the corpus speaks for it."""

    def reorder(self, method: str, parts: Iterable[Part], features: dict[str, float]) -> None:
        """What stays in its place at either end is left out, so that proposals can nest."""
        joined = _joined(parts)
        if len(joined) > 1 and len(joined[0]) == 2 and joined[0][0] == min(p[0] for p in joined):
            del joined[0]
        if len(joined) > 1 and len(joined[-1]) == 2 and joined[-1][1] == max(p[1] for p in joined):
            del joined[-1]
        if len(joined) > 1:
            self.add(method, tuple(joined), features)

    def add(self, method: str, parts: tuple[Part, ...], features: dict[str, float]) -> None:
        if known := self.orders.get(parts):
            known.features.update(features)
            known.methods.append(method)
        else:
            start, end = min([p[0] for p in parts]), max([p[1] for p in parts])
            self.orders[parts] = Proposal(start, end, parts, features, [method])

    def favour(self, unit: int, sense: str, score: float) -> None:
        self.senses[unit, sense] = max(score, self.senses.get((unit, sense), 0.0))


def _joined(parts: Iterable[Part]) -> list[Part]:
    joined: list[Part] = []
    for part in parts:
        if joined and len(part) == len(joined[-1]) == 2 and joined[-1][1] == part[0]:
            joined[-1] = (joined[-1][0], part[1])
        else:
            joined.append(part)
    return joined
