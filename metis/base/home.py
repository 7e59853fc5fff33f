"""Where Metis keeps things. Only `built` and `downloads` are ever rewritten by a build."""

import os
from pathlib import Path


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
