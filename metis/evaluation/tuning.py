"""Fitting the weights: decode, merge the n-best lists, optimise, and decode again."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from metis.evaluation.candidate_pool import Candidate, CandidatePool
from metis.evaluation.expected_score import ExpectedScore
from metis.evaluation.objectives import Objective
from metis.evaluation.testset import References

Decoder = Callable[[Mapping[str, float]], Iterable[Sequence[Candidate]]]
"""From weights to an n-best list for each segment, best first."""


@dataclass(frozen=True)
class Round:
    number: int
    """0 for the starting weights."""
    weights: Mapping[str, float]
    score: float
    """Of what the decoder really produced with these weights."""
    candidates: int


def tuning_rounds(
    decode: Decoder,
    start: Mapping[str, float],
    references: References,
    *,
    rounds: int,
    objective: str = "bleu",
    regularization: float = 1.0,
    jobs: int | None = None,
) -> Iterator[Round]:
    """The starting weights, then up to `rounds` fits. Ends early if decoding finds nothing new."""
    names = sorted(start)
    pool = CandidatePool(names, references, Objective(objective))
    weights = dict(start)
    start_vector = np.array([start[name] for name in names], np.float64)
    history: list[Round] = []
    for number in range(rounds + 1):
        known = len(pool)
        score = pool.add(decode(weights), jobs=jobs)
        history.append(Round(number, weights, score, len(pool)))
        yield history[-1]
        if number == rounds or len(pool) == known:
            return
        best = np.array([best_round(history).weights[name] for name in names], np.float64)
        fitted = ExpectedScore(pool, start_vector, regularization).maximize(best)
        # Rounded before decoding, so that the score is that of the weights as they are written.
        weights = {
            name: start[name] if value == start[name] else float(f"{value:.5g}")
            for name, value in zip(names, fitted, strict=True)
        }


def best_round(rounds: Iterable[Round]) -> Round:
    """The earliest of the best, so the starting weights stay unless they are beaten."""
    return max(rounds, key=lambda tried: tried.score)


def weights_toml(weights: Mapping[str, float]) -> str:
    return "".join(f"{name} = {float(weights[name])!r}\n" for name in sorted(weights))
