import random
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pytest
from sacrebleu import corpus_bleu, corpus_chrf
from scipy.optimize import approx_fprime

from metis.base.errors import MetisError
from metis.evaluation.candidate_pool import CandidatePool
from metis.evaluation.expected_score import ExpectedScore
from metis.evaluation.objectives import OBJECTIVES, Objective
from metis.evaluation.tuning import Round, best_round, tuning_rounds, weights_toml

TRUE = {"a": 1.0, "b": -0.6, "c": 0.3, "large": 0.01, "noise": 0.0}
START = {"a": 0.3, "b": 0.3, "c": 0.8, "large": 0.0, "noise": 0.5, "rare": 0.1, "unused": 0.123456}


@dataclass
class Candidate:
    text: str
    features: dict[str, float]


class Problem:
    """The higher the true weights score a candidate, the more of its words are right."""

    def __init__(self, seed: int, segments: int = 120) -> None:
        chance = random.Random(seed)
        self.references = []
        self.spaces = []
        for segment in range(segments):
            words = [f"w{chance.randrange(500)}" for _ in range(16)]
            space = [
                Candidate("", {n: chance.gauss(0, 100 if n == "large" else 1) for n in TRUE})
                for _ in range(30)
            ]
            for rank, candidate in enumerate(ranked(space, TRUE)):
                right = max(len(words) - (rank + 1) // 2, 0)
                candidate.text = " ".join(words[:right] + ["x"] * (len(words) - right))
                if segment == 0 and rank == 0:
                    candidate.features["rare"] = 1.0
            self.references.append([" ".join(words)])
            self.spaces.append(space)

    def decode(self, weights: Mapping[str, float]) -> list[list[Candidate]]:
        return [ranked(space, weights)[:8] for space in self.spaces]

    def scores(self, weights: Mapping[str, float]) -> tuple[float, float]:
        texts = [candidates[0].text for candidates in self.decode(weights)]
        columns = [[reference for (reference,) in self.references]]
        return corpus_bleu(texts, columns).score, corpus_chrf(texts, columns).score

    def tune(self, start: Mapping[str, float] = START, **options: object) -> list[Round]:
        # On so few segments the full pull would hold the weights short of the true ones.
        options = {"regularization": 0.3, **options}
        return list(tuning_rounds(self.decode, start, self.references, rounds=4, **options))


def ranked(space: list[Candidate], weights: Mapping[str, float]) -> list[Candidate]:
    return sorted(space, key=lambda c: -sum(weights[n] * v for n, v in c.features.items()))


PROBLEM = Problem(1)


@pytest.fixture(scope="module")
def tuned() -> Round:
    return best_round(PROBLEM.tune(jobs=1))


def test_it_finds_the_known_optimum(tuned: Round) -> None:
    for name, weight in TRUE.items():
        tolerance = 0.001 if name == "large" else 0.1
        assert tuned.weights[name] / tuned.weights["a"] == pytest.approx(weight, abs=tolerance)
    unseen = Problem(2)
    assert unseen.scores(START)[0] < 70
    assert unseen.scores(tuned.weights)[0] > 99


def test_scale_and_rare_features_stay_put(tuned: Round) -> None:
    def size(weights: Mapping[str, float]) -> float:
        return float(np.linalg.norm([weights[n] * (100 if n == "large" else 1) for n in TRUE]))

    assert size(tuned.weights) == pytest.approx(size(START), rel=0.15)
    assert abs(tuned.weights["rare"] - START["rare"]) < 0.1
    assert tuned.weights["unused"] == START["unused"]


def test_a_firmer_pull_keeps_the_weights_nearer_the_start(tuned: Round) -> None:
    held = best_round(PROBLEM.tune(regularization=1, jobs=1))
    assert tuned.weights["b"] < held.weights["b"] < START["b"]
    assert held.score > 95


def test_the_weights_do_not_depend_on_jobs(tuned: Round) -> None:
    assert best_round(PROBLEM.tune(jobs=2)) == tuned


def test_the_score_is_that_of_the_weights_as_written(tuned: Round) -> None:
    written = tomllib.loads(weights_toml(tuned.weights))
    assert written == tuned.weights
    assert PROBLEM.scores(written)[0] == pytest.approx(tuned.score)


def test_bleu_and_chrf_are_averaged() -> None:
    rounds = PROBLEM.tune(objective="bleu+chrf", jobs=1)
    assert rounds[0].score == pytest.approx(sum(PROBLEM.scores(START)) / 2)
    assert best_round(rounds).score > 99


def test_it_can_start_from_zeros() -> None:
    assert best_round(PROBLEM.tune(dict.fromkeys(START, 0.0), jobs=1)).score > 97


def test_the_start_is_kept_when_real_decoding_gets_worse() -> None:
    def decode(weights: Mapping[str, float]) -> list[list[Candidate]]:
        return PROBLEM.decode(weights if weights == START else {n: -w for n, w in weights.items()})

    rounds = list(tuning_rounds(decode, START, PROBLEM.references, rounds=2, jobs=1))
    assert len(rounds) == 3
    assert best_round(rounds).weights == START


def test_it_stops_when_there_is_nothing_to_choose() -> None:
    lists = [[Candidate("a b c d", {"a": 1})], []]
    rounds = list(tuning_rounds(lambda _: lists, START, [["a b c d"], [""]], rounds=5, jobs=1))
    assert [(tried.weights, round(tried.score)) for tried in rounds] == [(START, 100)] * 2


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_gradient_is_right(objective: str) -> None:
    problem = Problem(3, segments=10)
    for space in problem.spaces:  # so that the brevity penalty takes part
        for candidate in space[::2]:
            candidate.text = candidate.text.removesuffix(" x x")
    pool = CandidatePool(list(START), problem.references, Objective(objective))
    pool.add(problem.decode(START), jobs=1)
    pool.add(problem.decode(START | TRUE), jobs=1)
    expected = ExpectedScore(pool, np.array(list(START.values())), regularization=1)
    point = np.array([0.5, -0.1, 0.4, 0.002, 0.2, 0.3, START["unused"]])
    numeric = approx_fprime(point, lambda weights: expected.value(weights, 3)[0], 1e-8)
    assert expected.value(point, 3)[1] == pytest.approx(numeric, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("features", "message"), [({"b": 1.0}, "no starting weight"), ({"a": np.inf}, "not a finite")]
)
def test_unusable_features_are_named(features: dict[str, float], message: str) -> None:
    with pytest.raises(MetisError, match=message):
        CandidatePool(["a"], [["x"]], Objective("bleu")).add([[Candidate("x", features)]], jobs=1)
