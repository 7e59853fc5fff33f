"""What a word allows of case, gender and number, as a set of bits: one for each cell."""

from functools import lru_cache

from metis.analysis.readings import Reading
from metis.base import cache_sizes

_CASES = ("Nom", "Acc", "Dat", "Gen")
_KINDS = ("Masc", "Fem", "Neut", "Plur")
_CELLS = {
    f"{case}.{kind}": 1 << (4 * row + column)
    for row, case in enumerate(_CASES)
    for column, kind in enumerate(_KINDS)
}

ANY = 0xFFFF
NOMINATIVE, ACCUSATIVE, DATIVE, GENITIVE = 0xF, 0xF0, 0xF00, 0xF000
SINGULAR, PLURAL = 0x7777, 0x8888

_BY_CASE = {
    "Case=Nom": NOMINATIVE,
    "Case=Acc": ACCUSATIVE,
    "Case=Dat": DATIVE,
    "Case=Gen": GENITIVE,
}
_BY_NUMBER = {"Number=Sing": SINGULAR, "Number=Plur": PLURAL}


def cells_of(reading: Reading) -> int:
    """From features such as `Dat.Fem`, `Case=Dat` and `Number=Sing`. Silence allows all."""
    return _cells(reading.features)


@lru_cache(cache_sizes.PARTS)
def _cells(features: frozenset[str]) -> int:
    allowed = ANY
    for table in (_CELLS, _BY_CASE, _BY_NUMBER):
        allowed &= sum(table.get(feature, 0) for feature in features) or ANY
    return allowed or ANY


@lru_cache(cache_sizes.PARTS)
def whole_cases(cells: int) -> int:
    """Every cell of the cases that `cells` has."""
    return sum(case for case in _BY_CASE.values() if case & cells)


def whole_kinds(cells: int) -> int:
    """The genders and numbers of `cells`, in every case."""
    return ((cells | cells >> 4 | cells >> 8 | cells >> 12) & NOMINATIVE) * 0x1111
