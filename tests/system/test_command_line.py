"""The real command, in a process of its own, with the real es-en."""

import json
import os
import signal
import subprocess
import sys
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

import pytest

from metis import Translator

Run = Callable[..., subprocess.CompletedProcess[str]]
TRANSLATE = ("translate", "--pair", "es-en")
MANY_LINES = "".join(f"El perro de {n} vecinos no come pan blanco.\n\n" for n in range(250))

pytestmark = pytest.mark.usefixtures("translator")


def test_one_line_out_for_each_line_in(run_metis: Run) -> None:
    done = run_metis(*TRANSLATE, "--mark-unknown", stdin="Pan.\r\n\n  \npan y xqzwk")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "Bread.\r\n\n  \nbread and *xqzwk"


def test_any_jobs_give_the_same_file(
    run_metis: Run, translator: Translator, tmp_path: Path
) -> None:
    (tmp_path / "in").write_text(MANY_LINES, encoding="utf-16")
    run_metis(*TRANSLATE, tmp_path / "in", "-o", tmp_path / "out", "--jobs", 3)
    assert (tmp_path / "out").read_text("utf-8") == translator.translate(MANY_LINES)


def test_a_pipe_gets_each_line_at_once_and_may_close(metis_command: list[str]) -> None:
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*metis_command, *TRANSLATE], bufsize=0, **pipes) as process:
        for line, expected in ((b"Pan.\n", b"Bread.\n"), (b"\n", b"\n"), (b"Agua.\n", b"Water.\n")):
            process.stdin.write(line)
            assert process.stdout.readline() == expected
        process.stdout.close()
        process.stdin.write(b"Leche.\n")
        assert (process.wait(), process.stderr.read()) == (141, b"")


def test_nbest_is_in_the_format_of_moses(run_metis: Run, translator: Translator) -> None:
    lines = ["El banco abre hoy. La casa es grande.", "", "pan ||| agua"]
    done = run_metis(*TRANSLATE, "--nbest", 5, stdin="\n".join(lines))
    rows = [row.split(" ||| ") for row in done.stdout.splitlines()]
    assert sorted({number for number, *_ in rows}) == ["0", "1", "2"]
    for _, _, features, score in rows:
        names, values = features.split()[::2], map(float, features.split()[1::2])
        weights = (translator.weights[name.removesuffix("=")] for name in names)
        total = sum(weight * value for weight, value in zip(weights, values, strict=True))
        assert total == pytest.approx(float(score), abs=0.01)
    texts, scores = zip(*((row[1], float(row[3])) for row in rows if row[0] == "0"), strict=True)
    assert len(set(texts)) == 5
    assert list(scores) == sorted(scores, reverse=True)
    assert texts[0] == translator.translate(lines[0])


def test_explain(run_metis: Run) -> None:
    report = run_metis("explain", "--pair", "es-en", "El perro negro").stdout
    assert "adjective_first" in report
    assert "Translation: The black dog" in report
    done = run_metis("explain", "--pair", "es-en", "--json", "El perro negro")
    words = json.loads(done.stdout)["sentences"][0]["words"]
    assert [(w["text"], w["source"]) for w in words[1:]] == [("black", "negro"), ("dog", "perro")]
    assert all(word["from"] and word["scores"] for word in words)


def test_evaluate_and_tune(run_metis: Run, translator: Translator, tmp_path: Path) -> None:
    source, reference, weights = (tmp_path / name for name in ("es", "en", "weights.toml"))
    line = "El niño pequeño tiene una casa muy grande."
    source.write_text(line, encoding="utf-8")
    files = ("--pair", "es-en", "--source", source, "--reference", reference, "--jobs", 1)
    best, second = translator.nbest(line, 2)

    reference.write_text(best.text, encoding="utf-8")
    scores = json.loads(run_metis("evaluate", *files, "--json").stdout)["systems"]["metis"]
    assert (scores["bleu"], scores["ter"]) == pytest.approx((100, 0))

    reference.write_text(second.text, encoding="utf-8")
    run_metis("tune", *files, "-o", weights, "--rounds", 3, "--regularization", 0.001)
    tuned = Translator("es-en", weights=tomllib.loads(weights.read_text("utf-8")))
    assert tuned.translate(line) == second.text

    reference.write_text("one\ntwo\n")
    done = run_metis("evaluate", *files)
    assert (done.returncode, done.stdout) == (1, "")
    assert str(reference) in done.stderr


