"""Worker processes behind an event loop. Each lane has its own, so one never waits for another."""

import asyncio
import gc
import os
import signal
import stat
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, Concatenate, Generic, NamedTuple, NoReturn, ParamSpec, TypeVar

from metis.base.errors import MetisError
from metis.base.workers import follow_parent
from metis.server.limits import RefusalError

Shared = TypeVar("Shared")
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Worker(NamedTuple):
    pid: int
    connection: Connection


class Lane(Generic[Shared]):
    """Workers are forked, so they share the open models. One that dies or overruns is replaced."""

    def __init__(
        self, shared: Shared, size: int, *, most_waiting: int, seconds: float, niceness: int = 0
    ) -> None:
        self._shared, self._seconds, self._niceness = shared, seconds, niceness
        self._room = size + most_waiting
        self._workers: set[_Worker] = set()
        self._idle: asyncio.LifoQueue[_Worker] = asyncio.LifoQueue()  # the warmest caches first
        self._turns = asyncio.Semaphore(size)  # which, unlike the queue, lets nobody push in
        for _ in range(size):
            self._idle.put_nowait(self._start())

    async def run(
        self,
        function: Callable[Concatenate[Shared, Arguments], Result],
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Result:
        if not self._room:
            raise RefusalError(429, "Slowdown: too many requests are waiting; try again soon")
        self._room -= 1
        try:
            async with self._turns:
                outcome = await self._ask((function, arguments, options))
        finally:
            self._room += 1
        if isinstance(outcome, RefusalError):
            raise outcome
        result: Result = outcome
        return result

    def close(self) -> None:
        for worker in list(self._workers):
            self._end(worker)

    async def _ask(self, task: object) -> Any:
        worker = self._idle.get_nowait()
        if worker.connection.poll():  # it has died while idle
            worker = self._replace(worker)
        try:
            worker.connection.send(task)
            await asyncio.wait_for(_readable(worker.connection), self._seconds)
            return worker.connection.recv()
        except BaseException as error:
            worker = self._replace(worker)
            if isinstance(error, TimeoutError):
                cause = f"it took more than {self._seconds:g} seconds; send less at a time"
                raise RefusalError(503, f"Cannot translate text: {cause}") from error
            if isinstance(error, EOFError | OSError):
                raise RefusalError(500, "Cannot translate text: its process was killed") from error
            raise
        finally:
            self._idle.put_nowait(worker)

    def _replace(self, worker: _Worker) -> _Worker:
        self._end(worker)
        return self._start()

    def _start(self) -> _Worker:
        ours, theirs = Pipe()
        parent = os.getpid()
        if not (pid := os.fork()):
            self._work(theirs, parent)
        theirs.close()
        self._workers.add(worker := _Worker(pid, ours))
        return worker

    def _end(self, worker: _Worker) -> None:
        self._workers.discard(worker)
        worker.connection.close()
        with suppress(OSError):
            os.kill(worker.pid, signal.SIGKILL)
            os.waitpid(worker.pid, 0)

    def _work(self, connection: Connection, parent: int) -> NoReturn:
        try:
            gc.freeze()  # collecting the parent's objects would close descriptors a second time
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            signal.set_wakeup_fd(-1)
            _close_sockets(but=connection.fileno())
            follow_parent(parent)
            os.nice(self._niceness)
            while True:
                connection.send(self._outcome(*connection.recv()))
        finally:
            os._exit(0)

    def _outcome(self, function: Callable[..., Any], arguments: Any, options: Any) -> Any:
        try:
            return function(self._shared, *arguments, **options)
        except MetisError as error:
            return RefusalError(400, str(error))
        except Exception as error:
            traceback.print_exc()
            return RefusalError(500, f"Cannot translate text: {type(error).__name__}")


async def _readable(connection: Connection) -> None:
    loop, ready, descriptor = asyncio.get_running_loop(), asyncio.Event(), connection.fileno()
    loop.add_reader(descriptor, ready.set)
    try:
        await ready.wait()
    finally:
        loop.remove_reader(descriptor)


def _close_sockets(but: int) -> None:
    """A worker that held a client's socket would keep that connection open."""
    for descriptor in map(int, os.listdir("/dev/fd")):  # noqa: PTH208
        with suppress(OSError):
            if descriptor > 2 and descriptor != but and stat.S_ISSOCK(os.fstat(descriptor).st_mode):
                os.close(descriptor)
