import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.base.errors import MetisError
from metis.evaluation.engine_shares import engine_shares

NEW = "Abra la tabla del informe."


def engines(translator, text):
    return {span["engine"] for own in translator.memory_use(text) for span in own["spans"]}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Tiene 2 semanas.", "You have a fortnight."),
        ("  Uno. Dos. Tres.\n", "  One, two, three.\n"),
        ("Cierre la puerta. Tiene 2 semanas.", "Shut that door. You have a fortnight."),
        ("El pedido 98 sale el 22 de julio de 1999.", "Order no. 98 ships on July 22nd, 1999."),
        ("Pague 7,25 euros antes del 31/12/2024.", "Kindly pay EUR 7.25 by 12/31/2024."),
        ("Escriba a Etxeberria en la XQZ.", "Drop Etxeberria a line at XQZ."),
        ("c) Vea {file} ahora.", "c) Have a look at {file}."),
    ],
)
def test_stored_sentences_and_templates(office, source, expected):
    assert office.translate(source) == expected
    assert office.align(source, reasons=True).text == expected
    assert office.nbest(source.strip(), 3)[0].text == expected.strip()


def test_a_number_with_no_place_in_the_template_is_not_lost(office):
    assert "7" in office.translate("Tiene 7 semanas.")


def test_placeholders_overrule_a_stored_translation(office):
    assert re.findall("%.", office.translate("Copie %s en %d.")) == ["%s", "%d"]
    assert "{name}" in office.translate("No se pudo abrir {name}.")


def test_terms_overrule_stored_sentences_and_phrases(office):
    own = office.but(glossary={"hoja": "leaflet", "ventana": "pane"})
    assert "leaflet" in own.translate("Abra la hoja del informe.")
    assert engines(own, "Abra la ventana del informe.") == {"exact"}


def test_phrases_are_combined_anew(office, translator):
    assert office.translate(NEW) == "Launch the grid of the digest." != translator.translate(NEW)
    (explained,) = office.explain(NEW)
    spans = [span for span in explained["memory"]["spans"] if span["example"]]
    assert spans
    assert all(span["text"].lower() in span["example"]["target"].lower() for span in spans)
    sources = {word.text: word.source for word in office.align(NEW).words}
    assert sources["grid"] == "tabla"


def test_a_score_is_the_weighted_sum_of_its_features(office):
    for candidate in office.nbest("Abra la tabla del informe con cuidado.", 10):
        total = sum(office.weights[name] * value for name, value in candidate.features.items())
        assert candidate.score == pytest.approx(total, abs=1e-3)


def test_text_of_another_domain_is_left_to_the_dictionary(office, translator):
    text = "Los agricultores protestaron ayer contra la subida de los precios."
    assert office.translate(text) == translator.translate(text)
    assert office.signature != translator.signature


@pytest.mark.parametrize("engine", ["phrases", "chunks", "hierarchy", "templates+phrases"])
def test_engines_without_the_dictionary(memory_home, engine):
    own = Translator("es-en", memory=f"office:{engine}")
    assert own.translate(NEW) == "Launch the grid of the digest."
    assert ("farmers" in own.translate("Abra los agricultores.")) == (engine == "hierarchy")
    assert "leaflet" in own.but(glossary={"hoja": "leaflet"}).translate("Abra la hoja del informe.")


def test_markup_stays_on_its_words(office):
    page = office.translate("<p>Abra la <b>hoja</b> del informe.</p>", "html")
    assert page == "<p>Launch the <b>worksheet</b> of the digest.</p>"


@settings(max_examples=60)
@given(
    st.lists(
        st.sampled_from("Abra la tabla del informe . Vea ahora %s %d {0} 17 4711 ( )".split()),  # noqa: SIM905
        min_size=1,
        max_size=12,
    )
)
def test_variables_are_always_carried_over(office, words):
    output = office.translate(" ".join(words))
    assert re.findall("%[sd]", output) == [word for word in words if word[0] == "%"]
    for variable in ("{0}", "17", "4711"):
        assert output.count(variable) == words.count(variable)


def test_engine_shares(office):
    uses = map(office.memory_use, ["Tiene 2 semanas.", "Agricultores felices"])
    shares = engine_shares(uses, [["You have a month."], ["Happy farmers"]])
    assert shares["exact"] == (71.43, 80.0, 57.14)
    assert shares["dictionary"].coverage == 28.57


@pytest.mark.parametrize(
    ("memory", "message"),
    [("ofice", "did you mean office"), ("office:frases", "phrases"), ("../x", "cannot name")],
)
def test_unknown_names(memory_home, memory, message):
    with pytest.raises(MetisError, match=message):
        Translator("es-en", memory=memory)
