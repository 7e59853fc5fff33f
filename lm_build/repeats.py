"""Tells new sentences from repeats, by hashes that are kept on disk."""

import errno
import hashlib
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

_CACHE_KILOBYTES = 64_000


@contextmanager
def seen_lines(path: Path) -> Iterator[Callable[[str], bool]]:
    """Yields a function that says whether it has not yet been given this line, in any case."""

    def is_new(line: str) -> bool:
        digest = hashlib.blake2b(line.lower().encode(), digest_size=8).digest()
        number = int.from_bytes(digest, signed=True)
        return cursor.execute("INSERT OR IGNORE INTO seen VALUES (?)", (number,)).rowcount == 1

    try:
        with closing(sqlite3.connect(path)) as database:
            cursor = database.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                f"PRAGMA cache_size = -{_CACHE_KILOBYTES};"
                "CREATE TABLE seen (hash INTEGER PRIMARY KEY)"
            )
            yield is_new
    except sqlite3.OperationalError as error:
        full = error.sqlite_errorcode in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE)
        code = errno.ENOSPC if full else errno.EIO
        raise OSError(code, os.strerror(code), str(path)) from error
