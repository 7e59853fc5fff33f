"""What limits a pair: words it lacks, words that its graph lacks, or the ranking."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from metis.evaluation.list_statistics import Counts, bleu_statistics
from metis.evaluation.objectives import Objective
from metis.evaluation.testset import References
from metis.evaluation.words import words_of
from metis.survey import Survey

_LISTED = 15
_ORACLE_PASSES = 3


@dataclass(frozen=True)
class Limits:
    """Shares are percentages. Lists are commonest first, with counts."""

    segments: int
    source_words: int
    unknown_words: int
    unknown_share: float
    reference_in_graph: float
    reference_in_output: float
    nbest: int
    bleu: float
    oracle_bleu: float
    commonest_unknown: list[tuple[str, int]]
    commonest_missing: list[tuple[str, int]]


def spread_sample(total: int, most: int) -> list[int]:
    """Up to `most` of `total` positions, evenly spaced."""
    size = min(total, most)
    return [number * total // size for number in range(size)]


def find_limits(surveys: Iterable[Survey], references: References, nbest: int) -> Limits:
    source_words = reference_words = in_output = 0
    unknown: Counter[str] = Counter()
    missing: Counter[str] = Counter()
    tables = []
    for survey, own in zip(surveys, references, strict=True):
        source_words += survey.words
        unknown.update(survey.unknown)
        wanted = _words(own)
        # Leaves hold "a" and "do not"; only finished candidates hold "an" and "don't".
        offered = set(_words([*survey.options, *survey.candidates]))
        written = set(_words(survey.candidates[:1]))
        reference_words += len(wanted)
        in_output += sum(word in written for word in wanted)
        missing.update(word for word in wanted if word not in offered)
        tables.append(bleu_statistics(survey.candidates, own))
    score = Objective("bleu").exact
    bleu = score(np.sum([table[0] for table in tables], axis=0, dtype=float))
    return Limits(
        segments=len(references),
        source_words=source_words,
        unknown_words=unknown.total(),
        unknown_share=100 * unknown.total() / max(source_words, 1),
        reference_in_graph=100 * (reference_words - missing.total()) / max(reference_words, 1),
        reference_in_output=100 * in_output / max(reference_words, 1),
        nbest=nbest,
        bleu=bleu,
        oracle_bleu=max(bleu, score(_oracle_totals(tables).astype(float))),
        commonest_unknown=unknown.most_common(_LISTED),
        commonest_missing=missing.most_common(_LISTED),
    )


def _words(texts: Iterable[str]) -> list[str]:
    words = words_of(" ".join(texts).casefold().replace("’", "'"))
    return [word.strip("'‘“”") for word in words if any(map(str.isalnum, word))]


def _oracle_totals(tables: Sequence[Counts]) -> Counts:
    """Each segment in turn takes the candidate that gives the whole set the best BLEU."""
    chosen = [table[0] for table in tables]
    totals: Counts = np.sum(chosen, axis=0)
    for _ in range(_ORACLE_PASSES):
        for segment, table in enumerate(tables):
            tried = totals - chosen[segment] + table
            smoothed = tried + 0.01
            brevity = np.minimum(0, 1 - smoothed[:, 1] / smoothed[:, 0])
            best = np.argmax(brevity + np.log(smoothed[:, 2:6] / smoothed[:, 6:]).mean(axis=1))
            chosen[segment], totals = table[best], tried[best]
    return totals
