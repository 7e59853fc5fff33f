"""PO and XLIFF, checked with polib and lxml."""

import re
from collections import Counter
from pathlib import Path

import polib
import pytest
from lxml import etree

from metis import MetisError, Translator

TEMPLATE = r"""# Un comentario
msgid ""
msgstr ""
"Content-Type: text/plain; charset=ISO-8859-1\n"
"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\n"

#~ msgid "viejo"
#~ msgstr "old"

#. para el traductor
#: a.c:1
#, c-format
msgctxt "el perro"
msgid "%d canción"
msgid_plural "%d canciones"
msgstr[0] ""
msgstr[1] ""

#| msgid "antes"
msgid ""
"El <b>coche</b> rojo\n"
"\t\"pan\"\n"
msgstr ""

msgid "_Perro"
msgstr ""

#, c-format
msgid "Pan %.*s y queso %dx%d"
msgstr ""
"""
PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[sdr]\b")


def test_a_template_is_filled_and_marked(translator: Translator) -> None:
    output = translator.translate_bytes(TEMPLATE.encode("latin-1"), "pot").decode()
    catalogue = polib.pofile(output)
    old, songs, car, dog, odd = catalogue
    assert catalogue.metadata == {
        "Content-Type": "text/plain; charset=UTF-8",
        "Language": "en",
        "Plural-Forms": "nplurals=2; plural=(n != 1);",
    }
    assert (old.obsolete, old.flags) == (True, [])
    assert songs.msgstr_plural == {0: "%d song", 1: "%d songs"}
    assert (songs.flags, songs.msgctxt) == (["fuzzy", "c-format"], "el perro")
    assert (songs.comment, songs.occurrences) == ("para el traductor", [("a.c", "1")])
    assert (car.msgstr, car.fuzzy) == ('The red <b>car</b>\n\t"bread"\n', True)
    assert (dog.msgstr, odd.msgstr) == ("_Dog", "Bread %.*s and cheese %dx%d")
    assert translator.translate(output, "po") == output


def test_a_catalogue_of_another_language_keeps_its_header(
    translator: Translator, capsys: pytest.CaptureFixture[str]
) -> None:
    kept = (
        'msgid ""\r\nmsgstr "Language: pl\\nContent-Type: text/plain; charset=UTF-8\\n"\r\n'
        '"Plural-Forms: nplurals=3; plural=n%3;\\n"\r\n\r\nmsgid   "pan"\r\nmsgstr "chleb"\r\n\r\n'
    )
    entry = 'msgid "perro"\r\nmsgid_plural "perros"\r\n'
    forms = 'msgstr[0] "dog"\r\nmsgstr[1] "dogs"\r\nmsgstr[2] "dogs"\r\n'
    output = translator.translate(f'{kept}{entry}msgstr[0] ""', "po")
    assert output == f"{kept}#, fuzzy\r\n{entry}{forms}"
    assert 'a catalogue for "pl"' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('msgid "a"\nmsgstr "b', ":2: expected"),
        ('\nmsgid "a"\n\nmsgid "b"\nmsgstr ""', ":2: this entry needs"),
        ('msgid "a"\nmsgstr ""\nmsgstr ""', ":3: this entry has a second"),
        ("el perro", ":1: expected"),
    ],
)
def test_a_broken_catalogue_is_refused(translator: Translator, source: str, message: str) -> None:
    with pytest.raises(MetisError, match=message):
        translator.translate(source, "po")


def test_shared_po_files(translator: Translator, shared: Path, tmp_path: Path) -> None:
    files = sorted(shared.glob("data/formats/po/*"))
    assert files
    for file in files:
        translator.translate_file(file, tmp_path / file.name)
        before, after = polib.pofile(str(file)), polib.pofile(str(tmp_path / file.name))
        for old, new in zip(before, after, strict=True):
            for name in ("msgid", "msgid_plural", "msgctxt", "comment", "tcomment", "occurrences"):
                assert getattr(new, name) == getattr(old, name)
            if old.msgstr or any(old.msgstr_plural.values()) or old.obsolete or not old.msgid:
                assert str(new) == str(old)
            else:
                target = new.msgstr or new.msgstr_plural[0]
                assert new.fuzzy and target
                assert sorted(PLACEHOLDER.findall(target)) == sorted(PLACEHOLDER.findall(old.msgid))


