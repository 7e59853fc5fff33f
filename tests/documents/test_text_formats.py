"""Markdown, hard-wrapped text and subtitles."""

import io
from pathlib import Path

import pysrt
import pytest
import webvtt

from metis import MetisError, Translator

TIMES = "00:00:01,000 --> 00:00:02,000"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("## El **coche** _rojo_ ##\n", "## The _red_ **car** ##\n"),
        ("> 1. El coche\r\n>    rojo\r\n", "> 1. The red\r\n>    car\r\n"),
        ("el coche  \nrojo", "the car  \nred"),
        ('[el perro](el_perro.md "el gato")', '[the dog](el_perro.md "the cat")'),
        ("el [perro]\n\n[perro]: /perro\n", "the [dog][perro]\n\n[perro]: /perro\n"),
        ("![el *perro*](perro.png)", "![the *dog*](perro.png)"),
        ("| pan | pan \\| queso |\n|-|-|\n", "| bread | bread \\| cheese |\n|-|-|\n"),
        ("- [x] el perro[^a]\n\n[^a]: el gato", "- [x] the dog[^a]\n\n[^a]: the cat"),
        ("el \\*perro\\* &amp; el gato", "the \\*dog\\* &amp; the cat"),
        ("&lt;script&gt; y el perro", "&lt;script&gt; and the dog"),
        ("¡# el perro", "\\# the dog"),
        ("pan <b>blanco</b>", "<b>white</b> bread"),
        ("<div>\n  el perro\n</div>\n", "<div>\n  the dog\n</div>\n"),
        ("> <p>el perro\n>   <p>el gato\n", "> <p>the dog\n>   <p>the cat\n"),
        ("el perro {#el-perro}\n===", "the dog {#el-perro}\n==="),
    ],
)
def test_markdown(translator: Translator, source: str, expected: str) -> None:
    assert translator.translate(source, "markdown") == expected


@pytest.mark.parametrize(
    "kept",
    [
        "---\ntitle: el perro\n---\n",
        "```\nel perro\n```\n",
        "    el perro\n",
        "`` el ` perro ``",
        "<https://a.test/el/perro>",
        "$el + perro$",
        "<kbd>el perro</kbd>",
        "<!-- el perro -->\n",
    ],
)
def test_markdown_that_is_not_text_is_copied(translator: Translator, kept: str) -> None:
    assert translator.translate(f"{kept}\n\nqueso", "md") == f"{kept}\n\ncheese"


def test_markdown_nested_too_deeply_is_refused(translator: Translator) -> None:
    with pytest.raises(MetisError, match=":3: blocks are nested"):
        translator.translate("pan\n\n" + ">" * 5000 + " pan", "markdown")


def test_wrapped_lines_are_joined_and_wrapped_again(translator: Translator) -> None:
    source = "Pan\r\n---\r\nEl coche\r\nrojo.\r\n\r\n  - el perro\r\n    negro\r\n  - el gato"
    expected = "Bread\r\n---\r\nThe red\r\ncar.\r\n\r\n  - the black\r\n    dog\r\n  - the cat"
    assert translator.translate(source, "wrapped") == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("El coche\n<i>rojo</i>", "The <i>red</i>\ncar"),
        ("- el coche\n- rojo", "- the car\n- red"),
        ("{\\an8}El <font color=red>perro</font>", "{\\an8}The <font color=red>dog</font>"),
        ("el perro{\\an7}", "the dog{\\an7}"),
        ("<¿b> pan", "< b> bread"),
    ],
)
def test_a_cue(translator: Translator, source: str, expected: str) -> None:
    cues = "1\n{0}\n{1}\n2\n{0} X1:5\n{1}\n\n"  # the first lacks its empty line
    assert translator.translate(cues.format(TIMES, source), "srt") == cues.format(TIMES, expected)


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_line_ends_in_subtitles(translator: Translator, end: str) -> None:
    output = translator.translate(end.join(["1", TIMES, "el coche", "rojo", ""]), "srt")
    assert output == end.join(["1", TIMES, "the red", "car", ""])


def test_webvtt(translator: Translator) -> None:
    file = (
        "WEBVTT el perro\nLanguage: {}\n\nNOTE el perro\n\nSTYLE\n::cue {{ color: red }}\n\n"
        "el perro\n00:01.000 --> 00:02.000 line:0\n<v Rosa Blanco>{}\n\n"
    )
    source = file.format("es", "El <c.a>coche</c> rojo &amp; <00:01.500>pan --&gt;")
    output = translator.translate(source, "vtt")
    assert output == file.format("en", "The red <c.a>car</c> &amp; <00:01.500>bread --&gt;")
    assert [cue.identifier for cue in webvtt.from_buffer(io.StringIO(output))] == ["el perro"]


@pytest.mark.parametrize("format", ["srt", "vtt"])
def test_other_text_is_not_taken_for_subtitles(translator: Translator, format: str) -> None:
    with pytest.raises(MetisError, match=":1: this is not"):
        translator.translate("el perro", format)


def test_shared_subtitles(translator: Translator, shared: Path) -> None:
    def outline(text: str) -> list[object]:
        cues = pysrt.from_string(text.replace("\r\r\n", "\n"), error_handling=pysrt.ERROR_RAISE)
        return [(c.index, c.start, c.end, c.position, c.text.count("<"), not c.text) for c in cues]

    files = sorted(shared.glob("data/formats/srt/*"))
    assert files
    for file in files:
        encoding = "utf-16" if "utf-16" in file.name else "cp1252" if "1252" in file.name else None
        source = file.read_bytes().decode(encoding or "utf-8-sig")
        output = translator.translate_bytes(file.read_bytes(), "srt").decode()
        assert outline(output) == outline(source), file.name
