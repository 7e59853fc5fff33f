import pytest

from metis.generation.english.finishing import finish, takes_an
from metis.generation.english.generator import EnglishGenerator
from metis.generation.english.literals import literal_word
from metis.generation.models import TargetModels
from metis.generation.target import Phrase, TargetWord
from metis.rules.compiled import Split


@pytest.fixture(scope="module")
def generator(english_models: TargetModels) -> EnglishGenerator:
    return EnglishGenerator(english_models)


def text(phrase: Phrase) -> str:
    return " ".join(word.form for word in phrase)


@pytest.mark.parametrize(
    ("sense", "pos", "form", "facts", "expected"),
    [
        ("take into account", "VERB", "past", "", {"took into account"}),
        ("go", "VERB", "present", "Person=3", {"goes"}),
        ("be", "VERB", "present", "Person=1 Person=3", {"am", "is"}),
        ("be", "VERB", "past", "Person=3 Number=Plur", {"were"}),
        ("sell", "VERB", "present", "Voice=Pass Number=Plur", {"are sold"}),
        ("enjoy oneself", "VERB", "past", "Person=1 Number=Plur", {"enjoyed ourselves"}),
        ("can", "VERB", "past", "", {"could"}),
        ("can", "VERB", "gerund", "", set()),
        ("point of view", "NOUN", "plural", "", {"points of view"}),
        ("child", "NOUN", "plural", "", {"children"}),
        ("big", "ADJ", "comparative", "", {"bigger"}),
        ("expensive", "ADJ", "superlative", "", {"most expensive"}),
    ],
)
def test_forms(
    generator: EnglishGenerator, sense: str, pos: str, form: str, facts: str, expected: set[str]
) -> None:
    assert set(map(text, generator.phrases(sense, pos, form, frozenset(facts.split())))) == expected


@pytest.mark.parametrize(
    ("sense", "split", "expected"),
    [
        ("go", Split.AFTER_OPERATOR, ["does", "go"]),
        ("go", Split.AFTER_AUXILIARY, ["", "goes"]),
        ("have", Split.AFTER_OPERATOR, ["does", "have"]),
        ("be born", Split.AFTER_OPERATOR, ["is", "born"]),
    ],
)
def test_where_a_verb_opens(
    generator: EnglishGenerator, sense: str, split: Split, expected: list[str]
) -> None:
    (phrase,) = generator.phrases(sense, "VERB", "present", frozenset())
    assert list(map(text, generator.split(phrase, "VERB", split, frozenset()))) == expected


@pytest.mark.parametrize(
    ("source", "pos", "expected"),
    [
        ("3.400.118,50", "NUM", "3,400,118.50"),
        ("1 000 000", "NUM", "1,000,000"),
        ("0,250", "NUM", "0.250"),
        ("10,000", "NUM", "10,000"),
        ("10.30", "NUM", "10.30"),
        ("3.11.2", "NUM", "3.11.2"),
        ("192.168.100.200", "NUM", "192.168.100.200"),
        ("600 123 456", "NUM", "600 123 456"),
        ("21.º", "ADJ", "21st"),
        ("112ª", "ADJ", "112th"),
        ("«", "PUNCT", '"'),
    ],
)
def test_literals(source: str, pos: str, expected: str) -> None:
    assert literal_word(source, pos, ",").form == expected


def test_numbers_stay_when_the_source_has_a_decimal_point() -> None:
    assert literal_word("1.500", "NUM", ".").form == "1.500"


def test_a_or_an() -> None:
    with_an = ["apple", "hour", "umbrella", "unimportant", "MP3", "8", "11", "18,000"]
    with_a = ["house", "university", "European", "one", "URL", "NATO", "110", "useful"]
    assert [word for word in with_an + with_a if takes_an(word)] == with_an


@pytest.mark.parametrize(
    ("tagged", "expected"),
    [
        ("a/AT0 old/AJ0 man/NN1 's/POS hat/NN1", "an old man's hat"),
        ("the/AT0 dogs/NN2 's/POS food/NN1", "the dogs' food"),
        ("I/PNP will/VM0 not/XX0 go/VVI", "I won't go"),
        ("here/AV0 I/PNP am/VBB ./PUN", "here I am ."),
        ("I/PNP have/VHB bread/NN1", "I have bread"),
        ("very/AV0 " * 12 + "can/VM0 not/XX0", "very " * 12 + "cannot"),
    ],
)
def test_finishing(tagged: str, expected: str) -> None:
    pairs = (word.split("/") for word in tagged.split())
    finished = finish([TargetWord(form, form, tag) for form, tag in pairs])
    assert "".join(form if joins else f" {form}" for form, joins in finished).strip() == expected
