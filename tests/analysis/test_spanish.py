"""Analysis, lookup and structure of es-en, as `Translator.explain` shows them."""

import pytest

from metis import Translator


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("El paso del tiempo", "DET NOUN ADP DET NOUN"),
        ("Yo paso por aquí", "PRON VERB ADP ADV"),
        ("Quiere dárselo", "VERB VERB PRON PRON"),
        ("Ayer vino Carmen con 3 amigos.", "ADV VERB PROPN ADP NUM NOUN PUNCT"),
    ],
)
def test_best_tags(translator: Translator, text: str, tags: str) -> None:
    (sentence,) = translator.explain(text)
    assert [word["readings"][0]["pos"] for word in sentence["analysis"]] == tags.split()


@pytest.mark.parametrize(
    ("text", "lemma", "features"),
    [
        ("ellos tuvieron", "tener", "Tense=Past Person=3 Number=Plur"),
        ("las luces", "luz", "Gender=Fem Number=Plur"),
        ("quiere verla", None, "clitic enclitic"),
        ("ellos flurpeaban", "flurpear", "guessed Person=3 Number=Plur"),
        ("en 1999", "1999", "year"),
    ],
)
def test_the_last_word(translator: Translator, text: str, lemma: str | None, features: str) -> None:
    best = translator.explain(text)[0]["analysis"][-1]["readings"][0]
    assert lemma in (None, best["lemma"])
    assert set(features.split()) <= set(best["features"])


@pytest.mark.parametrize(
    ("text", "entry", "sense"),
    [
        ("los perros", "perro", "dog"),
        ("mi hija", "hija", "daughter"),
        ("dos tarjetas de crédito", "tarjeta de crédito", "credit card"),
        ("a pesar del frío", "a pesar de", "despite"),
        ("lo tuvieron en cuenta", "tener en cuenta", "take into account"),
        ("me quedo aquí", "quedarse", "stay"),
        ("en Nueva York", "nueva york", "New York"),
        ("con Xqzwk", "Xqzwk", "Xqzwk"),
    ],
)
def test_lookup(translator: Translator, text: str, entry: str, sense: str) -> None:
    bags = translator.explain(text)[0]["bags"]
    assert (entry, sense) in {(bag["entry"], s["target"]) for bag in bags for s in bag["senses"]}


def test_a_pronominal_entry_needs_its_pronoun(translator: Translator) -> None:
    assert "quedarse" not in {bag["entry"] for bag in translator.explain("quedan dos")[0]["bags"]}


def test_chunks_and_clauses(translator: Translator) -> None:
    (sentence,) = translator.explain("El perro negro duerme en la casa porque no tenemos jardín")
    assert [chunk["label"] for chunk in sentence["chunks"]] == [
        "NP",
        "VG",
        "PP",
        "SCONJ",
        "VG",
        "NP",
    ]
    clauses = [(clause["subject"], clause["verb"]) for clause in sentence["clauses"]]
    assert clauses == [("El perro negro", "duerme"), (None, "no tenemos")]


@pytest.mark.parametrize(
    ("source", "start"),
    [
        ("Abrir el archivo", "Open the "),
        ("Cerrar la ventana.", "Close the "),
        ("No cerrar la puerta", "Do not close "),
        ("¿Cerrar la ventana?", "Close the "),
        ("Ser puntual", "Be "),
        ("No seas tonto.", "Do not be "),
        ("Fumar mata.", "Smoking "),
    ],
)
def test_commands_and_bare_infinitives(translator: Translator, source: str, start: str) -> None:
    assert translator.translate(source).replace("Don't", "Do not").startswith(start)
