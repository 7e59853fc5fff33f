"""Pages, read as a browser reads them."""

import codecs
import unicodedata

import pytest

from metis import MetisError, Translator


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("<p>El <b>coche</b> <i>rojo</i></p>", "<p>The <i>red</i> <b>car</b></p>"),
        ("<p>El coche\n  rojo</p>", "<p>The red\n  car</p>"),
        ("<P CLASS=a>\n  el perro\n</P >", "<P CLASS=a>\n  the dog\n</P >"),
        ("<b>Llueve.</b>", "<b>It rains.</b>"),
        ("una <b>tarjeta</b> de <i>crédito</i>", "a <i>credit</i> <b>card</b>"),
        ("El <b>pe</b>rro", "The <b>dog</b>"),
        ("pan y H<sub>2</sub>O", "bread and H<sub>2</sub>O"),
        ("El coche<sup>1</sup> rojo", "The red car<sup>1</sup>"),
        ("<a>Perro</a> <a>negro</a>", "<a>Dog</a> <a>black</a>"),
        ("<span>Perro</span><span>Gato</span>", "<span>Dog</span><span>Cat</span>"),
        ("<td>1.250,75</td>", "<td>1,250.75</td>"),
        ("el coche<br>rojo", "the car<br>red"),
        ("<ul><li>el perro<li>el gato</ul>", "<ul><li>the dog<li>the cat</ul>"),
        ("El ni&ntilde;o &copy; &amp; el pan", "The child &copy; &amp; the bread"),
        ("el perro &lt;script&gt;", "the dog &lt;script&gt;"),
        ("{% if a < b %}el perro{% endif %}", "{% if a < b %}the dog{% endif %}"),
        ("<img alt='el perro' src=perro>", "<img alt='the dog' src=perro>"),
        ("<a title=perro href=perro>pan</a>", '<a title="dog" href=perro>bread</a>'),
        ('<p title="«pan»">', '<p title="&quot;bread&quot;">'),
        (
            "<input type=submit value=pan><input value=pan>",
            '<input type=submit value="bread"><input value=pan>',
        ),
        ('<meta name=description content="pan">', '<meta name=description content="bread">'),
        ('<html lang="es-MX"><title>pan</title>', '<html lang="en"><title>bread</title>'),
        (
            "<div translate=no>pan<p translate=yes>pan</div>",
            "<div translate=no>pan<p translate=yes>bread</div>",
        ),
        ("<b><i>el perro</b></i></u>el gato<a href='", "<b><i>the dog</b></i></u>the cat<a href='"),
    ],
)
def test_page(translator: Translator, source: str, expected: str) -> None:
    assert translator.translate(source, "html") == expected


@pytest.mark.parametrize(
    "kept",
    [
        "<code>el perro</code>",
        "<pre>el <b>perro</b></pre>",
        "<script>a = '<p>el perro</p>'</script>",
        "<style>p { content: 'el perro' }</style>",
        "<textarea>el perro</textarea>",
        "<!-- el perro -->",
        "<?php echo 'a > el perro' ?>",
        '<span translate="no" title="el perro">el perro</span>',
        '<p class="a notranslate">el perro</p>',
        '<i lang="fr">el perro</i>',
    ],
)
def test_what_is_not_text_is_copied(translator: Translator, kept: str) -> None:
    output = translator.translate(f"<div>queso {kept} y leche</div>", "html")
    assert kept in output and "cheese" in output and "milk" in output


def test_a_link_whose_word_is_dropped_still_has_text(translator: Translator) -> None:
    output = translator.translate("<a href=x>¿</a>Dónde está el tren?", "html")
    assert output == "<a href=x>Where</a> is the train?"


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        ("utf-8", "utf-8"),
        ("utf-8-sig", "utf-8"),
        ("utf-16", "utf-16"),
        ("windows-1252", "iso-8859-1"),
        ("windows-1252", "utf-8"),
        ("utf-8", "windows-1252"),
    ],
)
def test_any_encoding_gives_utf8(translator: Translator, encoding: str, declared: str) -> None:
    page = '<meta charset="{}">\r\n<p>{} 5 €</p>\r\n'
    output = translator.translate_bytes(
        page.format(declared, "La canción:").encode(encoding), "html"
    )
    assert output.decode() == page.format("utf-8", "The song:").replace("5 €", "€5")


def test_a_declared_greek_code_page_is_believed(translator: Translator) -> None:
    page = '<meta http-equiv=content-type content="text/html; charset={}"><code>νερό</code>'
    output = translator.translate_bytes(page.format("windows-1253").encode("cp1253"), "html")
    assert output.decode() == page.format("utf-8")


def test_a_page_that_declares_nothing_gets_a_mark(translator: Translator) -> None:
    output = translator.translate_bytes("<code>canción</code>".encode("cp1252"), "html", "cp1252")
    assert output == codecs.BOM_UTF8 + "<code>canción</code>".encode()


def test_decomposed_accents_keep_tags_in_place(translator: Translator) -> None:
    source = unicodedata.normalize("NFD", "La <b>canción</b> <i>fácil</i>")
    assert translator.translate(source, "html") == "The <i>easy</i> <b>song</b>"


def test_nesting_has_a_limit(translator: Translator) -> None:
    assert "dog" in translator.translate("<b>" * 199 + "el perro" + "</b>" * 199, "html")
    with pytest.raises(MetisError, match="the text:3: elements are nested more than 200 deep"):
        translator.translate("\n\n" + "<div>" * 100_000, "html")


def test_tags_and_placeholders_where_clauses_are_rearranged() -> None:
    german = Translator("de-en")
    assert german.translate("Er ruft <b>mich</b> an.", "html") == "He calls <b>me</b>."
    output = german.translate("<b>%s</b> hat der Mann mit <i>%d</i> Kindern gesehen.", "html")
    assert output.index("<b>%s</b>") < output.index("<i>%d</i>")
    words = german.align("Er hat den Hund gesehen.", reasons=True).words
    assert [w.reasons.order.rule for w in words if w.source == "Hund"] == ["fields"]
