"""A Dask cluster as a `Pool`. Tasks that a lost worker had are run again by another."""

import asyncio
import io
import logging
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import metis
from metis.base import store
from metis.base.errors import MetisError, UnfinishedError
from metis.base.workers import Pool, sending_work_to

Check = Callable[[], str | None]
"""Runs on a worker, and says what it lacks, in words that can follow "the worker"."""

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 10
NEXT_WORKER_SECONDS = 30
_ANSWER_SECONDS = 30
_POLL_SECONDS = 0.5
_PACKAGES = ("metis", "lm_build")

# Tasks hold Python's lock anyway, and the memory limit and the tagger count on one a process.
_one_task = threading.Lock()


@contextmanager
def use_cluster(address: str, check: Check) -> Iterator["Cluster"]:
    """Work inside the block goes to the cluster. Every worker must pass `check`."""
    with _connected(address) as client:
        cluster = Cluster(client, address, check)
        workers = cluster.check_workers()
        with sending_work_to(Pool(cluster, workers)):
            yield cluster


class Cluster(Executor):
    """Unlike local processes, it also takes closures."""

    def __init__(self, client: Any, address: str, check: Check) -> None:
        self._client, self._address, self._check = client, address, check
        self._openers: list[tuple[object, Callable[[], object]]] = []
        self._run = _worker_side(f"{metis.__version__} ({code_hash()})")

    def share(self, local: object, opener: Callable[[], object]) -> None:
        """Where a task refers to `local`, the worker gets the result of `opener` in its place."""
        self._openers.append((local, opener))

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        task = self._packed((fn, args, kwargs))
        with self._explained():
            sent = self._client.submit(self._run, self._packed(self._check), task, pure=False)

        def outcome() -> Any:
            with self._explained():
                lack, failure, result = self._client.sync(self._gather, sent)
            sent.release()  # or it would be run again when its worker is lost
            if lack:
                raise UnfinishedError(f"a worker of the cluster at {self._address} {lack}")
            if failure:
                raise failure
            return result

        return _Awaited(outcome)

    def check_workers(self) -> int:
        """Returns how many there are. Those that join later are checked with their first task."""
        with self._explained():
            deadline = time.monotonic() + FIRST_WORKER_SECONDS
            while not (workers := self._client.sync(self._workers)):
                if time.monotonic() > deadline:
                    raise UnfinishedError(
                        f"the scheduler at {self._address} has no workers; "
                        f"start some with `dask worker {self._address}`"
                    )
                time.sleep(_POLL_SECONDS)
            own_python = tuple(sys.version_info[:2])
            for worker, versions in self._ask_all(self._client.get_versions)["workers"].items():
                python = versions.get("host", {}).get("python")
                if python and tuple(map(int, python.split(".")[:2])) != own_python:
                    raise UnfinishedError(
                        f"the worker {worker} has Python {python}; give it the version used here"
                    )
            check = self._packed(self._check)
            answers = self._ask_all(
                partial(self._client.run, self._run, check, None, on_error="return")
            )
        for worker, answer in sorted(answers.items()):
            if not isinstance(answer, Exception) and answer[0]:
                raise UnfinishedError(f"the worker {worker} {answer[0]}")
        return int(workers)

    def _ask_all(self, question: Callable[[], Any]) -> Any:
        try:
            return _within(_ANSWER_SECONDS, question)
        except TimeoutError as error:
            raise UnfinishedError(
                f"a worker of the cluster at {self._address} does not answer; restart it"
            ) from error

    async def _workers(self) -> int:
        if self._client.scheduler is None:
            raise ConnectionError
        return len(await asyncio.wait_for(self._client.scheduler.ncores(), _ANSWER_SECONDS))

    async def _gather(self, sent: Any) -> Any:
        """Dask itself would wait for ever for a worker."""
        gathering = asyncio.ensure_future(self._client.gather(sent, asynchronous=True))
        last_seen = time.monotonic()
        try:
            while not (await asyncio.wait([gathering], timeout=_POLL_SECONDS))[0]:
                if await self._workers():
                    last_seen = time.monotonic()
                elif time.monotonic() - last_seen > NEXT_WORKER_SECONDS:
                    raise UnfinishedError(
                        f"the cluster at {self._address} has lost all its workers; "
                        "start some, and run this again"
                    )
            if gathering.cancelled():
                raise ConnectionError
            return gathering.result()
        finally:
            gathering.cancel()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except MetisError:
            raise
        except KilledWorker as error:
            raise UnfinishedError(
                f"one task has ended several workers of the cluster at {self._address}, perhaps "
                "for lack of memory; see their logs"
            ) from error
        except Exception as error:
            if not isinstance(error, OSError | CancelledError) and self._client.status == "running":
                raise
            raise UnfinishedError(
                f"the connection to the scheduler at {self._address} was lost; "
                "start it, and run this again"
            ) from error

    def _packed(self, value: object) -> bytes:
        import cloudpickle

        openers = self._openers

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def reducer_override(self, found: object) -> Any:
                for local, opener in openers:
                    if found is local:
                        return opener, ()
                return super().reducer_override(found)

        packed = io.BytesIO()
        Pickler(packed).dump(value)
        return packed.getvalue()


