"""Worker processes behind an event loop. Each lane has its own, so one never waits for another."""

import asyncio
import gc
import os
import pickle
import signal
import socket
import stat
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Concatenate, Generic, NamedTuple, NoReturn, ParamSpec, TypeVar

from metis.base.errors import MetisError
from metis.base.workers import follow_parent
from metis.server.limits import RefusalError

Shared = TypeVar("Shared")
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_LENGTH_BYTES = 8


class _Worker(NamedTuple):
    pid: int
    connection: socket.socket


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
        if _has_died(worker):
            worker = self._replace(worker)
        try:
            async with asyncio.timeout(self._seconds):
                await asyncio.get_running_loop().sock_sendall(worker.connection, _framed(task))
                length = int.from_bytes(await _receive(worker.connection, _LENGTH_BYTES))
                return pickle.loads(await _receive(worker.connection, length))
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
        ours, theirs = socket.socketpair()
        ours.setblocking(False)  # a worker of low priority may be slow to read and write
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

    def _work(self, connection: socket.socket, parent: int) -> NoReturn:
        try:
            gc.freeze()  # collecting the parent's objects would close descriptors a second time
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            signal.set_wakeup_fd(-1)
            _close_sockets(but=connection.fileno())
            follow_parent(parent)
            os.nice(self._niceness)
            tasks = connection.makefile("rb")
            while length := int.from_bytes(tasks.read(_LENGTH_BYTES)):
                connection.sendall(_framed(self._outcome(*pickle.loads(tasks.read(length)))))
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


def _framed(message: object) -> bytes:
    """Pickles pass only between this process and its own workers."""
    data = pickle.dumps(message)
    return len(data).to_bytes(_LENGTH_BYTES) + data


async def _receive(connection: socket.socket, length: int) -> bytearray:
    data = bytearray()
    while len(data) < length:
        if not (part := await asyncio.get_running_loop().sock_recv(connection, length - len(data))):
            raise EOFError
        data += part
    return data


def _has_died(idle: _Worker) -> bool:
    try:
        return not idle.connection.recv(1)
    except BlockingIOError:
        return False


def _close_sockets(but: int) -> None:
    """A worker that held a client's socket would keep that connection open."""
    for descriptor in map(int, os.listdir("/dev/fd")):  # noqa: PTH208
        with suppress(OSError):
            if descriptor > 2 and descriptor != but and stat.S_ISSOCK(os.fstat(descriptor).st_mode):
                os.close(descriptor)
