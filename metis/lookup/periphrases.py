"""A function word that only inflects the next word, as Catalan's va does in va dir, "said".
The two become one unit, so that phrases, chunks and rules see a simple form."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from metis.analysis.readings import FUNCTION_POS, Reading, Word
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.lookup.units import Units
from metis.rules.grammar import FUNCTION_WORD
from metis.rules.patterns import word_fact

_KEYS = ("helper", "word", "takes", "becomes")


class Periphrasis(NamedTuple):
    helper: frozenset[str]  # facts, each of which the helper has
    word: tuple[tuple[bool, frozenset[str]], ...]  # whether one of the facts is wanted, or none
    takes: tuple[str, ...]  # features that the word copies from the helper
    becomes: frozenset[str]


def read_periphrases(pair: Pair) -> list[Periphrasis]:
    found = []
    for table in pair.setting("periphrases", list, []):
        if not (
            isinstance(table, dict)
            and all(key in _KEYS and isinstance(text, str) for key, text in table.items())
            and all(table.get(key, "").strip() for key in _KEYS[:2])
        ):
            raise MetisError(
                f"{pair.files(SETTINGS_FILE)[0]}: each of [[periphrases]] needs the texts helper "
                "and word, and may have takes and becomes"
            )
        helper, word, takes, becomes = (table.get(key, "").split() for key in _KEYS)
        tests = tuple(
            (not test.startswith("!"), frozenset(test.lstrip("!").split("|"))) for test in word
        )
        prefixes = tuple(f"{feature}=" for feature in takes)
        found.append(Periphrasis(frozenset(helper), tests, prefixes, frozenset(becomes)))
    return found


class PeriphrasisFinder:
    def __init__(
        self, periphrases: Sequence[Periphrasis], find: Callable[[Sequence[Word]], Units]
    ) -> None:
        self._periphrases = periphrases
        self._find = find
        self._helped = lru_cache(cache_sizes.PARTS)(self._find_helped)

    def find(self, words: Sequence[Word]) -> Units:
        """From the right, so that a word may gather several helpers."""
        joined, starts = list(words), list(range(len(words) + 1))
        for position in reversed(range(len(words) - 1)):
            helper = words[position].readings[0][0]
            if helper.pos in FUNCTION_POS or FUNCTION_WORD in helper.features:
                for periphrasis in self._helped(helper):
                    if word := _joined(periphrasis, helper, joined[position + 1]):
                        joined[position : position + 2] = [word]
                        del starts[position + 1]
                        break
        found = self._find(joined)
        if len(joined) == len(words):
            return found
        return Units(
            [
                (item, starts[a], starts[b], cost, likely)
                for item, a, b, cost, likely in found.units
            ],
            [(starts[position], fact) for position, fact in found.marks],
        )

    def _find_helped(self, helper: Reading) -> list[Periphrasis]:
        return [own for own in self._periphrases if own.helper <= _facts(helper)]


def _joined(periphrasis: Periphrasis, helper: Reading, word: Word) -> Word | None:
    fitting = [row for row in word.readings if _fits(periphrasis, row[0])]
    readings = [(_inflected(periphrasis, helper, own), c - fitting[0][1]) for own, c in fitting]
    return Word(word.token, tuple(readings)) if readings else None


def _facts(reading: Reading) -> frozenset[str]:
    return reading.features | {reading.pos, word_fact(reading.lemma)}


def _fits(periphrasis: Periphrasis, reading: Reading) -> bool:
    facts = _facts(reading)
    return all(wanted != facts.isdisjoint(some) for wanted, some in periphrasis.word)


def _inflected(periphrasis: Periphrasis, helper: Reading, reading: Reading) -> Reading:
    added = periphrasis.becomes | {f for f in helper.features if f.startswith(periphrasis.takes)}
    replaced = tuple(fact.partition("=")[0] + "=" for fact in added)
    kept = {fact for fact in reading.features if not fact.startswith(replaced)}
    return reading._replace(features=added | kept)
