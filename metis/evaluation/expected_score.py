"""Weights that maximise the expected score of a candidate pool (after Smith and Eisner 2006)."""

import numpy as np
from scipy.optimize import minimize

from metis.evaluation.candidate_pool import CandidatePool
from metis.evaluation.objectives import Vector

# From a soft distribution, whose optimum is easy to find, to nearly the best candidate alone.
_SHARPNESS = (5.0, 15.0, 40.0)
_STEPS = 20
# Moving a weight by the model's whole scale costs this many points of one segment's score.
_PULL = 600.0


class ExpectedScore:
    """The objective of the statistics expected under a softmax, less a pull toward `start`.

    A ranking does not depend on the weights' scale, but the beam's threshold does. So weights are
    always rescaled to the size of `start`, each counting by how much its feature varies in a list.
    """

    def __init__(self, pool: CandidatePool, start: Vector, regularization: float) -> None:
        self._pool = pool
        self._start = start
        self._sizes = pool.sizes
        self._first_rows = np.cumsum(self._sizes) - self._sizes
        self._first_totals = pool.first_totals
        columns, values = pool.features.indices, pool.features.data
        squares = np.bincount(columns, values**2, len(start))
        self._varies = squares > 0
        self._spread = np.sqrt(squares / len(pool))
        self._start_size = self._size(start)
        self._scale = self._start_size or 1.0
        # Measured where a feature occurs, so a rare one is held as firmly on less evidence.
        step_squares = squares / np.maximum(np.bincount(columns, minlength=len(start)), 1)
        self._pull = regularization * _PULL / len(self._sizes) * step_squares / self._scale**2

    def maximize(self, weights: Vector) -> Vector:
        """Searches from `weights`. There is nothing random in it."""
        # In these units all features have about the same curvature, which L-BFGS needs.
        stiffness = np.sqrt((self._spread / self._scale) ** 2 + self._pull / 10)
        units = self._varies / np.where(self._varies, stiffness, 1)

        def loss(move: Vector, origin: Vector, sharpness: float) -> tuple[float, Vector]:
            value, gradient = self.value(origin + move * units, sharpness)
            return -value, -gradient * units

        for sharpness in _SHARPNESS:
            result = minimize(
                loss,
                np.zeros(len(weights)),
                args=(weights, sharpness),
                jac=True,
                method="L-BFGS-B",
                options={"maxiter": _STEPS, "maxfun": 2 * _STEPS, "ftol": 1e-6},
            )
            weights = self._rescaled(weights + result.x * units)
        return weights

    def value(self, unscaled: Vector, sharpness: float) -> tuple[float, Vector]:
        """The penalised expected score, and its gradient."""
        weights = self._rescaled(unscaled)
        score, gradient = self._expectation(weights * (sharpness / self._scale))
        moved = weights - self._start
        gradient = (gradient * (sharpness / self._scale) - 2 * self._pull * moved) * self._varies
        if self._start_size:  # the chain rule through the rescaling
            size = self._size(unscaled)
            gradient -= (gradient * unscaled).sum() * self._spread**2 * unscaled / size**2
            gradient *= self._start_size / size
        return score - float((self._pull * moved**2).sum()), gradient

    def _expectation(self, weights: Vector) -> tuple[float, Vector]:
        # Sparse products run on one thread, so the sums are the same on any number of cores.
        pool = self._pool
        scores = np.asarray(pool.features @ weights)
        scores -= np.maximum.reduceat(scores, self._first_rows).repeat(self._sizes)
        shares = np.exp(np.maximum(scores, -50))  # subnormal numbers are slow
        shares /= self._list_sums(shares)
        score, by_totals = pool.objective.smooth(self._first_totals + pool.statistics.T @ shares)
        gains = pool.statistics @ by_totals
        gains -= self._list_sums(shares * gains)
        return score, pool.features.T @ (shares * gains)

    def _list_sums(self, values: Vector) -> Vector:
        return np.add.reduceat(values, self._first_rows).repeat(self._sizes)

    def _size(self, weights: Vector) -> float:
        return float(np.sqrt(((weights * self._spread) ** 2).sum()))

    def _rescaled(self, weights: Vector) -> Vector:
        if not self._start_size:
            return weights
        return np.where(self._varies, weights * (self._start_size / self._size(weights)), weights)
