"""A pair's settings and tables, as people mistype them and spreadsheets save them."""

import unicodedata
from pathlib import Path

import pytest

from metis.analysis.morphology import read_forms, table_rows
from metis.base.errors import MetisError
from metis.base.pairs import open_pair

FORMS = "él\tél\tPRON\tGender=Masc Number=Sing\t0.5\n"


@pytest.mark.parametrize(
    "setting",
    [
        "spelling = 3",
        "shared_rules = [1]",
        "spelling.abbreviations = [1]",
        "spelling.abbreviations = 'sr'",
        "spelling.contractions = { del = ['de', 'el'] }",
        "spelling.decimal_mark = 'comma'",
        "derivation.cognates = { tat = 'ty' }",
        "tagger.feature_costs = { x = 'high' }",
        "tagger.texts = ['news.txt']",
        "tagger.analysers = [{ resource = 3, file = 'x' }]",
        "search.beam = 0",
        "search.beam = true",
        "search.margin = nan",
    ],
)
def test_a_wrong_type_is_named(tmp_path: Path, setting: str) -> None:
    (tmp_path / "pair.toml").write_text(setting)
    with pytest.raises(MetisError, match=f"pair.toml: {setting.split()[0]} must be"):
        open_pair(str(tmp_path))


def test_whole_numbers_and_decomposed_accents_in_settings(tmp_path: Path) -> None:
    text = "search.margin = 2\nspelling.abbreviations = ['nu\u0301m']"
    (tmp_path / "pair.toml").write_text(text, "utf-8")
    pair = open_pair(str(tmp_path))
    assert pair.setting("search.margin", float) == 2.0
    assert pair.setting("spelling.abbreviations", list) == ["núm"]


@pytest.mark.parametrize(
    "saved",
    [
        unicodedata.normalize("NFD", FORMS),
        FORMS.replace(" ", "\xa0"),
        FORMS.replace("0.5", "0,5"),
        '"# note"\n' + "\t".join(f'"{cell}"' for cell in FORMS.strip().split("\t")),
    ],
)
def test_forms_as_spreadsheets_save_them(tmp_path: Path, saved: str) -> None:
    (tmp_path / "clean.tsv").write_text(FORMS, "utf-8")
    (tmp_path / "saved.tsv").write_text(saved, "utf-16")
    assert read_forms([tmp_path / "saved.tsv"]) == read_forms([tmp_path / "clean.tsv"])


def test_a_table_keeps_its_own_quotes_and_needs_tabs(tmp_path: Path) -> None:
    path = tmp_path / "neighbours.tsv"
    path.write_text('"a"\t"DET !""b"""\t1\nDET;NOUN;1\n')
    rows = iter(table_rows(path, 3))
    assert next(rows)[1] == ['"a"', 'DET !"b"', "1"]
    with pytest.raises(MetisError, match=r"neighbours\.tsv:2: the columns must be parted by tabs"):
        next(rows)
