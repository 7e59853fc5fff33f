"""A pair's `tags.tsv` for HanTa: which tags and morphemes stand for which features."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from metis.analysis.morphology import table_rows
from metis.analysis.readings import POS_TAGS
from metis.base import cache_sizes
from metis.base.errors import MetisError

_Search = Callable[[str], object]


def spelled_out(facts: Iterable[str]) -> Iterator[str]:
    """`Nom,Acc.Fem` is short for the two cells of a paradigm `Nom.Fem` and `Acc.Fem`."""
    for fact in facts:
        cases, is_cell, kinds = fact.partition(".")
        if is_cell:
            yield from (f"{case}.{kind}" for case in cases.split(",") for kind in kinds.split(","))
        else:
            yield fact


class TagPatterns:
    def __init__(self, paths: Iterable[Path]) -> None:
        self._rows = [
            (_compiled(tag, place), _compiled(word, place), tuple(spelled_out(facts.split())))
            for path in paths
            for place, (tag, word, facts) in table_rows(path, 3)
        ]
        self._rows_for = cache(self._select_rows)
        self._combined = lru_cache(cache_sizes.PARTS)(self._combine)

    def meaning(self, tag: str, description: str) -> tuple[str, frozenset[str]]:
        """Every row that fits counts, but the first to give a feature its values decides them."""
        rows = self._rows_for(tag)
        fitting = [facts for search, facts in rows if not search or search(description)]
        return self._combined(*fitting)

    def _combine(self, *rows: tuple[str, ...]) -> tuple[str, frozenset[str]]:
        pos = ""
        features: set[str] = set()
        decided: set[str] = set()
        for facts in rows:
            pos = pos or next((fact for fact in facts if fact in POS_TAGS), "")
            new = [fact for fact in facts if fact.partition("=")[0] not in decided]
            features.update(fact for fact in new if not fact.endswith("="))
            decided.update(fact.partition("=")[0] for fact in new)
        return pos or "X", frozenset(features - POS_TAGS)

    def _select_rows(self, tag: str) -> list[tuple[_Search | None, tuple[str, ...]]]:
        return [
            (word.search if word.pattern else None, facts)
            for tags, word, facts in self._rows
            if tags.match(tag)
        ]


def _compiled(pattern: str, place: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, RecursionError, OverflowError) as error:
        raise MetisError(f'{place}: "{pattern}" is not a regular expression: {error}') from error
