import random

import pytest

from lm_build.case_counts import verbs_with_complements
from lm_build.corpus import TaggedWord
from lm_build.custom import build_user_model
from lm_build.default import default_model_folder
from metis import Translator
from metis.base import targets
from metis.base.errors import MetisError
from metis.base.pairs import open_pair
from metis.building.pair_models import ensure_models
from metis.choice.cases import TECHNIQUES, Slot
from metis.generation.basque.stems import ANALYSER_FILE
from metis.lookup.loans import Loans


@pytest.fixture(scope="module")
def translator():
    return Translator("es-eu")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Los niños han comprado las casas.", "Haurrek etxeak erosi dituzte."),
        ("El médico no ha comprado el libro.", "Medikuak ez du liburua erosi."),
        ("Me dio los libros.", "Liburuak eman zizkidan."),
        ("Dijo que el tren llegó.", "Esan zuen trena iritsi zela."),
        ("Vivimos con Smith.", "Smithekin bizi gara."),
        ("Murió en 2015.", "2015ean hil zen."),
        ("Leí el libro que compraste.", "Erosi zenuen liburua irakurri nuen."),
        ("Tengo que vender la casa de mi padre.", "Nire aitaren etxea saldu behar dut."),
    ],
)
def test_sentences(translator, source, expected):
    assert translator.translate(source) == expected


def test_an_unknown_word_is_kept_and_takes_its_suffix(translator):
    assert "Xqzwyrekin" in translator.translate("Hablé con Xqzwy.")


def test_any_order_of_words_keeps_the_names_and_shows_no_morpheme(translator):
    rng = random.Random(3)
    words = "de en con el la los que no se ha y , casa niños dijo comer grande más “ ” 12"
    for _ in range(150):
        chosen = [*rng.choices(words.split(), k=rng.randint(1, 14)), "Zorblat"]
        rng.shuffle(chosen)
        translation = translator.translate("Hoy " + " ".join(chosen))
        assert translation.count("Zorblat") == 1
        assert "-" not in translation


def test_glossary_terms_inflect(tmp_path):
    glossary = tmp_path / "terms.tsv"
    glossary.write_text("ordenador\tkonputagailu\ncomprar\teskuratu\n", encoding="utf-8")
    translator = Translator("es-eu", glossary=glossary)
    assert translator.translate("Trabajo con los ordenadores.").count("onputagailuekin") == 1
    assert translator.translate("Compraremos el ordenador.") == "Konputagailua eskuratuko dugu."


def test_suffixes_stay_inside_markup(translator):
    assert "<b>Smithekin</b>" in translator.translate("<p>Hablé con <b>Smith</b>.</p>", "html")


def test_the_tagger_is_shared():
    assert ensure_models(open_pair("es-eu")).tagger == ensure_models(open_pair("es-en")).tagger


def test_the_cascade_takes_the_first_technique_that_answers(translator):
    cases = translator._engine.cases
    slot = Slot(0, 0, False, ("-rekin", "-n"), "fitxategi", None)
    assert cases.cascade("gorde", [slot], ["rules"]) == [None]
    assert cases.cascade("gorde", [slot], TECHNIQUES) == ["-n"]
    assert cases.cascade("gorde", [slot._replace(by_rule="-z")], TECHNIQUES) == ["-z"]
    assert cases.cascade("no such verb", [slot], TECHNIQUES) == ["-rekin"]


@pytest.mark.parametrize(
    ("text", "head_final", "expected"),
    [
        ("etxe/NOUN -a/DET -ra/ADP joan/VERB", True, [("joan", [("-ra", "etxe")])]),
        ("go/VVB to/PRP the/AT0 town/NN1 hall/NN1", False, [("go", [("to", "hall")])]),
    ],
)
def test_complements_are_found_on_either_side(text, head_final, expected):
    pairs = (word.split("/") for word in text.split())
    sentence = [TaggedWord(form, form, tag) for form, tag in pairs]
    assert list(verbs_with_complements(sentence, head_final)) == expected


@pytest.mark.parametrize(
    ("sentence", "warns"),
    [("Gaur {} etxe ikusi ditu eta ez da etorri.", False), ("Hoy ha visto {} casas nuevas.", True)],
)
def test_a_corpus_in_another_language_gets_a_warning(
    translator, tmp_path, monkeypatch, capsys, sentence, warns
):
    analyser = (default_model_folder("eu") / ANALYSER_FILE).read_bytes()
    monkeypatch.setenv("METIS_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(
        "lm_build.basque.recipe._add_analyser",
        lambda folder, offline: (folder / ANALYSER_FILE).write_bytes(analyser),
    )
    corpus = tmp_path / "corpus.txt"
    corpus.write_text("\n".join(map(sentence.format, range(300))), encoding="utf-8")
    build_user_model("mine", "eu", [corpus], jobs=1, offline=True)
    assert ("does not seem to be" in capsys.readouterr().err) == warns


def test_another_package_can_add_a_target(tmp_path, monkeypatch):
    (tmp_path / "toy_target.py").write_text(
        "from metis.base.targets import Target\nTARGET = Target('fractions:Fraction', 'json')\n"
    )
    info = tmp_path / "toy-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: toy\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[metis.targets]\nqq = toy_target:TARGET\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert targets.target_part("qq", "generator").__name__ == "Fraction"
    with pytest.raises(MetisError, match="en, eu, qq"):
        targets.target_part("zz", "generator")


def test_loans():
    loans = Loans(open_pair("es-eu").setting("derivation.loans", dict))
    assert loans.borrowed("recalibración", "NOUN") == "errekalibrazio"
    assert loans.borrowed("validar", "VERB") == "balidatu"
    with pytest.raises(MetisError, match=r"derivation\.loans\.NOUN"):
        Loans({"NOUN": [["(", "x"]]})


def test_placeholders_and_addresses_stay_whole(translator):
    assert "%s-rekin" in translator.translate("Hablé con %s.")
    assert "https://example.org/a " in translator.translate("Lo leí en https://example.org/a hoy.")


def test_each_word_names_its_source(translator):
    words = translator.align("Vivimos con los amigos.").words
    assert (words[0].text, words[0].source) == ("Lagunekin", "amigos")


@pytest.mark.parametrize(
    ("source", "word"),
    [
        ("Hablo con el de Madrid.", "arekin"),
        ("Habla con quien quieras.", "zeinarekin"),
        ("Café con o sin leche.", "horrekin"),
        ("Luchan por que haya paz.", "Horregatik"),
    ],
)
def test_a_preposition_without_a_plain_object_is_kept(translator, source, word):
    assert word in translator.translate(source)
