"""The metrics, behind one interface: statistics for a segment, and a score for their sum."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF
from sacrebleu.metrics.ter import TER

from metis.evaluation.error_rates import ErrorRate, bag_distance, edit_distance
from metis.evaluation.nist import Nist
from metis.evaluation.testset import References


class Metric(Protocol):
    signature: str

    def statistics(self, hypothesis: str, references: Sequence[str]) -> list[float]: ...

    def score(self, totals: Sequence[float]) -> float: ...


class SacreBleuMetric:
    """A sacreBLEU metric with its defaults, through the methods its own significance tests use."""

    def __init__(self, kind: Callable[..., Any], references: References) -> None:
        self._metric = kind(references=[[""]] * len(references[0]))  # the signature counts them
        self.signature = str(self._metric.get_signature())

    def statistics(self, hypothesis: str, references: Sequence[str]) -> list[float]:
        columns = [[reference] for reference in references]
        return list(self._metric._extract_corpus_statistics([hypothesis], columns)[0])

    def score(self, totals: Sequence[float]) -> float:
        return float(self._metric._compute_score_from_stats(list(totals)).score)


@dataclass(frozen=True)
class MetricKind:
    heading: str
    prepare: Callable[[References], Metric]


METRICS = {
    "bleu": MetricKind("BLEU", partial(SacreBleuMetric, BLEU)),
    "chrf": MetricKind("chrF", partial(SacreBleuMetric, CHRF)),
    "nist": MetricKind("NIST", Nist),
    "ter": MetricKind("TER", partial(SacreBleuMetric, TER)),
    "wer": MetricKind("WER", partial(ErrorRate, edit_distance)),
    "per": MetricKind("PER", partial(ErrorRate, bag_distance)),
}
