import pytest

from dictionaries.compile import compile_sources
from dictionaries.offensive import without_offensive
from dictionaries.votes import Head
from metis.lookup.dictionary import Dictionary


class Corpus:
    def lemma_counts(self, lemma):
        return {"NN1": 90}

    tag_counts = lemma_counts


def test_a_compiled_dictionary_lacks_the_slur_and_its_shares_still_sum_to_one(tmp_path):
    (tmp_path / "words").write_text("negro,darky,n\nnegro,black,n\nmierda,shit,n\n")
    (tmp_path / "sources.toml").write_text('sources.mine = { file = "words", weight = 1 }')
    options = {"contractions": {}, "models": Corpus(), "languages": ("es", "en")}
    compile_sources(tmp_path / "sources.toml", tmp_path / "out", **options)
    dictionary = Dictionary(tmp_path / "out")
    for key, target in (("negro", "black"), ("mierda", "shit")):
        senses = [sense for entry in dictionary.get(key)[0] for sense in entry.senses]
        assert [(sense.target, sense.share) for sense in senses] == [(target, 1.0)]


def ballot(votes):
    return {(target, "NOUN"): {"source": vote} for target, vote in votes.items()}


@pytest.mark.parametrize(
    ("votes", "kept"),
    [
        ({"darky": 9, "black": 1}, ["black"]),
        ({"Darkys": 9, "old darky": 9, "black": 1}, ["black"]),
        ({"darky": 1}, ["darky"]),
        ({"shit": 2, "crap": 1, "dirt": 1}, ["shit", "dirt"]),
        ({"shit": 1, "crap": 1}, ["shit", "crap"]),
        ({"ass": 1.2, "donkey": 1}, ["donkey"]),
        ({"assess": 1, "cocktail": 1, "spice": 1}, ["assess", "cocktail", "spice"]),
    ],
)
def test_what_stays(votes, kept):
    head = Head("word", "NOUN", False)
    assert [target for target, _ in without_offensive({head: ballot(votes)}, "en")[head]] == kept


def test_an_innocent_sense_in_another_part_of_speech_counts_and_names_stay():
    noun, adjective, name = (Head("negro", pos, pos == "PROPN") for pos in ("NOUN", "ADJ", "PROPN"))
    ballots = {noun: ballot({"darky": 1}), adjective: ballot({"black": 1})}
    ballots[name] = ballot({"Negro": 1})
    assert list(without_offensive(ballots, "en")) == [adjective, name]
    assert without_offensive(ballots, "eu") == ballots
