import os
import select
import subprocess
import sys
import time

import pytest

from lm_build.workers import workers
from metis.base.errors import MetisError


def test_order_is_kept_and_input_is_read_lazily() -> None:
    numbers = iter(range(0, -100, -1))
    with workers(2) as pool:
        outcomes = pool.map(abs, numbers)
        assert [next(outcomes) for _ in range(3)] == [0, 1, 2]
    assert len(list(numbers)) > 80


def test_a_dead_worker_is_reported() -> None:
    with pytest.raises(MetisError, match="worker process was killed"), workers(1) as pool:
        list(pool.map(os._exit, [1]))


def test_an_interrupt_does_not_wait_for_running_work() -> None:
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt), workers(1) as pool:
        pool.executor.submit(time.sleep, 60)
        raise KeyboardInterrupt
    assert time.monotonic() - start < 30


def test_workers_end_when_the_parent_is_killed() -> None:
    script = (
        "import time; from lm_build.workers import workers\n"
        "with workers(2): print(flush=True); time.sleep(60)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        assert parent.stdout and parent.stdout.readline()
        parent.kill()
        # The pipe ends only when the workers, who share it, are gone too.
        assert select.select([parent.stdout], [], [], 20)[0]
        assert parent.stdout.read() == b""
