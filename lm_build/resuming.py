"""Work that outlasts an interrupted build, and tasks that may safely run twice."""

import errno
import json
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import metis
from metis.base import store
from metis.base.errors import MetisError, UnfinishedError
from metis.base.progress import tell

Result = TypeVar("Result")

_STEPS = ".steps"


@contextmanager
def work_folder(work: Path, files: Sequence[Path], settings: object, model: Path) -> Iterator[Path]:
    """Kept if the block is cut short, for a build from the same files. When the block ends, what
    is not hidden in it goes into `model`."""
    stamps = [
        (str(path.absolute()), path.stat().st_size, path.stat().st_mtime_ns) for path in files
    ]
    mark = work / _STEPS / store.fingerprint([stamps, settings, metis.__version__])
    if mark.exists() and all(path.is_file() for path in files):  # a pipe may bring anything
        tell("Resuming the build that was cut short.")
        for stale in list(work.rglob(".*.writing")):
            stale.unlink(missing_ok=True)
    else:
        shutil.rmtree(work, ignore_errors=True)
        mark.parent.mkdir(parents=True)
        mark.touch()
    try:
        yield work
    except MetisError as error:
        if not isinstance(error, UnfinishedError):  # the input is at fault, and will change
            shutil.rmtree(work, ignore_errors=True)
        raise
    for path in sorted(work.rglob("*")):
        name = path.relative_to(work)
        if path.is_file() and not any(part.startswith(".") for part in name.parts):
            link_or_copy(path, model / name)


def link_or_copy(source: Path, target: Path) -> None:
    target.parent.mkdir(exist_ok=True)
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def step(folder: Path, name: str, run: Callable[[], Result]) -> Result:
    """In a `work_folder`, a step that has once ended is not run again. Its result must be JSON."""
    record = folder / _STEPS / f"{name}.json"
    if record.exists():
        recorded: Result = json.loads(record.read_bytes())
        return recorded
    result = run()
    if record.parent.is_dir():
        with whole_file(record) as path:
            path.write_text(json.dumps(result), encoding="utf-8")
    return result


@contextmanager
def whole_file(path: Path, *, durable: bool = True) -> Iterator[Path]:
    """Yields a path to write to, which then takes the place of `path`."""
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}.writing")
    try:
        yield partial
        if durable:
            with partial.open("rb") as file:
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Its name is new, since a cluster may still be running the tasks of a build that was ended."""
    for stale in parent.glob(".scratch-*"):
        shutil.rmtree(stale, ignore_errors=True)
    folder = parent / f".scratch-{os.urandom(4).hex()}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
