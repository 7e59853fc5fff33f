import random
from itertools import pairwise
from math import exp, log

import pytest

from metis.memory.fragment_search import Limits, Piece, decode, fragmentations


def fragment(start, end, pinned=False, **shares):
    return [
        Piece(start, end, tuple(text.split("_")), log(share), pinned=pinned)
        for text, share in shares.items()
    ]


def liking(*pairs):
    return lambda words, begins, ends: 10.0 * sum(" ".join(p) in pairs for p in pairwise(words))


def best_text(fragments, length, fluency, **limits):
    return " ".join(decode(fragments, length, fluency, Limits(**limits))[0].words)


def test_substitution_takes_a_less_likely_piece_that_reads_better():
    fragments = [fragment(0, 1, book=1), fragment(1, 2, lies=0.7, says=0.3)]
    assert best_text(fragments, 2, liking()) == "book lies"
    assert best_text(fragments, 2, liking("book says")) == "book says"


def test_a_swap_must_be_worth_its_distortion_and_within_reach():
    fragments = [fragment(0, 1, c=1), fragment(1, 2, b=1), fragment(2, 3, a=1)]
    fluency = liking("a b", "b c")
    assert best_text(fragments, 3, fluency) == "a b c"
    assert best_text(fragments, 3, fluency, distortion=-9.0) == "c b a"
    assert best_text(fragments, 3, fluency, swap_distance=0) == "c b a"


def test_nothing_crosses_a_pinned_piece():
    fragments = [fragment(0, 1, c=1), fragment(1, 2, pinned=True, b=1), fragment(2, 3, a=1)]
    assert best_text(fragments, 3, liking("a b", "b c")) == "c b a"


def test_two_weaker_hypotheses_of_equal_text_beat_a_stronger_one():
    fragments = [
        fragment(0, 3, x_y_z=0.4),
        *(fragment(0, 1, a=1), fragment(1, 3, b_c=0.3)),
        *(fragment(0, 2, a_b=0.3), fragment(2, 3, c=1)),
    ]
    found = decode(fragments, 3, liking(), Limits())
    assert [("".join(own.words), exp(own.score)) for own in found] == [
        ("abc", pytest.approx(0.6)),
        ("xyz", pytest.approx(0.4)),
    ]


def random_fragments(chance, length, longest):
    def piece(start, end):
        words = tuple(chance.choices("abcdefgh", k=chance.randint(0, 3)))
        return Piece(start, end, words, -3 * chance.random())

    return [
        sorted((piece(start, end) for _ in range(3)), key=lambda own: -own.score)
        for start in range(length)
        for end in range(start + 1, min(start + longest, length) + 1)
    ]


def trigram_fluency(words, begins, ends):
    padded = ("<",) * begins + words + (">",) * ends
    grams = ("".join(padded[max(0, at - 2) : at + 1]) for at in range(begins, len(padded)))
    return sum(-4 * random.Random(gram).random() for gram in grams)


@pytest.mark.parametrize("seed", range(15))
def test_scores_kept_by_differences_are_those_of_the_whole_hypothesis(seed):
    chance = random.Random(seed)
    length = chance.randint(3, 9)
    fragments = random_fragments(chance, length, longest=1)
    limits = Limits(distortion=-0.1, history=2)
    for score, pieces in decode(fragments, length, trigram_fluency, limits):
        assert sorted(piece.start for piece in pieces) == list(range(length))
        ends, starts = [0, *(p.end for p in pieces)], [*(p.start for p in pieces), length]
        whole = sum(p.score for p in pieces)
        whole += trigram_fluency(tuple(w for p in pieces for w in p.words), True, True)
        whole -= 0.1 * sum(abs(end - start) for end, start in zip(ends, starts, strict=True))
        # A step that keeps the text, such as moving an empty piece, adds a weaker hypothesis.
        assert score == pytest.approx(whole) or (score > whole and not all(p.words for p in pieces))


@pytest.mark.parametrize("seed", range(5))
def test_the_best_fragmentations_are_found(seed):
    fragments = random_fragments(random.Random(seed), 7, longest=3)

    def totals(start):
        firsts = (own[0] for own in fragments if own[0].start == start)
        return [own.score + rest for own in firsts for rest in totals(own.end)] or [0.0]

    found = [sum(own[0].score for own in chain) for chain in fragmentations(fragments, 7, 20)]
    assert found == pytest.approx(sorted(totals(0), reverse=True)[:20])
