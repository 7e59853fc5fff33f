"""Real servers on loopback, started by the real command."""

import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx
import pytest

from metis import Translator


class Server(NamedTuple):
    url: str
    client: httpx.Client
    process: subprocess.Popen[bytes]


Start = Callable[..., AbstractContextManager[Server]]


@pytest.fixture(scope="session")
def start_server(metis_command: list[str], translator: Translator) -> Start:
    @contextmanager
    def start(*options: object) -> Iterator[Server]:
        command = [*metis_command, "serve", "--port", "0", "--jobs", "1", "--pair", "es-en"]
        with tempfile.NamedTemporaryFile() as log:
            process = subprocess.Popen([*command, *map(str, options)], stderr=log)
            try:
                while not (found := re.search(r"http://\S+/", Path(log.name).read_text())):
                    assert process.poll() is None, Path(log.name).read_text()
                    time.sleep(0.1)
                with httpx.Client(base_url=found[0], timeout=120, trust_env=False) as client:
                    yield Server(found[0], client, process)
            finally:
                process.terminate()
                process.wait()
            assert "Traceback" not in Path(log.name).read_text(), Path(log.name).read_text()

    return start


@pytest.fixture(scope="session")
def server(start_server: Start) -> Iterator[Server]:
    with start_server() as running:
        yield running


@pytest.fixture(scope="session")
def client(server: Server) -> httpx.Client:
    return server.client
