"""Opens the files that the extension reads in place, such as those of `pack_table`."""

import mmap
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from metis.base.errors import DamagedModelError

_Opened = TypeVar("_Opened")


def open_mapped(read: Callable[..., _Opened], *paths: Path) -> _Opened:
    """`read` is given the mapped contents of each file."""
    try:
        return read(*map(_mapped, paths))
    except (ValueError, TypeError, KeyError, RuntimeError, FileNotFoundError) as error:
        raise DamagedModelError.at(paths[-1].parent, error) from error


def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
