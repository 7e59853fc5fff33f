import numpy as np
import pytest

from metis.generation.target import TargetWord
from metis.memory import fragments
from metis.memory.contexts import ContextClassifier, train
from metis.memory.corpus import Corpus
from metis.memory.flags import MARKER, NO_LINK, VARIABLE
from metis.memory.memory_based import MemoryBasedEngine, Settings

PAIRS = [
    *[("de bank leent", "the bank lends", "00 11 22")] * 5,
    *[("de zachte bank", "the soft sofa", "00 11 22")] * 3,
    *[("de kat zit", "the cat sits", "00 11 22")] * 2,
    ("zet <number> aan", "switch on <number>", "00 12 21"),
    ("kat niet slaapt", "cat does not sleep", "00 12 21 23"),
]


def corpus_of(pairs):
    sides = [[pair[side].split() for pair in pairs] for side in (0, 1)]
    flat = [[word for sentence in side for word in sentence] for side in sides]
    words = [sorted(set(own)) for own in flat]
    starts = [np.cumsum([0, *map(len, side)]) for side in sides]
    links = np.array(
        [
            (starts[0][number] + int(at), starts[1][number] + int(to))
            for number, pair in enumerate(pairs)
            for at, to in pair[2].split()
        ]
    )
    origins = np.full(len(flat[1]), NO_LINK)
    origins[links[:, 1]] = links[:, 0]
    flags = {"de": MARKER, "the": MARKER, "<number>": VARIABLE}
    return Corpus(
        words[0],
        [TargetWord(word, word, "X") for word in words[1]],
        *(np.array([words[side].index(w) for w in flat[side]], np.int32) for side in (0, 1)),
        *(np.array([flags.get(word, 0) for word in own], np.uint8) for own in flat),
        *starts,
        np.arange(len(pairs)),
        links,
        origins,
    )


CORPUS = corpus_of(PAIRS)


def target_text(start, end):
    return " ".join(CORPUS.target_words[number].form for number in CORPUS.target[start:end])


def pairs_in(spans):
    return {
        (" ".join(CORPUS.source_words[n] for n in CORPUS.source[start:end]), target_text(*target))
        for start, end, *target in zip(*spans, strict=True)
    }


def test_the_list_has_frequent_ngrams_and_all_words():
    found = pairs_in(fragments.listed_fragments(CORPUS, least_count=4))
    phrases = {source for source, _ in found if " " in source}
    assert phrases == {"de bank", "bank leent", "de bank leent"}
    assert {("slaapt", "does not sleep"), ("bank", "sofa")} <= found


def test_the_table_has_rare_phrases_and_words_without_a_consistent_pair():
    found = pairs_in(fragments.table_fragments(CORPUS))
    assert {("<number> aan", "on <number>"), ("slaapt", "does not sleep")} <= found
    assert "zet <number>" not in dict(found)


def test_marker_phrases_are_whole_chunks():
    found = dict(pairs_in(fragments.marker_fragments(CORPUS)))
    assert found["de zachte bank"] == "the soft sofa"
    assert "zachte bank" not in found


class IndifferentModel:
    order = 3

    def score(self, words, begin, end):
        return 0.0


def translated(way, text):
    classifier = ContextClassifier(train(CORPUS, fragments.WAYS[way](CORPUS)), CORPUS)
    engine = MemoryBasedEngine(CORPUS, classifier, IndifferentModel(), Settings())
    known = CORPUS.source_words
    words = [known.index(word) if word in known else -1 for word in text.split()]
    return " ".join(
        f"[{piece}]" if isinstance(piece, int) else target_text(*piece[3:])
        for piece in engine.translate(words)
    )


@pytest.mark.parametrize("way", fragments.WAYS)
def test_a_neighbour_overrules_the_commonest_translation(way):
    assert translated(way, "bank zit") == "bank sits"
    assert translated(way, "zachte bank") == "soft sofa"


@pytest.mark.parametrize("way", fragments.WAYS)
def test_unknown_words_come_back_in_their_places(way):
    assert translated(way, "hond de kat %s %d") == "[0] the cat [3] [4]"


@pytest.mark.parametrize("way", fragments.WAYS)
def test_a_corpus_without_links_translates_nothing(way):
    corpus = CORPUS._replace(links=CORPUS.links[:0], origins=np.full_like(CORPUS.origins, NO_LINK))
    classifier = ContextClassifier(train(corpus, fragments.WAYS[way](corpus)), corpus)
    engine = MemoryBasedEngine(corpus, classifier, IndifferentModel(), Settings())
    assert engine.translate([0, 1]) == [0, 1]
