"""The parts of the `paradigms` tagger, on tiny tables."""

from difflib import SequenceMatcher
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metis._native import likeness
from metis.analysis.neighbours import MAX_COST, read_agreeing_neighbours, read_plain_neighbours
from metis.analysis.paradigms import Lemma, Paradigms
from metis.analysis.readings import Reading
from metis.analysis.stress import Stress
from metis.analysis.transliteration import Transliteration
from metis.base.errors import MetisError
from metis.base.pairs import open_pair
from metis.base.tables import Table, write_table
from metis.lookup.headword_index import lemma_bits

STRESS = Stress("ά έ ή ί ό ύ ώ αί ού")
ENDINGS = "past\tα\tTense=Past\nos\tου\tCase=Gen\nos-stressed\tού\tCase=Gen\n"
STEMS = "VERB\tφω\tψ\tpast\nNOUN\tος\t-\tos\t\t\tguess\nNOUN\tός\t-\tos-stressed\n"
LEMMAS = {("γράφω", "VERB"), ("άνθρωπος", "NOUN"), ("νόμος", "NOUN"), ("νομός", "NOUN")}


def table(folder: Path, name: str, text: str) -> list[Path]:
    (folder / name).write_text(text, encoding="utf-8")
    return [folder / name]


def paradigms(
    folder: Path, stems: str = STEMS, prefixes: str = "Tense=Past\t^ε\t-", endings: str = ENDINGS
) -> Paradigms:
    return Paradigms(
        table(folder, "endings.tsv", endings),
        table(folder, "stems.tsv", stems),
        table(folder, "prefixes.tsv", prefixes),
        STRESS,
        lemma_bits,
    )


def find(lemma: str, pos: str) -> Lemma | None:
    return Lemma(frozenset(), 0.0) if (lemma, pos) in LEMMAS else None


@pytest.mark.parametrize(
    ("word", "lemmas"),
    [
        ("έγραψα", {"γράφω"}),
        ("ανθρώπου", {"άνθρωπος"}),
        ("νόμου", {"νόμος"}),
        ("νομού", {"νομός"}),
        ("νομου", {"νόμος", "νομός"}),
        ("δρόμου", set()),
    ],
)
def test_lemmas(tmp_path: Path, word: str, lemmas: set[str]) -> None:
    assert {reading.lemma for reading, _ in paradigms(tmp_path).analyses(word, find)} == lemmas


def test_an_unknown_word_is_guessed(tmp_path: Path) -> None:
    ((reading, _),) = paradigms(tmp_path).guesses("δρόμου")
    assert (reading.lemma, reading.features) == ("δρόμος", {"Case=Gen", "guessed"})


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"stems": "NOUM\tος\t-\tos"}, "stems.tsv:1: .*did you mean NOUN"),
        ({"stems": "NOUN\tος\t-\tpats"}, "stems.tsv:1: no group .*did you mean past"),
        ({"stems": "NOUN\tος\t-\tos\t\tlow"}, "stems.tsv:1: the cost"),
        ({"stems": "NOUN\tος\t\tos"}, "stems.tsv:1: a column of endings is empty"),
        ({"endings": ENDINGS + "\tος\tCase=Nom"}, "endings.tsv:4: .*group's name"),
        ({"endings": ENDINGS + "os"}, "endings.tsv:4: a column of endings is empty"),
        ({"endings": ENDINGS + "os\tCase=Nom\tος"}, 'endings.tsv:4: "ος" is not a feature'),
        ({"endings": ENDINGS + "os\tος, ο\tCase=Nom"}, "endings.tsv:4: .*by spaces"),
        ({"endings": ENDINGS + "os\tος\t0.8"}, 'endings.tsv:4: "0.8" is not a feature'),
        ({"endings": ENDINGS + "os\tος\tο\t"}, 'endings.tsv:4: "ο" is not a feature'),
        ({"endings": ENDINGS + "os\tος\tCase=Nom|Number=Sing"}, "endings.tsv:4: .*not a feature"),
        ({"endings": ENDINGS + "os\tος\tCase=Nom\t\t0.8"}, "endings.tsv:4: .*more than 4"),
        ({"prefixes": "Tense=Past\t(ε\t-"}, "prefixes.tsv:1: .*regular expression"),
    ],
)
def test_a_bad_row_is_named(tmp_path: Path, tables: dict[str, str], message: str) -> None:
    with pytest.raises(MetisError, match=message):
        paradigms(tmp_path, **tables)


