"""What tuning maximises: corpus metrics as smooth functions of expected statistics."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from metis.base.errors import MetisError, suggestion
from metis.evaluation.list_statistics import (
    BLEU_ORDER,
    CHRF_BETA,
    CHRF_ORDER,
    Counts,
    bleu_statistics,
    chrf_statistics,
)
from metis.evaluation.metrics import METRICS

Vector = NDArray[np.float64]

_SMOOTHING = 0.01  # added to counts, so that no logarithm meets a zero
_BREVITY_SHARPNESS = 400  # rounds the penalty's corner over about half a percent of the length


def smooth_bleu(totals: Vector) -> tuple[float, Vector]:
    """BLEU and its gradient."""
    totals = totals + _SMOOTHING
    length, reference_length = totals[:2]
    matches, ngrams = totals[2:].reshape(2, BLEU_ORDER)
    shortfall = _BREVITY_SHARPNESS * (reference_length / length - 1)
    log_penalty = -np.logaddexp(0, shortfall) / _BREVITY_SHARPNESS
    score = 100 * float(np.exp(log_penalty + np.log(matches / ngrams).mean()))
    by_lengths = expit(shortfall) * np.array([reference_length / length**2, -1 / length])
    by_counts = np.concatenate([1 / matches, -1 / ngrams]) / BLEU_ORDER
    return score, score * np.concatenate([by_lengths, by_counts])


def smooth_chrf(totals: Vector) -> tuple[float, Vector]:
    """chrF and its gradient."""
    offered, wanted, matches = (totals + _SMOOTHING).reshape(CHRF_ORDER, 3).T
    precision, recall = (matches / offered).mean(), (matches / wanted).mean()
    blend = CHRF_BETA**2 * precision + recall
    scale = 100 * (1 + CHRF_BETA**2)
    by_precision = scale * (recall / blend) ** 2 / CHRF_ORDER
    by_recall = scale * (CHRF_BETA * precision / blend) ** 2 / CHRF_ORDER
    gradient = [
        -by_precision * matches / offered**2,
        -by_recall * matches / wanted**2,
        by_precision / offered + by_recall / wanted,
    ]
    return float(scale * precision * recall / blend), np.column_stack(gradient).ravel()


@dataclass(frozen=True)
class _Part:
    metric: str
    columns: slice
    statistics: Callable[[Sequence[str], Sequence[str]], Counts]
    smooth: Callable[[Vector], tuple[float, Vector]]


_BLEU = _Part("bleu", slice(0, 2 + 2 * BLEU_ORDER), bleu_statistics, smooth_bleu)
_CHRF = _Part("chrf", slice(2 + 2 * BLEU_ORDER, None), chrf_statistics, smooth_chrf)
OBJECTIVES = {"bleu": (_BLEU,), "bleu+chrf": (_BLEU, _CHRF)}


class Objective:
    """The mean of one or more metrics, whose statistics stand side by side in a row."""

    def __init__(self, name: str) -> None:
        if name not in OBJECTIVES:
            raise MetisError(f'unknown objective "{name}"{suggestion(name, OBJECTIVES)}')
        self._parts = OBJECTIVES[name]

    def statistics(self, texts: Sequence[str], references: Sequence[str]) -> Counts:
        rows = {text: row for row, text in enumerate(dict.fromkeys(texts))}
        table = np.hstack([part.statistics(list(rows), references) for part in self._parts])
        return table[[rows[text] for text in texts]]

    def exact(self, totals: Vector) -> float:
        """As sacreBLEU scores it."""
        scores = [
            METRICS[part.metric].prepare([[""]]).score(totals[part.columns].tolist())
            for part in self._parts
        ]
        return sum(scores) / len(scores)

    def smooth(self, totals: Vector) -> tuple[float, Vector]:
        scores, gradients = zip(*(p.smooth(totals[p.columns]) for p in self._parts), strict=True)
        return sum(scores) / len(scores), np.concatenate(gradients) / len(scores)
