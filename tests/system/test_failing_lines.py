"""A defect that one line meets is reported, and costs no other line."""

import pytest
from click.testing import CliRunner

from metis import MetisError
from metis.cli import main
from metis.engine import Engine

GOOD, BAD = "El perro duerme.", "El gato explota."


@pytest.fixture(autouse=True)
def _defect(translator, monkeypatch):
    stages_of_all = Engine.stages_of_all

    def failing(self, sentences):
        if any(token.text == "explota" for own in sentences for token in own.tokens):
            raise IndexError("planted")
        return stages_of_all(self, sentences)

    monkeypatch.setattr(Engine, "stages_of_all", failing)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_line_is_named_and_copied_and_the_rest_is_written(translator, tmp_path, jobs):
    lines = [BAD if number in (2, 700) else GOOD for number in range(1, 801)]
    source, target = tmp_path / "in.txt", tmp_path / "out.txt"
    source.write_text("\n".join(lines) + "\n")
    command = ["translate", "--pair", "es-en", "--jobs", jobs, str(source), "-o", str(target)]
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 1
    for number in (2, 700):
        assert f"in.txt:{number}: copied, because translating it failed" in result.stderr
    assert "2 of the lines" in result.stderr
    good = translator.translate(GOOD)
    assert target.read_text().splitlines() == [good if line == GOOD else BAD for line in lines]


def test_the_copy_is_the_only_entry_of_its_nbest_list():
    command = ["translate", "--pair", "es-en", "--nbest", "3"]
    result = CliRunner().invoke(main, command, input=f"{GOOD}\n{BAD}\n{GOOD}\n")
    rows = [row.split(" ||| ")[:2] for row in result.stdout.splitlines()]
    assert [text for number, text in rows if number == "1"] == [BAD]
    assert rows[-1][0] == "2"
    assert result.exit_code == 1
    assert "standard input:2: " in result.stderr


def test_python_callers_get_an_error_unless_they_ask_otherwise(translator):
    with pytest.raises(MetisError, match=r"line 2 could not be translated \(IndexError: planted"):
        list(translator.translate_lines([GOOD, BAD]))
