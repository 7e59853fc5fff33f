"""New pairs for a toy Italian, made from a full-form table and a word list."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.base.errors import MetisError
from metis.base.pairs import open_pair
from metis.building.new_pair import create_extension, create_pair
from metis.cli import main

FORMS = """\
il il DET Definite=Def|Gender=Masc|Number=Sing
la il DET Definite=Def|Gender=Fem|Number=Sing
l' il DET Definite=Def|Number=Sing
una un DET Definite=Ind|Gender=Fem|Number=Sing
la lo PRON pro.p3.f.sg
lui lui PRON p3.m.sg
non non ADV
con con ADP
cane cane n. m.sg
casa casa NOUN f.sg
acqua acqua NOUN f.sg
porta porta NOUN f.sg
porta portare VERB pri.p3.sg
vede vedere VERB pri.p3.sg
vediamo vedere VERB pri.p1.pl
rossa rosso ADJ f.sg
città città NOUN f.sg
zorba zorba NOUN f.sg
""".replace(" ", "\t")
WORDS = """\
Italian,pos,English
cane,noun,dog
casa,noun,house
acqua,noun,water
porta,noun,door
città,noun,city
portare,verb,bring
vedere,verb,see
rosso,adj,red
non,adv,not
con,prep,with
"""


@pytest.fixture
def files(scratch_home: Path, tmp_path: Path) -> Path:
    (tmp_path / "forms.txt").write_text(FORMS, "utf-8")
    (tmp_path / "words.csv").write_text(WORDS, "utf-8")
    return tmp_path


def make(files: Path, name: str = "it-en", **traits: bool) -> Path:
    return create_pair(name, f"lexicon:{files / 'forms.txt'}", [files / "words.csv"], traits)


def test_small_words_come_from_features_alone(files: Path) -> None:
    make(files)
    expected = {
        "Il cane vede una casa rossa.": "The dog sees a red house.",
        "Il cane porta la porta.": "The dog brings the door.",
        "L’acqua.": "The water.",
        "Vediamo la città.": "We see the city.",
    }
    translator = Translator("it-en")
    assert {source: translator.translate(source) for source in expected} == expected
    assert translator.translate("Non la vediamo.") in {
        f"We {do} see {it}." for do in ("don't", "do not") for it in ("it", "her")
    }


@pytest.mark.parametrize(
    ("trait", "source", "english"),
    [
        ("adjectives_after", "una casa rossa", "a red house"),
        ("dropped_subjects", "Vediamo il cane.", "We see the dog."),
        ("verb_final", "Il cane la casa vede.", "The dog sees the house."),
        ("postpositions", "Lui vede la casa il cane con.", "He sees the house with the dog."),
    ],
)
def test_a_trait_switches_its_rules(files: Path, trait: str, source: str, english: str) -> None:
    make(files, "it-en-on", **{trait: True})
    make(files, "it-en-off", **{trait: False})
    assert Translator("it-en-on").translate(source) == english
    rule_file = trait.replace("_", "-") + ".rules"
    assert rule_file in str(Translator("it-en-on").explain(source))
    assert rule_file not in [path.name for path in open_pair("it-en-off").rule_files()]


def test_a_folder_works_when_moved_and_its_sources_are_gone(files: Path) -> None:
    moved = shutil.move(make(files), files / "elsewhere")
    for name in ("forms.txt", "words.csv"):
        (files / name).unlink()
    assert Translator(str(moved)).translate("una casa") == "a house"


def test_a_folder_is_never_overwritten(files: Path) -> None:
    own = make(files) / "lexicon" / "words.tsv"
    own.write_text("cane\tNOUN\thound\n")
    with pytest.raises(MetisError, match="already exists"):
        make(files)
    assert own.read_text() == "cane\tNOUN\thound\n"


@pytest.mark.parametrize(
    ("name", "tagger", "dictionary", "message"),
    [
        ("../x", "lexicon:forms.txt", "words.csv", "no name for a pair"),
        ("it-fr", "lexicon:forms.txt", "words.csv", "into English"),
        ("es-en", "lexicon:forms.txt", "words.csv", "pair extend es-en"),
        ("it-en", "forms.txt", "words.csv", "KIND:WHAT"),
        ("it-en", "lexicom:forms.txt", "words.csv", "did you mean lexicon"),
        ("it-en", "lexicon:none.txt", "words.csv", "none.txt: no such file"),
        ("it-en", "lexicon:forms.txt", "none.csv", "none.csv"),
        ("it-en", "lexicon:words.csv", "words.csv", "no rows of form"),
        ("it-en", "lttoolbox:forms.txt", "words.csv", "not a readable lttoolbox"),
        ("it-en", "spacy:it_no_such_model", "words.csv", "is not installed"),
        ("it-en", "spacy:.", "words.csv", "no config.cfg"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_no_folder(
    files: Path,
    monkeypatch: pytest.MonkeyPatch,
    name: str,
    tagger: str,
    dictionary: str,
    message: str,
) -> None:
    monkeypatch.chdir(files)
    with pytest.raises(MetisError, match=message):
        create_pair(name, tagger, [Path(dictionary)], {})
    assert not list((files / "home" / "pairs").glob("*"))


def test_a_table_as_a_spreadsheet_saves_it(files: Path, capsys: pytest.CaptureFixture[str]) -> None:
    rows = [[*row.split("\t"), ""][:4] for row in FORMS.splitlines()]
    table = [
        ["My forms"],
        ["Lemma", "Form", "POS", "Feats"],
        *([b, a, c, d] for a, b, c, d in rows),
    ]
    text = "\r\n".join(map(" ; ".join, [*table, ["x", "x", "NOUM"]]))
    (files / "forms.txt").write_text(text, "utf-16")
    make(files)
    assert 'forms.txt:21: unknown part of speech "NOUM"' in capsys.readouterr().err
    assert Translator("it-en").translate("Vediamo la città.") == "We see the city."


def test_check_drafts_rows_that_count_once_filled_in(files: Path) -> None:
    folder = make(files)
    (files / "text.txt").write_text("la zorba con la zorba xqzt\n")
    result = CliRunner().invoke(main, ["pair", "check", "it-en", str(files / "text.txt")])
    rows = [row for row in result.stdout.splitlines() if not row.startswith("#")]
    assert [row.split("\t")[0] for row in rows[:2]] == ["source", "zorba"]
    assert "xqzt" in result.stdout
    filled = result.stdout.replace("zorba\tNOUN\t", "zorba\tNOUN\tgarden")
    (folder / "lexicon" / "missing.tsv").write_text(filled)
    assert Translator("it-en").translate("una zorba") == "a garden"


def test_check_reports_slips(files: Path) -> None:
    folder = make(files)
    assert "Warning" not in CliRunner().invoke(main, ["pair", "check", "it-en"]).stderr
    settings_file = folder / "pair.toml"
    settings_file.write_text(settings_file.read_text().replace("decimal_mark", "decimal_marc"))
    (folder / "lexicon" / "more.txt").touch()
    (folder / "weights.toml").write_text("word_modle = 1.0\n")
    warnings = CliRunner().invoke(main, ["pair", "check", "it-en"]).stderr
    assert "did you mean spelling.decimal_mark?" in warnings
    assert "did you mean word_model?" in warnings
    assert "lexicon/more.txt is not read" in warnings
    (folder / "lexicon" / "words.tsv").write_text("cane\tNOUM\tdog\n")
    result = CliRunner().invoke(main, ["pair", "check", "it-en"])
    assert result.exit_code == 1
    assert "words.tsv:1" in result.stderr


def test_an_extension_comes_before_the_shipped_pair(scratch_home: Path) -> None:
    folder = create_extension("es-en")
    pair = open_pair("es-en")
    assert pair.lexicon_files()[0].parent.parent == pair.rule_files()[0].parent.parent == folder
    assert pair.source == "es"


def test_every_token_gets_words_in_order(files: Path) -> None:
    make(files)
    translator = Translator("it-en")
    pieces = [*FORMS.split()[::4], "L'", "’", "'", "-", " ", " ", " ", ".", "Roma", "12", "vede"]

    @settings(max_examples=150, suppress_health_check=list(HealthCheck))
    @given(st.lists(st.sampled_from(pieces), max_size=14).map("".join))
    def check(text: str) -> None:
        for stages in translator.analyse(text):
            tokens = [word.token for word in stages.words]
            assert tokens == sorted(tokens)
            assert set(tokens) == set(range(len(stages.sentence.tokens)))
        assert bool(translator.translate(text).strip()) <= bool(text.strip())

    check()


def test_small_words_fill_a_dictionarys_gaps(files: Path) -> None:
    (files / "forms.txt").write_text(FORMS + "senza\tsenza\tADP\n", "utf-8")
    make(files)
    assert "without" in Translator("it-en").translate("una casa senza acqua")
