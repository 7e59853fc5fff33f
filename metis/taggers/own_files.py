"""Brings a tagger's files into a new pair's folder, so that the folder can be moved."""

import shutil
from pathlib import Path

from metis.base.errors import MetisError

TAGGER_FOLDER = "tagger"


def copy_into(folder: Path, name: str) -> str:
    """Returns the copy's path as pair.toml gives it."""
    source = Path(name).expanduser()
    if not source.is_file():
        raise MetisError(f"{name} is not a file" if source.exists() else f"{name}: no such file")
    (folder / TAGGER_FOLDER).mkdir(exist_ok=True)
    shutil.copy(source, folder / TAGGER_FOLDER / source.name)
    return f"{TAGGER_FOLDER}/{source.name}"