@given(st.text("αάεέιίουύκλ", max_size=12))
def test_stress_marks_never_change_the_letters(word: str) -> None:
    plain = STRESS.plain(word)
    assert len(plain) == len(word)
    marked = STRESS.single(word)
    assert STRESS.plain(marked) == plain
    assert sum(a != b for a, b in zip(marked, plain, strict=True)) <= 1


@pytest.mark.parametrize(
    ("word", "tried"),
    [
        ("καλακαλακου", ["καλακαλάκος", "καλακάλακος"]),
        ("καιρου", ["καίρος", "καιρος"]),
    ],
)
def test_a_mark_is_tried_on_the_last_syllables(tmp_path: Path, word: str, tried: list[str]) -> None:
    asked: list[str] = []
    paradigms(tmp_path, "NOUN\tος\t-\tos").analyses(word, lambda lemma, _: asked.append(lemma))
    assert asked == tried


@given(st.text("abc", max_size=12), st.text("abc", max_size=12))
def test_likeness_is_that_of_difflib(one: str, other: str) -> None:
    assert likeness(one, other) == SequenceMatcher(None, one, other, autojunk=False).ratio()


def test_neighbours_choose_a_reading_and_narrow_its_case(tmp_path: Path) -> None:
    rows = table(tmp_path, "n.tsv", "DET\tNOUN\t2\tCase\nPRON\tNOUN\t1\n")
    neighbours = read_agreeing_neighbours(rows)
    article = Reading("a", "a", "DET", frozenset(("Case=Gen",)))
    first = neighbours.options([(Reading("a", "a", "PRON"), 0.0), (article, 0.25)])
    noun = Reading("b", "b", "NOUN", frozenset(("Case=Gen", "Case=Acc")))
    one, other = neighbours.weighed([[first], [neighbours.options([(noun, 0.0)])]], MAX_COST)
    assert [(reading.pos, cost) for reading, cost in one.readings] == [("DET", 0.0), ("PRON", 0.75)]
    assert other.readings[0][0].features == {"Case=Gen"}


def test_a_cut_meets_its_neighbours_with_its_outer_words(tmp_path: Path) -> None:
    neighbours = read_plain_neighbours(table(tmp_path, "n.tsv", "ADP -k\tAUX\t-2\n"))
    noun, case, verb = Reading("a", "a", "NOUN"), Reading("", "-k", "ADP"), Reading("", "", "AUX")
    first = neighbours.options([((noun,), 0.0), ((noun, case), 1.0)])
    assert len(neighbours.cheapest([first])) == 1
    words = neighbours.cheapest([first, neighbours.options([((verb,), 0.0)])])
    assert [(at, readings[0][0]) for at, readings in words] == [(0, noun), (0, case), (1, verb)]


@pytest.mark.parametrize(
    ("word", "spelling"),
    [("τζονσον", "Johnson"), ("ντενβερ", "Denver"), ("παπακης", "Papakis")],
)
def test_a_corpus_spelling_beats_the_plain_one(tmp_path: Path, word: str, spelling: str) -> None:
    transliteration = Transliteration(open_pair("el-en").files("transliteration.tsv"))
    write_table(tmp_path / "names", transliteration.index([("Johnson", 50), ("Denver", 9)]))
    assert transliteration.spellings(word, Table(tmp_path / "names"))[0][0] == spelling


@pytest.mark.parametrize("row", ["leters\tα\ta", "letters\t(\ta", "letters\tα\t\\9"])
def test_a_bad_rewriting_is_named(tmp_path: Path, row: str) -> None:
    with pytest.raises(MetisError, match=r"t\.tsv:1: "):
        Transliteration(table(tmp_path, "t.tsv", row))
