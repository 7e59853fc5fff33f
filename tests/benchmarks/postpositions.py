"""Precision, recall and F of each way to choose a Basque case, as in Agirre et al. 2009, Table 5.

    python tests/benchmarks/postpositions.py ../shared/data/tune/ntrex-head/es.txt

As in the paper, cases in which the analysis found no such complement are left out, and counted.
"""

import sys
from itertools import combinations
from pathlib import Path

import numpy as np

from metis import Translator
from metis.choice.cases import TECHNIQUES

CASES_FILE = Path(__file__).with_name("postposition_cases.tsv")
LABELS = {
    **{"": "ABS", "-k": "ERG", "-ri": "DAT", "-n": "INE", "-ra": "ALA", "-tik": "ABL"},
    **{"-z": "INS", "-rekin": "SOC", "-gatik": "MOT", "-raino": "TER", "-rako": "RAKO"},
}
RESAMPLES = 2_000


def label_of(marker: str) -> str:
    return LABELS.get(marker) or marker.split()[-1].upper()


def scores(correct: np.ndarray, answered: np.ndarray) -> tuple[np.ndarray, ...]:
    right, given, overall = correct.sum(-1), answered.sum(-1), correct.shape[-1]
    return right / np.maximum(given, 1), right / overall, 2 * right / (given + overall)


def main(source: Path) -> None:
    lines = source.read_text(encoding="utf-8").split("\n")
    rows = [row.split("\t") for row in CASES_FILE.read_text().splitlines() if row[0] != "#"]
    gold = {(int(line), int(start)): label for line, start, label in rows}
    singles = TECHNIQUES[:-1]
    mixes = [mix for size in (1, 2, 3) for mix in combinations(singles, size)]
    cascades = [("first",), *mixes, *((*mix, "first") for mix in mixes)]
    translator = Translator("es-eu")
    engine, picks = translator._engine, {}
    assert engine.cases
    for number in sorted({line for line, _ in gold}):
        line, reached = lines[number - 1], 0
        for stages in translator.analyse(line):
            starts = []
            for token in stages.sentence.tokens:
                starts.append(found := line.find(token.text, reached))
                reached = found + len(token.text) if found >= 0 else reached
            # The graph's chart holds the cascade's own facts, so the rules are run afresh.
            chart, _, clauses = engine.chart(stages.words, stages.units)
            for verb, slots in engine.cases.slots(chart, stages.units.units, clauses):
                chosen = [engine.cases.cascade(verb, slots, own) for own in cascades]
                for at, slot in enumerate(slots):
                    picks[number, starts[stages.words[slot.start].token]] = [c[at] for c in chosen]
    kept = [case for case in gold if case in picks]
    print(f"{len(gold)} cases; the analysis found {len(kept)}")
    samples = np.random.default_rng(0).integers(len(kept), size=(RESAMPLES, len(kept)))
    print("| Technique | Correct | Answered | Precision | Recall | F | 95% range |")
    by_cascade = []
    for at, cascade in enumerate(cascades):
        own = [(picks[case][at], gold[case]) for case in kept]
        answered = np.array([pick is not None for pick, _ in own])
        correct = np.array([pick is not None and label_of(pick) == label for pick, label in own])
        low, high = np.percentile(scores(correct[samples], answered[samples])[2], (2.5, 97.5))
        figures = " | ".join(f"{100 * value:.1f}" for value in scores(correct, answered))
        print(
            f"| {' + '.join(cascade)} | {correct.sum()} | {answered.sum()} | {figures} "
            f"| {100 * low:.1f}-{100 * high:.1f} |"
        )
        by_cascade.append(correct.astype(int))
    gain = by_cascade[-1] - by_cascade[0]
    low, high = 100 * np.percentile(gain[samples].mean(-1), (2.5, 97.5))
    print(f"Gain of the full cascade: {100 * gain.mean():.1f} ({low:.1f} to {high:.1f})")
    print(f"With the cases not found counted as wrong: {100 * gain.sum() / len(gold):.1f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
