"""Catalan from spelling to translation: elision, weak pronouns and the periphrastic past."""

from pathlib import Path

import pytest

from metis import Translator
from metis.base.errors import MetisError
from metis.base.pairs import open_pair, shipped_folder
from metis.engine import Stages
from metis.lookup.periphrases import read_periphrases


@pytest.fixture(scope="module")
def catalan() -> Translator:
    return Translator("ca-en")


def stages_of(translator: Translator, text: str) -> Stages:
    return translator._engine.stages(next(iter(translator._sentences(text))))


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("L'aigua d’hivern", "el aigua de hivern"),
        ("dels pobles pel camí", "de el poble per el camí"),
        ("vol donar-li-ho", "voler donar li ho"),
        ("se'n recorda", "es en recordar"),
        ("M'ho porta", "em ho portar"),
        ("l'11 de març", "el 11 de març"),
        ("més d'1,5 litres", "més de 1,5 litre"),
    ],
)
def test_words_are_cut_apart(catalan: Translator, text: str, lemmas: str) -> None:
    words = stages_of(catalan, text).words
    assert " ".join(word.readings[0][0].lemma for word in words) == lemmas


def test_the_periphrastic_past_is_one_finite_unit(catalan: Translator) -> None:
    units = stages_of(catalan, "Ahir vam cantar.").units.units
    ((item, start, end, *_),) = [unit for unit in units if "VERB" in unit[0].meaning.facts]
    assert (item.meaning.source, start, end) == ("cantar", 1, 3)
    assert {"VerbForm=Fin", "Tense=Past", "Person=1", "Number=Plur"} <= item.meaning.facts
    assert item.meaning.facts.isdisjoint(("VerbForm=Inf", "Tense=Pres"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Els nens van trencar la finestra.", "broke the window"),
        ("Els nens van a la platja.", "to the beach"),
        ("La reunió va tenir lloc ahir.", "took place"),
        ("No em vaig adonar del perill.", "I did"),
        ("Hi va haver dos accidents.", "There were two accidents"),
        ("La meva germana té vint anys.", "My sister is twenty years old"),
        ("En Pere ha comprat un cotxe vermell.", "a red car"),
        ("Van haver de marxar.", "had to leave"),
        ("És un edifici del segle XIX.", "19th century"),
    ],
)
def test_constructions(catalan: Translator, text: str, expected: str) -> None:
    assert expected in catalan.translate(text)


@pytest.mark.parametrize(
    "table", ['helper = "AUX"', 'helper = "AUX"\nword = 3', 'helper = "A"\nword = "B"\ntake = "C"']
)
def test_a_faulty_periphrasis_is_refused(tmp_path: Path, table: str) -> None:
    folder = tmp_path / "xx-en"
    folder.mkdir()
    head = 'format = 1\nsource = "xx"\ntarget = "en"\n[[periphrases]]\n'
    (folder / "pair.toml").write_text(head + table, encoding="utf-8")
    with pytest.raises(MetisError, match=r"pair\.toml: each of \[\[periphrases\]\] needs"):
        read_periphrases(open_pair(str(folder)))


def test_spanish_and_catalan_define_the_same_word_lists() -> None:
    def names(pair: str) -> list[str]:
        text = (shipped_folder() / pair / "rules" / "words.rules").read_text(encoding="utf-8")
        return [line.split()[1] for line in text.splitlines() if line.startswith("let ")]

    assert "OF" in names("es-en")
    assert names("es-en") == names("ca-en")


@pytest.mark.parametrize("text", ["La lista %d de %s.", "El archivo %d de la carpeta de %s."])
def test_romance_rules_keep_placeholders_in_order(translator: Translator, text: str) -> None:
    output = translator.translate(text)
    assert output.index("%d") < output.index("%s")