class _Awaited(Future[Any]):
    """Its result is fetched when it is asked for, and till then takes no memory here."""

    def __init__(self, fetch: Callable[[], Any]) -> None:
        super().__init__()
        self._fetch = fetch

    def result(self, timeout: float | None = None) -> Any:
        if not self.done():
            self.set_result(self._fetch())
        return super().result()


@cache
def code_hash() -> str:
    """Tells apart two checkouts that have the same version number."""
    root = Path(metis.__file__).parents[1]
    return store.contents_hash(
        path for package in _PACKAGES for path in sorted((root / package).rglob("*.py"))
    )


def run_task(check: bytes, task: bytes | None) -> tuple[str | None, Exception | None, Any]:
    """What the worker lacks, how the task failed, and its result."""
    if (lack := pickle.loads(check)()) or task is None:
        return lack, None, None
    with _one_task:
        try:
            function, args, kwargs = pickle.loads(task)
            return None, None, function(*args, **kwargs)
        except (MetisError, OSError, MemoryError) as error:  # not to be taken for the network's
            return None, error, None


def _worker_side(wanted: str) -> Callable[[bytes, bytes | None], Any]:
    """A closure is sent whole, so it runs even where Metis is missing or is another version."""

    def metis_task(check: bytes, task: bytes | None) -> Any:
        from importlib import import_module

        found = "no Metis that can work in a cluster"
        try:
            cluster = import_module("metis.base.cluster")
            found = f"Metis {import_module('metis').__version__} ({cluster.code_hash()})"
        except (ImportError, AttributeError):
            pass
        if found != f"Metis {wanted}":
            lack = f"has {found}, but this is version {wanted}; install that there, and restart it"
            return lack, None, None
        return cluster.run_task(check, task)

    return metis_task


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """Dask's own timeouts do not cover a peer that takes the connection and then says nothing."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result(seconds)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError as error:
        raise MetisError("--cluster needs Dask: pip install 'metis-mt[cluster]'") from error

    # They report with tracebacks what is reported here in a line.
    # Some of Dask's loggers have a level of their own, which outranks their parent's.
    libraries = "distributed", "tornado", "asyncio"
    own_levels = [name for name in logging.root.manager.loggerDict if name.startswith(libraries)]
    for name in (*libraries, *own_levels):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.simplefilter("ignore", VersionMismatchWarning)
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not host or not (port.isascii() and port.isdigit() and 0 < int(port[:6]) < 1 << 16):
        raise MetisError(f'--cluster takes an address such as tcp://HOST:8786, not "{address}"')
    connect = partial(Client, address, timeout=CONNECT_SECONDS, set_as_default=False, name="metis")
    try:
        client = _within(2 * CONNECT_SECONDS, connect)
    except OSError as error:
        raise UnfinishedError(
            f"cannot reach a Dask scheduler at {address}; check the address, and that "
            "`dask scheduler` runs there"
        ) from error
    except (ValueError, TypeError, RuntimeError) as error:
        raise MetisError(f"cannot use the cluster at {address}: {error}") from error
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECT_SECONDS)  # which drops the tasks that still wait
