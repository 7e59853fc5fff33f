"""Built models on disk: a folder with a manifest, which appears whole or not at all."""

import hashlib
import json
import os
import re
import shutil
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from metis.base.errors import DamagedModelError, MetisError

MANIFEST = "manifest.json"
FORMAT_VERSION = 1
# Opening a model hashes this much of each end of a file; `verify` hashes all of it.
_EDGE_BYTES = 1 << 16
_KEPT_UNUSED_SECONDS = 24 * 60 * 60

Builder = Callable[[Path], Mapping[str, Any] | None]
"""Fills an empty folder, and may return facts to record in the manifest under "about"."""


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def contents_hash(paths: Iterable[Path]) -> str:
    """One hash for the names and bytes of some files."""
    return fingerprint([(path.name, file_hash(path)) for path in paths])


def fingerprint(inputs: object) -> str:
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:12]


def model_folder(parent: Path, name: str, inputs: object) -> Path:
    """A folder named for its inputs, so that a changed input never meets a stale model."""
    return parent / f"{name}-{fingerprint(inputs)}"


def is_built(folder: Path) -> bool:
    return folder.is_dir()


def open_model(folder: Path) -> dict[str, Any]:
    """The manifest, after a quick check that the files are those it lists."""
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] > FORMAT_VERSION:
            raise MetisError(f"the model {folder} was built by a newer Metis; upgrade to use it")
        for name, recorded in manifest["files"].items():
            path = folder / name
            if path.stat().st_size != recorded["bytes"] or _edge_hash(path) != recorded["edges"]:
                raise DamagedModelError.at(folder, f"{name} has changed")
    except FileNotFoundError as error:
        raise DamagedModelError.at(folder, f"{Path(error.filename).name} is missing") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise DamagedModelError.at(folder, f"{MANIFEST} is unreadable") from error
    return manifest


def verify(folder: Path) -> None:
    """Like `open_model`, but reads every byte."""
    for name, recorded in open_model(folder)["files"].items():
        if file_hash(folder / name) != recorded["sha256"]:
            raise DamagedModelError.at(folder, f"{name} has changed")


def ensure_built(folder: Path, inputs: object, builder: Builder, *, replace: bool = False) -> Path:
    """Run `builder` unless the model is there. A second process waits for the first.

    With `replace`, a model that is there stays in use until the new one is complete.
    """
    if is_built(folder) and not replace:
        return folder
    from filelock import FileLock

    folder.parent.mkdir(parents=True, exist_ok=True)
    partial = folder.with_name(f".{folder.name}.partial")
    retired = folder.with_name(f".{folder.name}.retired")
    with FileLock(folder.with_name(f".{folder.name}.lock")):
        if is_built(retired) and not is_built(folder):  # killed between the two renames below
            retired.rename(folder)
        if is_built(folder) and not replace:
            return folder
        for leftover in (partial, retired):
            shutil.rmtree(leftover, ignore_errors=True)
        partial.mkdir()
        try:
            _write_manifest(partial, inputs, builder(partial) or {})
            if is_built(folder):
                folder.rename(retired)
            partial.rename(folder)
        finally:
            for leftover in (partial, retired) if is_built(folder) else (partial,):
                shutil.rmtree(leftover, ignore_errors=True)
    return folder


def mark_used(folder: Path) -> None:
    """Keeps the model from `remove_superseded` for a day. A read-only home needs no marks."""
    with suppress(OSError):
        os.utime(folder)


def remove_superseded(folder: Path) -> None:
    """Removes the models of the same name, built from other inputs, that have lain unused for a
    day. A process that has one open is unharmed: its mapped files last until it ends."""
    from filelock import FileLock

    same_name = re.compile(re.escape(folder.name.rpartition("-")[0]) + "-[0-9a-f]{12}")
    for other in list(folder.parent.iterdir()):
        if other == folder or not same_name.fullmatch(other.name):
            continue
        lock = other.with_name(f".{other.name}.lock")
        with suppress(OSError), FileLock(lock, timeout=0):  # a lock that is held raises OSError
            if time.time() - other.stat().st_mtime > _KEPT_UNUSED_SECONDS:
                # Renamed first, so that a half-removed model is never taken for a built one.
                shutil.rmtree(other.rename(other.with_name(f".{other.name}.partial")))
                lock.unlink()


def _write_manifest(folder: Path, inputs: object, about: Mapping[str, Any]) -> None:
    files = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        _flush(path)
        files[path.relative_to(folder).as_posix()] = {
            "bytes": path.stat().st_size,
            "sha256": file_hash(path),
            "edges": _edge_hash(path),
        }
    manifest = {"format": FORMAT_VERSION, "inputs": inputs, "about": about, "files": files}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
    _flush(folder / MANIFEST)


def _flush(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())


def _edge_hash(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(_EDGE_BYTES)
        file.seek(max(len(head), path.stat().st_size - _EDGE_BYTES))
        return hashlib.sha256(head + file.read()).hexdigest()[:16]


def is_sound(folder: Path) -> bool:
    try:
        verify(folder)
    except DamagedModelError:
        return False
    return True
