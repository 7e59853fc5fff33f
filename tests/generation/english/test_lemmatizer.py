import random
import subprocess
import sys
from pathlib import Path

import pytest

from lm_build.corpus import read_corpus
from metis.generation.english import word_tables
from metis.generation.english.lemmatizer import (
    Lemmatized,
    inflect,
    inflections,
    lemmatize,
    restore,
    takes_comparative_suffix,
)
from metis.generation.english.tags import TAGS, universal_pos, verb_tag
from metis.generation.models import TargetModels

EWT = Path(__file__).parents[4] / "shared/data/treebanks/English-EWT/en_ewt-ud-dev.conllu"
PENN_TO_CLAWS = {
    "VBD": "VVD",
    "VBN": "VVN",
    "VBG": "VVG",
    "VBZ": "VVZ",
    "NNS": "NN2",
    "JJR": "AJC",
    "JJS": "AJS",
}
PARADIGMS = {
    "VVZ VVD VVN VVG": """
        walk walks walked walked walking; hope hopes hoped hoped hoping
        hop hops hopped hopped hopping; try tries tried tried trying; die dies died died dying
        play plays played played playing; agree agrees agreed agreed agreeing
        visit visits visited visited visiting; admit admits admitted admitted admitting
        travel travels traveled traveled traveling; panic panics panicked panicked panicking
        reach reaches reached reached reaching; echo echoes echoed echoed echoing
        overtake overtakes overtook overtaken overtaking; undo undoes undid undone undoing
        upset upsets upset upset upsetting; relay relays relayed relayed relaying
        co-write co-writes co-wrote co-written co-writing; be is was been being
        fulfil fulfils fulfilled fulfilled fulfilling; centre centres centred centred centring
        analyse analyses analysed analysed analysing; have has had had having""",
    "NN2": """
        cat cats; box boxes; city cities; day days; chairman chairmen; human humans
        grandchild grandchildren; housewife housewives; crisis crises; analysis analyses
        potato potatoes; photo photos; criterion criteria; movie movies; virus viruses
        information information; series series; monarch monarchs; son-in-law sons-in-law""",
    "AJC AJS": """
        big bigger biggest; large larger largest; happy happier happiest; good better best
        simple simpler simplest; new newer newest; bad worse worst""",
}
FORMS = [
    (row.split()[0], tag, form)
    for tags, rows in PARADIGMS.items()
    for row in rows.strip().replace("\n", ";").split(";")
    for tag, form in zip(tags.split(), row.split()[1:], strict=True)
]


@pytest.mark.parametrize(("lemma", "tag", "form"), FORMS)
def test_both_directions(lemma: str, tag: str, form: str) -> None:
    assert inflect(lemma, tag) == form
    assert lemmatize(form, tag).lemma == lemma


@pytest.mark.parametrize(
    ("lemma", "tag", "form"),
    [
        ("Frenchman", "NN2", "Frenchmen"),
        ("NGO", "NN2", "NGOs"),
        ("Japanese", "NN2", "Japanese"),
        ("head of state", "NN2", "heads of state"),
        ("police officer", "NN2", "police officers"),
        ("give up", "VVD", "gave up"),
        ("sing", "VHZ", "sings"),
        ("do", "VVN", "done"),
        ("be", "VBB", "are"),
        ("be", "VVI", "be"),
        ("can", "VM0", "can"),
        ("better", "AJC", "better"),
        ("kg", "NN2", "kg"),
        ("", "NN2", ""),
    ],
)
def test_generation(lemma: str, tag: str, form: str) -> None:
    assert inflect(lemma, tag) == form


def test_forms_that_share_a_tag() -> None:
    assert inflect("be", "VBB", person=1) == "am"
    assert inflect("be", "VBD", plural=True) == inflect("be", "VBD", person=2) == "were"
    assert inflections("be", "VBB") == ("are", "am")
    assert inflections("lie", "VVD") == ("lay", "lied")
    assert inflections("travel", "VVG") == ("traveling", "travelling")
    assert inflections("walk", "VVD") == ("walked",)


