"""Read-only key-value tables: strings to JSON values, in one memory-mapped LMDB file."""

import errno
import json
import os
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import lmdb

from metis.base.errors import DamagedModelError
from metis.base.mapped_pages import PageReleaser

MAX_KEY_BYTES = 511  # LMDB's own limit
_MAP_BYTES = 1 << 36  # address space only; the file grows as it is filled
# The pages of a larger table are given back now and then, which makes each read twice as slow.
_MOST_RESIDENT_BYTES = 6_000_000
_MOST_BUSY_BYTES = 34_000_000
_READS_BETWEEN_RELEASES = 64

_decode = json.JSONDecoder().scan_once  # type: ignore[attr-defined]
# LMDB allows one environment for a file in a process.
_open_files: "weakref.WeakValueDictionary[tuple[int, int], _File]" = weakref.WeakValueDictionary()
_opening = threading.Lock()


def write_table(path: Path, rows: Iterable[tuple[str, Any]]) -> None:
    """Keys must be distinct. Those that LMDB cannot hold (empty, or too long) are left out."""
    write_sorted_rows(path, encode_rows(rows))


def encode_rows(rows: Iterable[tuple[str, Any]]) -> list[tuple[bytes, bytes]]:
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    return sorted((key.encode(), encode(value).encode()) for key, value in rows)


def write_sorted_rows(path: Path, rows: Iterable[tuple[bytes, bytes]]) -> None:
    """From rows as `encode_rows` gives them, which need not all be in memory."""
    try:
        with (
            lmdb.open(str(path), map_size=_MAP_BYTES, subdir=False, lock=False, sync=False) as file,
            file.begin(write=True) as transaction,
        ):
            fitting = (row for row in rows if 0 < len(row[0]) <= MAX_KEY_BYTES)
            transaction.cursor().putmulti(fitting, append=True)
    except lmdb.Error as error:
        # LMDB reports a short write, which is what a full disk gives, as an I/O error.
        full = any(os.strerror(code) in str(error) for code in (errno.ENOSPC, errno.EIO))
        code = errno.ENOSPC if full else errno.EIO
        raise OSError(code, os.strerror(code) if full else str(error), str(path)) from error


class _File:
    def __init__(self, path: Path) -> None:
        self.environment = lmdb.open(str(path), subdir=False, readonly=True, lock=False)
        # Each thread keeps one transaction: a forked process never frees those that it begins.
        self.of_thread = threading.local()

    def begin(self) -> Callable[[bytes], bytes | None]:
        get: Callable[[bytes], bytes | None] = self.environment.begin().get
        self.of_thread.get = get
        return get


class Table:
    """Safe to read from several threads."""

    def __init__(self, path: Path, *, is_busy: bool = False) -> None:
        """A table that `is_busy` is read for every new word, and stays in memory longer."""
        self._path = path
        try:
            status = path.stat()
            with _opening:
                identity = (status.st_dev, status.st_ino)
                self._file = _open_files.get(identity) or _open_files.setdefault(
                    identity, _File(path)
                )
        except (lmdb.Error, FileNotFoundError) as error:
            raise DamagedModelError.at(path, error) from error
        is_large = status.st_size > (_MOST_BUSY_BYTES if is_busy else _MOST_RESIDENT_BYTES)
        self._pages = PageReleaser(path, _READS_BETWEEN_RELEASES) if is_large else None

    def get(self, key: str, default: Any = None) -> Any:
        value = self.encoded(key)
        try:
            return default if value is None else _decode(value.decode(), 0)[0]
        except (StopIteration, ValueError) as error:
            raise DamagedModelError.at(self._path, "a value in it is not JSON") from error

    def encoded(self, key: str) -> bytes | None:
        """The value as JSON without spaces."""
        encoded = key.encode("utf-8", "replace")
        if not 0 < len(encoded) <= MAX_KEY_BYTES:
            return None
        if self._pages:
            self._pages.count_use()
        try:
            return (getattr(self._file.of_thread, "get", None) or self._file.begin())(encoded)
        except lmdb.Error as error:
            raise DamagedModelError.at(self._path, error) from error

    def keys(self) -> Iterator[str]:
        with self._file.environment.begin() as transaction:
            yield from map(bytes.decode, transaction.cursor().iternext(values=False))

    def items(self) -> Iterator[tuple[str, Any]]:
        with self._file.environment.begin() as transaction:
            for key, value in transaction.cursor():
                yield key.decode(), json.loads(value)
