"""Each method on a tiny corpus, with source orders of several languages in English lemmas."""

import pytest
from pytest import approx

from metis.proposers.bag_matcher import BagMatcher, arranged
from metis.proposers.constituents import matchable_clauses
from metis.proposers.gaps import GapModel
from metis.proposers.index import ANY, chunk_key
from metis.proposers.pattern_matcher import PatternMatcher
from metis.proposers.permutation import Permuter
from metis.proposers.proposals import Proposals, Words
from metis.proposers.similarity import Similarity


@pytest.fixture
def propose(index, parse):
    """The whole text as each of a method's proposals would have it, and the senses favoured."""

    def propose(method, text):
        groups, clauses = parse(text)
        found = Proposals()
        bags, patterns = BagMatcher(index), PatternMatcher(index, Similarity())
        if method == "permutation":
            Permuter(index).propose(groups, found)
        elif method == "insertion":
            GapModel(index).propose_insertions(groups, clauses, found)
        elif method == "deletion":
            GapModel(index).propose_deletions(groups, found)
        elif method == "bags":
            bags.propose(groups, found)
        for clause in matchable_clauses(groups, clauses, index):
            if method == "bags":
                bags.propose_clause(clause, found)
            elif method == "patterns":
                patterns.propose(clause, found)
        words = [element.term.lemmas[0] for group in groups for element in group.elements]
        return [written(words, own) for own in found.orders.values()], found.senses

    return propose


def written(words, proposal):
    inside = [
        word
        for part in proposal.parts
        for word in (
            [choice[0] for choice in part.choices]
            if isinstance(part, Words)
            else words[slice(*part)]
        )
    ]
    return " ".join(words[: proposal.start] + inside + words[proposal.end :])


def test_clauses_are_filed_by_verb_and_size_with_an_example(index):
    (pattern,) = index.clauses("sell", 3)
    assert pattern.frequency == 30
    assert [(s.label, s.role, s.lemmas) for s in pattern.slots] == [
        ("NP", "subject", ["farmer"]),
        ("VG", "", ["sell"]),
        ("NP", "", ["car"]),
    ]
    assert index.example(pattern).texts == ["the farmer", "sold", "the red car"]
    assert [len(own.slots) for own in index.retrieve("sell", 2)] == [3, 4]
    assert [len(own.slots) for own in index.retrieve("sell", 1)] == [3]


def test_chunks_are_filed_by_label_and_head(index):
    assert index.chunks(chunk_key("PP", "radio", ["NOUN", "DET", "ADP"]))[0].frequency == 40
    assert index.chunks(chunk_key("PP", ANY, ["NOUN", "DET", "ADP"]))[0].frequency == 60
    assert not index.chunks(chunk_key("NP", "radio", ["NOUN", "DET"]))


def test_ngrams_have_one_position_as_tag_alone(index):
    assert index.ngram("red/ADJ", "car/NOUN") == index.ngram("ADJ", "car/NOUN") == 30
    assert index.ngram("health/NOUN", "NOUN", "fail/FIN") == 9


