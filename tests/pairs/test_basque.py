"""eu-en, from its morphemes to its translations."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.analysis.suffixes import Suffixes, read_stem_rules
from metis.base.errors import MetisError


@pytest.fixture(scope="module")
def basque() -> Translator:
    return Translator("eu-en")


def morphemes(basque: Translator, text: str) -> list[str]:
    (sentence,) = basque._sentences(text)
    return [word.readings[0][0].lemma for word in basque._engine._tagger.tag(sentence)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lagunekin", "lagun -a -rekin"),
        ("elizan", "eliza -a -n"),
        ("lurrean", "lur -a -n"),
        ("etxeetatik", "etxe -a -tik"),
        ("idazteko", "idatzi -tzeko"),
        ("ikusi dudalako", "ikusi ukan -lako"),
        ("Obamak", "Obama -k"),
        ("2010ean", "2010 -n"),
        ("NATOren", "Nato -ren"),
        ("Zorblatekin", "Zorblat -rekin"),
        ("flurbolekin", "flurbol -a -rekin"),
    ],
)
def test_morphemes(basque: Translator, text: str, expected: str) -> None:
    assert " ".join(morphemes(basque, text)).lower() == expected.lower()


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("Gizonak liburu bat erosi zuen.", "The man bought a book."),
        ("Ikusi zaitugu.", "you"),
        ("Ez dugu autoa salduko.", "n't sell the car"),
        ("Nire lagunekin etorri nintzen.", "I came with my friends"),
        ("Badakit bihar etorriko zarela.", "come tomorrow"),
        ("Erosi nuen etxea handia da.", "I bought is"),
        ("Non bizi zara?", "Where do you live?"),
        ("Zubia 1990ean eraiki zen.", "was built in 1990"),
        ("2010eko maiatzaren 5ean hil zen.", "May 5, 2010"),
        ("Bilera 10:30ean hasiko da.", "at 10:30"),
        ("Obamak NATOri buruz hitz egin zuen.", "about NATO"),
        ("Inor ez zen etorri.", "No one came"),
        ("Zubia 20 metro baino gehiagokoa da.", "20 meters"),
        ("Gerraren aurka gaude.", "against"),
        ("Flurbol bat ikusi nuen.", "flurbol"),
    ],
)
def test_translations(basque: Translator, text: str, part: str) -> None:
    assert part.lower() in basque.translate(text).lower()


def test_a_sentence_that_opens_with_a_number_gets_its_capital(basque: Translator) -> None:
    assert basque.translate("1990ean, gerra hasi zen.").startswith("In 1990")


_WORDS = """ez du da zen dela duen bada zuen eta edo baina gizonak etxea etxeko handia hau bat nire
    ikusi egiten egiteko egindako behar nahi ezin ari inor zer baino gehiago gabe buruz
    Obamak NATOren 2010ean 5 % 10:30ean zeina nahiz oso ere duela hitz egin
    flurbolekin inguru gehiagokoa etxekoa a-b , . ? ( ) " : -"""


@settings(max_examples=400)
@given(st.lists(st.sampled_from(_WORDS.split()), min_size=1, max_size=14))
def test_every_token_is_kept_and_no_suffix_shows(basque: Translator, words: list[str]) -> None:
    text = " ".join(words)
    for sentence in basque._sentences(text):
        stages = basque._engine.stages(sentence)
        assert {word.token for word in stages.words} == set(range(len(sentence.tokens)))
    output = basque.translate(text)
    assert not [word for word in output.split() if word[0] == "-" and word[1:2].isalpha()]
    assert output.lower().count("flurbol") == words.count("flurbolekin")
    assert output.count("2010") == words.count("2010ean")


@settings(max_examples=150)
@given(st.text(alphabet="aeikrntzAKN-'1 .", max_size=40))
def test_any_letters_are_translated(basque: Translator, text: str) -> None:
    assert bool(basque.translate(text).strip()) == bool(text.strip())


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("noun\ta\tnuon", 'table.tsv:1: unknown state "nuon"'),
        ("noun\ta\t$\tDTE:-a", 'unknown part of speech "DTE"'),
        ("noun\ta\t$\t\tdear", 'the cost "dear"'),
        ("^\tni\t$", "a listed stem needs a word"),
    ],
)
def test_a_bad_suffix_row_is_named(tmp_path: Path, row: str, message: str) -> None:
    (tmp_path / "table.tsv").write_text(row + "\n", encoding="utf-8")
    with pytest.raises(MetisError, match=message):
        Suffixes([tmp_path / "table.tsv"])


def test_a_bad_stem_row_is_named(tmp_path: Path) -> None:
    (tmp_path / "stems.tsv").write_text("noun\tNOUN\trr\n", encoding="utf-8")
    with pytest.raises(MetisError, match='"rr" is not a change'):
        list(read_stem_rules([tmp_path / "stems.tsv"]))


def test_states_in_a_circle_end(tmp_path: Path) -> None:
    (tmp_path / "table.tsv").write_text("a\t-\ta\na\tk\t$\tADP:-k\n", encoding="utf-8")
    chains = Suffixes([tmp_path / "table.tsv"]).chains("a", "k")
    assert {word.lemma for chain in chains for word in chain.words} == {"-k"}


@pytest.mark.parametrize(
    ("term", "text", "part"),
    [
        ("etxe\tmansion", "Etxeetan bizi dira.", "in mansions"),
        ("auto gorri\tfire engine", "Auto gorriak galdu ditut.", "fire engines"),
        ("ur botila\tflask", "Ur botilak galdu ditut.", "flasks"),
        ("erosi\tpurchase", "Ez genuen ezer erosi.", "purchase anything"),
    ],
)
def test_a_term_leaves_its_suffixes(tmp_path: Path, term: str, text: str, part: str) -> None:
    (tmp_path / "terms.tsv").write_text(term + "\n", encoding="utf-8")
    translated = Translator("eu-en", glossary=tmp_path / "terms.tsv").translate(text)
    assert part in translated.replace("the ", "")
