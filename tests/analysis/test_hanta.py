import gzip
import itertools
import os
import pickle
import random
from array import array
from math import log10, prod
from pathlib import Path

import pytest

from metis import Translator
from metis._native import TagTrigrams
from metis.analysis.morpheme_tagger import Candidates, is_structural
from metis.analysis.readings import Reading, Word
from metis.analysis.tag_patterns import TagPatterns
from metis.base.errors import MetisError
from metis.taggers.hanta_tables import ding_nouns, read_model

NO_TAG, START, END = range(3)


@pytest.fixture(scope="module")
def german() -> Translator:
    return Translator("de-en")


@pytest.mark.parametrize(
    ("sentence", "token", "lemma", "pos", "features"),
    [
        ("Er wohnt in alten Häusern.", "Häusern", "haus", "NOUN", {"Number=Plur", "Dat.Plur"}),
        ("Das Ende des Jahres kam.", "Jahres", "jahr", "NOUN", {"Number=Sing", "Gen.Neut"}),
        ("Sie gingen schnell.", "gingen", "gehen", "VERB", {"Tense=Past", "Number=Plur"}),
        ("Er dachte lange.", "dachte", "denken", "VERB", {"Tense=Past", "Number=Sing"}),
        ("Du nimmst das Buch.", "nimmst", "nehmen", "VERB", {"Tense=Pres", "Person=2"}),
        ("Er hofft anzufangen.", "anzufangen", "anfangen", "VERB", {"marked"}),
        ("Ein größerer Baum fiel.", "größerer", "groß", "ADJ", {"Degree=Cmp"}),
        ("Die Frau, die singt, lacht.", "die", "der", "PRON", {"PronType=Rel"}),
        ("Neue Anschlussverträge fehlen.", "Anschlussverträge", "anschlussvertrag", "NOUN", set()),
    ],
)
def test_best_reading(
    german: Translator, sentence: str, token: str, lemma: str, pos: str, features: set[str]
) -> None:
    analysis = german.explain(sentence)[0]["analysis"]
    best = next(word for word in analysis if word["token"] == token)["readings"][0]
    assert (best["lemma"], best["pos"]) == (lemma, pos)
    assert features <= set(best["features"])


@pytest.mark.parametrize("seed", range(20))
def test_weights_are_the_sums_over_all_paths(seed: int) -> None:
    chance, size = random.Random(seed), 7
    table = array("f", (chance.uniform(0.05, 1) for _ in range(size**3)))
    words = [
        [
            (tag, chance.uniform(0.1, 1))
            for tag in chance.sample(range(3, size), chance.randint(1, 3))
        ]
        for _ in range(chance.randint(1, 5))
    ]
    sums = [dict.fromkeys(dict(word), 0.0) for word in words]
    for path in itertools.product(*words):
        tags = [NO_TAG, START, *(tag for tag, _ in path), END]
        steps = zip(tags, tags[1:], tags[2:], strict=False)
        weight = prod(table[(a * size + b) * size + c] for a, b, c in steps)
        for own, (tag, _) in zip(sums, path, strict=True):
            own[tag] += weight * prod(emission for _, emission in path)
    rows = array("I", range(size**2)).tobytes() + table.tobytes()
    tokens = [
        Candidates(word, [((Reading("", str(tag), "VERB"), 0.0),) for tag, _ in word])
        for word in words
    ]
    weighed = TagTrigrams(rows, size, Word, is_structural).words(tokens)
    for word, exact in zip(weighed, sums, strict=True):
        costs = {int(reading.lemma): cost for reading, cost in word.readings}
        best = max(exact.values())
        assert costs == pytest.approx({t: log10(best / w) for t, w in exact.items()}, abs=1e-4)
        assert [*costs.values()] == sorted(costs.values())


def test_the_first_row_decides_a_feature(tmp_path: Path) -> None:
    path = tmp_path / "tags.tsv"
    path.write_text("V\tte/\tTense=Past\nV\t\tVERB Tense=Pres Nom,Acc.Fem\n", encoding="utf-8")
    patterns = TagPatterns([path])
    assert patterns.meaning("VV", "sagte te/SUF") == ("VERB", {"Tense=Past", "Nom.Fem", "Acc.Fem"})
    assert "Tense=Pres" in patterns.meaning("VV", "sagt t/SUF")[1]
    assert patterns.meaning("NN", "haus") == ("X", set())


def test_a_bad_pattern_is_named(tmp_path: Path) -> None:
    path = tmp_path / "tags.tsv"
    path.write_text("NN\t\tNOUN\nVV(\t\tVERB\n", encoding="utf-8")
    with pytest.raises(MetisError, match=r"tags\.tsv:2: .* not a regular expression"):
        TagPatterns([path])


@pytest.mark.parametrize("data", [b"not gzip", gzip.compress(pickle.dumps(os.getcwd))])
def test_a_model_may_hold_only_data(data: bytes) -> None:
    with pytest.raises(MetisError, match="is not a HanTa model"):
        read_model(data, "model.pgz")


def test_ding_gives_genders_and_plurals() -> None:
    nouns = ding_nouns("Haus {n}; Firma {f} | Häuser {pl}; Firmen {pl} :: house | houses")
    assert nouns["haus"] == [("haus", "n")]
    assert nouns["häuser"] == [("haus", "pl")]
    assert nouns["firmen"] == [("firma", "pl")]
