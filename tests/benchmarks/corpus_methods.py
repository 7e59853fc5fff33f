"""BLEU with each corpus method alone and left out, with the pair's rules and without them.

    python tests/benchmarks/corpus_methods.py SOURCE REFERENCE [--pair es-en] [--jobs N]

Prints the table of docs/corpus-methods.md. The weights are not tuned again for any row.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

from metis import Translator
from metis.evaluation.comparison import compare
from metis.evaluation.testset import ParallelText
from metis.proposers.methods import CORPUS_METHODS

NONE, ALL = "No corpus method", "All five"
ALONE = {f"`{m}` alone": [other for other in CORPUS_METHODS if other != m] for m in CORPUS_METHODS}
LEFT_OUT = {f"All but `{method}`": [method] for method in CORPUS_METHODS}
WITHOUT = {NONE: list(CORPUS_METHODS), **ALONE, ALL: [], **LEFT_OUT}


def column(
    pair: str, text: ParallelText, also_without: Sequence[str], jobs: int | None
) -> Iterator[str]:
    """A method alone is compared with no method, and a method left out with all five."""
    outputs = {
        name: list(
            Translator(pair, without=[*without, *also_without]).translate_lines(
                text.source, jobs=jobs
            )
        )
        for name, without in WITHOUT.items()
    }
    for base, others in ((NONE, [*ALONE, ALL]), (ALL, list(LEFT_OUT))):
        systems = {name: outputs[name] for name in (base, *others)}
        found = compare(systems, text.references, metric_names=["bleu"], jobs=jobs)
        baseline = found.systems[base]["bleu"]
        if base == NONE:
            yield f"{baseline:.2f} | |"
        for name in others:
            bleu = found.systems[name]["bleu"]
            p_value = 1.0 if outputs[name] == outputs[base] else found.p_values[name]["bleu"]
            yield f"{bleu:.2f} | {bleu - baseline:+.2f} | {p_value:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("reference", type=Path, nargs="+")
    parser.add_argument("--pair", default="es-en")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    text = ParallelText.read(arguments.source, arguments.reference)
    columns = [column(arguments.pair, text, off, arguments.jobs) for off in (["rules"], [])]
    print("| Methods | BLEU without rules | Change | p | BLEU with rules | Change | p |")
    print("|---|---|---|---|---|---|---|")
    for cells in zip(WITHOUT, *columns, strict=True):
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
