"""`metis translate`."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from metis.base.errors import MetisError, failed_to
from metis.base.textfiles import atomic_output, decode_batches
from metis.cli.failures import Failures
from metis.cli.options import cluster_option, glossary_option, memory_option, translator_options
from metis.documents.formats import FORMATS, format_named, format_of

if TYPE_CHECKING:
    from metis.line_tasks import Failure
    from metis.translator import Translator

MAX_NBEST = 10_000


@click.command()
@click.argument("file", default="-")
@translator_options
@glossary_option
@memory_option
@cluster_option
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@click.option("--format", metavar="NAME", help=f"{', '.join(FORMATS)}. Default: by extension.")
@click.option("--encoding", metavar="NAME", help="The input's encoding. Default: detect it.")
@click.option("--mark-unknown", is_flag=True, help="Put * before words that no dictionary has.")
@click.option(
    "--nbest",
    type=click.IntRange(1, MAX_NBEST),
    metavar="N",
    help="List up to N translations of each line, in Moses's format.",
)
def translate(
    file: str,
    pair: str,
    lm: str | None,
    without: tuple[str, ...],
    offline: bool,
    jobs: int | None,
    glossary: str | None,
    memory: str | None,
    cluster: str | None,
    output: str | None,
    format: str | None,
    encoding: str | None,
    mark_unknown: bool,
    nbest: int | None,
) -> None:
    """Translate FILE, a folder, or standard input. Text gives one line out for each line in."""
    from metis._native import use_huge_pages
    from metis.translator import Translator

    def open_translator(on_failure: Callable[["Failure"], None]) -> Translator:
        settings: dict[str, Any] = {
            "lm": lm,
            "without": without,
            "mark_unknown": mark_unknown,
            "glossary": glossary,
            "memory": memory,
        }
        translator = Translator(pair, offline=offline, on_failure=on_failure, **settings)
        use_huge_pages()
        if cluster is not None:
            from metis.cluster_translation import translating_on

            click.get_current_context().with_resource(
                translating_on(cluster, translator, **settings)
            )
        return translator

    format = format_named(format) if format else None
    is_folder = file != "-" and Path(file).is_dir()
    own_format = format or format_of(file) or "text"
    is_text = own_format == "text" and not is_folder
    failures = Failures("standard input" if file == "-" else file)
    if not is_text:
        from metis.cli.documents import translate_document, translate_folder

        if nbest:
            raise MetisError("--nbest is for one file of plain text; add --format text")
        if is_folder:
            translate_folder(open_translator, failures, file, output, format, encoding, jobs)
        else:
            translate_document(open_translator, failures, file, output, own_format, encoding, jobs)
        failures.check()
        return

    with ExitStack() as opened:
        if file == "-":
            batches = decode_batches(sys.stdin.buffer, "standard input", encoding)
        else:
            try:
                batches = decode_batches(
                    opened.enter_context(Path(file).open("rb")), file, encoding
                )
            except OSError as error:
                raise failed_to(f"read {file}", error) from error
            # A bad file is refused before any model is built. A file never keeps us waiting, so
            # its lines can be read ahead.
            first = next(batches, [])
            batches = chain([first], batches)
        stream = (
            opened.enter_context(atomic_output(output)) if output not in (None, "-") else sys.stdout
        )
        translator = open_translator(failures.report)
        groups: Iterable[Iterable[str]] = batches
        is_on_disk = sys.stdin.buffer.seekable() if file == "-" else Path(file).is_file()
        if is_on_disk:
            groups = [chain.from_iterable(batches)]
        if nbest:
            results = _nbest_lists(translator, groups, nbest, jobs)
        else:
            results = translator.translate_batches(groups, jobs=jobs)
        for lines in results:
            stream.write("".join(lines))
            stream.flush()
    failures.check()


def _nbest_lists(
    translator: "Translator", batches: Iterable[Iterable[str]], n: int, jobs: int | None
) -> Iterator[list[str]]:
    stripped = ((line.rstrip("\r\n") for line in batch) for batch in batches)
    for number, candidates in enumerate(translator.nbest_batches(stripped, n, jobs=jobs)):
        yield [
            f"{number} ||| {text.replace('|||', '&#124;' * 3)} ||| "
            + " ".join(f"{name}= {value:.6g}" for name, value in features.items())
            + f" ||| {score:.6g}\n"
            for text, features, score in candidates
        ]
