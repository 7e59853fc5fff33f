"""The default English models, as translating sees them."""

import pytest

from metis.generation.english.model_keys import NAME
from metis.generation.english.tags import TAGS
from metis.generation.models import TargetModels


def test_what_is_there(english_models: TargetModels) -> None:
    orders = {kind: model.order for kind, model in english_models.ngrams.items()}
    assert orders == {"word": 4, "lemma": 3, "tag": 5, "speech": 3}
    assert english_models.tokens > 5_000_000
    assert not english_models.lowercase
    assert all(map(english_models.ngrams["word"].index, [NAME, "<year>", "'s", '"', "Obama"]))
    assert not any(map(english_models.ngrams["word"].index, ["1998", "don't", "n't", "“"]))
    assert all(map(english_models.ngrams["tag"].index, TAGS - {"ZZ0"}))


@pytest.mark.parametrize(
    ("kind", "better", "worse"),
    [
        ("word", "the white house is old .", "the house white is old ."),
        ("word", "it is an example .", "it is a example ."),
        ("lemma", "it depend on the weather .", "it depend of the weather ."),
        ("tag", "AT0 AJ0 NN1 VVZ PUN", "AT0 NN1 VVZ AT0 PUN"),
        ("speech", "i am hungry", "i have hunger"),
    ],
)
def test_preferences(english_models: TargetModels, kind: str, better: str, worse: str) -> None:
    model = english_models.ngrams[kind]
    assert model.score(better.split()) > model.score(worse.split())


def test_counts_and_case(english_models: TargetModels) -> None:
    counts = english_models.tag_counts("said")
    assert max(counts, key=counts.__getitem__) == "VVD"
    assert {"VBZ", "VBD", "VBN"} <= set(english_models.lemma_counts("be"))
    assert english_models.tag_counts("zzxq") == english_models.lemma_counts("") == {}
    words = ["The", "spain", "i", "nato", "us", "US", "Zzxq"]
    cased = ["the", "Spain", "I", "NATO", "us", "US", "Zzxq"]
    assert list(map(english_models.truecase, words)) == cased
