"""Equations 2 to 6 with worked numbers, and the assignment against brute force."""

import random
from itertools import permutations
from math import sqrt

import pytest
from pytest import approx

from metis._native import best_assignment
from metis.base.errors import MetisError
from metis.proposers.bag_matcher import match_accuracy, match_bag, match_score
from metis.proposers.index import CorpusChunk
from metis.proposers.similarity import (
    CostFactors,
    Similarity,
    chunk_score,
    clause_score,
    token_score,
)


@pytest.mark.parametrize(
    ("matched", "size", "surplus", "accuracy"),
    [(3, 3, 0, 1.0), (2, 3, 0, 2 / 3), (3, 3, 1, 0.75), (3, 4, 2, 0.375)],
)
def test_equation_2(matched, size, surplus, accuracy):
    assert match_accuracy(matched, size, surplus) == approx(accuracy)


def test_equation_3():
    assert match_score(0.75, 4, 25) == approx(0.3)


def test_a_bag_is_scored_against_the_chunks_that_match_at_least_as_well():
    bag = [("NOUN", ("car", "auto")), ("ADJ", ("red",))]
    exact = CorpusChunk(9, ["red", "auto"], ["ADJ", "NOUN"])
    longer = CorpusChunk(16, ["big", "red", "car"], ["ADJ", "ADJ", "NOUN"])
    replaced = CorpusChunk(75, ["car", "blue"], ["NOUN", "ADJ"])
    unrelated = CorpusChunk(500, ["blue", "sky"], ["ADJ", "NOUN"])
    matches = match_bag(bag, [replaced, longer, exact, unrelated])
    assert [(m.chunk, m.order, m.score) for m in matches] == [
        (exact, (1, 0), approx(1 * sqrt(9 / 25))),
        (longer, (1, 0), approx(2 / 3 * sqrt(16 / 25))),
        (replaced, (0, 1), approx(1 / 2 * sqrt(75 / 100))),
    ]
    assert matches[0].lemmas == {0: 1, 1: 0}


def test_a_chunk_that_leaves_more_than_four_unmatched_is_not_kept():
    bag = [("NOUN", (letter,)) for letter in "abcdef"]
    chunk = CorpusChunk(1, ["a"], ["NOUN"])
    assert match_bag(bag[:5], [chunk])
    assert not match_bag(bag, [chunk])


def test_equation_4():
    assert chunk_score(CostFactors(0.5, 0.2, 0.3, 9), label=1, tag=0.5, lemma=0) == approx(0.6)
    assert chunk_score(CostFactors(0.5, 0.2, 0.3, 9), label=0.4, tag=0, lemma=1) == approx(0.5)


def test_equation_5():
    assert clause_score([3, 2, 1], [1.0, 0.6, 0.3]) == approx(0.75)


def test_equation_6():
    assert token_score(0.7, lemma=1, tag=0.5) == approx(0.65)


def test_the_assignment_equals_brute_force():
    chance = random.Random(3)
    for _ in range(300):
        rows = chance.randint(1, 4)
        columns = rows + chance.randint(0, 2)
        scores = [[chance.random() for _ in range(columns)] for _ in range(rows)]
        best = max(
            permutations(range(columns), rows),
            key=lambda places: sum(row[at] for row, at in zip(scores, places, strict=True)),
        )
        assert best_assignment(scores) == list(best)


def test_a_large_assignment_with_ties_is_as_good_as_scipys():
    from scipy.optimize import linear_sum_assignment

    chance = random.Random(4)
    for _ in range(100):
        rows = chance.randint(1, 25)
        width = rows + chance.randint(0, 6)
        scores = [[chance.randint(-5, 5) for _ in range(width)] for _ in range(rows)]
        ours, theirs = best_assignment(scores), linear_sum_assignment(scores, True)[1]
        assert len(set(ours)) == rows
        assert sum(map(list.__getitem__, scores, ours)) == sum(
            map(list.__getitem__, scores, theirs)
        )


@pytest.mark.parametrize("scores", [[[1.0], [2.0]], [[1.0, 2.0], [1.0]], [[float("nan")]]])
def test_an_assignment_that_has_no_answer_is_refused(scores):
    with pytest.raises(ValueError, match="finite score"):
        best_assignment(scores)


def test_a_pair_replaces_single_similarity_weights(tmp_path):
    (path := tmp_path / "similarity.toml").write_text('[tags]\n"PROPN NOUN" = 0.1\n')
    assert Similarity([path]).tags("NOUN", "PROPN") == 0.1
    assert Similarity([path]).tags("ADJ", "PTCP") == Similarity().tags("ADJ", "PTCP") > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[label]", 'label is not a setting.*did you mean "?labels'),
        ("tags = 1", "must be a table"),
        ("other_role = nan", "from 0 to 1"),
        ("[tags]\nNOUN = 0.5", "two names"),
        ("[chunks]\nNP = {label = 1}", "must have label, tag, lemma and overall"),
        ("[chunks]\nNP = {label = 1, tag = 1, lemma = 0, overall = 1}", "must sum to 1"),
    ],
)
def test_bad_similarity_weights_are_named(tmp_path, text, message):
    (path := tmp_path / "similarity.toml").write_text(text)
    with pytest.raises(MetisError, match=f"similarity.toml: .*{message}"):
        Similarity([path])
