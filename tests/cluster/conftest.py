"""A real Dask scheduler and real workers, each a process, on loopback."""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from distributed import Client

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def _wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


class LoopbackCluster:
    wait_until = staticmethod(_wait_until)

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._processes: list[subprocess.Popen[bytes]] = []
        contact = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        _wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address: str = json.loads(contact.read_text())["address"]
        self.client = Client(self.address, timeout=60, set_as_default=False)
        self.workers: list[subprocess.Popen[bytes]] = []

    def add_worker(self, *options: str, **environment: object) -> subprocess.Popen[bytes]:
        own = ("--no-nanny", "--nthreads", "1", "--local-directory", str(self._folder))
        self.workers.append(self._start("worker", self.address, *own, *options, **environment))
        self._settle()
        return self.workers[-1]

    def kill(self, worker: subprocess.Popen[bytes]) -> None:
        worker.kill()
        self.workers.remove(worker)
        self._settle()

    def tasks(self) -> int:
        """How many the scheduler still knows of."""
        return self.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))

    def tasks_done(self) -> int:
        return sum(self.client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    def freeze_at_work(self, worker: subprocess.Popen[bytes]) -> None:
        """Stops the worker at a moment when it has a task, so that killing it loses work."""
        (address,) = (own for own, pid in self.client.run(os.getpid).items() if pid == worker.pid)

        def is_caught() -> bool:
            worker.send_signal(signal.SIGSTOP)
            time.sleep(0.3)  # for what it had already sent
            if self.client.processing()[address]:
                return True
            worker.send_signal(signal.SIGCONT)
            return False

        _wait_until(is_caught)

    def close(self) -> None:
        self.client.close()
        for process in self._processes:
            process.kill()
            process.wait()

    def _settle(self) -> None:
        _wait_until(lambda: len(self.client.nthreads()) == len(self.workers))

    def _start(self, *arguments: str, **environment: object) -> subprocess.Popen[bytes]:
        with (self._folder / f"{len(self._processes)}.log").open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
                env=os.environ | {name: str(value) for name, value in environment.items()},
                cwd=self._folder,
                stdout=log,
                stderr=log,
            )
        self._processes.append(process)
        return process


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[LoopbackCluster]:
    """With one worker. A test that adds another also ends it."""
    started = LoopbackCluster(tmp_path_factory.mktemp("cluster"))
    try:
        started.add_worker()
        yield started
    finally:
        started.close()


@pytest.fixture
def empty_cluster(tmp_path: Path) -> Iterator[LoopbackCluster]:
    started = LoopbackCluster(tmp_path)
    yield started
    started.close()
