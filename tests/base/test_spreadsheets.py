import csv
import io
import random
import zipfile

import openpyxl
import pytest

from metis.base.errors import MetisError
from metis.base.spreadsheets import parse_table, read_table

ROWS = [["città", "city; town", "n."], ['il "sì"', "yes, indeed"], ["perché", "", "why"]]


def as_text(rows, **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(rows)
    return text.getvalue()


def as_xlsx(book):
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", "\t;,")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_text_as_spreadsheets_save_it(encoding, delimiter, quoting):
    padded = [[""] * 3, *(row + [""] * (3 - len(row)) for row in ROWS)]
    table = parse_table(as_text(padded, delimiter=delimiter, quoting=quoting).encode(encoding), "t")
    assert [row[:2] for row in table] == list(enumerate(ROWS, start=2))


@pytest.mark.parametrize("seed", range(30))
def test_any_cells_come_back(seed):
    chance = random.Random(seed)

    def cell():
        return "x" + "".join(chance.choices('añ,;"\n', [9, 9, 1, 1, 1, 1], k=5)) + "y"

    rows = [[cell() for _ in range(3)] for _ in range(30)]
    table = parse_table(as_text(rows, delimiter=chance.choice("\t;,")).encode(), "t")
    assert [row.cells for row in table] == [[" ".join(x.split()) for x in row] for row in rows]


def test_typed_quotation_marks_and_excels_separator_line():
    assert parse_table('"\tquote\n«\t"\n'.encode(), "t")[0].cells == ['"', "quote"]
    assert parse_table(b"sep=;\na,b;c,d\n", "t") == [(2, ["a,b", "c,d"], "")]
    with pytest.raises(MetisError, match="t:2: a quotation mark"):
        parse_table(b'a,b\n"c,d\ne,f\n', "t")


def test_xlsx_gives_its_visible_sheets(tmp_path):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.create_sheet("Verbs")["B3"] = True
    book.create_sheet("Old")["A1"] = "hidden"
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "words")
    table = read_table(tmp_path / "words")
    assert [row.cells for row in table] == [*ROWS, ["", "true"]]
    assert table[-1].place("words") == "words:Verbs:3"


def test_workbooks_that_are_refused():
    sound = as_xlsx(openpyxl.Workbook())
    swollen = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(sound)) as old, zipfile.ZipFile(swollen, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name) + b" " * 20_000_000 * ("sheet1" in name))
    for data, message in [
        (swollen.getvalue(), "unpacks to more than"),
        (sound[:-30], "is damaged"),
        (sound.replace(b"xl/workbook.xml", b"xl/document.xml"), "not an xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx or CSV"),
    ]:
        with pytest.raises(MetisError, match=message):
            parse_table(data, "t")
