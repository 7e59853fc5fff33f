import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from metis.generation.target import TargetWord
from metis.memory.chunks import align_chunks, chunk_starts
from metis.memory.corpus import Corpus
from metis.memory.extraction import extract_phrases
from metis.memory.flags import CLOSER, MARKER
from metis.memory.sense_weights import SenseCounter
from metis.memory.word_alignment import symmetrize

SIZE = 6
LINKS = st.sets(st.tuples(st.integers(0, SIZE - 1), st.integers(0, SIZE - 1)), min_size=1)


@given(LINKS)
def test_phrases_are_exactly_the_consistent_ones(links):
    words, flags, starts = np.arange(SIZE), np.zeros(SIZE, np.uint8), np.array([0, SIZE])
    origins = np.full(SIZE, -1)
    for at, to in links:
        origins[to] = at
    arrays = words, words, flags, flags, starts, starts, np.zeros(1), np.array(sorted(links))
    found = zip(
        *(own.tolist() for own in extract_phrases(Corpus([], [], *arrays, origins))), strict=True
    )
    spans = [(start, end) for end in range(SIZE + 1) for start in range(end)]
    expected = [
        (a, b, c, d)
        for a, b in spans
        for c, d in spans
        if all((a <= at < b) == (c <= to < d) for at, to in links)
        and (inside := [to for _, to in links if c <= to < d])
        and max(min(inside) - c, d - 1 - max(inside)) <= 2
    ]
    assert sorted(found) == sorted(expected)


@given(LINKS, LINKS)
def test_symmetrised_links_lie_between_intersection_and_union(one, other):
    assert one & other <= symmetrize(one, other) <= one | other


def test_links_grow_to_neighbours_but_not_to_far_words():
    assert symmetrize({(0, 0), (0, 1), (0, 5)}, {(0, 0)}) == {(0, 0), (0, 1)}


def test_markers_open_chunks_and_suffixes_close_them():
    assert chunk_starts([MARKER, 0, 0, MARKER, MARKER, 0, CLOSER]) == [0, 3]
    assert chunk_starts([0, 0, CLOSER, CLOSER, 0, CLOSER, 0]) == [0, 4, 6]
    assert chunk_starts([0, MARKER]) == [0]


def test_chunks_may_move_as_a_block():
    order = [2, 3, 0, 1]
    costs = [[0.1 if column == own else 6.0 for column in range(4)] for own in order]
    assert align_chunks(costs) == list(enumerate(order))


def test_sense_weights_follow_equation_8():
    counter = SenseCounter()
    for word in ("bench", "bench", "bench", "bank", "sofa"):
        counter.add([("banco", ("bank", "bench", "shoal"))], [TargetWord(word, word, "NN1")])
    weights = {"bank": round(1 / (4 + 4), 3), "bench": 3 / (2 + 4)}
    assert dict(counter.weights()) == {"banco": (5, weights)}
