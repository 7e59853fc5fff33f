import shlex
import shutil
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from metis import Translator
from metis.base.errors import MetisError
from metis.building.new_pair import create_pair
from metis.cli import main
from metis.taggers.command import Command

SCRIPT = """\
import os, sys, time
open("ran", "w").close()
WORDS = {"il": ("il", "DET", "Definite=Def"), "cani": ("cane", "NOUN", "Number=Plur"),
         "di": ("di", "ADP", "_"), "casa": ("casa", "NOUN", "Number=Sing")}
def row(number, form, lemma="_", pos="_", features="_"):
    print(number, form, lemma, pos, "_", features, "_", "_", "_", "_", sep="\\t")
for line in LINES:
    for word in line.split():
        if word == "die":
            sys.exit("out of cheese")
        if word == "hang":
            time.sleep(600)
        if word == "chat":
            print("Loading the model")
        if word == "della":
            row("1-2", word)
        for form in ["di", "il"] if word == "della" else [word]:
            row(1, form, *WORDS.get(form.lower(), (form, "PROPN", "_")))
    print()
"""


def make(folder: Path, lines: str = "sys.stdin") -> Path:
    (folder / "tag.py").write_text(SCRIPT.replace("LINES", lines))
    (folder / "words.tsv").write_text("cane\tNOUN\tdog\ncasa\tNOUN\thouse\ndi\tADP\tof\n")
    command = f"conllu:{shlex.quote(sys.executable)} tag.py"
    return create_pair("it-en", command, [folder / "words.tsv"], {"adjectives_after": False})


@pytest.fixture(autouse=True)
def in_scratch(scratch_home: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("lines", ["sys.stdin", "sys.stdin.readlines()"])
def test_a_command_may_answer_at_once_or_at_the_end(tmp_path: Path, lines: str) -> None:
    make(tmp_path, lines)
    translator = Translator("it-en")
    assert translator.translate("cani della casa\ncani <b>") == "dogs of the house\ndogs <b>"


def test_each_worker_has_its_own_process(tmp_path: Path) -> None:
    make(tmp_path)
    translator = Translator("it-en")
    lines = [f"Anna{number} cani " + "Bo " * 20 for number in range(150)]
    alone = [translator.translate(line) for line in lines]
    assert list(translator.translate_lines(lines, jobs=2)) == alone
    assert translator.translate("cani") == "dogs"


@pytest.mark.parametrize(
    ("word", "message"),
    [("die", "status 1.*out of cheese"), ("chat", "not CoNLL-U.*Loading")],
)
def test_a_fault_is_named_and_the_next_sentence_works(
    tmp_path: Path, word: str, message: str
) -> None:
    make(tmp_path)
    translator = Translator("it-en")
    with pytest.raises(MetisError, match=message):
        translator.translate(f"cani {word}")
    assert translator.translate("cani") == "dogs"


def test_a_command_that_hangs_is_ended_with_its_children(tmp_path: Path) -> None:
    command = Command(["sh", "-c", "(sleep 1; touch survived) & sleep 600"], tmp_path)
    with pytest.raises(MetisError, match=r"no answer in 0\.2 seconds"):
        command.ask("cani", 0.2)
    time.sleep(1.2)
    assert not (tmp_path / "survived").exists()


def test_a_missing_command(tmp_path: Path) -> None:
    (tmp_path / "words.tsv").write_text("cane\tNOUN\tdog\n")
    with pytest.raises(MetisError, match="cannot run the tagger `no-such-tagger -x`: no such file"):
        create_pair("it-en", "conllu:no-such-tagger -x", [tmp_path / "words.tsv"], {})


def test_a_folder_from_elsewhere_runs_nothing_without_a_say(tmp_path: Path) -> None:
    foreign = shutil.copytree(make(tmp_path), tmp_path / "foreign")
    (foreign / "ran").unlink()
    runner = CliRunner()
    for arguments in (["pair", "check"], ["build", "--pair"], ["translate", "--pair"]):
        result = runner.invoke(main, [*arguments, str(foreign)], input="cani")
        assert result.exit_code == 1
        assert "metis pair trust" in result.stderr
    assert runner.invoke(main, ["pair", "trust", str(foreign)], input="n\n").exit_code == 1
    with pytest.raises(MetisError, match="not allowed"):
        Translator(str(foreign))
    assert not (foreign / "ran").exists()

    assert runner.invoke(main, ["pair", "trust", str(foreign)], input="y\n").exit_code == 0
    assert Translator(str(foreign)).translate("cani") == "dogs"
    with (foreign / "tagger" / "tag.py").open("a") as script:
        script.write("# changed\n")
    with pytest.raises(MetisError, match="not allowed"):
        Translator(str(foreign))
