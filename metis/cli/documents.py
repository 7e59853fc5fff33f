"""`metis translate` for a document, and for a folder of them."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from metis.base.errors import MetisError, UnfinishedError, failed_to
from metis.base.progress import progress, tell
from metis.base.textfiles import atomic_output
from metis.base.workers import Workers
from metis.cli.failures import Failures
from metis.documents.files import documents_in, read_document
from metis.documents.formats import FORMATS, MAX_DOCUMENT_BYTES, format_of
from metis.line_tasks import Failure

if TYPE_CHECKING:
    from metis.translator import Translator

_EXTENSIONS = " ".join(end for own in FORMATS.values() for end in own.extensions)

Opener = Callable[[Callable[[Failure], None]], "Translator"]


def translate_document(
    open_translator: Opener,
    failures: Failures,
    file: str,
    output: str | None,
    format: str,
    encoding: str | None,
    jobs: int | None,
) -> None:
    name = "standard input" if file == "-" else file
    data = sys.stdin.buffer.read(MAX_DOCUMENT_BYTES + 1) if file == "-" else read_document(file)

    def translated() -> bytes:
        translator = open_translator(failures.report)
        return translator.translate_bytes(data, format, encoding, name=name, jobs=jobs)

    if output is not None and output != "-":
        with atomic_output(output) as stream:
            stream.buffer.write(translated())
    elif FORMATS[format].is_binary and sys.stdout.isatty():
        raise MetisError(f"a {format} file cannot be shown here; name a file for it with -o")
    else:
        sys.stdout.buffer.write(translated())
        sys.stdout.buffer.flush()


def translate_folder(
    open_translator: Opener,
    failures: Failures,
    folder: str,
    output: str | None,
    format: str | None,
    encoding: str | None,
    jobs: int | None,
) -> None:
    """With a `format`, only the files of that format. One that fails does not stop the rest."""
    if output is None or output == "-":
        raise MetisError(f"{folder} is a folder; name a folder for the translations with -o")
    source, target = Path(folder), Path(output)
    if source.resolve().is_relative_to(target.resolve()):
        raise MetisError(f"translations in {output} could replace the originals; use another -o")
    files, others = documents_in(source, target)
    wanted = "text" if format == "wrapped" else format
    left_out = len(files) + len(others)
    files = [file for file in files if wanted in (None, format_of(file.name))]
    if not files:
        raise MetisError(f"{folder} has no file of a format that is read: {wanted or _EXTENSIONS}")
    _make_folder(target)
    copied: list[Failure] = []  # a worker hands them to the parent, whose exit status must tell
    translator = open_translator(copied.append)

    def outcome(file: Path) -> tuple[str | None, list[Failure]]:
        copied.clear()
        try:
            _make_folder((target / file).parent)
            own_jobs = jobs if len(files) == 1 else 1
            own_format = format or format_of(file.name) or "text"
            data, name = read_document(source / file), str(source / file)
            data = translator.translate_bytes(data, own_format, encoding, name=name, jobs=own_jobs)
            with atomic_output(target / file) as stream:  # not sooner: Ctrl-C kills a worker
                stream.buffer.write(data)
        except UnfinishedError:  # the next file would fare no better
            raise
        except MetisError as error:
            return str(error), []
        return None, list(copied)

    errors = []
    with Workers(outcome, jobs) as workers:
        results = workers.map(files)  # forks before the bar starts its thread
        with progress(f"Translating the files ({len(files)})", len(files)) as advance:
            for error, own in results:
                errors += [error] if error else []
                for failure in own:
                    failures.report(failure)
                advance(1)
    if left_out := left_out - len(files):
        tell(f"Files of other formats, which were left out: {left_out}")
    if errors:
        raise MetisError("\n  ".join([f"{len(errors)} of {len(files)} files failed:", *errors]))


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise failed_to(f"make the folder {path}", error) from error
