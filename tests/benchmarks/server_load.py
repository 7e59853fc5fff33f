"""Starts `metis serve` on loopback, and measures latency, errors and memory under load."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection
from itertools import cycle, islice, takewhile

import numpy as np
import psutil
from bench import Bench, Figures, machine
from pages import paragraphs, table

from metis.base.errors import MetisError

ROUNDS = 10
CLIENTS = 16
REQUESTS = 10_000
ALONE_REQUESTS = 500
DOCUMENT_CHARACTERS = 400_000


def ask(port: int, texts: Iterable[str]) -> list[float | None]:
    """One client on one connection: each request's milliseconds, or None for an error."""
    connection = HTTPConnection("127.0.0.1", port)
    times: list[float | None] = []
    for text in texts:
        body = json.dumps({"q": text, "source": "es", "target": "en"}).encode()
        started = time.perf_counter()
        try:
            connection.request("POST", "/translate", body, {"Content-Type": "application/json"})
            is_sound = bool(json.load(connection.getresponse()).get("translatedText"))
        except (OSError, ValueError):
            connection.close()
            is_sound = False
        times.append(1000 * (time.perf_counter() - started) if is_sound else None)
    return times


def summary(load: str, times: Sequence[float | None]) -> list[object]:
    sound = [own for own in times if own is not None]
    if not sound:
        return [load, len(times), len(times), "", ""]
    median, slow = np.percentile(sound, (50, 99))
    return [load, f"{len(times):,}", len(times) - len(sound), f"{median:.1f} ms", f"{slow:.0f} ms"]


def megabytes(server: psutil.Process) -> float:
    """Proportional set size, which counts shared pages once."""
    return sum(own.memory_full_info().pss for own in (server, *server.children())) / 2**20


def load(server: psutil.Process, port: int, lines: list[str], shrink: int) -> list[str]:
    alone = ask(port, islice(cycle(lines), ALONE_REQUESTS // shrink))
    texts, loaded, memory = cycle(lines), [], [megabytes(server)]
    with ThreadPoolExecutor(CLIENTS) as pool:
        started = time.perf_counter()
        for _ in range(ROUNDS):
            batch = list(islice(texts, REQUESTS // shrink // ROUNDS))
            shares = (batch[number::CLIENTS] for number in range(CLIENTS))
            for times in pool.map(partial(ask, port), shares):
                loaded += times
            memory.append(megabytes(server))
        rate = len(loaded) / (time.perf_counter() - started)

        size = DOCUMENT_CHARACTERS // shrink
        long = pool.submit(ask, port, ["\n".join(islice(cycle(lines), size))[:size]])
        beside = ask(port, takewhile(lambda _: not long.done(), cycle(lines)))
    (took,) = long.result()
    if took is None:
        raise MetisError("the server did not translate the long document")
    document = f"a document of {size:,} characters, which took {took / 1000:.1f} s"
    rows = [
        summary("1 client, cold caches", alone),
        summary(f"{CLIENTS} clients ({rate:.0f} requests a second)", loaded),
        summary(f"1 client, warm caches, beside {document}", beside),
    ]
    later = memory[ROUNDS // 2 :]
    return [
        table(["Load", "Requests", "Errors", "Median", "99th centile"], rows),
        f"The memory of all processes (proportional set size) went from {memory[0]:.0f} MB to "
        f"{later[0]:.0f} MB in the first {len(loaded) // 2:,} requests of the {CLIENTS} clients, "
        f"and was then between {min(later):.0f} and {max(later):.0f} MB.",
    ]


def measure(bench: Bench) -> Figures:
    circumstances = machine()
    lines = [line for line in bench.lines("tune/newstest2011/es.txt") if line.strip()]
    command = [sys.executable, "-m", "metis", "serve", "--port", "0", "--pair", "es-en"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = ""
            while not (port := re.search(r"^Serving .*:(\d+)/", said, re.MULTILINE)):
                if not (line := server.stderr.readline()):
                    raise MetisError(f"the server did not start:\n{said}")
                said += line
            texts = load(
                psutil.Process(server.pid), int(port[1]), lines, 50 if bench.is_trial else 1
            )
        finally:
            server.terminate()
    yield "server", paragraphs(*texts, circumstances)
