"""Work that a second process gets done early, on the cores that a build leaves idle."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from metis.base.progress import progress
from metis.base.workers import follow_parent


@contextmanager
def meanwhile(work: Callable[[], object], description: str, niceness: int = 0) -> Iterator[None]:
    """The work says nothing, and may fail unseen. So the caller must ask for it again afterwards,
    which either finds it done or reports why it cannot be."""
    from multiprocessing import get_context

    process = get_context("fork").Process(target=_quietly, args=(work, os.getpid(), niceness))
    process.start()
    try:
        yield
        if process.is_alive():
            with progress(description):
                process.join()
    finally:
        process.terminate()
        process.join()


def _quietly(work: Callable[[], object], parent: int, niceness: int) -> None:
    follow_parent(parent)
    os.nice(niceness)
    with open(os.devnull, "w") as sys.stderr, suppress(Exception):  # noqa: PTH123
        os.dup2(sys.stderr.fileno(), 2)
        work()
