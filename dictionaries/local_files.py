"""Dictionaries that are files on this machine, as against those in packages."""

import os
from collections.abc import Sequence
from pathlib import Path

from metis.base.errors import MetisError, failed_to

MAX_FILE_BYTES = 2 << 30


def dictionary_files(path: Path) -> list[Path]:
    """All that make up the dictionary, `path` first: a dictd index has its articles beside it."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path's method raises for a name that is too long)
        cause = "it is not a file" if os.path.lexists(path) else "there is no such file"
        raise MetisError(f"cannot read {path}: {cause}")
    if path.suffix != ".index":
        return [path]
    for articles in (path.with_suffix(".dict.dz"), path.with_suffix(".dict")):
        if articles.is_file():
            return [path, articles]
    raise MetisError(f"{path} needs {path.stem}.dict.dz beside it")


def matching_files(folder: Path, pattern: str) -> list[Path]:
    """A file's name, or a pattern such as `dacco/*.dic`."""
    path = folder / pattern
    if "*" not in path.name or os.path.lexists(path):
        return dictionary_files(path)
    paths = sorted(path.parent.glob(path.name.replace("**", "*")))
    if not (paths := [x for x in paths if x.is_file() and not x.name.startswith((".", "~$"))]):
        raise MetisError(f"{folder} has no file like {pattern}")
    return paths


def read_files(paths: Sequence[Path]) -> dict[str, bytes]:
    try:
        if sum(path.stat().st_size for path in paths) > MAX_FILE_BYTES:
            raise MetisError(f"{paths[0]} is larger than {MAX_FILE_BYTES >> 30} GB; split it")
        return {path.name: path.read_bytes() for path in paths}
    except OSError as error:
        raise failed_to(f"read {error.filename}", error) from error
