"""Keys, limits and worker processes."""

import signal
import socket
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psutil
import pytest

from metis.server import downloads
from metis.server.limits import RateLimit, RefusalError

ASKED = {"q": "Los bancos.", "source": "es", "target": "en"}
KEYED = ASKED | {"api_key": "sésamo"}


@pytest.fixture(scope="module")
def guarded(start_server: Any, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Any]:
    (terms := tmp_path_factory.mktemp("served") / "terms.csv").write_text("banco,pew\n")
    options = ("--api-key", "sésamo", "--char-limit", 5000, "--file-limit", 1)
    with start_server(*options, "--glossary", terms) as running:
        yield running


def test_key_and_served_glossary(guarded: Any) -> None:
    post = guarded.client.post
    assert post("/translate", json=ASKED).status_code == 400
    wrong = post("/translate", json=ASKED | {"api_key": "x"})
    assert (wrong.status_code, wrong.json()) == (403, {"error": "Invalid API key"})
    assert "pews" in post("/translate", json=KEYED).text.lower()
    apy = {"langpair": "es|en", "q": "hola"}
    assert post("/translate", data=apy | {"key": "x"}).json()["code"] == 403
    assert post("/translate", data=apy | {"key": "sésamo"}).status_code == 200
    for path in ("/detect", "/explain", "/translate_file", "/read_glossary"):
        assert "API key" in post(path, json=ASKED).json()["error"]


def test_sizes(guarded: Any) -> None:
    post = guarded.client.post
    long = post("/translate", json=KEYED | {"q": "a" * 5001}).json()
    assert long == {"error": "Invalid request: request (5001) exceeds text limit (5000)"}
    assert post("/translate", content=b" " * (2 << 20)).status_code == 413
    assert post("/translate", content=iter([b" " * (1 << 20)] * 2)).status_code == 413
    file = {"file": ("a.txt", b" " * ((1 << 20) + 1))}
    assert post("/translate_file", data=KEYED, files=file).status_code == 413


def test_short_requests_pass_a_long_one_and_dead_workers_are_replaced(guarded: Any) -> None:
    short, long = sorted(psutil.Process(guarded.process.pid).children(), key=psutil.Process.nice)
    long.suspend()
    with ThreadPoolExecutor() as pool:
        document = KEYED | {"q": "Los bancos. " * 400}
        waiting = pool.submit(guarded.client.post, "/translate", json=document)
        for _ in range(5):
            assert guarded.client.post("/translate", json=KEYED).status_code == 200
        assert not waiting.done()
        long.resume()
        assert waiting.result().text.lower().count("pews") == 400
    short.kill()
    statuses = [guarded.client.post("/translate", json=KEYED).status_code for _ in range(2)]
    assert statuses in ([200, 200], [500, 200])


def test_time_and_rate_limits_and_interruption(start_server: Any) -> None:
    with start_server("--time-limit", 0.05, "--req-limit", 1) as server:
        slow = server.client.post("/translate", json=ASKED | {"q": "Los bancos. " * 40_000})
        assert (slow.status_code, "0.05 seconds" in slow.text) == (503, True)
        assert server.client.post("/translate", json=ASKED).status_code == 429
        workers = psutil.Process(server.process.pid).children()
        server.process.send_signal(signal.SIGINT)
        server.process.wait()
        assert (len(workers), [own for own in workers if own.is_running()]) == (2, [])


def test_addresses_have_their_own_rates() -> None:
    limit = RateLimit(1)
    limit.count("one")
    limit.count("other")
    with pytest.raises(RefusalError):
        limit.count("one")


def test_old_downloads_make_room(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(downloads, "MOST_BYTES", 10)
    kept = downloads.Downloads()
    keys = [kept.add("a.txt", ".txt", "text/plain", b"1234") for _ in range(3)]
    assert [kept.get(key) is not None for key in keys] == [False, True, True]
    monkeypatch.setattr(downloads, "KEPT_SECONDS", 0)
    assert kept.get(keys[-1]) is None


def test_refusals_to_start(run_metis: Any, tmp_path: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run_metis("serve", "--pair", "es-en", "--port", taken.getsockname()[1])
    assert (done.returncode, "choose another --port" in done.stderr) == (1, True)
    (terms := tmp_path / "terms.csv").write_text("German,English\nBank,pew\n")
    done = run_metis("serve", "--pair", "es-en", "--glossary", terms)
    assert (done.returncode, "needs es and en" in done.stderr) == (1, True)
