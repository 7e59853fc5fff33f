"""What the server takes from one request and from one client."""

import time
from collections import Counter
from dataclasses import dataclass

MAX_TEXTS = 5_000
MAX_ALTERNATIVES = 10
MAX_REQUEST_TERMS = 10_000
MAX_EXPLAINED_CHARACTERS = 5_000
_BYTES_OF_AN_ESCAPE = 12  # the longest that JSON or a form makes of one character
_BYTES_BESIDE_TEXT = 1 << 20


@dataclass(frozen=True)
class Limits:
    characters: int = 500_000
    file_megabytes: int = 20
    requests_a_minute: int = 0  # from one address; 0 is any number
    seconds: float = 300  # of work on one request

    @property
    def file_bytes(self) -> int:
        return self.file_megabytes << 20

    def body_bytes(self, has_file: bool) -> int:
        own = self.file_bytes if has_file else self.characters * _BYTES_OF_AN_ESCAPE
        return own + _BYTES_BESIDE_TEXT


class RefusalError(Exception):
    """A request that is not served, with its HTTP status."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message


def invalid(cause: str) -> RefusalError:
    return RefusalError(400, f"Invalid request: {cause}")


class RateLimit:
    """Counts start again each minute, which also forgets the addresses."""

    def __init__(self, requests_a_minute: int) -> None:
        self._most = requests_a_minute
        self._started = time.monotonic()
        self._counts: Counter[str] = Counter()

    def count(self, client: str) -> None:
        if not self._most:
            return
        if (now := time.monotonic()) - self._started >= 60:
            self._started, self._counts = now, Counter()
        self._counts[client] += 1
        if self._counts[client] > self._most:
            raise RefusalError(429, f"Slowdown: {self._most} per 1 minute")
