import json
import random
from pathlib import Path

import pytest
from sacrebleu.metrics import BLEU, CHRF, TER
from sacrebleu.significance import PairedTest

from metis.base.errors import MetisError
from metis.evaluation.comparison import compare
from metis.evaluation.report import as_json, as_table
from metis.evaluation.testset import ParallelText, refuse_to_overwrite

CHANCE = random.Random(1)
WORDS = [f"w{number}" for number in range(40)]
TRUTH = [CHANCE.choices(WORDS, k=CHANCE.randint(4, 9)) for _ in range(70)]


def spoiled(rate: float) -> list[str]:
    return [
        " ".join(CHANCE.choice(WORDS) if CHANCE.random() < rate else word for word in words) + "."
        for words in TRUTH
    ]


COLUMNS = [spoiled(0.1), spoiled(0.1)]
REFERENCES = list(zip(*COLUMNS, strict=True))
OUTPUTS = {"good": spoiled(0.2), "alike": spoiled(0.2), "poor": spoiled(0.6)}


@pytest.mark.parametrize(("name", "kind"), [("bleu", BLEU), ("chrf", CHRF), ("ter", TER)])
def test_scores_intervals_and_p_values_are_sacrebleus(name: str, kind: type) -> None:
    ours = compare(OUTPUTS, REFERENCES, metric_names=[name], jobs=1)
    metric = kind(references=COLUMNS)
    assert ours.signatures[name] == str(metric.get_signature())
    test = PairedTest(list(OUTPUTS.items()), {name: metric}, None, test_type="bs", n_samples=1000)
    _, results = test()[1].values()
    for system, result in zip(OUTPUTS, results, strict=True):
        assert ours.systems[system][name] == pytest.approx(result.score)
        assert ours.confidence[system][name] == pytest.approx(result.ci, abs=1e-3)
        assert ours.p_values.get(system, {}).get(name) == pytest.approx(result.p_value, abs=2e-3)


def test_a_copy_does_not_differ_but_a_poor_system_does() -> None:
    outputs = {"good": OUTPUTS["good"], "copy": OUTPUTS["good"], "poor": OUTPUTS["poor"]}
    comparison = compare(outputs, REFERENCES, jobs=2)
    assert set(comparison.p_values["copy"].values()) == {1.0}
    assert max(comparison.p_values["poor"].values()) < 0.01
    assert comparison == compare(outputs, REFERENCES, jobs=1)


def test_one_segment_proves_nothing() -> None:
    comparison = compare({"a": ["x y"], "b": ["z"]}, [["x y"]], metric_names=["wer"], jobs=1)
    assert comparison.p_values == {"b": {"wer": 1.0}}


def test_categories_in_table_and_json() -> None:
    comparison = compare(
        {"ours": ["a b", "c x", "e f"], "theirs": ["a b", "c d", "x x"]},
        [["a b"], ["c d"], ["e f"]],
        metric_names=["wer"],
        categories=["news", "talk", "news"],
        jobs=1,
    )
    report = json.loads(as_json(comparison))
    assert report["systems"]["ours"] == {"wer": pytest.approx(100 / 6)}
    assert report["categories"]["news"] == {
        "segments": 2,
        "systems": {"ours": {"wer": 0}, "theirs": {"wer": 50}},
    }
    rows = [line.split() for line in as_table(comparison).splitlines()]
    assert rows[1][:2] == ["ours", "16.67"]
    assert ["talk", "ours", "1", "50.00"] in rows


def test_compare_checks_its_arguments() -> None:
    with pytest.raises(MetisError, match="short: 1 segments, for 2"):
        compare({"short": ["a"]}, [["a"], ["b"]])
    with pytest.raises(MetisError, match="did you mean bleu"):
        compare({"a": ["a"]}, [["a"]], metric_names=["blue"])


def write(folder: Path, **texts: str) -> list[Path]:
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [folder / name for name in texts]


def test_empty_lines_at_the_end_do_not_count(tmp_path: Path) -> None:
    source, *references = write(tmp_path, es="uno\n\ndos\n\n\n", a="one\n\ntwo", b="1\n\n2\n\n")
    text = ParallelText.read(source, references)
    assert text.source == ["uno", "", "dos"]
    assert text.references == [("one", "1"), ("", ""), ("two", "2")]


@pytest.mark.parametrize(
    ("reference", "message"),
    [("one\n", "en has 1 line, but .*es has 2"), ("a\nb\nc", "has 3 lines"), ("\n\n", "no text")],
)
def test_a_reference_must_fit(tmp_path: Path, reference: str, message: str) -> None:
    source, path = write(tmp_path, es="uno\ndos\n", en=reference)
    with pytest.raises(MetisError, match=message):
        ParallelText.read(source, [path])


def test_every_line_needs_a_category(tmp_path: Path) -> None:
    source, labels = write(tmp_path, es="uno\ndos\n", labels=" \nnews\n")
    with pytest.raises(MetisError, match="labels:1: the line has no category"):
        ParallelText.read(source, [source]).read_categories(labels)


def test_an_input_is_not_overwritten(tmp_path: Path) -> None:
    (source,) = write(tmp_path, es="uno")
    (tmp_path / "link").symlink_to(source)
    with pytest.raises(MetisError, match="one of the inputs"):
        refuse_to_overwrite(tmp_path / "link", [source])