def test_orthography_and_rule() -> None:
    assert lemmatize("sniffing", "VVG") == Lemmatized("sniff", "VVG", "l", ">ing")
    assert lemmatize("DRESSING", "VVG") == Lemmatized("dress", "VVG", "c", ">ing")
    assert lemmatize("Cities", "NN2") == Lemmatized("city", "NN2", "f", "y>ies")
    assert lemmatize("iPhones", "NN2") == Lemmatized("iphone", "NN2", "m1", ">s")


def test_comparison_by_suffix() -> None:
    assert all(map(takes_comparative_suffix, ["big", "large", "easy", "good", "simple", "early"]))
    assert not any(map(takes_comparative_suffix, ["modern", "tired", "real", "slowly", "useful"]))


def test_any_string_round_trips() -> None:
    generator = random.Random(1)
    pieces = [*"aeyAEsS>-' .İıßẞΣςǅŉKﬁ1\n", "ing", "ED", "ies", "men", "re", "Went", "tt", "est"]
    tags = sorted(TAGS)
    for _ in range(30_000):
        token = "".join(generator.choices(pieces, k=generator.randrange(6)))
        token += chr(generator.randrange(0x2200)) * generator.randrange(2)
        assert restore(lemmatize(token, generator.choice(tags))) == token


@pytest.mark.parametrize("tag", ["VVD", "VVN", "VVG", "VVZ", "NN2", "AJC", "AJS"])
def test_each_listed_form_leads_back_to_a_lemma_that_has_it(tag: str) -> None:
    for forms in word_tables.irregular_forms(tag).values():
        for form in forms:
            assert form in inflections(lemmatize(form, tag).lemma, tag)


def test_the_corpus_round_trips(english_models: TargetModels) -> None:
    words = {word for sentence in read_corpus(english_models.folder) for word in sentence}
    assert len(words) > 100_000
    assert [word for word in words if restore(lemmatize(word.form, word.tag)) != word.form] == []


@pytest.mark.skipif(not EWT.exists(), reason="needs ../shared/data/treebanks/English-EWT")
def test_english_ewt() -> None:
    """Prints the figures of docs/language-models.md under `pytest -s`."""
    total = generated = with_agreement = offered = lemmatized = 0
    for line in EWT.read_text(encoding="utf-8").splitlines():
        fields = line.split("\t")
        if len(fields) < 10 or not (tag := PENN_TO_CLAWS.get(fields[4])):
            continue
        form, lemma, features = fields[1].lower(), fields[2].lower(), fields[5]
        if "Typo=Yes" in features or "Abbr=Yes" in features or lemma == "_":
            continue
        if "'" in form or "’" in form:  # contractions, and plurals such as 70's
            continue
        person = 2 if "Person=2" in features else 3
        total += 1
        generated += inflect(lemma, tag) == form
        with_agreement += inflect(lemma, tag, person=person, plural="=Plur" in features) == form
        offered += form in inflections(lemma, tag)
        lemmatized += lemmatize(form, tag).lemma == lemma
    print(f"{total=} {generated=} {with_agreement=} {offered=} {lemmatized=}")
    assert total > 2_500
    assert with_agreement / total >= 0.994
    assert offered / total >= 0.995
    assert lemmatized / total >= 0.96  # the treebank has more, people and troops as lemmas


def test_tags() -> None:
    assert len(TAGS) == 61
    assert [universal_pos(tag) for tag in ("NN2", "VBZ", "PRF", "AJ0-VVN", "?")] == [
        "NOUN",
        "AUX",
        "ADP",
        "ADJ",
        "X",
    ]
    assert [verb_tag("have", "VVD"), verb_tag("go", "VBZ"), verb_tag("do", "NN1")] == [
        "VHD",
        "VVZ",
        "NN1",
    ]


def test_light_modules_import_nothing_heavy() -> None:
    script = (
        "import sys, lm_build.default, lm_build.custom, metis.generation.english.lemmatizer\n"
        "print({'numpy', 'spacy', 'pycrfsuite', 'lmdb'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
