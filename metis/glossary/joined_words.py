"""Words that have no unit of their own, like the va of "va dir", seen as one with the next."""

from collections.abc import Callable
from itertools import accumulate

from metis.analysis.readings import Word
from metis.lookup.units import Unit, Units

Stage = Callable[[list[Word], Units], tuple[list[Word], Units]]


def on_joined_words(stage: Stage, words: list[Word], units: Units) -> tuple[list[Word], Units]:
    """Runs a stage that may reorder words, and needs each to have a unit."""
    starts = sorted({start for _, start, *_ in units.units})
    if len(starts) == len(words):
        return stage(words, units)
    joined, parts = [], {}
    for start, end in zip(starts, [*starts[1:], len(words)], strict=True):
        word = words[start]
        if end - start > 1:
            own = (unit for unit in units.units if unit[1:3] == (start, end))
            word = Word(words[end - 1].token, tuple((u[0].meaning.reading, u[3]) for u in own))
        joined.append(word)
        parts[id(word)] = words[start:end]
    numbers = {start: number for number, start in enumerate([*starts, len(words)])}
    joined, units = stage(joined, _renumbered(units, numbers))
    places = dict(enumerate(accumulate((len(parts[id(word)]) for word in joined), initial=0)))
    return [part for word in joined for part in parts[id(word)]], _renumbered(units, places)


def _renumbered(units: Units, new: dict[int, int]) -> Units:
    moved: list[Unit] = [(item, new[a], new[b], cost, own) for item, a, b, cost, own in units.units]
    return Units(moved, [(new[at], fact) for at, fact in units.marks])
