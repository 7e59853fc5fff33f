"""`metis evaluate`."""

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import click

from metis.base.errors import MetisError
from metis.base.progress import progress
from metis.base.textfiles import atomic_output
from metis.cli.options import translator_options
from metis.cli.parallel_text import FILE, parallel_text_options
from metis.evaluation.testset import ParallelText, refuse_to_overwrite

OWN_NAME = "metis"
# Named here so that `--help` need not import sacreBLEU.
METRIC_NAMES = ("bleu", "chrf", "nist", "ter", "wer", "per")


@click.command()
@translator_options
@parallel_text_options
@click.option(
    "--system",
    "systems",
    multiple=True,
    metavar="NAME=FILE",
    help="Another system's translation, to compare with. Repeat for each.",
)
@click.option("--categories", type=FILE, help="A label for each line, for scores by category.")
@click.option(
    "--metric",
    "metric_names",
    multiple=True,
    type=click.Choice(METRIC_NAMES, case_sensitive=False),
    help="Compute only this metric. Repeat for each. TER is the slow one.",
)
@click.option("-o", "--output", type=FILE, help="Keep Metis's translation in this file.")
@click.option("--json", "wants_json", is_flag=True, help="Print JSON instead of a table.")
def evaluate(
    *,
    pair: str,
    lm: str | None,
    without: tuple[str, ...],
    offline: bool,
    jobs: int | None,
    source: Path,
    references: tuple[Path, ...],
    encoding: str | None,
    systems: tuple[str, ...],
    categories: Path | None,
    metric_names: tuple[str, ...],
    output: Path | None,
    wants_json: bool,
) -> None:
    """Translate a test set and score it against references."""
    from metis.evaluation.comparison import compare
    from metis.evaluation.report import as_json, as_table
    from metis.translator import Translator

    system_paths = _system_paths(systems)
    text = ParallelText.read(source, references, encoding)
    others = {name: text.read_aligned(path) for name, path in system_paths.items()}
    labels = text.read_categories(categories) if categories else []
    if output:
        inputs = [source, *references, *system_paths.values(), categories]
        refuse_to_overwrite(output, filter(None, inputs))

    with atomic_output(output) if output else nullcontext() as file:
        translator = Translator(pair, lm=lm, without=without, offline=offline)
        translation = []
        with progress("Translating", len(text.source)) as advance:
            for line in translator.translate_lines(text.source, jobs=jobs):
                translation.append(line)
                advance(1)
        if file:
            file.writelines(f"{line}\n" for line in translation)

    with progress("Scoring"):
        comparison = compare(
            {OWN_NAME: translation, **others},
            text.references,
            metric_names=metric_names or METRIC_NAMES,
            categories=labels,
            jobs=jobs,
        )
    signatures = {OWN_NAME: translator.signature, **comparison.signatures}
    comparison = replace(comparison, signatures=signatures)
    click.echo(as_json(comparison) if wants_json else as_table(comparison))


def _system_paths(systems: Iterable[str]) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    for system in systems:
        name, _, file = system.partition("=")
        if not name or not file:
            raise MetisError(f'--system takes NAME=FILE, such as other=out.txt, not "{system}"')
        if name == OWN_NAME or name in paths:
            raise MetisError(f'the system name "{name}" is taken; choose another')
        paths[name] = Path(file).expanduser()  # the shell leaves a ~ after = alone
    return paths
