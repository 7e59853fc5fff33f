"""The corpus methods in the real es-en pair, with its rules off."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.base import home
from metis.proposers.methods import CORPUS_METHODS

WORDS = "el la un de a en no lo me que y , casa gobierno salud Ana rojo nueva muy vio ha comprado 3"


@pytest.fixture(scope="module")
def unruled(translator):
    return Translator("es-en", without=["rules"])


def test_the_corpus_alone_reorders(unruled):
    plain = Translator("es-en", without=["rules", *CORPUS_METHODS])
    for text, reordered in (("Vi un coche rojo.", "a red car"), ("Ana me vio.", "saw me")):
        assert reordered in unruled.translate(text)
        assert reordered not in plain.translate(text)


@pytest.mark.parametrize("method", CORPUS_METHODS)
def test_each_method_has_its_own_switch(translator, method):
    text = "Ayer el gobierno una ley nueva aprobó, y lo sabemos. Visitó a su madre en la Francia."
    others = [other for other in CORPUS_METHODS if other != method]
    sentences = Translator("es-en", without=["rules", *others]).explain(text)
    labels = {node.get("rule") for own in sentences for node in own["graph"]["nodes"]}
    assert labels == {None, f"{method} (corpus)"}


def test_a_pair_chooses_the_methods_beside_its_rules(translator, tmp_path, monkeypatch):
    def labels(methods):
        (tmp_path / "es-en").mkdir(exist_ok=True)
        (tmp_path / "es-en" / "pair.toml").write_text(f"[search]\nbeside_rules = {methods}\n")
        sentences = Translator("es-en").explain("Escucha radio. Compró coche ayer. Vive casa.")
        found = {node.get("rule") or "" for own in sentences for node in own["graph"]["nodes"]}
        return {label for label in found if label.endswith("(corpus)")}

    monkeypatch.setattr(home, "user_pairs", lambda: tmp_path)
    assert labels(["insertion"]) == {"insertion (corpus)"}
    assert labels([]) == set()


@settings(max_examples=150)
@given(st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=14))
def test_every_word_is_covered_once_and_no_content_word_is_dropped(unruled, words):
    for sentence in unruled.explain(" ".join(words)):
        own = [word for word in sentence["words"] if not word["inserted"]]
        covered = sorted(at for word in own for at in range(word["start"], word["end"]))
        assert covered == list(range(len(sentence["analysis"])))
        dropped = {word["source"] for word in own if not word["text"]}
        assert dropped.isdisjoint(("casa", "gobierno", "salud", "Ana", "rojo", "vio", "3"))


def test_explain_shows_the_corpus_clause_and_the_assignment(translator, run_metis):
    command = ("explain", "--pair", "es-en", "--without", "rules", "El juez una ley nueva aprobó.")
    (match,) = json.loads(run_metis(*command, "--json").stdout)["sentences"][0]["matches"]
    rows = sorted(match["assignment"], key=lambda row: row["place"])
    assert [row["source"] for row in rows] == ["El juez", "aprobó", "una ley nueva"]
    assert [word["place"] for word in rows[2]["words"]] == [0, 2, 1]
    assert match["proposed"]
    assert match["clause"] in match["sentence"]
    assert f"Corpus clause matched for aprobó: {match['clause']}" in run_metis(*command).stdout


def test_a_model_without_an_index_translates_as_with_the_methods_off(translator, monkeypatch):
    text = "Ana vio un coche rojo."
    expected = Translator("es-en", without=["rules", *CORPUS_METHODS]).translate(text)
    monkeypatch.setattr("metis.engine.index_folder", lambda model: model)
    unindexed = Translator("es-en", without=["rules"])
    assert unindexed.translate(text) == expected
    assert unindexed.explain(text)[0]["matches"] == []


def test_a_clause_that_matches_nothing_is_still_translated(unruled):
    (sentence,) = unruled.explain("El perro el gato el pan el agua la casa el coche bebió.")
    assert [match["assignment"] for match in sentence["matches"]] == [[]]
    assert "dog" in sentence["translation"]


def test_the_corpus_is_asked_only_where_no_rule_matches(translator, unruled):
    def proposed(own, text):
        return [proposal for stages in own.analyse(text) for proposal in stages.proposals]

    assert proposed(unruled, "un coche muy rojo")
    assert not proposed(translator, "un coche muy rojo")
    (stages,) = translator.analyse("sí , un coche rojo")
    ruled = stages.chart.ruled_tokens()
    assert (ruled[1], ruled[3], ruled[4]) == (0, 1, 1)
