"""Fits the weights in metis/memory to the manuals' tune pages, for several memories at once.

python tests/benchmarks/memory_weights.py ENGINE ROUNDS PARAGRAPHS PAIR[:SIZE]... > weights.toml
"""

import sys
from collections.abc import Iterator, Mapping

import manuals

from metis.base.progress import tell
from metis.evaluation.tuning import best_round, tuning_rounds, weights_toml
from metis.memory.plans import read_plan
from metis.translator import Candidate

PAIRS_OWN = "pair"  # one feature for all of the pair's own, whose weights stay as they are
NBEST = 50


def main(engine: str, rounds: str, paragraphs: str, *chosen: str) -> None:
    sets = []
    for number, own in enumerate(chosen):
        pair, _, size = own.partition(":")
        lines = manuals.sample(pair, "tune-unseen", (number + 1) * int(paragraphs))
        memory = f"{manuals.memory(pair, int(size) if size else None)}:{engine}"
        sets.append((pair, memory, lines[-int(paragraphs) :]))

    def scaled(weights: Mapping[str, float]) -> dict[str, float]:
        return {k: round(w / weights[PAIRS_OWN], 3) for k, w in weights.items() if k != PAIRS_OWN}

    def decode(weights: Mapping[str, float]) -> Iterator[list[Candidate]]:
        for pair, memory, lines in sets:
            translator = manuals.translator(pair, memory, weights=scaled(weights))
            fixed = {k: w for k, w in translator.weights.items() if k not in weights and w}
            for candidates in translator.nbest_lines([own for own, _ in lines], NBEST, jobs=1):
                yield [
                    own._replace(
                        features={PAIRS_OWN: sum(w * own.features[k] for k, w in fixed.items())}
                        | {k: own.features[k] for k in weights if k != PAIRS_OWN}
                    )
                    for own in candidates
                ]

    start = {PAIRS_OWN: 1.0, **read_plan(sets[0][1]).weights()}
    references = [[target] for *_, lines in sets for _, target in lines]
    history = []
    for tried in tuning_rounds(decode, start, references, rounds=int(rounds), jobs=1):
        history.append(tried)
        tell(f"Round {tried.number}: BLEU {tried.score:.2f} with {scaled(tried.weights)}")
    print(f"# Fitted by tests/benchmarks/memory_weights.py {' '.join(sys.argv[1:])}")
    print(weights_toml(scaled(best_round(history).weights)), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
