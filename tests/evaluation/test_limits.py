import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import corpus_bleu

from metis import Translator
from metis.evaluation.limits import find_limits, spread_sample
from metis.survey import Survey


def test_shares_with_worked_numbers() -> None:
    survey = Survey(4, ["xyz"], {"a", "huge", "big dog"}, ["The big xyz.", "An old xyz."])
    limits = find_limits([survey], [["The huge old hound!"]], 2)
    assert (limits.unknown_share, limits.commonest_unknown) == (25, [("xyz", 1)])
    assert (limits.reference_in_graph, limits.reference_in_output) == (75, 25)
    assert limits.commonest_missing == [("hound", 1)]


def test_the_oracle_takes_each_segments_best_candidate() -> None:
    lists = [["a b c d x", "a b c d e", "x y"], ["f g x i j k", "f g h i j x", "f g h i"]]
    references = ["a b c d e", "f g h i j k"]
    limits = find_limits([Survey(1, [], set(), own) for own in lists], [[r] for r in references], 3)
    scores = [corpus_bleu([a, b], [references]).score for a in lists[0] for b in lists[1]]
    assert (limits.bleu, limits.oracle_bleu) == pytest.approx((scores[0], max(scores)))


@given(st.integers(0, 500), st.integers(0, 500))
def test_a_sample_has_distinct_positions_in_order(total: int, most: int) -> None:
    sample = spread_sample(total, most)
    assert len(sample) == min(total, most)
    assert sample == sorted(set(sample) & set(range(total)))


def test_a_survey_finds_unknown_words_and_unchosen_senses(wide_search: None) -> None:
    translator = Translator("es-en")
    line = "El banco tiene un zrqwk. Sí."
    found, empty = translator.survey_lines([line, ""], 5, jobs=1)
    assert (found.words, found.unknown) == (6, ["zrqwk"])
    assert {"bank", "bench"} <= found.options
    assert found.candidates[0] == translator.translate(line)
    assert empty == Survey(0, [], set(), [""])
