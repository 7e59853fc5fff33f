"""de-en, construction by construction. Each case names words that must come out in this order."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator


@pytest.fixture(scope="module")
def german() -> Translator:
    return Translator("de-en")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        # Fields
        ("Gestern kaufte der Bauer ein Pferd.", "farmer bought a horse"),
        ("Den Brief schrieb der Lehrer.", "teacher wrote the letter"),
        ("Ich weiß, dass sie einen Brief geschrieben hat.", "she (has written|wrote) a letter"),
        ("Die Brücke wird bald gebaut werden.", "bridge will (soon )?be built"),
        ("Der Mann, der den Hund füttert, ist alt.", "man who (feeds|is feeding) the dog,? is old"),
        ("Sie ging in die Stadt, um ein Fahrrad zu kaufen.", "to buy a (bike|bicycle)"),
        ("Die von den Mietern kritisierte Regel gilt.", "rule criticized by (the )?tenants"),
        ("Er hätte kommen können.", "could have come"),
        ("Er lässt die Kinder spielen.", "(lets|has|makes) the (children|kids) play"),
        # Do-support and moods
        ("Er kennt den Namen nicht.", "(does not|doesn't) know the name"),
        ("Hast du einen Hund?", "^Do you have a dog"),
        ("Wann kaufte er das Haus?", "^When did he buy the house"),
        ("Öffnen Sie das Fenster!", "^Open the window"),
        ("Hätte er Geld, würde er reisen.", "^If he had money"),
        # Entries whose words lie apart
        ("Die Regierung kündigte neue Steuern an.", "government announced new taxes"),
        ("Er versprach, sie anzurufen.", "promised to call"),
        ("Wir freuen uns auf den Sommer.", "(look|looking) forward to"),
        ("Die Stadt stellt den Vereinen Geld zur Verfügung.", "city (provides|is providing)"),
        ("Sie bat ihren Bruder um Hilfe.", "asked her brother for help"),
        ("Mir gefällt das Bild.", "^I like the (picture|painting|image)"),
        ("Es gibt viele Vögel.", "^There are (many|a lot of) birds"),
        # Words
        ("Der Krankenhausdirektor sprach.", "hospital director"),
        ("Die Wasser- und Stromkosten steigen.", "[Ww]ater and (electricity|power) costs"),
        ("Die Farbe des Hauses ist neu.", "colou?r of the house"),
        ("Er sah Schwester Isabel.", "Isabel"),
        ("Peters Hund bellt.", "^Peter's dog"),
        ("Er kam am 3. Oktober nach Hause.", "on October 3"),
        ("Ein 25-jähriger Mann starb vor drei Jahren.", "25-year-old man died three years ago"),
        ("Dort regnet’s.", "it(.s| is)? rain"),
    ],
)
def test_construction(german: Translator, source: str, expected: str) -> None:
    assert re.search(expected, german.translate(source))


def test_without_fields_the_verb_stays_last() -> None:
    plain = Translator("de-en", without=["fields", "permutation", "bags", "patterns"])
    assert re.search(
        "letter (has )?(written|wrote)", plain.translate("Er hat den Brief geschrieben.")
    )


_WORDS = """
    der die das den dem ein keine er sie es sich mir wir Sie wer was dessen Mann Kinder Jahre Peters
    Berlin hat ist wird hätte kann lassen gibt gefällt fängt freut gekauft kaufen anzurufen
    zu an auf
    um von nach zur im Verfügung nicht schon sehr nur gern darauf dass weil als wie und aber große
    geplante alt 3. 2011 zwei , , . ? : - ( ) „ “ " geht's
""".split()  # noqa: SIM905


@settings(max_examples=400)
@given(st.lists(st.sampled_from(_WORDS), min_size=1, max_size=18))
def test_every_token_is_placed_once_and_translated(german: Translator, words: list[str]) -> None:
    engine = german._engine
    for sentence in german._sentences(" ".join(words)):
        stages = engine.stages(sentence)
        tagged = engine._tagger.tag(sentence)
        assert sorted(word.token for word in stages.words) == [word.token for word in tagged]
        leaves = engine.search(stages)[0].leaves
        covered = [
            at
            for choice, start, end, covers in leaves
            if covers and not choice.is_extra
            for at in range(start, end)
        ]
        assert sorted(covered) == list(range(len(tagged)))


@pytest.mark.parametrize(
    "piece", ["der ", "( ", "nur ", "sehr ", "von ", "dass er ", "des Mannes "]
)
def test_deep_nesting_is_cut_short(german: Translator, piece: str) -> None:
    assert german.translate(piece * 140 + "Haus ist.").endswith(".")


def test_an_unknown_noun_is_marked_although_it_could_be_a_name(german: Translator) -> None:
    marked = german.but(mark_unknown=True).translate("Herr Zorblat sieht den Hausquatzel in Ulm.")
    assert re.findall(r"\*\w+", marked) == ["*Hausquatzel"]