def _first(units: str) -> str:
    return (
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2" version="1.2">'
        f'<file source-language="es"><body>{units}</body></file></xliff>'
    )


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('El <g id="1">coche</g> rojo<!--a-->', 'The red <g id="1">car</g><!--a-->'),
        (
            'El coche <bpt id="1">&lt;pan></bpt>rojo<ept id="1">pan</ept>',
            'The <bpt id="1">&lt;pan&gt;</bpt>red<ept id="1">pan</ept> car',
        ),
        ('Pan y <ph id="1">queso</ph>', 'Bread and <ph id="1">queso</ph>'),
        (
            'Pan y <mrk mtype="protected">queso</mrk>',
            'Bread and <mrk mtype="protected">queso</mrk>',
        ),
        ("<![CDATA[pan < queso]]>", "bread &lt; cheese"),
    ],
)
def test_xliff_1_codes(translator: Translator, source: str, expected: str) -> None:
    output = translator.translate(
        _first(f"<trans-unit><source>{source}</source></trans-unit>"), "xlf"
    )
    state = 'state="needs-review-translation" state-qualifier="mt-suggestion"'
    assert f"</source><target {state}>{expected}</target>" in output
    assert 'target-language="en"' in output


def test_xliff_1_fills_only_what_is_due(translator: Translator) -> None:
    units = (
        '<group translate="no"><trans-unit><source>pan</source></trans-unit></group>'
        "<trans-unit><source>pan</source><target>loaf</target><note>pan</note></trans-unit>"
        '<trans-unit><source>pan</source><target state="final">pan</target></trans-unit>'
        '<trans-unit><source>pan</source><target state="new">pan</target></trans-unit>'
        "<trans-unit><source>pan</source><target/></trans-unit>"
        '<trans-unit><source>coche rojo</source><seg-source><mrk mtype="seg" mid="1">coche</mrk> '
        '<mrk mtype="seg" mid="2">rojo</mrk></seg-source></trans-unit>'
    )
    root = etree.fromstring(translator.translate(_first(units), "xliff").encode())
    targets = ["".join(target.itertext()) for target in root.iter("{*}target")]
    assert targets == ["loaf", "pan", "bread", "bread", "car red"]
    assert root.findtext(".//{*}note") == "pan"


def test_xliff_2(translator: Translator) -> None:
    source = (
        '<?xml version="1.0" encoding="UTF-16"?>'
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="es"><file>'
        '<unit><segment><source>El <sc id="1"/>coche<ec startRef="1"/> <pc id="2">rojo</pc>'
        "</source></segment></unit>"
        '<unit translate="no"><segment><source>pan</source></segment></unit>'
        "</file></xliff>"
    )
    output = translator.translate_bytes(source.encode("utf-16"), "xliff")
    root = etree.fromstring(output)
    assert b'<target>The <pc id="2">red</pc> <sc id="1"/>car<ec startRef="1"/></target>' in output
    assert root.get("trgLang") == "en"
    assert [s.get("subState") for s in root.iter("{*}segment")] == ["metis:needs-review", None]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY a "a"><!ENTITY b "&a;&a;">]><xliff>&b;</xliff>', ":1: the entity"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "a.txt">]><xliff>&a;</xliff>', ":1: the entity"),
        ("<xliff>" + "<g>" * 1000, "nested more than 200"),
        ("<xliff>\n<file></xliff>", "line 2"),
        ("<tmx/>", "not XLIFF"),
    ],
)
def test_bad_xliff_is_refused(translator: Translator, source: str, message: str) -> None:
    with pytest.raises(MetisError, match=message):
        translator.translate(source, "xliff")


def test_shared_xliff_files(translator: Translator, shared: Path) -> None:
    def codes(element: etree._Element) -> Counter[object]:
        return Counter((own.tag, *own.items()) for own in element.iterdescendants("{*}*"))

    def outline(root: etree._Element) -> list[object]:
        etree.strip_elements(root, "{*}target", with_tail=False)
        return [(own.tag, own.get("id"), (own.text or "").strip()) for own in root.iter()]

    files = sorted(shared.glob("data/formats/xliff/*"))
    assert files
    for file in files:
        before = etree.fromstring(file.read_bytes())
        after = etree.fromstring(translator.translate_bytes(file.read_bytes(), "xliff"))
        for old, new in zip(
            *(r.iter("{*}trans-unit", "{*}segment") for r in (before, after)), strict=True
        ):
            kept, target = old.find("{*}target"), new.find("{*}target")
            if kept is not None and "".join(kept.itertext()).strip():
                assert etree.tostring(target) == etree.tostring(kept)
            elif target is not None:
                sources = old.findall("{*}seg-source") or old.findall("{*}source")
                assert codes(target) == codes(sources[0])
            else:
                assert not "".join(old.find("{*}source").itertext()).strip() or "no" in {
                    own.get("translate") for own in (old, *old.iterancestors())
                }
        assert outline(after) == outline(before), file.name
