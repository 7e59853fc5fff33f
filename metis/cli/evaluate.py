"""`metis evaluate`."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from metis.base.errors import MetisError
from metis.base.progress import progress
from metis.base.textfiles import atomic_output
from metis.cli.failures import Failures
from metis.cli.options import cluster_option, glossary_option, memory_option, translator_options
from metis.cli.parallel_text import FILE, parallel_text_options
from metis.evaluation.testset import ParallelText, refuse_to_overwrite

if TYPE_CHECKING:
    from metis.line_tasks import Failure

Result = TypeVar("Result")

OWN_NAME = "metis"
# Named here so that `--help` need not import sacreBLEU.
METRIC_NAMES = ("bleu", "chrf", "nist", "ter", "wer", "per")
_ORACLE_CANDIDATES = 50


@click.command()
@translator_options
@glossary_option
@memory_option
@cluster_option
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
@click.option(
    "--limits",
    "surveyed",
    default=200,
    show_default=True,
    type=click.IntRange(0),
    metavar="N",
    help="Find unknown words, the graph's coverage and the oracle on this many segments.",
)
@click.option("--html", type=FILE, help="Also write a report with charts and the sentences.")
@click.option("--json", "wants_json", is_flag=True, help="Print JSON instead of a table.")
def evaluate(
    *,
    pair: str,
    lm: str | None,
    without: tuple[str, ...],
    offline: bool,
    jobs: int | None,
    glossary: str | None,
    memory: str | None,
    cluster: str | None,
    source: Path,
    references: tuple[Path, ...],
    encoding: str | None,
    systems: tuple[str, ...],
    categories: Path | None,
    metric_names: tuple[str, ...],
    output: Path | None,
    surveyed: int,
    html: Path | None,
    wants_json: bool,
) -> None:
    """Translate a test set and score it against references."""
    from metis.evaluation.comparison import compare
    from metis.evaluation.engine_shares import engine_shares
    from metis.evaluation.html_report import as_html
    from metis.evaluation.limits import find_limits, spread_sample
    from metis.evaluation.report import as_json, as_table
    from metis.translator import Translator

    system_paths = _system_paths(systems)
    text = ParallelText.read(source, references, encoding)
    others = {name: text.read_aligned(path) for name, path in system_paths.items()}
    labels = text.read_categories(categories) if categories else []
    inputs = [source, *references, *system_paths.values(), categories]
    inputs.append(Path(glossary) if glossary else None)
    for path in filter(None, (output, html)):
        refuse_to_overwrite(path, filter(None, inputs))
    if output and html and output.resolve() == html.resolve():
        raise MetisError(f"-o and --html both name {html}; give each its own file")

    failures = Failures(str(source))
    copied: set[int] = set()

    def on_failure(failure: "Failure") -> None:
        failures.report(failure)
        copied.add(failure.line - 1)

    settings: dict[str, Any] = {
        "lm": lm,
        "without": without,
        "glossary": glossary,
        "memory": memory,
    }
    # Both are opened first, so that a wrong path costs no translating.
    with atomic_output(html) if html else nullcontext() as page, ExitStack() as connection:
        with atomic_output(output) if output else nullcontext() as file:
            translator = Translator(pair, offline=offline, on_failure=on_failure, **settings)
            if cluster is not None:
                from metis.cluster_translation import translating_on

                connection.enter_context(translating_on(cluster, translator, **settings))
            lines = translator.translate_lines(text.source, jobs=jobs)
            translation = list(_counted("Translating", lines, len(text.source)))
            if file:
                file.writelines(f"{line}\n" for line in translation)

        limits = None
        if sample := [at for at in spread_sample(len(text.source), surveyed) if at not in copied]:
            sources = [text.source[at] for at in sample]
            surveys = translator.survey_lines(sources, _ORACLE_CANDIDATES, jobs=jobs)
            limits = find_limits(
                _counted("Finding the limits", surveys, len(sample)),
                [text.references[at] for at in sample],
                _ORACLE_CANDIDATES,
            )
        engines = {}
        if memory is not None:
            sources = ["" if at in copied else line for at, line in enumerate(text.source)]
            uses = translator.memory_use_lines(sources, jobs=jobs)
            uses = _counted("Tracing the engines", uses, len(text.source))
            engines = engine_shares(uses, text.references)
        connection.close()  # scoring is done here
        outputs = {OWN_NAME: translation, **others}
        with progress("Scoring"):
            comparison = compare(
                outputs,
                text.references,
                metric_names=metric_names or METRIC_NAMES,
                categories=labels,
                jobs=jobs,
            )
        signatures = {OWN_NAME: translator.signature, **comparison.signatures}
        comparison = replace(comparison, signatures=signatures)
        if page:
            title = f"Metis {translator.pair.name} on {click.format_filename(source.name)}"
            page.write(as_html(title, comparison, limits, text, outputs, labels))
    click.echo((as_json if wants_json else as_table)(comparison, limits, engines))
    failures.check()


def _counted(task: str, results: Iterable[Result], total: int) -> Iterator[Result]:
    with progress(task, total) as advance:
        for result in results:
            yield result
            advance(1)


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
