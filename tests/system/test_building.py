"""Builds that go wrong. The home is a temporary one that borrows every model but the lexicon."""

import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

from metis import Translator
from metis.base import home, store

Run = Callable[..., subprocess.CompletedProcess[str]]


@pytest.fixture
def pair(translator: Translator, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    (tmp_path / "built").mkdir()
    for model in home.built().glob("[!.]*"):
        if "-lexicon-" not in model.name:
            (tmp_path / "built" / model.name).symlink_to(model)
    monkeypatch.setenv("METIS_HOME", str(tmp_path))
    folder = shutil.copytree(translator.pair.folders[-1], tmp_path / "es-en")
    for path in folder.glob("lexicon/*"):
        path.unlink()
    define(folder, "lantern")
    return folder


def define(pair: Path, word: str) -> None:
    (pair / "lexicon/own.tsv").write_text(f"source\tpos\ttranslations\nzorbo\tNOUN\t{word}\n")


def lexicons() -> list[Path]:
    return list(home.built().glob("es-en-lexicon-*"))


def test_a_damaged_model_is_named_and_build_mends_it(pair: Path, run_metis: Run) -> None:
    Translator(str(pair))
    (lexicon,) = lexicons()
    os.truncate(lexicon / "entries.lmdb", 100)
    done = run_metis("translate", "--pair", pair, stdin="zorbo")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert f"{lexicon} is damaged" in done.stderr
    assert run_metis("build", "--pair", pair, "--offline").returncode == 0
    assert Translator(str(pair)).translate("zorbo") == "lantern"


def test_a_build_that_cannot_write_leaves_nothing(pair: Path, metis_command: list[str]) -> None:
    done = subprocess.run(
        [*metis_command, "translate", "--pair", pair],
        input="zorbo",
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        check=False,
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "the disk is full" in done.stderr
    assert not lexicons()
    assert not list(home.built().glob(".*.partial"))


def test_offline_with_nothing_built(run_metis: Run, tmp_path: Path) -> None:
    empty = {"METIS_HOME": tmp_path, "METIS_ARCHIVES": ""}
    done = run_metis("translate", "--pair", "es-en", "--offline", env=empty)
    assert done.returncode == 1
    assert "offline" in done.stderr.splitlines()[-1]


def test_old_lexicons_go_but_their_users_carry_on(pair: Path) -> None:
    running = Translator(str(pair))
    signature = running.signature
    (old,) = lexicons()
    define(pair, "candle")
    Translator(str(pair))
    assert len(lexicons()) == 2
    for lexicon in lexicons():
        os.utime(lexicon, (0, 0))
    Translator(str(pair))  # using a lexicon keeps it
    define(pair, "torch")
    assert Translator(str(pair)).translate("zorbo") == "torch"
    assert len(lexicons()) == 2
    assert not list(home.built().glob(f"*{old.name}*"))
    assert (running.translate("zorbo"), running.signature) == ("lantern", signature)


BUILDER = """if True:
    import sys
    from pathlib import Path
    from metis.base import store
    def build(folder):
        (folder / sys.argv[2]).write_text("half")
        print(flush=True)
        sys.stdin.read()
    print(flush=True)
    store.ensure_built(Path(sys.argv[1]), [], build)"""


@pytest.mark.parametrize(("killed", "winner"), [(False, "first"), (True, "second")])
def test_two_builds_at_once_and_a_killed_one(tmp_path: Path, killed: bool, winner: str) -> None:
    model = tmp_path / "model"

    def start(name: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-c", BUILDER, model, name]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        process.stdout.readline()
        return process

    first = start("first")
    first.stdout.readline()  # it is now in the middle of its build
    second = start("second")
    assert not store.is_built(model)
    if killed:
        first.kill()
    first.communicate()
    second.communicate()
    assert second.returncode == 0
    assert {path.name for path in model.iterdir()} == {winner, store.MANIFEST}
    store.verify(model)
