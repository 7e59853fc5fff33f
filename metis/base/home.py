"""Where Metis keeps things. Only `built` and `downloads` are ever rewritten by a build."""

import os
import re
from pathlib import Path

from metis.base.errors import MetisError

_NAME = re.compile(r"\w[\w.-]{0,59}")


def home() -> Path:
    if folder := os.environ.get("METIS_HOME"):
        return Path(folder).expanduser().absolute()
    from platformdirs import user_data_path

    return user_data_path("metis-mt")


def downloads() -> Path:
    return home() / "downloads"


def built() -> Path:
    """Models that Metis can make again by itself."""
    return home() / "built"


def user_models() -> Path:
    """Language models made with `metis lm build`."""
    return home() / "lm"


def user_pairs() -> Path:
    """The user's own pairs, and their additions to shipped ones."""
    return home() / "pairs"


def user_memories() -> Path:
    """Translation memories, made with `metis memory build`."""
    return home() / "memories"


def named(parent: Path, name: str, kind: str) -> Path:
    """The folder of something that the user has named. The name cannot lead out of `parent`."""
    if not _NAME.fullmatch(name):
        raise MetisError(
            f'"{name}" cannot name a {kind}; use up to 60 letters, digits, "_", "." and "-", '
            'starting with neither "." nor "-"'
        )
    return parent / name
