import io
import unicodedata
from pathlib import Path

import openpyxl
import pytest

from metis import MetisError
from metis.glossary.files import glossary_terms, parse_glossary
from metis.glossary.terms import OtherLanguagesError, Term

PAIR = ("es", "en")
TERMS = [Term("cañón", "gorge"), Term("tarjeta de crédito", "charge card"), Term("Nube")]
ROWS = "cañón,gorge\ntarjeta de crédito,charge card\nNube\n"
TBX_2 = """<?xml version="1.0"?><!DOCTYPE martif SYSTEM "TBXcoreStructV02.dtd">
<martif type="TBX"><text><body>
<termEntry><langSet xml:lang="en-GB">
  <tig><term>bank</term>
    <termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></tig>
  <ntig><termGrp><term>bench</term><termNote type="partOfSpeech">noun</termNote></termGrp></ntig>
</langSet><langSet xml:lang="es"><tig><term>banco</term></tig></langSet></termEntry>
<termEntry><langSet xml:lang="es"><tig><term>sin traducir</term></tig></langSet></termEntry>
</body></text></martif>"""
TBX_3 = """<tbx xmlns="urn:iso:std:iso:30042:ed-2"><text><body><conceptEntry id="1">
<langSec xml:lang="spa"><termSec><term>banco</term>
<termNote type="partOfSpeech">noun</termNote></termSec></langSec>
<langSec xml:lang="en"><termSec><term>seat</term></termSec><termSec><term>bench</term>
<termNote type="administrativeStatus">preferredTerm-admn-sts</termNote></termSec></langSec>
</conceptEntry></body></text></tbx>"""


def workbook() -> bytes:
    book = openpyxl.Workbook()
    for row in [("Our terms",), ("Source", "Target"), *(term[:2] for term in TERMS)]:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        ROWS.encode(),
        ROWS.encode("utf-8-sig"),
        ROWS.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ROWS.replace(",", ";").encode("cp1252"),
        unicodedata.normalize("NFD", ROWS).encode(),
        ("# ours\n\nsource,target\n" + ROWS).encode(),
        ("Origen,Destino\n" + ROWS).encode(),
        "English,Note,es\ngorge,x,cañón\ncharge card,,tarjeta de crédito\n,,Nube\n".encode(),
        workbook(),
    ],
    ids=range(9),
)
def test_tables_as_people_save_them(data: bytes) -> None:
    assert parse_glossary(data, "terms", PAIR) == (TERMS, [])


@pytest.mark.parametrize(
    "data", [TBX_2.encode(), TBX_2.encode("utf-16"), TBX_3.encode()], ids="abc"
)
def test_termbases(data: bytes) -> None:
    assert parse_glossary(data, "terms.tbx", PAIR)[0] == [Term("banco", "bench", "NOUN")]


def test_the_first_of_two_rows_wins_with_a_warning() -> None:
    terms, warnings = parse_glossary(b"banco,bench\nbanco,pew\n", "a.csv", PAIR)
    assert terms == [Term("banco", "bench")]
    assert warnings == ['a.csv:2: "banco" is given twice; "bench" is used']


@pytest.mark.parametrize("data", [TBX_3.encode(), b"es,en\nbanco,bench\n", b"Spanish,English\na,b"])
def test_other_languages(data: bytes) -> None:
    with pytest.raises(OtherLanguagesError, match="needs de and en"):
        parse_glossary(data, "terms", ("de", "en"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"banco,bench\n,pew\n", 'a:2: "pew" has no source term'),
        (b"banco," + b"x" * 201, "a:1: a term may have at most 200"),
        (b"<?xml version='1.0'?><tmx/>", "not TBX"),
        (b"<martif><termEntry>", "not well-formed"),
        (b'<!DOCTYPE martif [<!ENTITY a "&b;&b;">]><martif/>', "entity"),
    ],
)
def test_refusals(data: bytes, message: str) -> None:
    with pytest.raises(MetisError, match=message):
        parse_glossary(data, "a", PAIR)


def test_missing_file_and_bad_rows(tmp_path: Path) -> None:
    with pytest.raises(MetisError, match="cannot read"):
        glossary_terms(tmp_path / "none.csv", PAIR)
    with pytest.raises(MetisError, match="term 2"):
        glossary_terms([("a", "b"), "ab"], PAIR)
