"""Alignments, reasons, alternatives and files, from one thread and from many."""

import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import MetisError, Translator

WORDS = ["no", "se", "la", "del", "El", "CASA", "dámelo", "roja", "etc.", "1.000", "{x}", "😀", "¿"]


def test_words_name_their_sources(translator: Translator) -> None:
    result = translator.align("Hola.\n  El coche rojo.")
    assert result.text == "Hello.\n  The red car."
    red, car = result.words[3:5]
    assert (red.text, red.start, red.end) == ("red", 13, 16)
    assert (red.source, red.source_start, red.source_end) == ("rojo", 17, 21)
    assert (car.text, car.source, car.inserted, car.reasons) == ("car", "coche", False, None)


def test_the_words_of_a_multiword_entry_find_their_own_sources(translator: Translator) -> None:
    words = translator.align("una tarjeta de crédito").words
    assert [(w.text, w.source) for w in words[1:]] == [("credit", "crédito"), ("card", "tarjeta")]


@settings(max_examples=100)
@given(st.lists(st.sampled_from([*WORDS, ".", ",", "\n", "\t"]), max_size=12).map(" ".join))
def test_alignments_tile_the_translation(translator: Translator, text: str) -> None:
    result = translator.align(text, reasons=True)
    assert result.text == translator.translate(text)
    reached = 0
    for word in result.words:
        assert not result.text[reached : word.start].strip()
        assert result.text[word.start : word.end] == word.text
        assert text[word.source_start : word.source_end] == word.source != ""
        reached = word.end
    assert not result.text[reached:].strip()


def test_reasons_give_the_entry_its_senses_and_the_order(translator: Translator) -> None:
    result = translator.align("El banco rojo abre hoy.", reasons=True)
    reasons = {word.source: word.reasons for word in result.words if word.reasons}
    bank = reasons["banco"]
    assert (bank.entry, bank.pos) == ("banco", "NOUN")
    assert [sense.chosen for sense in bank.senses[:2]] == [True, False]
    assert {"bank", "bench"} <= {sense.target for sense in bank.senses if sense.score is not None}
    assert bank.order is not None and "banco rojo" in bank.order.source
    assert reasons["."].order is None
    assert json.loads(json.dumps(result.as_data()))["words"][1]["source"] == "rojo"


def test_alternatives_differ_from_the_best_and_each_other(translator: Translator) -> None:
    text = "El banco abre hoy.\nEl coche es grande."
    others = translator.alternatives(text, 3)
    assert len({*others, translator.translate(text)}) == 4
    assert all(other.count("\n") == 1 for other in others)
    assert translator.alternatives(text, 0) == []


@pytest.mark.parametrize(
    "text",
    [
        "El archivo %s de %d usuarios.",
        "Le gusta %s a %d.",
        "La carpeta {} de {:>3} contiene {!r}.",
        "Ayer envió %s el usuario %d a la casa de %f.",
    ],
)
def test_placeholders_without_positions_keep_their_order(translator: Translator, text: str) -> None:
    pattern = re.compile(r"%\w|\{.*?\}")
    for output in (translator.translate(text), *translator.alternatives(text, 20)):
        assert pattern.findall(output) == pattern.findall(text)


def test_a_failed_file_leaves_its_target_alone(translator: Translator, tmp_path: Path) -> None:
    source, target = tmp_path / "a.html", tmp_path / "b.html"
    source.write_text("<p>El <b>perro</b></p>")
    translator.translate_file(source, target)
    source.write_text("<div>" * 500)
    with pytest.raises(MetisError, match=r"a\.html:1: elements are nested"):
        translator.translate_file(source, target)
    assert target.read_text() == "<p>The <b>dog</b></p>"
    assert sorted(tmp_path.iterdir()) == [source, target]


def test_threads_may_share_a_new_translator(translator: Translator) -> None:
    def calls(own: Translator, n: int) -> list[object]:
        line = f"El perro {WORDS[n % 9]} de {n} vecinos no come pan blanco."
        page = f"<p>{line} <b>La casa</b> roja</p>".encode()
        return [
            own.align(line, reasons=True),
            own.alternatives(line, 2),
            own.translate_bytes(page, "html"),
        ]

    fresh, interval = Translator("es-en"), sys.getswitchinterval()  # its caches are still empty
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as threads:
            found = list(threads.map(lambda n: calls(fresh, n), range(40)))
    finally:
        sys.setswitchinterval(interval)
    assert found == [calls(translator, n) for n in range(40)]
