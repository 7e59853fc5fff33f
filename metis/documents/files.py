"""Documents on disk."""

import os
from collections.abc import Callable
from pathlib import Path

from metis.base.errors import failed_to
from metis.base.textfiles import atomic_output
from metis.documents.formats import MAX_DOCUMENT_BYTES, check_size, format_of

FilePath = str | os.PathLike[str]


def read_document(path: FilePath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_DOCUMENT_BYTES + 1)
    except OSError as error:
        raise failed_to(f"read {path}", error) from error
    check_size(len(data), os.fspath(path))
    return data


def convert_file(source: FilePath, target: FilePath, convert: Callable[[bytes], bytes]) -> None:
    """A failure leaves `target` as it was."""
    data = read_document(source)
    with atomic_output(target) as output:
        output.buffer.write(convert(data))


def documents_in(folder: Path, output: Path) -> tuple[list[Path], list[Path]]:
    """The files of a known format, and the others, relative to `folder`.

    Hidden files, word processors' lock files and an `output` inside `folder` are in neither.
    """

    def refuse(error: OSError) -> None:
        raise failed_to(f"read {error.filename}", error)

    known: list[Path] = []
    others: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [
            name
            for name in sorted(folders)
            if not name.startswith(".") and Path(parent, name).resolve() != output.resolve()
        ]
        for path in (Path(parent, name) for name in sorted(names)):
            if not path.name.startswith((".", "~$")):
                is_known = format_of(path.name) and path.is_file()
                (known if is_known else others).append(path.relative_to(folder))
    return known, others
