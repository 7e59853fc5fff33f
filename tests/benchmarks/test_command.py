"""The benchmark command itself, on tiny data and copies of the docs."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from xml.etree import ElementTree

import pytest

from metis import Translator
from metis.base.errors import MetisError

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PAGE = "Before.\n\n<!-- measured: a -->\nold\n<!-- end -->\n\nAfter.\n"


@pytest.fixture
def pages(monkeypatch: pytest.MonkeyPatch) -> ModuleType:
    """It also puts the other modules of this folder on the path."""
    monkeypatch.syspath_prepend(HERE)
    return import_module("pages")


def benchmark(*arguments: object) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, HERE, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def test_only_the_block_changes(pages: ModuleType, tmp_path: Path) -> None:
    (tmp_path / "README.md").write_text(PAGE)
    for text in ("first", r"| \1 |"):
        pages.Pages(tmp_path).write("a", text)
    assert (tmp_path / "README.md").read_text() == PAGE.replace("old", "\n| \\1 |\n")
    with pytest.raises(MetisError, match="measured: b"):
        pages.Pages(tmp_path).write("b", "text")


@pytest.mark.parametrize(
    ("page", "message"),
    [
        (PAGE.replace("<!-- end -->", ""), "README.md:3: .* lacks"),
        ("<!-- measured: b -->\n" + PAGE, "README.md:1: .* lacks"),
        (PAGE + PAGE, "is also in"),
    ],
)
def test_bad_marks_are_refused(pages: ModuleType, tmp_path: Path, page: str, message: str) -> None:
    (tmp_path / "README.md").write_text(page)
    with pytest.raises(MetisError, match=message):
        pages.Pages(tmp_path)


def test_every_part_exists_and_every_block_has_one(pages: ModuleType) -> None:
    sources = ""
    for part in import_module("parts").PARTS.values():
        module, _, function = part.function.partition(":")
        assert callable(getattr(import_module(module), function or "measure"))
        sources += (HERE / f"{module}.py").read_text("utf-8")
    blocks = pages.Pages(ROOT).blocks
    assert "quality" in blocks
    assert [name for name in blocks if f'"{name}"' not in sources] == []


@pytest.mark.usefixtures("pages")
def test_bars_are_to_scale() -> None:
    chart = import_module("bar_chart").bar_chart("<&>", {"a": {"x": 4, "y": 1}}, ".1f")
    *_, long, short = ElementTree.fromstring(chart).iterfind("{*}rect")
    assert float(long.attrib["width"]) == 4 * float(short.attrib["width"])


def test_a_failed_part_leaves_its_page_and_the_next_part_runs(
    translator: Translator, tmp_path: Path
) -> None:
    source = "El perro negro bebe agua en la casa."
    (tmp_path / "data/check").mkdir(parents=True)
    for name in ("newstest2011", "ntrex-head", "tatoeba-es-en"):
        (folder := tmp_path / "data/tune" / name).mkdir(parents=True)
        (folder / "es.txt").write_text(source)
        (folder / "en.txt").write_text(translator.translate(source))
    copy = tmp_path / "copy"
    done = benchmark("methods", "word-choice", "--data", tmp_path / "data", "--trial", copy)
    assert done.returncode == 1
    assert "flores-dev/es.txt" in done.stderr
    page = "docs/corpus-methods.md"
    assert (copy / page).read_bytes() == (ROOT / page).read_bytes()
    assert "scores 100.00 BLEU" in (copy / "docs/word-choice.md").read_text("utf-8")
    assert "scores 100.00 BLEU" not in (ROOT / "docs/word-choice.md").read_text("utf-8")


def test_bad_arguments_are_named(tmp_path: Path) -> None:
    assert 'unknown part "qualty"' in benchmark("qualty").stderr
    assert "name the test data with --data" in benchmark("--data", tmp_path).stderr
