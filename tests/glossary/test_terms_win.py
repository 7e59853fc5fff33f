"""Terms in real translations. Other pairs than es-en are tried where they are built."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.base.pairs import open_pair
from metis.building.pair_models import is_built

SPANISH = [
    ({"banco": "bench"}, "Los bancos del parque son viejos.", "benches"),
    ({"banco": "bench"}, "LOS BANCOS CIERRAN HOY", "BENCHES"),
    ({"banco": "bench"}, "Banco", "Bench"),
    ({"banco": "bench"}, "El Banco de España subió los tipos.", "Bench"),
    ({"Bancos": "Benches"}, "El banco es viejo.", "The bench is"),
    ({"bancos": "benches"}, "Hay tres bancos.", "three benches"),
    ({"esposas": "manacles"}, "Su esposa compró las esposas.", "wife bought"),
    ({"hijo": "lad"}, "Mi hija y mis hijos.", "daughter and my lads"),
    ({"color": "colour"}, "Los colores rojos.", "colours"),
    ({"borrar": "to wipe"}, "Los archivos fueron borrados.", "were wiped"),
    ({"vino": "plonk"}, "Él vino ayer con el vino.", "came"),
    ({"vino": "plonk"}, "Él vino ayer con el vino.", "plonk"),
    ({"casar": "wed"}, "La casa es grande.", "house"),
    ({"mediante": "by dint of"}, "Ganó mediante trampas.", "by dint of"),
    ({"tener en cuenta": "heed"}, "Debes tenerlo en cuenta.", "heed it"),
    ({"quedarse": "linger"}, "Se quedaron en casa.", "lingered"),
    ({"flurbo": "gizmo", "zorpear": "zap"}, "Los flurbos zorpearon todo.", "gizmos zapped"),
    ({"compilador": "C++ compiler"}, "Hay dos compiladores.", "two C++ compilers"),
    ({"móvil": "iPhone"}, "Móviles nuevos y viejos.", "iPhones"),
    ({"Nube Azul": None}, "Usamos Nube Azul.", "Nube Azul"),
    ({"Meta": ""}, "La meta de Meta.", "goal"),
    ({"ventana": ""}, "Abrió las ventanas.", "ventanas"),
    (
        {"tarjeta": "ticket", "tarjeta de crédito": "charge card", "crédito": "kudos"},
        "Perdí mis tarjetas de crédito y una tarjeta.",
        "charge cards and a ticket",
    ),
]
OTHERS = [
    ("ca-en", {"illa": "isle"}, "Viu a l'illa.", "isle"),
    ("ca-en", {"targeta d'embarcament": "pass"}, "Tinc dues targetes d’embarcament.", "two passes"),
    ("de-en", {"Name": "handle"}, "Die Namensänderung ist neu.", "handle"),
    ("ca-en", {"comprar": "acquire"}, "Ahir van comprar la casa.", "acquired the house"),
    ("ca-en", {"casa": "abode"}, "Ahir van comprar les cases.", "abodes"),
    ("de-en", {"Bank": "bench"}, "Die Gartenbänke sind grün.", "garden benches"),
    ("de-en", {"Bank": "bench"}, "Die Datenbank ist leer.", "database"),
    ("de-en", {"Konto": "profile"}, "Die Kontonummer ist neu.", "profile number"),
    ("de-en", {"anfangen": "commence"}, "Er fing gestern an.", "commenced"),
    ("de-en", {"warten auf": "await"}, "Wir warten auf den Bus.", "await the bus"),
    ("de-en", {"Europäische Union": "Old Club"}, "Er lebt in der Europäischen Union.", "Old Club"),
    ("de-en", {"Häuser": "dwellings"}, "Das Haus ist alt.", "dwelling is"),
    ("nl-en", {"fiets": "velocipede"}, "Mijn fietsen zijn nieuw.", "velocipedes"),
    ("nl-en", {"fiets": "velocipede"}, "De fietsenwinkel is open.", "velocipede"),
    ("el-en", {"τράπεζα": "bench"}, "ΟΙ ΤΡΑΠΕΖΕΣ ΚΛΕΙΝΟΥΝ", "BENCHES"),
    ("el-en", {"πιστωτική κάρτα": "charge card"}, "Έχασα τις πιστωτικές κάρτες.", "charge cards"),
]
SENTENCES = [
    "El gobierno no ha tenido en cuenta las propuestas de los sindicatos.",
    "A pesar de la lluvia, se dieron cuenta de que el tren llegaba tarde.",
    "¿Por qué no le gustan a María los libros de historia?",
    "Hace tres años que vivimos en una casa blanca cerca del mar.",
]


@cache
def built(pair: str) -> Translator:
    if not is_built(open_pair(pair)):
        pytest.skip(f"{pair} is not built")
    return Translator(pair)


@pytest.mark.parametrize(("terms", "text", "wanted"), SPANISH)
def test_spanish(translator: Translator, terms: dict[str, str], text: str, wanted: str) -> None:
    assert wanted in translator.but(glossary=terms).translate(text)


@pytest.mark.parametrize(("pair", "terms", "text", "wanted"), OTHERS)
def test_other_pairs(pair: str, terms: dict[str, str], text: str, wanted: str) -> None:
    assert wanted in built(pair).but(glossary=terms).translate(text)


@settings(max_examples=60)
@given(st.sampled_from(SENTENCES), st.integers(0, 9), st.integers(2, 4))
def test_any_stretch_of_words_wins_on_every_path(
    translator: Translator, sentence: str, start: int, length: int
) -> None:
    words = sentence.split()
    term = " ".join(words[min(start, len(words) - 2) :][:length]).strip("¿?.,")
    for candidate in translator.but(glossary={term: "zorp"}).nbest(sentence, 20):
        assert candidate.text.lower().count("zorp") == 1


def test_added_terms_overrule_and_leave_the_original_alone(translator: Translator) -> None:
    before = translator.translate("El banco y el parque.")
    first = translator.but(glossary={"banco": "bench", "parque": "green"})
    second = first.but(glossary={"banco": "pew"})
    assert {"pew", "green."} <= set(second.translate("El banco y el parque.").split())
    assert "bench" in first.translate("El banco y el parque.")
    assert translator.translate("El banco y el parque.") == before
    assert len({translator.signature, first.signature, second.signature}) == 3


def test_command_line(
    run_metis: Callable[..., Any], translator: Translator, tmp_path: Path
) -> None:
    (terms := tmp_path / "terms.csv").write_text("banco,pew\n")
    options = ("--pair", "es-en", "--glossary", terms)
    assert "pews" in run_metis("translate", *options, stdin="Los bancos.\n").stdout
    explained = json.loads(run_metis("explain", *options, "--json", "Los bancos.").stdout)
    origins = {word["text"].lower(): word["from"] for word in explained["sentences"][0]["words"]}
    assert origins["pews"] == ["glossary"]
    (source := tmp_path / "es.txt").write_text("Los bancos.\n")
    files = ("--source", source, "--reference", source, "-o", tmp_path / "out.txt")
    assert run_metis("evaluate", *options, *files, "--metric", "chrf").returncode == 0
    assert "pews" in (tmp_path / "out.txt").read_text().lower()