@pytest.mark.parametrize(
    ("method", "text", "expected"),
    [
        ("permutation", "NP the/DET *car/NOUN red/ADJ", "the red car"),
        ("permutation", "NP the/DET *yak/NOUN very/ADV odd/ADJ", "the very odd yak"),
        ("permutation", "NP *car/NOUN red/ADJ, CCONJ and/CCONJ, AJP old/ADJ", "red and old car"),
        ("bags", "NP *car/NOUN red/ADJ the/DET", "the red car"),
        ("bags", "PP *town/NOUN the/DET in/ADP", "in the town"),
        ("bags", "NP the/DET *system/NOUN, PP of/ADP the/DET *health/NOUN", "the health system"),
        ("bags", "NP the/DET *house/NOUN, PP of/ADP *ann/PROPN", "ann 's house"),
        ("bags", "PP the/DET *war/NOUN of/ADP, NP the/DET *end/NOUN", "the end the war of"),
        ("bags", "VG not/PART *be/FIN", "be not"),
        ("bags", "NP! *ann/PROPN, NP *yak/NOUN, VG sell/FIN", "ann sell yak"),
        ("patterns", "NP! *ann/PROPN, NP *yak/NOUN, VG sell/FIN", "ann sell yak"),
        ("patterns", "NP! *ann/PROPN, NP *yak/NOUN, VG unseen/FIN", "ann unseen yak"),
        ("patterns", "NP *car/NOUN, NP *farmer/NOUN, VG sell/FIN", "farmer sell car"),
        ("patterns", "NP *a/NOUN, NP *b/NOUN/Case=Erg, VG sell/FIN", "b sell a"),
        ("patterns", "VG come/FIN, NP *ann/PROPN", "ann come"),
        ("patterns", "VG it/PRON/clitic *sell/FIN", "sell it"),
        (
            "patterns",
            "NP! *we/PRON, VG have/FIN/AUX, NP *yak/NOUN, AJP sell/PTCP",
            "we have sell yak",
        ),
        ("patterns", "NP! *we/PRON, PP in/ADP *x/NOUN, NP *y/NOUN, VG sell/FIN", "we sell y in x"),
        (
            "patterns",
            "NP! *we/PRON, NP the/DET *car/NOUN red/ADJ, VG sell/FIN",
            "we the red car sell",
        ),
        (
            "insertion",
            "NP! *we/PRON, VG listen/FIN, NP the/DET *radio/NOUN",
            "we listen to the radio",
        ),
        ("insertion", "VG visit/FIN/Person=1/Number=Plur", "we visit"),
        ("deletion", "VG visit/FIN, PP to/ADP the/DET *town/NOUN", "visit the town"),
    ],
)
def test_proposes(propose, method, text, expected):
    assert expected in propose(method, text)[0]


@pytest.mark.parametrize(
    ("method", "text"),
    [
        ("permutation", "NP the/DET red/ADJ *car/NOUN"),
        ("permutation", "NP the/DET *car/NOUN, PP of/ADP *red/ADJ"),
        ("bags", "NP the/DET *end/NOUN, PP of/ADP the/DET *war/NOUN"),
        ("bags", "NP the/DET *system/NOUN, PP of/ADP this/DET *health/NOUN"),
        ("patterns", "NP! *ann/PROPN, VG sell/FIN, NP *yak/NOUN"),
        ("patterns", "VG sell/FIN, NP *yak/NOUN"),
        ("patterns", "InP go/INF, AJP odd/ADJ, ADV so/ADV, VG unseen/FIN"),
        ("insertion", "NP! *we/PRON, VG visit/FIN, NP the/DET *town/NOUN"),
        ("deletion", "VG listen/FIN, PP to/ADP the/DET *radio/NOUN"),
    ],
)
def test_leaves_alone(propose, method, text):
    assert propose(method, text)[0] == []


def test_matches_choose_senses(propose):
    assert set(propose("bags", "NP the/DET *auto|car/NOUN red/ADJ")[1]) == {(1, "car")}
    clause = "NP! *ann/PROPN, NP *auto|car/NOUN, VG sell/FIN"
    assert set(propose("patterns", clause)[1]) == {(1, "car")}


def test_a_clause_is_scored_by_equations_4_and_5(index, parse):
    (clause,) = matchable_clauses(*parse("NP! *ann/PROPN, NP *car/NOUN, VG sell/FIN"), index)
    match = PatternMatcher(index, Similarity()).matches(clause)[0]
    name_for_noun = 0.75 * 1 + 0.1 * 0.7 + 0.15 * 0
    assert match.slots == [0, 2, 1]
    assert match.score == approx((2 * name_for_noun + 2 * 1 + 3 * 1) / 7)


def test_adjectives_keep_their_distance_from_the_noun():
    assert arranged(["NOUN", "ADJ", "ADJ"], 0, ["ADJ", "ADJ", "NOUN"]) == [2, 1, 0]
    assert arranged(["ADJ", "NOUN", "ADJ"], 1, ["ADJ", "ADJ", "NOUN"]) == [0, 2, 1]


def test_equal_proposals_are_trimmed_and_merged():
    proposals = Proposals()
    proposals.reorder("one", [(0, 1), (2, 3), (1, 2), (3, 4)], {"a": 1.0})
    proposals.reorder("other", [(2, 3), (1, 2)], {"b": 2.0})
    proposals.reorder("neither", [(0, 1), (1, 2)], {"c": 3.0})
    assert list(proposals.orders.values()) == [
        (1, 3, ((2, 3), (1, 2)), {"a": 1.0, "b": 2.0}, ["one", "other"])
    ]
