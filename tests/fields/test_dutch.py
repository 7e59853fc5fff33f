"""nl-en, construction by construction. Each case names words that must come out in this order."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator


@pytest.fixture(scope="module")
def dutch() -> Translator:
    return Translator("nl-en")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Gisteren kocht de boer een paard.", "farmer bought a horse"),
        ("Ik weet dat zij een brief heeft geschreven.", "she (has written|wrote) a letter"),
        ("De brug zal volgend jaar worden gebouwd.", "bridge will be built"),
        ("De regering kondigde nieuwe maatregelen aan.", "government announced new measures"),
        ("De vergadering vond gisteren plaats in Parijs.", "meeting took place"),
        ("Zij ging naar de stad om een fiets te kopen.", "to buy a (bike|bicycle)"),
        ("Hij verdient geld door schoenen te verkopen.", "by selling shoes"),
        ("Hij liep om het huis.", "around the house"),
        ("Zij vroeg haar broer te komen.", "asked her brother to come"),
        ("Er zijn veel vogels in de tuin.", "There are (many|a lot of) birds"),
        ("Wij praten er morgen over.", "talk about it"),
        ("Hij herinnert zich de naam niet.", "(does not|doesn't) remember the name"),
        ("Wij houden rekening met het weer.", "(take into account|consider) the weather"),
        ("Heb je een hond?", "Do you have a dog"),
        ("Leg je plan uit.", "Explain your plan"),
        ("Laten we beginnen.", "Let('s| us) (begin|start)"),
        ("Het bouwen van huizen is duur.", "[Bb]uilding (of )?(houses|homes)"),
        ("De meeste mensen slapen 's nachts.", "Most people sleep at night"),
        ("Hij woont ten noorden van de rivier.", "north of the river"),
        ("De ziekenhuisdirecteur sprak.", "hospital director"),
        ("De Italianen wonnen in de 19de eeuw.", "Italians won in the 19th century"),
        ("Een 44-jarige vrouw stierf drie jaar geleden.", "44-year-old woman died three years ago"),
    ],
)
def test_construction(dutch: Translator, source: str, expected: str) -> None:
    assert re.search(expected, dutch.translate(source))


@pytest.mark.parametrize(
    ("sentence", "form", "lemma"),
    [
        ("Hij verwees naar de wet.", "verwees", "verwijzen"),
        ("Zij ontweek de vraag.", "ontweek", "ontwijken"),
        ("Ik vergeet alles.", "vergeet", "vergeten"),
        ("Wij zagen de Mexicanen.", "Mexicanen", "mexicaan"),
    ],
)
def test_lemma_is_found_in_the_lexicon(
    dutch: Translator, sentence: str, form: str, lemma: str
) -> None:
    (stages,) = dutch.analyse(sentence)
    tokens = stages.sentence.tokens
    assert lemma in [w.readings[0][0].lemma for w in stages.words if tokens[w.token].text == form]


_WORDS = """om te door er op aan van dat die waar zijn is heeft zal kunnen niet je het de een hij
zich huis Jan kopen gekocht werkt grote en of als tot 5 19de 's , . ? ( ) \""""


@settings(max_examples=300)
@given(st.lists(st.sampled_from(_WORDS.split()), min_size=1, max_size=16))
def test_reordering_keeps_each_token_once(dutch: Translator, words: list[str]) -> None:
    for stages in dutch.analyse(" ".join(words)):
        tokens = Counter(word.token for word in stages.words)
        assert tokens == Counter(range(len(stages.sentence.tokens)))
