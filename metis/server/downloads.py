"""Translated files, kept in memory until they are fetched. No name ever becomes a path."""

import secrets
import time
from typing import NamedTuple

KEPT_SECONDS = 30 * 60
MOST_BYTES = 256 << 20
_MOST_FILES = 1000


class Download(NamedTuple):
    name: str
    media_type: str
    data: bytes
    made: float


class Downloads:
    def __init__(self) -> None:
        self._files: dict[str, Download] = {}  # oldest first

    def add(self, name: str, extension: str, media_type: str, data: bytes) -> str:
        """The key cannot be guessed, so it is all that a download needs."""
        self._forget(len(data))
        key = secrets.token_hex(16) + extension
        self._files[key] = Download(name, media_type, data, time.monotonic())
        return key

    def get(self, key: str) -> Download | None:
        self._forget(0)
        return self._files.get(key)

    def _forget(self, room: int) -> None:
        size = room + sum(len(file.data) for file in self._files.values())
        for key, file in list(self._files.items()):
            is_full = room and (size > MOST_BYTES or len(self._files) >= _MOST_FILES)
            if not is_full and time.monotonic() - file.made < KEPT_SECONDS:
                return
            size -= len(self._files.pop(key).data)
