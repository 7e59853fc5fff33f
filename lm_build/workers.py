"""Worker processes that end with their parent, however it ends."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from metis.base.errors import MetisError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Workers:
    def __init__(self, executor: Executor, count: int) -> None:
        self.executor = executor
        self._count = count

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """In order. Unlike `Executor.map`, it reads only a few tasks ahead."""
        running: deque[Future[Outcome]] = deque()
        for task in tasks:
            running.append(self.executor.submit(work, task))
            if len(running) > 2 * self._count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


@contextmanager
def workers(jobs: int) -> Iterator[Workers]:
    """Each stage has its own, so that the memory it used goes back to the system."""
    # Forking spares a script that calls Metis the `if __name__ == "__main__"` guard.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = multiprocessing.active_children()
    with ProcessPoolExecutor(jobs, context, _start_worker, (os.getpid(),)) as executor:
        try:
            executor.submit(int).result()  # forks now, before a progress bar starts its thread
            yield Workers(executor, jobs)
        except BrokenExecutor as error:
            raise MetisError(
                "a worker process was killed, perhaps for lack of memory; try fewer --jobs"
            ) from error
        except BaseException:
            for process in multiprocessing.active_children():
                if process not in others:
                    process.terminate()
            raise


def batches(things: Iterable[Task], size: int) -> Iterator[list[Task]]:
    remaining = iter(things)
    while batch := list(islice(remaining, size)):
        yield batch


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent reports Ctrl-C, and ends us
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
