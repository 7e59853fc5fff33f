"""Work spread over processes, which end with their parent, however it ends."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from metis.base.errors import UnfinishedError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Result = TypeVar("Result")

_SMALL_TASKS_AHEAD = 8
_PARENT_CHECK_SECONDS = 0.2
_inherited: Any  # the function of `Workers`, set in each of its processes


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class Pool:
    """Running processes. Functions are sent to them by name, so they cannot be closures."""

    def __init__(self, executor: "Executor", jobs: int) -> None:
        self.executor = executor
        self._jobs = jobs

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], *, ahead: int = 2
    ) -> Iterator[Result]:
        """In order. Unlike `Executor.map`, it reads only `ahead` items ahead for each process."""
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(self.executor.submit(function, item))
            if len(running) > ahead * self._jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


_cluster: ContextVar[Pool | None] = ContextVar("cluster", default=None)


def cluster_pool() -> Pool | None:
    return _cluster.get()


@contextmanager
def sending_work_to(pool: Pool | None) -> Iterator[None]:
    """Within it, `Workers` and the stages of a build use this pool, not processes of their own."""
    token = _cluster.set(pool)
    try:
        yield
    finally:
        _cluster.reset(token)


@contextmanager
def process_pool(jobs: int, inherited: Callable[[Any], Any] | None = None) -> Iterator[Pool]:
    """Each stage of a build has its own, so that the memory it used goes back to the system."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    # Forking spares a script that calls Metis the `if __name__ == "__main__"` guard.
    context = get_context("fork" if inherited or sys.platform == "linux" else "spawn")
    executor = ProcessPoolExecutor(jobs, context, _start_worker, (os.getpid(), inherited))
    try:
        executor.submit(int).result()  # forks now, before a progress bar starts its thread
        yield Pool(executor, jobs)
    except BrokenExecutor as error:
        raise UnfinishedError(
            "a worker process was killed, perhaps for lack of memory; try fewer --jobs"
        ) from error
    except BaseException:  # do not wait for work that nobody will read
        for process in list((executor._processes or {}).values()):
            process.terminate()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


class Workers(Generic[Item, Result]):
    """Applies one function, which may be a closure. Processes start when there is work for two.
    They are forked, so they share the models that are already open. A `portable` function goes to
    the cluster in use, if there is one."""

    def __init__(
        self, function: Callable[[Item], Result], jobs: int | None, *, portable: bool = False
    ) -> None:
        self._portable = portable
        self._function = function
        self._jobs = (jobs or core_count()) if hasattr(os, "fork") else 1
        self._opened = ExitStack()
        self._pool: Pool | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        self._opened.__exit__(*failure)

    def map(self, items: Iterable[Item]) -> Iterator[Result]:
        """Results in the order of the items, which are read only a little ahead."""
        if cluster := cluster_pool():
            if not self._portable:  # a connection does not survive a fork
                return map(self._function, items)
            return cluster.map(self._function, items, ahead=_SMALL_TASKS_AHEAD)
        rest = iter(items)
        first = list(islice(rest, 2 if self._jobs > 1 else 0))
        if len(first) < 2:
            return map(self._function, chain(first, rest))
        if self._pool is None:
            self._pool = self._opened.enter_context(process_pool(self._jobs, self._function))
        return self._pool.map(_call_inherited, chain(first, rest), ahead=_SMALL_TASKS_AHEAD)


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], *, jobs: int | None
) -> Iterator[Result]:
    """`jobs=None` uses every core."""
    with Workers(function, jobs) as workers:
        yield from workers.map(items)


def _start_worker(parent: int, inherited: Callable[[Any], Any] | None) -> None:
    global _inherited
    _inherited = inherited
    follow_parent(parent)


def follow_parent(parent: int) -> None:
    """Call it first in a new worker process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent reports Ctrl-C, and ends us
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A worker that outlived a killed build would hold the build's lock for ever."""
    while os.getppid() == parent:
        time.sleep(_PARENT_CHECK_SECONDS)
    os._exit(1)


def _call_inherited(item: Any) -> Any:
    return _inherited(item)
