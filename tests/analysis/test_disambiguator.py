"""The extension reads CRFsuite's files itself, and must weigh labels as CRFsuite does."""

import random
from math import log10

import pycrfsuite
import pytest

from metis._native import BestLabels, Disambiguator, context_features
from metis.analysis.candidates import Candidates
from metis.analysis.morphology import Analysis

LABELS = {
    "la": ["DET", "PRON"],
    "casa": ["NOUN", "VERB"],
    "bajo": ["ADJ", "ADP", "NOUN", "VERB"],
    "años": ["NOUN"],
    "dañó": ["ADJ", "VERB"],
}


def sentence(chance):
    return [
        Candidates(
            word,
            {label: [Analysis((label,))] for label in LABELS[word]},
            " ".join(LABELS[word]),
            frozenset(chance.sample(["Gender=Fem", "Number=Sing"], chance.randint(0, 2))),
            False,
        )
        for word in chance.choices(list(LABELS), k=chance.randint(1, 12))
    ]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    chance, trainer = random.Random(1), pycrfsuite.Trainer(verbose=False)
    for tokens in (sentence(chance) for _ in range(60)):
        trainer.append(context_features(tokens), [chance.choice(LABELS[t.key]) for t in tokens])
    path = tmp_path_factory.mktemp("crf") / "model"
    trainer.train(str(path))
    return path


def test_costs_are_crfsuites_marginals(model):
    ours, theirs = Disambiguator(model.read_bytes(), Analysis), pycrfsuite.Tagger()
    theirs.open(str(model))
    chance = random.Random(2)
    for tokens in (sentence(chance) for _ in range(100)):
        theirs.set(context_features(tokens))
        for at, (token, weighed) in enumerate(zip(tokens, ours.weigh(tokens), strict=True)):
            wanted = {own: -log10(max(theirs.marginal(own, at), 1e-6)) for own in token.by_label}
            wanted = wanted if len(wanted) > 1 else dict.fromkeys(wanted, 0.0)
            assert {own.parts[0]: own.cost for own in weighed} == pytest.approx(wanted)
            assert [own.cost for own in weighed] == sorted(own.cost for own in weighed)


def test_the_best_labels_are_crfsuites(model):
    ours, theirs = BestLabels(model.read_bytes()), pycrfsuite.Tagger()
    theirs.open(str(model))
    chance = random.Random(3)
    for features in (context_features(sentence(chance)) for _ in range(200)):
        assert ours.tag([[own.encode() for own in row] for row in features]) == theirs.tag(features)
    assert ours.tag([]) == []


@pytest.mark.parametrize("kept", [0, 0.001, 0.1, 0.5])
def test_a_cut_file_is_refused(model, kept):
    data = model.read_bytes()
    with pytest.raises(ValueError, match="not a model"):
        Disambiguator(data[: int(kept * len(data))], Analysis)
