"""Text through es-en. A case is a folder with input.txt and expected.txt."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from metis import Translator

CASES = sorted(path.parent for path in Path(__file__).parent.glob("cases/*/input.txt"))
PIECES = [
    *("no", "se", "la", "del", "El", "CASA", "dámelo", "hace", "años", "que", "roja", "Sr."),
    *("1.000", "2º", "%", "€", "{x}", "<b>", "a@b.test", "😀", "\ud800", "\0", "\u00ad", "\u0301"),
    *"¿?¡!.,:«»\"'()-/|*",
    *(" ", " ", " ", "\t", "\n", "\r\n", "\u2028"),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(translator: Translator, case: Path) -> None:
    source, expected = ((case / n).read_text("utf-8") for n in ("input.txt", "expected.txt"))
    assert translator.translate(source).split("\n") == expected.split("\n")


def test_shared_cases(translator: Translator, shared: Path) -> None:
    lines = (shared / "cases/text.jsonl").read_text("utf-8").strip().split("\n")
    for case in map(json.loads, lines):
        output = translator.translate(case["input"], case.get("format", "text"))
        assert all(kept in output for kept in case.get("keep", ())), output
        for pattern in case.get("has", ()):
            # A greedy repeat inside a counted one takes exponential time.
            assert re.search(pattern.replace(".*){", ".*?){"), output), output
        assert not any(re.search(pattern, output) for pattern in case.get("lacks", ())), output
        if "same_as" in case:
            assert output == translator.translate(case["same_as"])


@settings(max_examples=400)
@given(
    text=st.text(st.characters(exclude_categories=()))
    | st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
    | st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join)
)
@example(text="la \udfff casa")
@example(text="¿\n¡\nse")
def test_any_text_keeps_its_lines(translator: Translator, text: str) -> None:
    output = translator.translate(text)
    assert re.findall("[\r\n]", output) == re.findall("[\r\n]", text)
    for before, after in zip(re.split("[\r\n]", text), re.split("[\r\n]", output), strict=True):
        assert bool(before.strip()) == bool(after.strip())
    output.encode()


@settings(max_examples=40)
@given(line=st.lists(st.sampled_from(PIECES[:-4]), max_size=8).map(" ".join))
def test_nbest_and_explain_agree_with_translate(translator: Translator, line: str) -> None:
    output = translator.translate(line)
    assert translator.nbest(line, 1)[0].text == output
    assert all(sentence["translation"] in output for sentence in translator.explain(line))


@pytest.mark.parametrize("unit", ["x", "X", "7", "7:", ".", "(", "-", "_", "😀", "\u0301", " "])
def test_a_huge_token_or_run_comes_through(translator: Translator, unit: str) -> None:
    run = unit * 3000
    assert run in translator.translate(f"{run}pan")


def test_a_line_of_5000_words_without_a_stop_is_translated_whole(translator: Translator) -> None:
    output = translator.translate("el perro come pan y " * 1000 + "queso")
    assert (output.count("dog"), output.count("bread")) == (1000, 1000)
    assert output.endswith("cheese")


def test_threads_may_share_a_translator(translator: Translator) -> None:
    lines = [f"El perro de {n} vecinos no come pan blanco." for n in range(2, 60)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(translator.translate, lines)) == list(
            map(translator.translate, lines)
        )
