"""`metis tune`."""

import math
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import click

from metis.base import home
from metis.base.errors import MetisError
from metis.base.progress import progress, tell
from metis.base.textfiles import atomic_output
from metis.cli.options import memory_option, translator_options
from metis.cli.parallel_text import FILE, parallel_text_options
from metis.evaluation.testset import ParallelText, refuse_to_overwrite

if TYPE_CHECKING:
    from metis.translator import Candidate


@click.command(context_settings={"show_default": True})
@translator_options
@memory_option
@parallel_text_options
@click.option(
    "-o", "--output", type=FILE, help="Write the weights here, and leave those in use alone."
)
@click.option("--rounds", default=6, type=click.IntRange(1), help="The most fits to try.")
@click.option("--nbest", default=100, type=click.IntRange(2), help="Candidates a segment a round.")
@click.option(
    "--objective",
    default="bleu",
    type=click.Choice(["bleu", "bleu+chrf"], case_sensitive=False),
    help="The metric to raise, or the mean of two.",
)
@click.option(
    "--regularization",
    default=1.0,
    type=click.FloatRange(0),
    help="How firmly to hold weights near their starting values.",
)
def tune(
    *,
    pair: str,
    lm: str | None,
    without: tuple[str, ...],
    offline: bool,
    jobs: int | None,
    memory: str | None,
    source: Path,
    references: tuple[Path, ...],
    encoding: str | None,
    output: Path | None,
    rounds: int,
    nbest: int,
    objective: str,
    regularization: float,
) -> None:
    """Fit a pair's weights to a sample of translated text."""
    from metis.evaluation.tuning import best_round, tuning_rounds, weights_toml
    from metis.translator import Translator

    if not math.isfinite(regularization):
        raise MetisError(f"--regularization takes a finite number, not {regularization}")
    text = ParallelText.read(source, references, encoding)
    starting = Translator(pair, lm=lm, without=without, offline=offline, memory=memory)
    # A feature that is left out is not fitted, and keeps the weight that it has when it is in.
    left_out = set(without) & set(starting.weights)
    in_use = Translator(pair, lm=lm, offline=offline, memory=memory).weights if without else {}
    if output is None and memory is not None:
        from metis.memory.plans import read_plan

        output = read_plan(memory).weights_file
    if output is None:
        output = home.user_pairs() / starting.pair.name / "weights.toml"
        output.parent.mkdir(parents=True, exist_ok=True)
    refuse_to_overwrite(output, [source, *references])

    def decode(weights: Mapping[str, float]) -> Iterator[list["Candidate"]]:
        translator = Translator(
            pair, lm=lm, without=without, offline=offline, memory=memory, weights=weights
        )
        with progress("Translating", len(text.source)) as advance:
            for candidates in translator.nbest_lines(text.source, nbest, jobs=jobs):
                yield [_without(c, left_out) for c in candidates] if left_out else list(candidates)
                advance(1)

    with atomic_output(output) as file:  # opened first, so that a wrong path costs no tuning
        history = []
        for tried in tuning_rounds(
            decode,
            starting.weights,
            text.references,
            rounds=rounds,
            objective=objective,
            regularization=regularization,
            jobs=jobs,
        ):
            history.append(tried)
            tell(
                f"Round {tried.number}: {objective} {tried.score:.2f}, "
                f"{tried.candidates:,} candidates"
            )
        best = best_round(history)
        fitted = {name: weight for name, weight in best.weights.items() if name not in left_out}
        outcome = f"{objective} {history[0].score:.2f} to {best.score:.2f}"
        file.write(f"# Tuned on {len(text.source):,} segments, from {outcome}.\n")
        file.write(weights_toml({**in_use, **fitted}))
    if best.number:
        tell(f"Wrote the weights of round {best.number} to {output} ({outcome}).")
    else:
        tell(f"No round beat the starting weights; wrote them unchanged to {output}.")


def _without(candidate: "Candidate", names: Collection[str]) -> "Candidate":
    features = {name: value for name, value in candidate.features.items() if name not in names}
    return candidate._replace(features=features)
