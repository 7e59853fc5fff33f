import json
import shutil

import pytest

from metis import Translator
from metis.base.errors import MetisError
from metis.memory.stored import add_units
from metis.memory.units import UNITS_FILE, Unit, read_units


@pytest.fixture
def copy(memory_home, request):
    folder = memory_home / "memories" / request.node.originalname[:50]
    shutil.rmtree(folder, ignore_errors=True)
    return shutil.copytree(folder.with_name("office"), folder)


def test_an_interrupted_addition_changes_nothing(copy, translator):
    def files():
        return {path: path.read_bytes() for path in copy.rglob("[!.]*") if path.is_file()}

    def interrupted(units, folder):
        (folder / "half").write_text("written")
        raise KeyboardInterrupt

    before = files()
    with pytest.raises(KeyboardInterrupt):
        add_units(copy.name, translator.pair, [Unit("Hola.", "Howdy.")], interrupted)
    assert files() == before


def test_a_later_translation_overrules_an_earlier(copy, run_metis, tmp_path):
    count = len(read_units(copy))
    (tmp_path / "new.tsv").write_text("Tiene 2 semanas.\tTwo weeks to go.\nSola\n")
    done = run_metis("memory", "add", copy.name, tmp_path / "new.tsv")
    assert "Skipped 1" in done.stderr
    assert len(read_units(copy)) == count + 1
    assert len(list(copy.glob("tables-*"))) == 1
    done = run_metis(
        "translate", "--pair", "es-en", "--memory", copy.name, stdin="Tiene 2 semanas."
    )
    assert done.stdout == "Two weeks to go."


def test_damaged_tables_are_made_again(copy):
    next(copy.glob("tables-*/target.kenlm")).write_bytes(b"")
    assert Translator("es-en", memory=copy.name).translate("Uno. Dos. Tres.") == "One, two, three."


@pytest.mark.parametrize("unit", [Unit("Uno", "a b c d e f g h i j k"), Unit("12", "{x}")])
def test_a_memory_with_nothing_to_align(memory_home, translator, unit):
    add_units("bare", translator.pair, [unit], translator.memory_learner(1), replace=True)
    assert Translator("es-en", memory="bare").translate("El perro") == "The dog"


def test_an_open_memory_outlives_its_tables(copy):
    own = Translator("es-en", memory=copy.name)
    shutil.rmtree(copy)
    assert "digest" in own.nbest("Abra la tabla del informe.", 5, wide=True)[0].text


def test_a_memory_of_one_word(memory_home, translator):
    add_units("tiny", translator.pair, [Unit("Hola", "Howdy")], translator.memory_learner(1))
    assert Translator("es-en", memory="tiny").translate("Hola\nEl perro") == "Howdy\nThe dog"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 99}, "newer Metis"),
        ({"pair": "nl-en"}, "is for nl-en"),
        ({"contents": ""}, "damaged"),
    ],
)
def test_a_memory_that_cannot_be_used_says_why(copy, change, message):
    header, rest = (copy / UNITS_FILE).read_text("utf-8").split("\n", 1)
    (copy / UNITS_FILE).write_text(f"{json.dumps(json.loads(header) | change)}\n{rest}", "utf-8")
    with pytest.raises(MetisError, match=message):
        Translator("es-en", memory=copy.name)
