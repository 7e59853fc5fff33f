"""Random markup and placeholders around real sentences, read back by independent parsers."""

import random
import re
from collections import Counter
from collections.abc import Callable
from xml.etree import ElementTree

import html5lib
import pysrt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from metis import MetisError, Translator

SENTENCES = [
    "El presidente del gobierno anunció ayer una nueva ley de educación.",
    "¿Dónde compraste la tarjeta de crédito de tu hermana mayor?",
    "A los niños no les gusta el pescado, pero se lo comen sin embargo.",
    "Me alojo en la casa de invitados desde hace tres años.",
    "«Dámelo», dijo la mujer del vestido rojo, y se fue a EE. UU.",
    "Se venden pisos nuevos por 150.000 € en el centro de la ciudad.",
    "Llueve. Mañana llegarán los resultados oficiales de las elecciones europeas.",
]
IN_TURN = ["%s", "%d", "%.2f", "{}"]
_PLACEHOLDER = re.compile(r"%[sd]|%\.2f|\{\w*\}|%\d+\$s")
Pair = Callable[[int, str], str]


def marked_up(rng: random.Random, pair: Pair, single: Callable[[int], str], glue: bool) -> str:
    """Every element has a number of its own. With `glue`, tags may also cut words."""
    numbers = iter(range(1, 1000))
    words = " ".join(rng.sample(SENTENCES, rng.randint(1, 2))).split()
    for _ in range(rng.randint(0, 4)):
        number = next(numbers)
        placeholder = rng.choice([*IN_TURN, f"{{n{number}}}", f"%{number}$s"])
        words.insert(rng.randint(0, len(words)), placeholder)
    for _ in range(rng.randint(0, 2)):
        words.insert(rng.randint(0, len(words)), single(next(numbers)))
    for _ in range(rng.randint(1, 7)):
        start = rng.randrange(len(words))
        end = min(start + rng.choice([1, 1, 2, 3, 8]), len(words))
        text = " ".join(words[start:end])
        cut = rng.randint(0, len(text)) if glue and text.isalpha() else 0
        words[start:end] = [text[:cut] + pair(next(numbers), text[cut:])]
    return "".join(word + rng.choice(" " * 9 + "\n") for word in words).strip()


def parents(root: ElementTree.Element) -> Counter[tuple[str, str | None, str | None]]:
    """Each element, with its parent if it holds text: atoms are free to move."""
    return Counter(
        (child.tag, child.get("id"), parent.get("id") if child.tag in ("g", "span") else None)
        for parent in root.iter()
        for child in parent
    )


def assert_placeholders_survive(source: str, output: str) -> None:
    before, after = _PLACEHOLDER.findall(source), _PLACEHOLDER.findall(output)
    assert sorted(after) == sorted(before)
    assert [own for own in after if own in IN_TURN] == [own for own in before if own in IN_TURN]


@settings(max_examples=120)
@given(seed=st.integers(0, 10**9))
def test_html(translator: Translator, seed: int) -> None:
    rng = random.Random(seed)
    singles = ['<img id="{}"/>', '<br id="{}"/>', '<code id="{}">la casa</code>', "<!--{}-->"]
    source = marked_up(
        rng, '<span id="{}">{}</span>'.format, lambda n: rng.choice(singles).format(n), glue=True
    )
    output = translator.translate(source, "html")
    before, after = (ElementTree.fromstring(f"<p>{text}</p>") for text in (source, output))
    assert parents(after) == parents(before)
    assert sorted(re.findall("<.*?>", output)) == sorted(re.findall("<.*?>", source))
    assert_placeholders_survive(source, output)
    assert output != source
    plain = re.sub(r"</?span.*?>|<!--.*?-->", "", source)
    if "<" not in plain and not re.search(r"[a-z]<span[^>]*>[A-Z]|>\d", source):
        # Tags do not disturb the translation.
        assert (
            "".join(after.itertext()).split()
            == translator.translate(" ".join(plain.split())).split()
        )


