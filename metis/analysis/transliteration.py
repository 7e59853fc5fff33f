"""Names from another alphabet, spelled as the target corpus spells them where it has them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import log10
from pathlib import Path

from metis._native import likeness
from metis.analysis.morphology import table_rows
from metis.analysis.paradigms import pattern_at
from metis.base.errors import MetisError
from metis.base.tables import Table

_STEPS = ("letters", "sounds", "outline")
_MOST_VARIANTS = 12
_MOST_NAMES_OF_OUTLINE = 40
_OFFERED = 3
_LEAST_LIKENESS = 0.74
_UNLIKENESS_COST = 5.0
_COUNT_GAIN = 0.22
_PLAIN_COST = 1.0  # of the letter-by-letter spelling, which the corpus's must beat


class Transliteration:
    """Three series of rewritings: source `letters` to target letters; those to `sounds`, which
    are compared; and sounds to an `outline`, under which the corpus's names are filed."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._steps: dict[str, list[tuple[re.Pattern[str], list[str]]]] = {s: [] for s in _STEPS}
        for path in paths:
            for place, (step, pattern, results) in table_rows(path, 3):
                if step not in _STEPS:
                    raise MetisError(f'{place}: "{step}" is not one of {", ".join(_STEPS)}')
                choices = ["" if result == "-" else result for result in results.split()]
                compiled = pattern_at(place, pattern)
                try:
                    for choice in choices:
                        compiled.sub(choice, "")
                except (re.error, IndexError) as error:
                    raise MetisError(f"{place}: bad result: {error}") from None
                self._steps[step].append((compiled, choices or [""]))

    def letters(self, word: str) -> str:
        return self._rewritten("letters", word)[0]

    def index(self, counts: Iterable[tuple[str, int]]) -> Iterator[tuple[str, list[object]]]:
        """Rows for the table that `spellings` reads."""
        filed: defaultdict[str, list[object]] = defaultdict(list)
        for name, count in sorted(counts, key=lambda row: (-row[1], row[0])):
            for outline, sounds in self._outlines(name.lower()).items():
                if len(filed[outline]) < _MOST_NAMES_OF_OUTLINE or len(outline) < 3:
                    filed[outline].append((name, sounds, count))
        return iter(filed.items())

    def spellings(self, word: str, names: Table) -> list[tuple[str, float]]:
        """With their costs, best first. `word` is in lower case, without stress marks."""
        variants = self._rewritten("letters", word)
        costs = {variants[0].title(): _PLAIN_COST}
        for variant in variants:
            for outline, sounds in self._outlines(variant).items():
                for name, theirs, count in names.get(outline, ()):
                    if (alike := likeness(theirs, sounds)) >= _LEAST_LIKENESS:
                        cost = _UNLIKENESS_COST * (1 - alike) - _COUNT_GAIN * log10(count)
                        if cost < costs.get(name, _PLAIN_COST):
                            costs[name] = cost
        return sorted(costs.items(), key=lambda row: row[1])[:_OFFERED]

    def _outlines(self, spelling: str) -> dict[str, str]:
        return {
            outline: sounds
            for sounds in reversed(self._rewritten("sounds", spelling))
            for outline in self._rewritten("outline", sounds)
        }

    def _rewritten(self, step: str, word: str) -> Sequence[str]:
        variants = [word]
        for pattern, results in self._steps[step]:
            if any(map(pattern.search, variants)):
                changed = (pattern.sub(result, v) for v in variants for result in results)
                variants = list(dict.fromkeys(changed))[:_MOST_VARIANTS]
        return variants
