import gzip
import shutil
from pathlib import Path

import pytest

import dictionaries
from dictionaries.compile import compile_sources, local_inputs, required_resources
from dictionaries.importers import dictd, ding, kaikki
from dictionaries.importers.detection import detect_format, says_reversed
from dictionaries.importers.link import Material
from metis.base.errors import MetisError
from metis.lookup.dictionary import Dictionary

SAMPLES = Path(__file__).parents[1] / "fuzz/seeds/dictionary"
FORMATS = {
    "words.csv": "wordlist",
    "words.tei": "tei",
    "words.lift": "lift",
    "ita-eng.dix": "dix",
    "metis.xml": "metis",
    "dacco.dic": "dacco",
    "kaikki.jsonl": "kaikki",
    "ding.txt": "ding",
}
EXPECTED = {("città", "NOUN", "city"), ("città", "NOUN", "town"), ("andare", "VERB", "go")}
HEADWORDS = ("città", "andare", "city", "town", "go", "vado", "ville", "cittadi", "italian")
ONE_FILE = 'sources.mine = { file = "words", weight = 1 }'


class Corpus:
    def lemma_counts(self, lemma):
        tag = {"city": "NN1", "town": "NN1", "go": "VVI", "to": "TO0"}.get(lemma)
        return {tag: 90} if tag else {}

    tag_counts = lemma_counts


def compiled(folder, data, toml=ONE_FILE, languages=("it", "en")):
    (folder / "words").write_bytes(data if isinstance(data, bytes) else data.encode())
    (folder / "sources.toml").write_text(toml)
    options = {"contractions": {}, "models": Corpus(), "languages": languages}
    compile_sources(folder / "sources.toml", folder / "out", **options)
    dictionary = Dictionary(folder / "out")
    return {
        (key, entry.pos, sense.target, *entry.classes)
        for key in HEADWORDS
        for entry in (dictionary.get(key) or [()])[0]
        for sense in entry.senses
    }


@pytest.mark.parametrize(("sample", "kind"), FORMATS.items())
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_format_is_told_by_content(tmp_path, sample, kind, encoding):
    text = (SAMPLES / sample).read_text("utf-8").replace(' encoding="UTF-8"', "")
    assert compiled(tmp_path, text.encode(encoding)) == EXPECTED
    assert detect_format(tmp_path / "words") == kind


@pytest.mark.parametrize("sample", FORMATS)
def test_every_format_can_be_reversed_and_be_a_pivots_step(tmp_path, sample):
    (tmp_path / "first").write_text("vado,urbs,n\n")
    (tmp_path / "second").write_text("urbs,city,n\n")
    toml = """[sources]
        a = { file = "first" }
        b = { file = "second" }
        c = { file = "words", reversed = true }
        via = { pivots = [["a"], ["b"], ["c"]], weight = 1 }"""
    assert compiled(tmp_path, (SAMPLES / sample).read_bytes(), toml) == {("vado", "NOUN", "città")}


@pytest.mark.parametrize(
    "text",
    [
        "città\tcity, town\nandare\tgo\n",
        "città,city\ncittà,town\n\n,\n andare , to go ",
        "città\tNOUN\tcity:3 | town:1\nandare\tVERB\tgo\n",
        "1;città;city, town;s.f.\n2;andare;go;intransitive verb\n",
        "Città;City, Town\nAndare;To go\n",
        "città (n.);city, town\nandare (v.);go (on foot)\n",
        "Title\nNotes,Translation,Word\nsee below,city; town,città\n,go,andare\n",
        "English;Italian\ncity, town;città\nto go;andare\n",
        "inglese;francese;italiano\ncity, town;ville;città\ngo;aller;andare\n",
        "#;English;Italian\n1;city, town;città\n# a note\n2;go;andare\n",
        "en;it\ncity, town;città\ngo;andare\n",
        "English;Translation\ncity, town;città\ngo;andare\n",
        "città;city, town;nome\nandare;go;verbo\n",
    ],
)
def test_word_lists_as_people_write_them(tmp_path, capsys, text):
    assert compiled(tmp_path, text) == EXPECTED
    assert "skipped" not in capsys.readouterr().err