@settings(max_examples=50)
@given(seed=st.integers(0, 10**9))
def test_xliff(translator: Translator, seed: int) -> None:
    rng = random.Random(seed)
    pairs = ['<g id="{0}">{1}</g>', '<bx id="{0}"/>{1}<ex id="{0}"/>']
    source = marked_up(
        rng, lambda n, text: rng.choice(pairs).format(n, text), '<x id="{}"/>'.format, glue=True
    )
    unit = f"<xliff><file><trans-unit><source>{source}</source></trans-unit></file></xliff>"
    before, after = ElementTree.fromstring(translator.translate(unit, "xliff").encode())[0][0]
    assert parents(after) == parents(before)
    opened = []
    for code in after.iter():
        if code.tag == "bx":
            opened.append(code.get("id"))
        elif code.tag == "ex":
            assert opened.pop() == code.get("id")
    assert_placeholders_survive(source, "".join(after.itertext()))


@settings(max_examples=80)
@given(seed=st.integers(0, 10**9))
def test_markdown(translator: Translator, seed: int) -> None:
    def elements(text: str) -> Counter[str]:
        page = MarkdownIt().render(text)
        ElementTree.fromstring(f"<div>{page}</div>")  # it is well nested
        return Counter(re.findall("<code>.*?</code>|<.*?>", page))

    rng = random.Random(seed)
    pairs = ["*{1}*", "**{1}**", "_{1}_", "[{1}](/{0})"]
    singles = ["`la casa {}`", "![](/{})", "<https://a.test/{}>"]
    source = "> " + marked_up(
        rng,
        lambda n, text: rng.choice(pairs).format(n, text),
        lambda n: rng.choice(singles).format(n),
        glue=False,
    ).replace("\n", "\n> ")
    output = translator.translate(source, "markdown")
    assert elements(output) == elements(source)
    assert_placeholders_survive(source, output)


@settings(max_examples=60)
@given(seed=st.integers(0, 10**9))
def test_subtitles(translator: Translator, seed: int) -> None:
    rng = random.Random(seed)
    pairs = ['<font size="{}">{}</font>', "<b {}>{}", "{1}</i {0}>", "{1}{{\\an{0}}}"]
    text = marked_up(rng, lambda n, s: rng.choice(pairs).format(n, s), "{{\\pos{}}}".format, True)
    source = f"1\n00:00:01,000 --> 00:00:02,000\n{text}\n\n" * 2
    output = translator.translate(source, "srt")
    cues = pysrt.from_string(output, error_handling=pysrt.ERROR_RAISE)
    assert len(cues) == 2 and output.count("\n") <= source.count("\n")
    tags = re.compile(r"<.*?>|\{\\.*?\}")
    assert sorted(tags.findall(cues[0].text)) == sorted(tags.findall(text))
    assert_placeholders_survive(source, output)


SOUP = [
    *("<b>", "</b>", "<p>", "</p>", "<a href='", "'", '"', ">", "<", "&lt;", "&gt;", "&", "/", "¿"),
    *("<!--", "-->", "<script>", "</script>", "<br>", "<code>", "</code>", "<i title=pan>", "</i>"),
    *("el perro", " negro", " de ", "la casa", "script", " ", "\n", "{{", "}}", "\ufdd0"),
]


@settings(max_examples=150)
@given(source=st.lists(st.sampled_from(SOUP), max_size=14).map("".join))
def test_broken_html_keeps_its_elements_in_a_browser(translator: Translator, source: str) -> None:
    def elements(text: str) -> set[object]:
        return {(own.tag, *sorted(own.keys())) for own in html5lib.parse(text).iter()}

    assert elements(translator.translate(source, "html")) == elements(source)


@pytest.mark.parametrize("format", ["wrapped", "markdown", "po", "srt", "vtt"])
@settings(max_examples=50)
@given(parts=st.lists(st.sampled_from([*SOUP, *"*_`[]()!|#\\-\t\r", "\n> ", "%s"]), max_size=14))
def test_any_text_is_translated_or_refused(
    translator: Translator, format: str, parts: list[str]
) -> None:
    cue = "00:01.000 --> 00:02.000\n{}"
    frames = {"po": 'msgid "{}"\nmsgstr ""', "srt": cue, "vtt": f"WEBVTT\n\n{cue}"}
    source = frames.get(format, "{}").format("".join(parts))
    try:
        output = translator.translate(source, format)
    except MetisError as error:
        assert format == "po" and re.match(r"the text:\d", str(error))
    else:
        assert output.count("%s") == source.count("%s") * (2 if format == "po" else 1)
        assert not re.search(r"\ufdd0\d", output)  # a stand-in
