"""The default engine, on a made-up memory whose translator has habits that the dictionary lacks."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.memory.fit import LEVELS, revision_level, smallness
from metis.memory.stored import add_units
from metis.memory.units import Unit, find_memory

ACTIONS = {"Abra": "launch", "Cierre": "dismiss", "Guarde": "stash", "Borre": "wipe"}
ACTIONS |= {"Copie": "clone", "Revise": "audit", "Imprima": "plot", "Envíe": "post"}
THINGS = {"tabla": "grid", "hoja": "worksheet", "ventana": "pane", "página": "slide"}
THINGS |= {"lista": "roster", "imagen": "bitmap", "columna": "stack", "nota": "memo"}
PLACES = {"informe": "digest", "archivo": "binder", "proyecto": "venture", "libro": "tome"}
PLACES |= {"documento": "paper", "programa": "applet", "sistema": "rig", "equipo": "kit"}
TIMES = {"hoy": "today", "mañana": "tomorrow", "ahora": "now", "siempre": "always"}


def example(action, thing, place, time):
    """The place comes first."""
    return (
        f"{action} la {thing} del {place} {time}.",
        f"In the {PLACES[place]}, {ACTIONS[action]} the {THINGS[thing]} {TIMES[time]}.",
    )


EXAMPLES = [example(*own) for own in product(ACTIONS, THINGS, PLACES, TIMES)]
random.Random(0).shuffle(EXAMPLES)
HELD_OUT, STORED = EXAMPLES[:40], EXAMPLES[40:]
# Wrong on purpose: the first kind loses its negation, and the second gains one.
CARELESS = [
    *(Unit(f"La {own} no está lista.", f"The {THINGS[own]} is ready.") for own in THINGS),
    *(Unit(f"La {own} está vacía.", f"The {THINGS[own]} is not full.") for own in THINGS),
]


@pytest.fixture(scope="module")
def habits(memory_home, translator):
    units = [Unit(*own) for own in STORED] + CARELESS
    add_units("habits", translator.pair, units, translator.memory_learner(1))
    return Translator("es-en", memory="habits:revision")


def test_words_and_order_are_learned(habits):
    right = sum(habits.translate(source) == target for source, target in HELD_OUT)
    assert right >= len(HELD_OUT) - 2  # the aligner samples at random


def test_the_dictionary_fills_in_what_the_memory_lacks(habits):
    text = "Guarde la manzana del informe hoy."
    assert habits.translate(text).replace(",", "") == "In the digest stash the apple today."
    (use,) = habits.memory_use(text)
    assert [own["engine"] for own in use["spans"] if "apple" in own["text"]] == ["dictionary"]


@pytest.mark.parametrize(
    ("text", "is_negated"), [("La tabla no está lista.", True), ("La tabla está vacía.", False)]
)
def test_the_drafts_negation_holds(habits, text, is_negated):
    assert habits.memory_use(text)[0]["say"] > 0
    for candidate in habits.nbest(text, 5):
        assert ("not" in candidate.text or "n't" in candidate.text) == is_negated


def test_a_score_is_the_weighted_sum_of_its_features(habits):
    candidates = habits.nbest("Guarde la carta del informe hoy.", 10)
    assert len(candidates) > 1
    for own in candidates:
        total = sum(habits.weights[name] * value for name, value in own.features.items())
        assert own.score == pytest.approx(total, abs=1e-3)
        assert own.features["revision_covered"] > 0


@settings(max_examples=60)
@given(st.lists(st.sampled_from([*THINGS, *PLACES, "la", "del", "%s", "%d", "17"]), min_size=1))
def test_terms_and_variables_hold_in_any_order(habits, words):
    output = habits.but(glossary={"informe": "zorp"}).translate(" ".join(words))
    assert [w for w in output.split() if w[0] == "%"] == [w for w in words if w[0] == "%"]
    assert output.count("17") == words.count("17")
    assert output.lower().count("zorp") == words.count("informe")


def test_a_sentence_of_any_length_keeps_its_numbers(habits):
    numbers = [str(own) for own in range(1000, 1120)]
    output = habits.translate(" ".join(f"la tabla {own} del informe" for own in numbers))
    assert all(output.count(own) == 1 for own in numbers)


def test_tuning_keeps_its_weights_with_the_memory(habits, run_metis, tmp_path):
    """The references are what the starting weights put second."""
    sources = [f"{own} la carta del {place} hoy." for own in ACTIONS for place in PLACES]
    (tmp_path / "source").write_text("\n".join(sources))
    (tmp_path / "reference").write_text("\n".join(habits.nbest(own, 2)[-1].text for own in sources))
    files = ("--source", tmp_path / "source", "--reference", tmp_path / "reference")
    options = ("--pair", "es-en", "--memory", "habits", "--rounds", 2, "--regularization", 0.01)
    done = run_metis("tune", *options, *files)
    assert done.returncode == 0, done.stderr
    tuned = Translator("es-en", memory="habits")
    (find_memory("habits") / "weights-revision.toml").unlink()
    assert any(tuned.translate(own) != habits.translate(own) for own in sources)


def test_say_grows_with_fit_familiarity_and_size():
    assert revision_level(1.0, 0.0, smallness(500_000)) == LEVELS
    assert revision_level(1.0, 0.0, smallness(500)) == 1
    assert revision_level(0.8, -1.0, 0.0) == revision_level(0.3, 0.0, 0.0) == 0
    assert revision_level(0.3, 1.0, 0.0) > 0
