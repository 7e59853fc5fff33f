import itertools
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from metis.base import cluster as connection
from metis.base.cluster import use_cluster
from metis.base.errors import MetisError, UnfinishedError
from metis.base.workers import cluster_pool

SPANISH = [
    f"{who} {did} {thing} en {number} días.\n"
    for number, who, did, thing in itertools.product(
        range(2, 32),
        ["El piloto", "La doctora", "Mi vecino", "El zorblat"],
        ["compró", "ha vendido", "pintará"],
        ["un barco rojo", "la casa de su madre", "dos coches nuevos"],
    )
]
ENGLISH = [
    f"The {who} {did} a {kind} {thing} in {year}.\n"
    for year, who, did, kind, thing in itertools.product(
        range(1900, 1950),
        ["pilot", "farmer", "doctor", "teacher"],
        ["bought", "sold", "painted"],
        ["red", "small", "new"],
        ["boat", "car", "house"],
    )
]
TRANSLATE = ("translate", "--pair", "es-en")


def contents(folder: Path) -> dict[Path, bytes]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def with_a_worker_killed(cluster, command: list[object]) -> bytes:
    doomed = cluster.add_worker()
    with subprocess.Popen(
        [*map(str, command), "--cluster", cluster.address],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        try:
            cluster.wait_until(lambda: cluster.tasks() or process.poll() is not None)
            assert process.poll() is None, process.communicate()
            cluster.freeze_at_work(doomed)
        finally:
            cluster.kill(doomed)
        output, errors = process.communicate()
    assert process.returncode == 0 and b"Traceback" not in errors, errors
    return output


def test_same_translations_when_a_worker_is_killed(cluster, translator, metis_command, tmp_path):
    (tmp_path / "in").write_text("".join(SPANISH), encoding="utf-8")
    output = with_a_worker_killed(cluster, [*metis_command, *TRANSLATE, tmp_path / "in"])
    assert output.decode() == translator.translate("".join(SPANISH))


def test_same_model_when_a_worker_is_killed(cluster, scratch_home, metis_command, run_metis):
    text = scratch_home / "text"
    text.write_text("".join(ENGLISH))
    with_a_worker_killed(cluster, [*metis_command, "lm", "build", "far", text])
    assert run_metis("lm", "build", "near", text, "--jobs", 1).returncode == 0
    far, near = (contents(scratch_home / "lm" / name) for name in ("far", "near"))
    assert Path("corpus/000001.tsv.gz") in far
    assert [name for name in far | near if far.get(name) != near.get(name)] == []


def test_options_and_documents_reach_the_workers(
    cluster, translator, run_metis, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("terms.tsv").write_text("barco\tvessel\n")
    Path("in").mkdir()
    for name in ("a.html", "b.txt"):
        Path("in", name).write_text("<p>El zorblat compró un <b>barco</b>.</p>", encoding="utf-8")
    options = ("--glossary", "terms.tsv", "--mark-unknown", "--cluster", cluster.address)
    assert run_metis(*TRANSLATE, "in", "-o", "out", *options).returncode == 0
    local = translator.but(glossary="terms.tsv", mark_unknown=True)
    for name, format in (("a.html", "html"), ("b.txt", "text")):
        written = Path("out", name).read_text()
        assert "vessel" in written and "*zorblat" in written
        assert written == local.translate(Path("in", name).read_text(encoding="utf-8"), format)


def test_same_evaluation(cluster, translator, run_metis, tmp_path):
    (tmp_path / "es").write_text("".join(SPANISH[:6]), encoding="utf-8")
    (tmp_path / "en").write_text("".join(ENGLISH[:6]))
    files = ("--source", tmp_path / "es", "--reference", tmp_path / "en")
    command = ("evaluate", "--pair", "es-en", *files, "--json", "--metric", "chrf")
    before = cluster.tasks_done()
    far = run_metis(*command, "--cluster", cluster.address)
    assert cluster.tasks_done() == before + 2  # the translation, and the survey of its limits
    assert (far.returncode, far.stdout) == (0, run_metis(*command).stdout)


@pytest.mark.parametrize("ending", ["Ctrl-C", "closed pipe"])
def test_an_early_end_is_quiet_and_leaves_no_tasks(
    cluster, translator, metis_command, tmp_path, ending
):
    (tmp_path / "in").write_text("".join(SPANISH * 50), encoding="utf-8")
    with subprocess.Popen(
        [*metis_command, *TRANSLATE, tmp_path / "in", "--cluster", cluster.address],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        assert process.stdout.readline()
        if ending == "Ctrl-C":
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == (130 if ending == "Ctrl-C" else 141)
    cluster.wait_until(lambda: not cluster.tasks())


def test_a_worker_without_the_models(cluster, translator, run_metis, tmp_path):
    bare = cluster.add_worker(METIS_HOME=tmp_path)
    done = run_metis(*TRANSLATE, "--cluster", cluster.address, stdin="Hola.")
    cluster.kill(bare)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"does not have the model {tmp_path}" in done.stderr
    assert not list(tmp_path.iterdir())  # it did not start to build them


def test_a_worker_with_another_version(cluster):
    with use_cluster(cluster.address, lambda: None):
        old = cluster.add_worker("--preload", "import metis; metis.__version__ = '0.0.0'")
        with pytest.raises(UnfinishedError, match=r"a worker .* has Metis 0\.0\.0"):
            list(cluster_pool().map(time.sleep, [0.1] * 3000, ahead=8))
    refusal = pytest.raises(UnfinishedError, match=r"the worker tcp://\S+ has Metis 0\.0\.0")
    with refusal, use_cluster(cluster.address, lambda: None):
        pass
    cluster.kill(old)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_workers_full_disk_is_not_taken_for_a_lost_connection(cluster):
    with use_cluster(cluster.address, lambda: None), pytest.raises(OSError, match="No space"):
        list(cluster_pool().map(Path("/dev/full").write_text, ["text"]))


def test_an_unreachable_scheduler(run_metis, tmp_path):
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        done = run_metis(
            "lm", "build", "x", "y", "--cluster", address, env={"METIS_HOME": tmp_path}
        )
    assert done.returncode == 1
    assert done.stderr.startswith(f"Error: cannot reach a Dask scheduler at {address}")


def test_a_port_that_never_answers(monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        refusal = pytest.raises(UnfinishedError, match="cannot reach a Dask scheduler")
        with refusal, use_cluster(address, lambda: None):
            pass


def test_a_worker_that_never_answers(cluster, monkeypatch):
    frozen = cluster.add_worker()
    frozen.send_signal(signal.SIGSTOP)
    monkeypatch.setattr(connection, "_ANSWER_SECONDS", 2)
    refusal = pytest.raises(UnfinishedError, match="does not answer")
    try:
        with refusal, use_cluster(cluster.address, lambda: None):
            pass
    finally:
        cluster.kill(frozen)


@pytest.mark.parametrize("address", ["", "8786", "tcp://", "tcp://127.0.0.1:x", "127.0.0.1:99999"])
def test_bad_addresses(address):
    with pytest.raises(MetisError, match="takes an address"), use_cluster(address, lambda: None):
        pass


DEFECT = """
from metis.engine import Engine
def failing(self, sentences, stages_of_all=Engine.stages_of_all):
    if any(token.text == "explota" for own in sentences for token in own.tokens):
        raise IndexError("planted")
    return stages_of_all(self, sentences)
Engine.stages_of_all = failing
"""


def test_a_sentence_that_fails_on_a_worker(empty_cluster, translator, run_metis):
    empty_cluster.add_worker("--preload", DEFECT)
    good, bad = "El perro duerme.", "El <b>gato</b> explota."
    options = ("--format", "html", "--cluster", empty_cluster.address)
    done = run_metis(*TRANSLATE, *options, stdin=f"<p>{good}\n{bad}")
    assert (done.returncode, done.stdout) == (1, f"<p>{translator.translate(good)}\n{bad}")
    assert done.stderr.startswith("standard input:2: copied, because translating it failed (Index")


def test_no_workers_and_then_no_scheduler(empty_cluster, monkeypatch):
    monkeypatch.setattr(connection, "FIRST_WORKER_SECONDS", 0)
    monkeypatch.setattr(connection, "NEXT_WORKER_SECONDS", 0)
    address = empty_cluster.address
    with pytest.raises(UnfinishedError, match="has no workers"), use_cluster(address, lambda: None):
        pass
    empty_cluster.add_worker()
    with use_cluster(address, lambda: None):
        with pytest.raises(UnfinishedError, match="lost all its workers"):
            list(cluster_pool().map(os._exit, [1]))
        empty_cluster.client.close()
        empty_cluster.scheduler.kill()
        with pytest.raises(UnfinishedError, match=r"connection to the scheduler .* was lost"):
            list(cluster_pool().map(abs, [1]))
