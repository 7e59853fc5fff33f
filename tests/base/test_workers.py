import os
import select
import subprocess
import sys
import time

import pytest

from metis.base.errors import MetisError
from metis.base.workers import ordered_map, process_pool


def test_order_is_kept_and_input_is_read_lazily() -> None:
    numbers = iter(range(0, -100, -1))
    with process_pool(2) as pool:
        outcomes = pool.map(abs, numbers)
        assert [next(outcomes) for _ in range(3)] == [0, 1, 2]
    assert len(list(numbers)) > 80


def test_a_closure_runs_in_other_processes_only_when_there_is_work_for_two() -> None:
    parent = os.getpid()

    def in_parent(number: int) -> tuple[int, bool]:
        return number, os.getpid() == parent

    assert list(ordered_map(in_parent, [7], jobs=2)) == [(7, True)]
    assert list(ordered_map(in_parent, range(50), jobs=2)) == [(n, False) for n in range(50)]
    with pytest.raises(MetisError, match="worker process was killed"):
        list(ordered_map(lambda _: os._exit(1), range(3), jobs=2))


def test_a_dead_worker_is_reported() -> None:
    with pytest.raises(MetisError, match="worker process was killed"), process_pool(1) as pool:
        list(pool.map(os._exit, [1]))


def test_an_interrupt_does_not_wait_for_running_work() -> None:
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt), process_pool(1) as pool:
        pool.executor.submit(time.sleep, 60)
        raise KeyboardInterrupt
    assert time.monotonic() - start < 30


def test_workers_end_when_the_parent_is_killed() -> None:
    script = (
        "import time; from metis.base.workers import process_pool\n"
        "with process_pool(2): print(flush=True); time.sleep(60)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        assert parent.stdout and parent.stdout.readline()
        parent.kill()
        # The pipe ends only when the workers, who share it, are gone too.
        assert select.select([parent.stdout], [], [], 20)[0]
        assert parent.stdout.read() == b""
