import csv
import io
import unicodedata

import pytest

from dictionaries.lexicon import compile_lexicon
from metis.base.errors import MetisError
from metis.lookup.dictionary import Dictionary

ROWS = [
    ["source", "pos", "translations", "classes"],
    ["niño", "NOUN", "child:3 | boy:1", "person"],
    ["«", "PUNCT", '"', ""],
    ["al año", "ADV", "a year, on average", ""],
]
CLEAN = "".join("\t".join(row) + "\n" for row in ROWS)


def compiled(folder, *contents):
    folder.mkdir(exist_ok=True)
    files = [folder / name for name in ("lexicon.tsv", "second.tsv")[: len(contents)]]
    for path, content in zip(files, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    compile_lexicon(files, folder / "out", {"al": "a el"})
    return Dictionary(folder / "out")


def as_spreadsheet(**options):
    text = io.StringIO()
    csv.writer(text, **options).writerows([["My words", "", "", ""], [""] * 4, *ROWS])
    return text.getvalue()


@pytest.mark.parametrize(
    ("cell", "senses"),
    [
        ("a | b", [("a", "ADJ", 0.5), ("b", "ADJ", 0.5)]),
        ("a:1|world/NOUN:3", [("world", "NOUN", 0.75), ("a", "ADJ", 0.25)]),
        ("world:3/NOUN | a: 1", [("world", "NOUN", 0.75), ("a", "ADJ", 0.25)]),
        ("a:0,75 | -:0,25", [("a", "ADJ", 0.75), ("", "ADJ", 0.25)]),
        ("a:50% | b:25% | c | d:0", [("a", "ADJ", 0.5), ("b", "ADJ", 0.25), ("c", "ADJ", 0.25)]),
        ('":3 | ::1', [('"', "ADJ", 0.75), (":", "ADJ", 0.25)]),
        *[
            (literal, [(literal, "ADJ", 1.0)])
            for literal in ('"', "/", ":", "|", "and/or", "km/h", "HIV/AIDS", "10:30", "re: you")
        ],
    ],
)
def test_translations(tmp_path, cell, senses):
    (entry,), _ = compiled(tmp_path, f"x\tADJ\t{cell}\n").get("x")
    assert [sense[:3] for sense in entry.senses] == senses


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\t\t\r\n"),
        CLEAN.replace("\t", " \t\xa0").rstrip("\n"),
        CLEAN.split("\n", 1)[1].replace("NOUN", "n."),
        unicodedata.normalize("NFD", CLEAN),
        "".join("\t".join(reversed(row)) + "\n" for row in ROWS),
        as_spreadsheet(delimiter="\t"),
        as_spreadsheet(delimiter="\t", quoting=csv.QUOTE_ALL),
        as_spreadsheet(delimiter=";"),
        as_spreadsheet(delimiter=","),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, saved):
    def contents(dictionary):
        return [
            (entry.pos, entry.classes, [sense[:3] for sense in entry.senses])
            for key in ("niño", "«", "a el año")
            for entry in dictionary.get(key)[0]
        ]

    assert contents(compiled(tmp_path / "a", saved)) == contents(compiled(tmp_path / "b", CLEAN))


def test_the_earlier_file_weighs_most(tmp_path):
    first, second = "# mine\ncasa\tNOUN\thome\n", "casa\tNOUN\thouse:3 | home:1\tplace\n"
    (entry,), _ = compiled(tmp_path, first, second).get("casa")
    assert [(sense.target, sense.origins) for sense in entry.senses] == [
        ("home", ("lexicon.tsv:2", "second.tsv:1")),
        ("house", ("second.tsv:1",)),
    ]
    assert [sense.share for sense in entry.senses] == pytest.approx([13 / 16, 3 / 16])
    assert entry.classes == ("place",)


def test_capitals_make_an_entry_of_their_own(tmp_path):
    entries, _ = compiled(tmp_path, "papa\tNOUN\tpotato\nPapa\tNOUN\tPope\n").get("papa")
    assert [(entry.senses[0].target, entry.classes) for entry in entries] == [
        ("potato", ()),
        ("Pope", ("capitalized",)),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("casa\tNOUM\thouse", 'unknown part of speech "NOUM"; did you mean NOUN?'),
        ("casa\tADJ\thouse/NOUM:3", 'unknown part of speech "NOUM"; did you mean NOUN?'),
        ("casa NOUN house", "expected source, part of speech and translations"),
        ('casa\tNOUN\t"house |\nhome"', "a quoted cell is not closed"),
        ("source\tpos\tEnglish", "the header must name the columns"),
        ("casa\tNOUN", '"casa" has no translation'),
        ("casa\t\thouse", '"casa" has no part of speech'),
        ("\tNOUN\thouse", "the source is missing"),
        ("casa\tNOUN\thouse:-1", 'the share of "house" is negative'),
        ("casa\tNOUN\thouse:0", "the shares of"),
        ("casa " * 99 + "\tNOUN\thouse", 'the source "casa casa'),
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, row, message):
    with pytest.raises(MetisError) as raised:
        compiled(tmp_path, CLEAN + row)
    assert str(raised.value).startswith(f"lexicon.tsv:5: {message}")
