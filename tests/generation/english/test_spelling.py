import pytest

from metis.generation.english.spelling import spelling_variants

PAIRS = """color/colour unfavorable/unfavourable neighborhood/neighbourhood center/centre
    organize/organise organization/organisation analyze/analyse emphasize/emphasise
    minimize/minimise criticize/criticise authorize/authorise
    defense/defence traveler/traveller program/programme gray/grey"""
FIXED = """size seize prize capsize rise surprise advise exercise promise noise praise cruise
    otherwise advertising enterprise disguise supervise improvisation literal humorous hour four
    laboratory honorary doctor acre water check story tire Labour compromise"""


@pytest.mark.parametrize("pair", PAIRS.split())
def test_variants_go_both_ways(pair):
    american, british = pair.split("/")
    assert spelling_variants(american) == (british,)
    assert spelling_variants(british) == (american,)


@pytest.mark.parametrize("word", [*FIXED.split(), ""])
def test_most_words_have_none(word):
    assert spelling_variants(word) == ()


def test_phrases_and_one_way_words():
    assert spelling_variants("center of gravity") == ("centre of gravity",)
    assert spelling_variants("tyre") == ("tire",)
