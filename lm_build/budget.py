"""The memory that a build may use, and the processes that fit into it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from metis.base.errors import MetisError, UnfinishedError
from metis.base.workers import Pool, cluster_pool, process_pool

MB = 1 << 20
LEAST_LIMIT = 600 * MB

_DEFAULT_LIMIT = 4096 * MB
# The main process holds the vocabulary, and gets a share of the limit that can grow with it.
_MAIN_PROCESS, _MAIN_SHARE = 250 * MB, 0.2
_IDLE_WORKER = 80 * MB
_LEAST_WORKER = 300 * MB
_SIZE = re.compile(r"(\d{1,9}(?:\.\d{1,9})?) ?([MGT])(?:i?B)?", re.IGNORECASE)

_limit: ContextVar[int | None] = ContextVar("memory limit", default=None)


class Crew(NamedTuple):
    pool: Pool
    task_bytes: int
    """What each task may use for its data."""


def parse_limit(text: str) -> int:
    match = _SIZE.fullmatch(text.strip())
    if not match:
        raise MetisError(f'--memory-limit takes a size such as 800M or 4G, not "{text}"')
    size = int(float(match[1]) * MB * 1024 ** "MGT".index(match[2].upper()))
    if size < LEAST_LIMIT:
        raise MetisError(f"--memory-limit must be at least {LEAST_LIMIT // MB}M, not {text}")
    return size


@contextmanager
def memory_limit(size: int | None) -> Iterator[None]:
    """For all of a build's processes together; on a cluster, for each worker."""
    token = _limit.set(size)
    try:
        yield
    finally:
        _limit.reset(token)


@contextmanager
def crew(jobs: int) -> Iterator[Crew]:
    """The cluster in use, or else as many of `jobs` processes as the limit has room for."""
    room = _room_for_workers()
    if pool := cluster_pool():
        yield Crew(pool, room - _IDLE_WORKER)
        return
    jobs = max(1, min(jobs, room // _LEAST_WORKER))
    with process_pool(jobs) as pool:
        yield Crew(pool, room // jobs - _IDLE_WORKER)


def require(size: int, what: str) -> None:
    """For what cannot be done in parts. It must then be the only task that runs."""
    if size + _IDLE_WORKER > _room_for_workers():
        worker = size + _IDLE_WORKER
        enough = max(worker + _MAIN_PROCESS, worker / (1 - _MAIN_SHARE))
        raise UnfinishedError(
            f"{what} takes about {size // MB:,} MB, which the memory limit has no room for; "
            f"run this again with --memory-limit {int(enough) // MB + 1}M or more"
        )


def _room_for_workers() -> int:
    limit = _limit.get()
    if limit is None:
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        limit = max(LEAST_LIMIT, min(_DEFAULT_LIMIT, machine // 2))
    return limit - max(_MAIN_PROCESS, int(_MAIN_SHARE * limit))
