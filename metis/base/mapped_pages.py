"""Giving back the pages of a mapped file, which otherwise count as the process's own for ever."""

import mmap
from collections.abc import Callable
from pathlib import Path

_MAPS = Path("/proc/self/maps")


class PageReleaser:
    """Releases a file's pages after every so many uses."""

    def __init__(self, path: Path, uses: int) -> None:
        self._path, self._uses = path, uses
        self._used = 0
        self._release: Callable[[], None] | None = None

    def count_use(self) -> None:
        self._used += 1
        if self._used % self._uses == 0:
            self._release = self._release or _releaser(self._path)
            self._release()


def _releaser(path: Path) -> Callable[[], None]:
    """For a file that is mapped for reading, and stays mapped. Released pages stay in
    the system's cache, and come back when they are read. It does nothing outside Linux."""
    if not _MAPS.exists():
        return lambda: None
    import ctypes

    madvise = ctypes.CDLL(None).madvise
    madvise.argtypes = (ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int)
    name = b" " + bytes(path.resolve())
    lines = [line for line in _MAPS.read_bytes().splitlines() if line.endswith(name)]
    ranges = [[int(address, 16) for address in line.split()[0].split(b"-")] for line in lines]

    def release() -> None:
        for start, end in ranges:
            madvise(start, end - start, mmap.MADV_DONTNEED)

    return release