def test_skipped_rows_are_counted_and_shown(tmp_path, capsys):
    text = "città,city,n\ncittà,town,NOUM\nandare,go,v\nB52,bomber,n\n" + "gatto,,n\n" * 11
    assert compiled(tmp_path, text) == EXPECTED
    shown = capsys.readouterr().err
    assert "Source mine: 12 rows skipped, 1 row read in part" in shown
    assert 'words:2: unknown part of speech "NOUM"; did you mean NOUN?' in shown
    assert 'words:5: "gatto" has no translation' in shown
    assert "and 3 more" in shown


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "words has no entries"),
        ("word,pos\ncittà,NOUN\n", 'words:2: "città" has no translation'),
        ("città city\n", 'words:1: "città city" has no translation'),
        ("<?xml version='1.0'?><tmx/>", r"words is XML \(<tmx>\)"),
        (b"\x89PNG\0\0\0\1\2\3", "words:1: .*binary"),
    ],
)
def test_files_that_are_no_dictionary(tmp_path, data, message):
    with pytest.raises(MetisError, match=message):
        compiled(tmp_path, data)


def test_other_scripts_and_a_named_encoding(tmp_path):
    compiled(tmp_path, "किताब,city\nго\u0301род,city\nc’hoari,go\n")
    assert all(map(Dictionary(tmp_path / "out").get, ["किताब", "город", "c'hoari"]))
    (tmp_path / "out").unlink()
    compiled(
        tmp_path, "πόλη,city".encode("cp1253"), ONE_FILE.replace("}", ', encoding = "cp1253" }')
    )
    assert Dictionary(tmp_path / "out").get("πόλη")


@pytest.mark.parametrize("value", ["[" * 2000, "9" * 400, "9" * 5000], ids=len)
def test_absurd_weights(tmp_path, value):
    with pytest.raises(MetisError, match=r"sources\.toml: "):
        compiled(tmp_path, "a,b", ONE_FILE.replace("1", value))


def test_freedict_is_named_by_its_index_and_reversed_by_its_name(tmp_path):
    index = tmp_path / "freedict-eng-ita.index"
    article = "city //ˈsɪti// <n>\n\ncittà\n".encode()
    index.write_text(f"city\tA\t{dictd._DIGITS[len(article)]}\n")
    with pytest.raises(MetisError, match=r"needs freedict-eng-ita\.dict\.dz beside it"):
        detect_format(index)
    index.with_suffix(".dict.dz").write_bytes(gzip.compress(article))
    assert detect_format(index) == "dictd"
    files = {index.name: index.read_bytes()}
    assert says_reversed("dictd", Material(files, languages=("it", "en")))
    assert not says_reversed("dictd", Material(files, languages=("en", "it")))
    toml = ONE_FILE.replace("words", index.name)
    assert compiled(tmp_path, "", toml) == {("città", "NOUN", "city")}


def test_english_wiktionary_entries_are_reversed(tmp_path):
    line = '{"word":"go","lang_code":"en","pos":"verb","senses":[{"glosses":["move"]}],'
    line += '"translations":[{"code":"it","word":"andare"},{"code":"fr","word":"aller"}]}'
    assert compiled(tmp_path, gzip.compress(line.encode())) == {("andare", "VERB", "go")}
    material = Material({"f": line.encode()}, languages=("fr", "en"))
    assert [link.target for link in kaikki.read(material)] == ["aller"]


def test_dings_main_sense_comes_first():
    text = (
        "anfangen {vi} :: to tee off [fig.]\n"
        "mit etw. anfangen {vi} | angefangen | fing an :: to begin sth. | begun | began\n"
        "in Gang bringen/setzen {v} :: to start /st.; strt./\nFang an! :: Begin!\n"
    )
    links = sorted(ding.read(Material({"f": text.encode()})), key=lambda link: -link.weight)
    assert [(link.source, link.target) for link in links] == [
        ("anfangen", "begin"),
        ("in Gang bringen", "start"),
        ("in Gang setzen", "start"),
        ("anfangen", "tee off"),
    ]


def test_the_fingerprint_follows_contents_and_not_the_folder(tmp_path):
    (here := tmp_path / "here").mkdir()
    (here / "sources.toml").write_text(ONE_FILE)
    with pytest.raises(MetisError, match="words: there is no such file"):
        local_inputs(here / "sources.toml")
    (here / "words").write_text("a,b")
    there = shutil.copytree(here, tmp_path / "there")
    assert local_inputs(here / "sources.toml") == local_inputs(there / "sources.toml")
    (there / "words").write_text("a,c")
    assert local_inputs(here / "sources.toml") != local_inputs(there / "sources.toml")


@pytest.mark.parametrize("pair", ["ca-en", "de-en", "el-en", "nl-en"])
def test_shipped_pairs_use_only_packages(pair):
    declaration = Path(dictionaries.__file__).parent / pair / "sources.toml"
    assert required_resources(declaration)
    assert not local_inputs(declaration)
