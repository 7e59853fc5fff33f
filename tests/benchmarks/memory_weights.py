"""Fits a memory engine's weights to the manuals' tune pages, for several memories at once.

python tests/benchmarks/memory_weights.py ENGINE ROUNDS SET... > weights.toml

A set is PAIR:SIZE:PARAGRAPHS[:FOLDER]. SIZE is that of the memory, or `all`. With FOLDER, the text
is that folder's aligned files, such as news, which teach what to do where a memory fits poorly.
With the SIZE `own`, the memory is made of that folder's other lines.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from textwrap import wrap

import manuals

from metis.base.progress import tell
from metis.base.textfiles import read_lines
from metis.evaluation.tuning import best_round, tuning_rounds, weights_toml
from metis.memory.plans import REVISION, read_plan
from metis.translator import Candidate

PAIRS_OWN = "pair"  # one feature for all of the pair's own, whose weights stay as they are
NBEST = 40
REGULARIZATION = 0.15


class TuningSet:
    def __init__(self, engine: str, described: str) -> None:
        self.pair, size, count, *folder = described.split(":")
        if folder:
            sides = (read_lines(Path(*folder, f"{own}.txt")) for own in self.pair.split("-"))
            lines = list(zip(*sides, strict=True))
        else:
            lines = manuals.sample(self.pair, "tune-unseen", None)
        # Small memories take paragraphs from the other end.
        lines = lines[:: 1 if size == "all" else -1]
        self.lines, rest = lines[: int(count)], lines[int(count) :]
        if size == "own":
            name = manuals.memory_of(f"{Path(*folder).name}-{self.pair}-{count}", self.pair, rest)
        else:
            name = manuals.memory(self.pair, None if size == "all" else int(size))
        self.memory = f"{name}:{engine}"
        self.translator = manuals.translator(self.pair, self.memory)
        self._is_revision = engine == REVISION

    def lists(self, weights: Mapping[str, float]) -> Iterator[list[Candidate]]:
        if self._is_revision:
            self.translator._engine.reweigh(weights)  # keeps its caches
        else:
            self.translator = manuals.translator(self.pair, self.memory, weights=weights)
        fixed = {k: w for k, w in self.translator.weights.items() if k not in weights and w}
        for found in self.translator.nbest_lines([own for own, _ in self.lines], NBEST, jobs=1):
            yield [
                own._replace(
                    features={PAIRS_OWN: sum(w * own.features[k] for k, w in fixed.items())}
                    | {k: own.features[k] for k in weights}
                )
                for own in found
            ]


def main(engine: str, rounds: str, *described: str) -> None:
    sets = [TuningSet(engine, own) for own in described]

    def scaled(weights: Mapping[str, float]) -> dict[str, float]:
        """A revision has none of the pair's features, so nothing ties its scale to theirs."""
        scale = 1.0 if engine == REVISION else weights[PAIRS_OWN]
        return {k: round(w / scale, 3) for k, w in weights.items() if k != PAIRS_OWN}

    def decode(weights: Mapping[str, float]) -> Iterator[list[Candidate]]:
        for own in sets:
            yield from own.lists(scaled(weights))

    start = {PAIRS_OWN: 1.0, **read_plan(sets[0].memory).weights()}
    references = [[target] for own in sets for _, target in own.lines]
    history = []
    for tried in tuning_rounds(
        decode, start, references, rounds=int(rounds), regularization=REGULARIZATION, jobs=1
    ):
        history.append(tried)
        tell(f"Round {tried.number}: BLEU {tried.score:.2f}")
    names = [":".join(Path(part).name for part in own.split(":")) for own in described]
    command = f"Fitted by tests/benchmarks/memory_weights.py {engine} {rounds} {' '.join(names)}"
    print(*(f"# {line}" for line in wrap(command, 98, break_on_hyphens=False)), sep="\n")
    print(weights_toml(scaled(best_round(history).weights)), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
