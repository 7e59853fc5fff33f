"""Starts `metis serve` on loopback, and measures latency, errors and memory under load.

python tests/benchmarks/server_load.py SENTENCES.txt [--requests 10000] [--clients 16]
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from itertools import cycle, islice, takewhile
from pathlib import Path

import psutil

ROUNDS = 10
ALONE_REQUESTS = 500
DOCUMENT_CHARACTERS = 400_000


def ask(port: int, pair: str, texts: Iterable[str]) -> list[float | None]:
    """One client on one connection: each request's milliseconds, or None for an error."""
    source, target = pair.split("-")
    connection = HTTPConnection("127.0.0.1", port)
    times: list[float | None] = []
    for text in texts:
        body = json.dumps({"q": text, "source": source, "target": target}).encode()
        started = time.perf_counter()
        try:
            connection.request("POST", "/translate", body, {"Content-Type": "application/json"})
            is_sound = bool(json.load(connection.getresponse()).get("translatedText"))
        except (OSError, ValueError):
            connection.close()
            is_sound = False
        times.append(1000 * (time.perf_counter() - started) if is_sound else None)
    return times


def summary(times: Sequence[float | None]) -> str:
    sound = [own for own in times if own is not None]
    centiles = statistics.quantiles(sound, n=100, method="inclusive")
    return (
        f"{len(times)} requests, {len(times) - len(sound)} errors; "
        f"median {centiles[49]:.1f} ms, 99th centile {centiles[98]:.1f} ms"
    )


def megabytes(server: psutil.Process) -> float:
    """Proportional set size, which counts shared pages once."""
    return sum(own.memory_full_info().pss for own in (server, *server.children())) / 2**20


def measure(
    server: psutil.Process, port: int, lines: list[str], options: argparse.Namespace
) -> int:
    pair, clients = options.pair, options.clients
    alone = ask(port, pair, islice(cycle(lines), ALONE_REQUESTS))
    print(f"One client, cold caches: {summary(alone)}")

    texts, loaded, memory = cycle(lines), [], [megabytes(server)]
    with ThreadPoolExecutor(clients) as pool:
        started = time.perf_counter()
        for _ in range(ROUNDS):
            batch = list(islice(texts, options.requests // ROUNDS))
            shares = (batch[number::clients] for number in range(clients))
            for times in pool.map(lambda own: ask(port, pair, own), shares):
                loaded += times
            memory.append(megabytes(server))
        rate = len(loaded) / (time.perf_counter() - started)
        print(f"{clients} clients: {summary(loaded)}; {rate:.0f} a second")
        print("Memory in MB, at each tenth:", *(f"{own:.0f}" for own in memory))

        document = "\n".join(islice(cycle(lines), DOCUMENT_CHARACTERS))[:DOCUMENT_CHARACTERS]
        long = pool.submit(ask, port, pair, [document])
        beside = ask(port, pair, takewhile(lambda _: not long.done(), cycle(lines)))
    took = long.result()[0]
    print(f"A document of {len(document):,} characters:", f"{took:.0f} ms" if took else "an error")
    print(f"One client beside it: {summary(beside)}")
    return [*alone, *loaded, *beside, took].count(None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--pair", default="es-en")
    parser.add_argument("--requests", type=int, default=10_000)
    parser.add_argument("--clients", type=int, default=16)
    options = parser.parse_args()
    lines = [line for line in options.sentences.read_text("utf-8").splitlines() if line.strip()]
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} before the start")
    command = [sys.executable, "-m", "metis", "serve", "--port", "0", "--pair", options.pair]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            ports = (re.search(r"^Serving .*:(\d+)/", line) for line in server.stderr or ())
            port = next(filter(None, ports), None) or sys.exit("the server did not start")
            errors = measure(psutil.Process(server.pid), int(port[1]), lines, options)
        finally:
            server.terminate()
    sys.exit(bool(errors))


if __name__ == "__main__":
    main()
