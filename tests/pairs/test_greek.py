"""el-en, from its analysis to its translations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator


@pytest.fixture(scope="module")
def greek() -> Translator:
    return Translator("el-en")


@pytest.mark.parametrize(
    ("text", "lemma", "features"),
    [
        ("οι υπουργοί υπέγραψαν", "υπογράφω", "Tense=Past Person=3 Number=Plur"),
        ("η γέφυρα χτίστηκε", "χτίζω", "Voice=Pass Tense=Past"),
        ("εμείς κοιμηθήκαμε", "κοιμάμαι", "Person=1 Number=Plur"),
        ("των κυβερνήσεων", "κυβέρνηση", "Case=Gen Number=Plur"),
        ("ΤΟΥ ΠΡΟΒΛΗΜΑΤΟΣ", "πρόβλημα", "Case=Gen Number=Sing"),
        ("το σπίτι του", "του", "Poss=Yes"),
        ("αυτοί φλουρπάρωσαν", "φλουρπαρώνω", "guessed Tense=Past"),
    ],
)
def test_last_word(greek: Translator, text: str, lemma: str, features: str) -> None:
    (sentence,) = greek.explain(text)
    best = sentence["analysis"][-1]["readings"][0]
    assert best["lemma"] == lemma
    assert set(features.split()) <= set(best["features"])


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("Το αυτοκίνητό μου είναι κόκκινο.", "My car is red"),
        ("Το σπίτι του αδελφού μου είναι μικρό.", "My brother's house"),
        ("Χθες έφτασε ο υπουργός.", "minister arrived"),
        ("Δεν τον έχω δει ποτέ.", "never seen him"),
        ("Θέλω να έρθεις.", "I want you to come"),
        ("Μπορείς να με βοηθήσεις; Ναι.", "Can you help me? Yes."),
        ("Πού μένει η Μαρία\u037e", "Where does"),
        ("Μου αρέσουν τα βιβλία.", "I like"),
        ("Η γέφυρα χτίστηκε τον 19ο αιώνα.", "was built in the 19th century"),
        ("Ο Άντερσον πήγε στο Ντένβερ.", "Anderson went to Denver"),
        ("Ήρθε απ’ την Ελλάδα.", "from Greece"),
        ("O πατέρας μου κοιμάται.", "My father"),  # with a Latin O
        ("Η ΚΥΒΕΡΝΗΣΗ ΑΝΑΚΟΙΝΩΣΕ ΝΕΑ ΜΕΤΡΑ", "GOVERNMENT ANNOUNCED NEW MEASURES"),
    ],
)
def test_translation(greek: Translator, text: str, part: str) -> None:
    assert part in greek.translate(text)


@settings(max_examples=150)
@given(st.text("αάεηιΐοόυωςσνμπτκΑΈΟΣΤO'’-.,;· 1", max_size=30))
def test_any_letters_are_translated_and_numbers_survive(greek: Translator, text: str) -> None:
    assert "742" in greek.translate(f"{text} και 742")
