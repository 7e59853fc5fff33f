import random

import pytest

from metis.generation.basque import verbs
from metis.generation.basque.auxiliaries import Agreement, auxiliary
from metis.generation.basque.suffixes import SUFFIXES, attach


@pytest.mark.parametrize(
    ("stem", "pos", "suffixes", "expected"),
    [
        ("etxe", "NOUN", "-a -n", "etxean"),
        ("lan", "NOUN", "-a -n", "lanean"),
        ("lur", "NOUN", "-a -ko", "lurreko"),
        ("ur", "NOUN", "-a", "ura"),
        ("gauza", "NOUN", "-ak -k", "gauzek"),
        ("gauza", "NOUN", "-a -ren", "gauzaren"),
        ("lagun", "NOUN", "-ak -rekin", "lagunekin"),
        ("etxe", "NOUN", "-a -ko -ak", "etxekoak"),
        ("bat", "DET", "-n", "batean"),
        ("hau", "DET", "-k", "honek"),
        ("batzuk", "DET", "-ra", "batzuetara"),
        ("gu", "PRON", "-ren", "gure"),
        ("Smith", "PROPN", "-k", "Smithek"),
        ("Obama", "PROPN", "-ri", "Obamari"),
        ("Dublin", "PROPN", "-ko", "Dublingo"),
        ("Paris", "PROPN", "-n", "Parisen"),
        ("2016", "NUM", "-a -n", "2016an"),
        ("2010", "NUM", "-a -n", "2010ean"),
        ("2020", "NUM", "-a -ko", "2020ko"),
        ("ikusi", "VERB", "-ten", "ikusten"),
        ("egin", "VERB", "-te -a -ko", "egiteko"),
        ("erori", "VERB", "-te -a", "erortzea"),
        ("hil", "VERB", "-go", "hilko"),
        ("dut", "AUX", "-la", "dudala"),
        ("zuen", "AUX", "-lako", "zuelako"),
        ("da", "AUX", "-en -a", "dena"),
    ],
)
def test_suffixes(stem, pos, suffixes, expected):
    assert attach(stem, pos, suffixes.split()) == expected


@pytest.mark.parametrize(
    ("tense", "agreement", "expected"),
    [
        ("present", ("1Plur", "", ""), "gara"),
        ("present", ("3Plur", "1Sing", ""), "zaizkit"),
        ("present", ("3Plur", "", "3Plur"), "dituzte"),
        ("present", ("2Sing", "", "1Sing"), "zaitut"),
        ("present", ("3Plur", "3Sing", "1Plur"), "dizkiogu"),
        ("past", ("3Sing", "", "1Plur"), "genuen"),
        ("past", ("3Sing", "1Sing", "3Plur"), "zidaten"),
        ("past", ("1Sing", "", "3Sing"), "ninduen"),
        ("conditional", ("3Plur", "", "3Plur"), "lituzkete"),
        ("potential", ("3Sing", "", "1Sing"), "dezaket"),
        ("imperative", ("3Sing", "1Sing", "2Sing"), "iezadazu"),
    ],
)
def test_auxiliaries(tense, agreement, expected):
    assert auxiliary(tense, Agreement(*agreement)) == expected


def test_any_suffixes_keep_a_stem_and_leave_no_tags():
    rng = random.Random(1)
    for _ in range(3000):
        stem = "".join(rng.choices("abdeiklnorstuzXé7", k=rng.randint(5, 9)))
        pos = rng.choice(["NOUN", "PROPN", "NUM", "ADJ"])
        word = attach(stem, pos, rng.choices(sorted(SUFFIXES), k=rng.randint(1, 2)))
        assert word.startswith(stem[:2])
        assert word.isalnum()


def test_any_facts_give_a_chain_with_one_finite_verb():
    rng = random.Random(2)
    for _ in range(3000):
        facts = frozenset(rng.sample(verbs.FACTS, rng.randint(0, 6)))
        lemma = rng.choice(["izan", "ukan", "egon", "jakin", "eduki", "zorrotatu"])
        chain = verbs.finite((), lemma, rng.choice(verbs.FINITE_FORMS), facts)
        assert [word.tag for word in chain].count("AUX") == 1
        assert any(word.form in ("ez", "ezin") for word in chain) == ("Polarity=Neg" in facts)
