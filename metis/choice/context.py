"""A feature of a sense in its clause: how well it goes with the words it is related to."""

import mmap
from collections.abc import Iterable, Iterator
from pathlib import Path

from metis._native import Chart, Cooccurrences
from metis.base import store
from metis.base.errors import DamagedModelError
from metis.choice.layout import ARRAYS, LEMMAS_FILE, RELATIONS, array_file
from metis.search.features import FeatureNames
from metis.structure.clauses import Clause

_OBJECT, _PREPOSITION, _GOVERNED = range(len(RELATIONS))

Link = tuple[int, int, int, int, int]
"""A relation, the stretch of words that holds its head, and the one that holds its dependent."""


class SenseContext:
    """With a model that has no counts, it adds nothing."""

    def __init__(self, folder: Path, features: FeatureNames) -> None:
        self._counts = None
        if not store.open_model(folder)["files"].get(LEMMAS_FILE, {}).get("bytes"):
            return
        relations, feature = list(RELATIONS.values()), features.index("related_words")
        try:
            lemmas = (folder / LEMMAS_FILE).read_text(encoding="utf-8").split("\n")
            rows, dependents, counts, margins = (_mapped(folder / array_file(a)) for a in ARRAYS)
            self._counts = Cooccurrences(
                lemmas, relations, rows, dependents, counts, margins, feature
            )
        except ValueError as error:
            raise DamagedModelError.at(folder, error) from error

    def add_features(self, chart: Chart, clauses: Iterable[Clause]) -> None:
        if self._counts:
            self._counts.add_features(chart, list(links(clauses)))


def links(clauses: Iterable[Clause]) -> Iterator[Link]:
    """A verb's objects are its clause's noun phrases but the subject. Its preposition is the one
    that follows it, or follows its object."""
    for clause in clauses:
        verb = (clause.verb.start, clause.verb.end) if clause.verb else None
        reached = -1
        for chunk in clause.chunks:
            label, start, end, head = chunk.label, chunk.start, chunk.end, chunk.head_start
            if label in ("VG", "InP"):
                verb, reached = (start, end), end
            elif label == "PP":
                yield _GOVERNED, start, start + 1, head, head + 1
                if verb and start == reached:
                    yield _PREPOSITION, *verb, start, start + 1
            elif label == "NP" and verb:
                if chunk is not clause.subject:
                    yield _OBJECT, *verb, head, head + 1
                reached = end if start == reached else reached


def _mapped(path: Path) -> mmap.mmap | bytes:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if path.stat().st_size else b""
