"""The assignment problem, solved by SciPy."""

from collections.abc import Callable, Sequence
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from itertools import permutations
from math import perm
from pathlib import Path
from typing import Any

_MOST_TRIED = 120


def best_assignment(scores: Sequence[Sequence[float]]) -> list[int]:
    """For each row a column of its own, so that the scores' sum is largest.

    There must be at least as many columns as rows.
    """
    width = len(scores[0]) if scores else 0
    if perm(width, len(scores)) <= _MOST_TRIED:  # spares short sentences the import of NumPy
        tried = permutations(range(width), len(scores))
        return list(max(tried, key=lambda own: sum(scores[r][c] for r, c in enumerate(own))))
    columns: list[int] = _solver()(scores, True)[1].tolist()
    return columns


@cache
def _solver() -> Callable[..., Any]:
    """Importing scipy.optimize takes longer than all else in translating a sentence, so the
    solver's compiled module is loaded alone. Its name is private, hence the fallback."""
    scipy = find_spec("scipy")
    folders = [str(Path(scipy.origin).with_name("optimize"))] if scipy and scipy.origin else []
    spec = PathFinder.find_spec("_lsap", folders)
    solver: Callable[..., Any]
    try:
        if not (spec and spec.loader):
            raise ImportError
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        solver = module.linear_sum_assignment
    except (ImportError, AttributeError):
        from scipy.optimize import linear_sum_assignment

        solver = linear_sum_assignment
    return solver
