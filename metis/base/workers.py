"""Work spread over processes. They are forked, so they share the models that are already open."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from metis.base.errors import MetisError

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

Item = TypeVar("Item")
Result = TypeVar("Result")

_PENDING_FOR_EACH_WORKER = 8
_function: Callable[[Any], Any]  # set in each worker


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers(Generic[Item, Result]):
    """Applies one function, which may be a closure. Processes start when there is work for two."""

    def __init__(self, function: Callable[[Item], Result], jobs: int | None) -> None:
        self._function = function
        self._jobs = (jobs or core_count()) if hasattr(os, "fork") else 1
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._pool is None:
            return
        if error is not None:  # do not wait for work that nobody will read
            for process in list((self._pool._processes or {}).values()):
                process.terminate()
        self._pool.shutdown(cancel_futures=True)

    def map(self, items: Iterable[Item]) -> Iterator[Result]:
        """Results in the order of the items, which are read only a little ahead."""
        rest = iter(items)
        first = list(islice(rest, 2 if self._jobs > 1 else 0))
        if len(first) < 2:
            return map(self._function, chain(first, rest))
        return self._map_in_pool(chain(first, rest))

    def _map_in_pool(self, items: Iterable[Item]) -> Iterator[Result]:
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
        from multiprocessing import get_context

        if self._pool is None:
            self._pool = ProcessPoolExecutor(
                self._jobs, get_context("fork"), _start_worker, (self._function,)
            )
        pending: deque[Future[Result]] = deque()
        try:
            for item in items:
                pending.append(self._pool.submit(_call, item))
                if len(pending) >= self._jobs * _PENDING_FOR_EACH_WORKER:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenProcessPool as error:
            raise MetisError(
                "a worker process died; if memory is short, try fewer with --jobs"
            ) from error


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], *, jobs: int | None
) -> Iterator[Result]:
    """`jobs=None` uses every core."""
    with Workers(function, jobs) as workers:
        yield from workers.map(items)


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A worker that outlived a killed build would hold the build's lock for ever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _call(item: Any) -> Any:
    return _function(item)