def test_pairs(run_metis: Run, tmp_path: Path) -> None:
    assert "es-en\tSpanish to English\tready\n" in run_metis("pairs").stdout
    assert "\tready" not in run_metis("pairs", env={"METIS_HOME": tmp_path}).stdout


def test_translating_opens_no_connection_and_starts_no_program() -> None:
    script = """if True:
        import os, sys
        def forbid(event, _):
            if event in ("socket.connect", "socket.getaddrinfo", "subprocess.Popen", "os.system"):
                os._exit(9)
        sys.addaudithook(forbid)
        from metis.cli import main
        main(sys.argv[1:], standalone_mode=False)
        print(*{"spacy", "networkx", "scipy"} & sys.modules.keys())"""
    done = subprocess.run(
        [sys.executable, "-c", script, *TRANSLATE], input=b"Pan.", capture_output=True, check=True
    )
    assert done.stdout == b"Bread.\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--pair es-enn", 'unknown pair "es-enn"; did you mean es-en?'),
        ("--pair es-en --without rulez", '"rulez"; did you mean rules?'),
        ("--pair es-en {}/missing", "missing: no such file"),
        ("--pair es-en {}", "is a folder"),
        ("--pair es-en {}/binary -o {}/kept", "binary"),
        ("--pair es-en -o {}/missing/out", "missing/out"),
        ("--pair es-en -o /dev/full", "/dev/full: the disk is full"),
    ],
)
def test_bad_input_gets_one_line(
    run_metis: Run, tmp_path: Path, arguments: str, message: str
) -> None:
    if "/dev/full" in arguments and not os.access("/dev/full", os.W_OK):
        pytest.skip("needs /dev/full")
    (tmp_path / "binary").write_bytes(bytes(range(256)) * 4)
    (tmp_path / "kept").write_text("earlier")
    words = (word.format(tmp_path) for word in arguments.split())
    done = run_metis("translate", *words, stdin="Pan.\n")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr
    assert (tmp_path / "kept").read_text() == "earlier"


@pytest.mark.parametrize(("ending", "status"), [("interrupt", 130), ("closed pipe", 141)])
def test_busy_workers_end_quietly(
    metis_command: list[str], tmp_path: Path, ending: str, status: int
) -> None:
    (tmp_path / "in").write_text(MANY_LINES * 200, encoding="utf-8")
    command = [*metis_command, *TRANSLATE, "--jobs", "2", str(tmp_path / "in")]
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        assert b"dog" in process.stdout.readline()
        if ending == "interrupt":
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does, to the whole group
            process.stdout.read()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--help >/dev/full", "the disk is full"),
        ("translate --pair es-en <&-", "cannot read standard input"),
        ("translate --pair es-en >&-", "standard input or output is closed"),
        ("translate --pair xx-yy 2>&-", ""),
    ],
)
def test_a_stream_that_is_closed_or_full(metis_command: list[str], line: str, message: str) -> None:
    command = ["sh", "-c", f'"$@" {line}', "sh", *metis_command]
    done = subprocess.run(command, input="Hola.", capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", bool(message))
    assert message in done.stderr


def test_kill_leaves_no_partial_file(metis_command: list[str], tmp_path: Path) -> None:
    command = [*metis_command, "translate", "--pair", "es-en", "-o", str(tmp_path / "out")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdin and process.stderr
        process.stdin.write(b"Hola.\n")
        process.stdin.flush()
        while process.poll() is None and not any(own.stat().st_size for own in tmp_path.iterdir()):
            time.sleep(0.05)
        process.terminate()
        assert process.stderr.read() == b""
    assert (process.returncode, list(tmp_path.iterdir())) == (-signal.SIGTERM, [])
