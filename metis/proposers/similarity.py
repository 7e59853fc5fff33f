"""Equations 4 to 6 of Carl et al. 2008, and their weights."""

from collections.abc import Iterable, Sequence
from math import isclose
from pathlib import Path
from typing import Any, NamedTuple

from metis.base.errors import MetisError, suggestion
from metis.base.pairs import read_toml

SIMILARITY_FILE = "similarity.toml"


class CostFactors(NamedTuple):
    label: float
    tag: float
    lemma: float
    overall: float


def chunk_score(factors: CostFactors, label: float, tag: float, lemma: float) -> float:
    """From how alike two chunks' labels, head tags and head lemmas are (eq. 4)."""
    return factors.label * label + factors.tag * tag + factors.lemma * lemma


def clause_score(overall_factors: Sequence[float], chunk_scores: Sequence[float]) -> float:
    """The weighted mean of the chunks' scores (eq. 5)."""
    weighted = zip(overall_factors, chunk_scores, strict=True)
    return sum([factor * score for factor, score in weighted]) / sum(overall_factors)


def token_score(tag_factor: float, lemma: float, tag: float) -> float:
    """From how alike two words' lemmas and tags are (eq. 6)."""
    return (1 - tag_factor) * lemma + tag_factor * tag


class Similarity:
    def __init__(self, own_files: Iterable[Path] = ()) -> None:
        """Later files replace the weights of earlier ones, and all of them the shipped weights."""
        self.other_role = 0.0
        self.chunks: dict[str, CostFactors] = {}
        self.words: dict[str, float] = {}
        self._likeness: dict[str, dict[tuple[str, ...], float]] = {"labels": {}, "tags": {}}
        for path in (Path(__file__).with_name(SIMILARITY_FILE), *own_files):
            for section, value in read_toml(path).items():
                self._read(section, value, f"{path}: {section}")

    def labels(self, one: str, other: str) -> float:
        return 1.0 if one == other else self._likeness["labels"].get((one, other), 0.0)

    def tags(self, one: str, other: str) -> float:
        return 1.0 if one == other else self._likeness["tags"].get((one, other), 0.0)

    def tag_factor(self, tag: str) -> float:
        return self.words.get(tag, self.words["default"])

    def _read(self, section: str, value: Any, place: str) -> None:
        known = ("other_role", "chunks", "words", *self._likeness)
        if section not in known:
            raise MetisError(f"{place} is not a setting{suggestion(section, known)}")
        if section == "other_role":
            self.other_role = _weight(value, place)
            return
        if not isinstance(value, dict):
            raise MetisError(f"{place} must be a table")
        for key, row in value.items():
            if section == "chunks":
                self.chunks[key] = _cost_factors(row, f"{place}.{key}")
            elif section == "words":
                self.words[key] = _weight(row, f"{place}.{key}")
            elif len(names := tuple(key.split())) == 2:
                likeness = self._likeness[section]
                likeness[names] = likeness[names[::-1]] = _weight(row, f"{place}.{key}")
            else:
                raise MetisError(f'{place}: "{key}" must be two names with a space between')


def _weight(value: Any, place: str, most: float = 1.0) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= most:
        raise MetisError(f"{place} must be a number from 0 to {most:g}")
    return float(value)


def _cost_factors(row: Any, place: str) -> CostFactors:
    if not isinstance(row, dict) or row.keys() != set(CostFactors._fields):
        raise MetisError(f"{place} must have label, tag, lemma and overall")
    shares = [_weight(row[name], f"{place}.{name}") for name in CostFactors._fields[:3]]
    overall = _weight(row["overall"], f"{place}.overall", 100)
    if not isclose(sum(shares), 1.0) or not overall:
        raise MetisError(f"{place}: label, tag and lemma must sum to 1, and overall be above 0")
    return CostFactors(shares[0], shares[1], shares[2], overall)
