import pytest

from metis import Translator
from metis.memory.pieces import OWN_SEARCH


@pytest.fixture(scope="module")
def chosen(memory_home):
    return Translator("es-en", memory="office:igtree")


@pytest.mark.parametrize("engine", OWN_SEARCH)
def test_each_way_puts_a_new_sentence_together(memory_home, engine):
    translator = Translator("es-en", memory=f"office:{engine}")
    words = translator.translate("Abra la tabla del informe.").removesuffix(".").split()
    # The aligner is random, and so few examples do not settle the links of "de" and "el".
    assert [word for word in words if word not in ("of", "the")] == ["Launch", "grid", "digest"]


def test_a_glossary_term_holds(chosen):
    translator = chosen.but(glossary={"tabla": "data matrix"})
    assert "data matrix" in translator.translate("Cierre la tabla del informe.")


def test_placeholders_and_numbers_hold(chosen):
    text = chosen.translate("Copie %s en %d. Tiene 37 semanas. No se pudo abrir {file}.")
    assert [text.count(own) for own in ("%s", "%d", "37", "{file}")] == [1, 1, 1, 1]
    assert text.index("%s") < text.index("%d")
