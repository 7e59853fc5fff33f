import io
from itertools import permutations

import pytest

from metis.base.errors import MetisError
from metis.memory.exchange import write_tmx
from metis.memory.importing import Importer
from metis.memory.units import Unit, header_for

EXPECTED = [("Abra el menú.", "Open the menu.")]
TMX = """<?xml version="1.0" encoding="{}"?><!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx><body><tu>
<tuv xml:lang="EN-US"><seg>Open the <bpt i="1">&lt;b></bpt>menu<ept i="1">&lt;/b></ept>.</seg></tuv>
<tuv xml:lang="fr"><seg>Ouvrez le menu.</seg></tuv>
<tuv lang="es_MX"><seg>Abra el <hi>menú</hi>.</seg></tuv></tu>
<tu><tuv xml:lang="en"><seg>Alone</seg></tuv></tu></body></tmx>"""
XLIFF = """<xliff version="1.2"><file source-language="en-GB" target-language="es"><body>
<trans-unit><source>Open the <g id="1">menu</g>.</source><target>Abra el menú.</target>
<alt-trans><target>No.</target></alt-trans></trans-unit>
<trans-unit><source>Later</source></trans-unit></body></file></xliff>"""
XLIFF_2 = """<xliff version="2.0" srcLang="es" trgLang="en"><file><unit><segment>
<source>Abra el <pc id="1">menú</pc>.</source><target>Open the menu.</target></segment>
<segment><source>Luego</source></segment></unit></file></xliff>"""
PO = 'msgid "Open the menu."\nmsgstr "Abra el menú."\n\n#, fuzzy\nmsgid "a"\nmsgstr "b"\n'
SPANISH = "El gobierno quiere cambiar la ley porque los precios de las casas suben cada año.\n" * 4
ENGLISH = "The government wants to change the law because house prices rise every year.\n" * 4
GERMAN = "Die Regierung will das Gesetz ändern, weil die Preise jedes Jahr weiter steigen.\n" * 4


@pytest.fixture
def importer(translator):
    return Importer(("es", "en"), (translator.is_source_word, translator.is_target_word), None)


@pytest.mark.parametrize(
    ("name", "data", "skipped"),
    [
        ("a.tmx", TMX.format("UTF-16").encode("utf-16"), 1),
        ("a.tmx", TMX.format("ISO-8859-1").encode("latin-1"), 1),
        ("a", TMX.format("UTF-16").encode(), 1),
        ("a.xlf", XLIFF.encode(), 1),
        ("a.tsv", 'es\ten\n"Abra\tel menú."\tOpen the menu.\n'.encode(), 0),
        ("a.xlf", XLIFF_2.encode(), 1),
        ("a.po", PO.encode(), 1),
        ("a.po", f'msgid ""\nmsgstr "Language: es_ES\\n"\n\n{PO}'.encode(), 1),
        ("a.tsv", "Abra el menú.\tOpen the menu.\r\nSola\r\n".encode("utf-8-sig"), 1),
        ("a.txt", "English\tSpanish\nOpen the menu.\tAbra el menú.\n".encode("utf-16"), 0),
        ("a.csv", "id;es;en\n1;Abra el menú.;Open the menu.\n".encode(), 0),
    ],
)
def test_formats(importer, tmp_path, name, data, skipped):
    (tmp_path / name).write_bytes(data)
    assert [unit[:2] for unit in importer.read([tmp_path / name])] == EXPECTED
    assert importer.skipped.total() == skipped


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([SPANISH, ENGLISH + "More."], "4 lines and .* has 5"),
        ([ENGLISH, SPANISH], "seems to be en-es"),
        ([GERMAN, ENGLISH], "does not seem to be es-en"),
        ([SPANISH], "name its translation"),
        (["\n"], "is empty"),
        (["<tmx><body/></tmx>"], "no translations"),
        ([TMX.format("UTF-8").replace("es_MX", "de")], "has de, en, fr, and the pair is es-en"),
        ([TMX.format("UTF-8")[:-9]], "not well-formed"),
    ],
)
def test_refusals(importer, tmp_path, texts, message):
    paths = [tmp_path / f"{number}.txt" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    with pytest.raises(MetisError, match=message):
        importer.read(paths)


def test_export_is_read_back(importer, tmp_path):
    units = [Unit('<b> & "a"', "]]> &amp; é")]
    write_tmx(file := io.StringIO(), header_for("es-en", "es", "en", units), units)
    (tmp_path / "a.tmx").write_text(file.getvalue(), encoding="utf-8")
    assert importer.read([tmp_path / "a.tmx"])[0][:2] == units[0][:2]


def test_other_tools_files_are_read_or_refused_with_a_cause(shared):
    paths = [
        p for kind in ("tmx", "xliff", "po") for p in (shared / "data/formats" / kind).iterdir()
    ]
    read = set()
    for path in paths:
        for languages in permutations(("en", "fr", "ca", "es", "af"), 2):
            try:
                if "en" in languages and Importer(languages, (bool, bool), None).read([path]):
                    read.add(path)
                    break
            except MetisError as error:
                assert path.name in str(error)
    assert len(read) > len(paths) / 2
