"""The two commands around a toy translator, so that no model is needed."""

import json
import sys
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from html.parser import HTMLParser
from pathlib import Path
from types import SimpleNamespace

import click
import pytest
from click.testing import CliRunner

from metis.base.errors import MetisError
from metis.cli.evaluate import METRIC_NAMES, evaluate
from metis.cli.tune import tune
from metis.evaluation.metrics import METRICS
from metis.survey import Survey
from metis.translator import Candidate

TEXT = "one two three four\n\nfive six seven eight nine\n"


class ToyTranslator:
    """Offers the line in capitals and as it is. Its own weights prefer capitals."""

    pair = SimpleNamespace(name="es-en")
    signature = "toy"

    def __init__(
        self,
        pair: str,
        weights: Mapping[str, float] | None = None,
        without: Iterable[str] = (),
        **_: object,
    ) -> None:
        self.weights = {**(weights or {"capitals": 1.0, "copy": 0.8})} | dict.fromkeys(without, 0.0)

    def nbest_lines(self, lines: Iterable[str], n: int, **_: object) -> Iterator[list]:
        for line in lines:
            texts = {"capitals": line.upper(), "copy": line}
            names = sorted(texts, key=lambda name: -self.weights[name])[:n]
            yield [Candidate(texts[name], {name: 1.0}, 0.0) for name in names]

    def survey_lines(self, lines: Iterable[str], n: int, **_: object) -> Iterator[Survey]:
        for line in lines:
            yield Survey(len(line.split()), line.split()[:1], set(), [line.upper(), line])

    def translate_lines(self, lines: Iterable[str], **_: object) -> Iterator[str]:
        return (best.text for (best,) in self.nbest_lines(lines, 1))


@pytest.fixture(autouse=True)
def files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "metis.translator", SimpleNamespace(Translator=ToyTranslator))
    monkeypatch.setenv("METIS_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    Path("source").write_text(TEXT)
    Path("reference").write_text(TEXT, encoding="utf-16", newline="\r\n")
    Path("labels").write_text("news\nnews\ntalk\n")
    Path("short").write_text("one\n")


def run(command: click.Command, options: str = "") -> str:
    arguments = f"--pair es-en --jobs 1 --source source --reference reference {options}".split()
    result = CliRunner().invoke(command, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_evaluate_as_json() -> None:
    report = json.loads(run(evaluate, "--json --system copy=source --categories labels -o kept"))
    assert list(report["systems"]["metis"]) == list(METRICS) == list(METRIC_NAMES)
    assert report["systems"]["metis"]["wer"] == 100
    assert report["systems"]["copy"]["bleu"] == pytest.approx(100)
    assert report["categories"]["talk"]["segments"] == 1
    assert report["signatures"]["metis"] == "toy"
    assert Path("kept").read_text() == TEXT.upper()


def test_evaluate_reports_the_limits_of_a_sample() -> None:
    limits = json.loads(run(evaluate, "--json --metric bleu"))["limits"]
    assert (limits["unknown_words"], limits["source_words"]) == (2, 9)
    assert (limits["bleu"], limits["oracle_bleu"]) == pytest.approx((0, 100))
    assert "on 1 of 3 segments" in run(evaluate, "--metric bleu --limits 1")
    assert "limits" not in json.loads(run(evaluate, "--json --metric bleu --limits 0"))


def test_the_html_report_keeps_text_as_text() -> None:
    hostile = '</td><script>alert("x")</script><img src=x>&amp;'
    for name in ("source", "reference", "labels"):
        Path(name).write_text(f"{hostile}\nplain words\n")
    run(evaluate, "--html page --system <img>=source --categories labels")
    tags: list[str] = []
    texts: list[str] = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed(Path("page").read_text(encoding="utf-8"))
    assert (tags.count("script"), tags.count("img"), tags.count("svg")) == (1, 0, 11)
    assert hostile in texts
    assert "PLAIN WORDS" in "".join(texts)


def test_evaluate_chosen_metrics_on_two_references() -> None:
    Path("capitals").write_text(TEXT.upper())
    table = run(evaluate, "--reference capitals --metric chrF --metric per").splitlines()
    assert table[0].split() == ["System", "chrF", "PER"]
    assert table[1].split()[1::2] == ["100.00", "0.00"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--reference short", "short has 1 line"),
        ("--reference absent", "absent: no such file"),
        ("--system other=short", "short has 1 line"),
        ("--system source", "takes NAME=FILE"),
        ("--system metis=source", "is taken"),
        ("--categories short", "short has 1 line"),
        ("--html reference", "one of the inputs"),
        ("--html absent/page", "folder does not exist"),
        ("--html same -o same", "its own file"),
        ("-o reference", "one of the inputs"),
        ("-o absent/kept", "folder does not exist"),
    ],
)
def test_evaluate_checks_its_input_before_it_translates(
    options: str, message: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(ToyTranslator, "__init__", lambda *_, **__: pytest.fail("too early"))
    with pytest.raises(MetisError, match=message):
        run(evaluate, options)


@pytest.mark.parametrize(
    ("options", "path"), [("", "home/pairs/es-en/weights.toml"), ("-o mine.toml", "mine.toml")]
)
def test_tune_writes_better_weights(options: str, path: str) -> None:
    Path("source").write_text(TEXT * 20)
    Path("reference").write_text(TEXT * 20)
    assert run(tune, options) == ""
    weights = tomllib.loads(Path(path).read_text())
    assert weights["copy"] > weights["capitals"]
    assert list(Path().rglob("*.toml")) == [Path(path)]


def test_tune_keeps_the_weight_of_a_feature_that_is_left_out() -> None:
    run(tune, "--without copy -o mine.toml")
    assert tomllib.loads(Path("mine.toml").read_text())["copy"] == 0.8
