import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import dictionaries
from dictionaries.compile import compile_sources, required_resources
from metis.base.errors import MetisError
from metis.lookup.dictionary import Dictionary
from metis.resources import Recipe, all_recipes

FILES = {
    "one": """casa {f} :: house; home; zzyzx
        color {m} :: colour; hue
        mundial {adj} :: world
        alemán {adj} :: german
        rarezo {m} :: oddment
        correr {v} :: to run; to house
        corriendo rápido {v} :: to run
        golpe del azar {m} :: home run
        paso :: step
        tener {v} :: havegot
        María :: María
        ventana {f} :: thing in a wall that lets in light""",
    "two": """casa {f} :: home
        color {m} :: color
        paso {m} :: pace
        María :: Mary
        correr a mano {v} :: to step""",
    "there": "perro {m} :: Hund",
    "back": "dog {m} :: Hund",
}
TOML = """
[sources]
one = { resource = "toy", file = "one", format = "ding", weight = 1, run_together = true }
two = { resource = "toy", file = "two", format = "ding", weight = 1, loose = true }
there = { resource = "toy", file = "there", format = "ding" }
back = { resource = "toy", file = "back", format = "ding", reversed = true }
detour = { pivots = [["there"], ["back"]], weight = 0.5 }
"""
COUNTS = {
    **{noun: {"NN1": 100} for noun in ["house", "home", "world", "hue", "pace", "dog"]},
    **{word: {"VVI": 100} for word in ["run", "have", "got"]},
    "step": {"NN1": 50, "VVI": 50},
    "color": {"NN1": 75},
    "colour": {"NN1": 25},
    "German": {"AJ0": 50},
}


class Corpus:
    def lemma_counts(self, lemma):
        return COUNTS.get(lemma, {})

    tag_counts = lemma_counts


@pytest.fixture
def build(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "toy-1-py3-none-any.whl", "w") as wheel:
        for name, text in FILES.items():
            wheel.writestr(name, text)
    monkeypatch.setitem(all_recipes(), "toy", Recipe("toy", "pypi", "1", 1, "CC0", "-", "-"))
    monkeypatch.setenv("METIS_ARCHIVES", str(tmp_path))

    def build(toml=TOML):
        declaration, output = tmp_path / "sources.toml", tmp_path / "out"
        declaration.write_text(toml)
        options = {"contractions": {"del": "de el"}, "models": Corpus(), "offline": True}
        compile_sources(declaration, output, **options)
        return Dictionary(output)

    return build


def test_agreement_ranks_and_junk_goes(build):
    (entry,), _ = build().get("casa")
    assert [(sense.target, sense.origins) for sense in entry.senses] == [
        ("home", ("one", "two")),
        ("house", ("one",)),
    ]
    assert sum(sense.share for sense in entry.senses) == pytest.approx(1, abs=1e-4)


def test_spellings_pool_their_votes_and_split_by_use(build):
    color, colour, hue = build().get("color")[0][0].senses
    assert (color.target, colour.target, hue.target) == ("color", "colour", "hue")
    assert color.origins == colour.origins == ("one", "two")
    assert color.share == pytest.approx(3 * colour.share, abs=1e-4)


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("mundial", [("ADJ", "world", "NOUN")]),
        ("alemán", [("ADJ", "German", "ADJ")]),
        ("rarezo", [("NOUN", "oddment", "NOUN")]),
        ("golpe de el azar", [("NOUN", "home run", "NOUN")]),
        ("paso", [("NOUN", "pace", "NOUN"), ("NOUN", "step", "NOUN")]),
        ("tener", [("VERB", "have got", "VERB")]),
        ("perro", [("NOUN", "dog", "NOUN")]),
        ("maría", [("PROPN", "María", "PROPN")]),
        ("corriendo rápido", []),
        ("correr a mano", []),
        ("ventana", []),
    ],
)
def test_entries(build, key, expected):
    entries, _ = build().get(key) or ((), ())
    assert [(entry.pos, *sense[:2]) for entry in entries for sense in entry.senses] == expected


def test_a_word_that_is_never_a_verb_loses_to_one_that_is(build):
    assert build().get("correr")[0][0].senses[0].share > 0.9


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"ding"', '"dign"', "unknown format .*did you mean ding"),
        ("weight", "wieght", "unknown key .*did you mean weight"),
        ("0.5", '"half"', "weight must be a number"),
        ('["back"]', '["bakc"]', "did you mean back"),
        ('"toy"', '"tyo"', "unknown resource"),
        ('file = "one"', 'file = "none"', "source one: .* has no file like none"),
        ('"ding"', '"dacco"', "source one: one is not well-formed"),
        ("[sources]", "[sources", r"sources\.toml: .*line 2"),
    ],
)
def test_a_wrong_declaration(build, old, new, message):
    with pytest.raises(MetisError, match=message):
        build(TOML.replace(old, new))


def test_the_shipped_declaration_names_its_extras_too():
    needed = required_resources(Path(dictionaries.__file__).parent / "es-en/sources.toml")
    assert {"apertium-eng-spa", "wordnet-base", "trans-de-en"} <= set(needed)
    assert len(needed) == len(set(needed))


def test_importing_the_compiler_is_light():
    code = "import sys, dictionaries.compile; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "scipy", "babel", "lmdb", "rich"} & set(loaded)
