"""Inflection undone by tables of endings and stems. A lemma counts if the dictionaries have it."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from metis._native import HeadwordIndex, Inflections, quickly_made
from metis.analysis.morphology import cost_at, table_rows
from metis.analysis.readings import GUESSED, POS_TAGS, Reading
from metis.analysis.stress import Stress
from metis.base import cache_sizes
from metis.base.errors import MetisError, suggestion

Costed = tuple[Reading, float]

_NOTHING = "-"
_GUESS, _STAYS = "guess", "stays"
_FEATURE = re.compile(r"[A-Za-z][\w.\[\]-]*(?:=[\w-]+)?")
_GUESSED = frozenset((GUESSED,))


@quickly_made
class Lemma(NamedTuple):
    """What the dictionaries say of a headword."""

    classes: frozenset[str]
    cost: float


LemmaFinder = Callable[[str, str], Lemma | None]
"""By lemma and part of speech."""


class _Ending(NamedTuple):
    written: str
    group: str
    features: frozenset[str]
    cost: float


class _Stem(NamedTuple):
    pos: str
    lemma_end: str
    features: frozenset[str]
    cost: float
    needs: frozenset[str]
    shuns: frozenset[str]
    kinds: int  # of the headwords that may be its lemmas
    guesses: bool
    stays: bool  # the stress is where the lemma has it


class _Change(NamedTuple):
    features: frozenset[str]
    pattern: re.Pattern[str]
    replacements: Sequence[str]


class Paradigms:
    def __init__(
        self,
        endings: Iterable[Path],
        stems: Iterable[Path],
        prefixes: Iterable[Path],
        stress: Stress,
        kinds_of: Callable[[str], int],
    ) -> None:
        """`kinds_of` says how a `HeadwordIndex` is asked for lemmas of a part of speech."""
        self._kinds_of = kinds_of
        self._stress = stress
        self._endings: dict[str, dict[str, list[_Ending]]] = {}
        self._stems: dict[str, dict[str, list[_Stem]]] = {}
        for path in endings:
            self._read_endings(path)
        for path in stems:
            self._read_stems(path)
        self._changes = [
            _Change(frozenset(features.split()), pattern_at(place, written), _choices(plain))
            for path in prefixes
            for place, (features, written, plain) in table_rows(path, 3)
        ]
        changing = frozenset(f for change in self._changes for f in change.features)
        self._plain_prefixes = lru_cache(cache_sizes.PARTS)(self._undo_prefixes)
        self._inflections = Inflections(self._endings, self._stems, stress, changing, Reading)

    def _read_endings(self, path: Path) -> None:
        for place, (group, endings, features, cost) in table_rows(path, 4, strict=True):
            if len(group.split()) != 1:
                raise MetisError(f"{place}: a row starts with its group's name, in one word")
            self._stems.setdefault(group, {})
            facts, price = _features_at(place, features), cost_at(place, cost)
            for written in _letters_at(place, endings):
                row = _Ending(written, group, facts, price)
                by_group = self._endings.setdefault(self._stress.plain(written), {})
                by_group.setdefault(group, []).append(row)

    def _read_stems(self, path: Path) -> None:
        for place, (pos, lemmas, stems, groups, features, cost, tests) in table_rows(
            path, 7, strict=True
        ):
            if pos not in POS_TAGS:
                hint = suggestion(pos, POS_TAGS)
                raise MetisError(f'{place}: unknown part of speech "{pos}"{hint}')
            if unknown := set(groups.split()) - self._stems.keys():
                name = min(unknown)
                hint = suggestion(name, self._stems)
                raise MetisError(f'{place}: no group of endings is named "{name}"{hint}')
            classes = set(tests.split()) - {_GUESS, _STAYS}
            shuns = frozenset(name[1:] for name in classes if name[0] == "!")
            needs = frozenset(name for name in classes if name[0] != "!")
            facts, price = _features_at(place, features), cost_at(place, cost)
            flags = [flag in tests.split() for flag in (_GUESS, _STAYS)]
            ends = _letters_at(place, lemmas)
            kinds = self._kinds_of(pos)
            rows = [_Stem(pos, end, facts, price, needs, shuns, kinds, *flags) for end in ends]
            for group in groups.split():
                for end in _letters_at(place, stems):
                    self._stems[group].setdefault(self._stress.plain(end), []).extend(rows)

    def analyses(
        self,
        word: str,
        find: LemmaFinder,
        index: HeadwordIndex | None = None,
        *,
        names: bool = False,
    ) -> list[Costed]:
        """`word` is in lower case. If it has no stress mark, the mark may belong anywhere. `find`
        is spared the lemmas that the index lacks. With `names`, only the rows for proper nouns are
        tried; without, only the others."""
        return self._inflections.analyses(word, names, index, find, self._plain_prefixes)

    def guesses(self, word: str) -> list[Costed]:
        """For a word whose lemma no dictionary has."""
        return self._inflections.guesses(word, _GUESSED)

    def _undo_prefixes(self, start: str) -> list[tuple[frozenset[str], str]]:
        plain = self._stress.plain(start)
        return [
            (features, plain[: match.start()] + replacement + plain[match.end() :])
            for features, pattern, replacements in self._changes
            if pattern.search(plain)
            for match in pattern.finditer(plain)
            for replacement in replacements
        ]


def _choices(cell: str) -> list[str]:
    return ["" if choice == _NOTHING else choice for choice in cell.split()]


def _letters_at(place: str, cell: str) -> list[str]:
    """Endings, or ends of stems. A row whose columns have slipped has features or a cost here."""
    if not cell:
        raise MetisError(f'{place}: a column of endings is empty; write "{_NOTHING}" for none')
    for choice in cell.split():
        if re.search(r"[\d=,;|]", choice):
            raise MetisError(f'{place}: "{choice}" is not an ending; part endings by spaces')
    return _choices(cell)


def _features_at(place: str, cell: str) -> frozenset[str]:
    for feature in cell.split():
        if not _FEATURE.fullmatch(feature):
            raise MetisError(f'{place}: "{feature}" is not a feature such as Case=Gen')
    return frozenset(cell.split())


def pattern_at(place: str, cell: str) -> re.Pattern[str]:
    try:
        return re.compile(cell)
    except re.error as error:
        raise MetisError(f'{place}: "{cell}" is not a regular expression: {error}') from None
