from pathlib import Path

import pytest

from lm_build.claws import claws_tag, label_of
from lm_build.recipe import stage_folder
from lm_build.tagger import Tagger, train_tagger
from metis.base import store
from metis.generation.english.model_keys import split_words

EWT = Path(__file__).parents[3] / "shared/data/treebanks/English-EWT/en_ewt-ud-dev.conllu"


@pytest.fixture
def tagger(english_models: object) -> Tagger:
    return Tagger(stage_folder("tagger"))


@pytest.mark.parametrize(
    ("word", "penn", "dependency", "tag"),
    [
        ("of", "IN", "prep", "PRF"),
        ("after", "IN", "prep", "PRP"),
        ("after", "IN", "mark", "CJS"),
        ("that", "IN", "mark", "CJT"),
        ("The", "DT", "det", "AT0"),
        ("were", "VBD", "ROOT", "VBD"),
        ("having", "VBG", "aux", "VHG"),
        ("3rd", "JJ", "amod", "ORD"),
        ("(", "-LRB-", "punct", "PUL"),
        ("%", "NN", "pobj", "NN0"),
    ],
)
def test_penn_to_claws(word: str, penn: str, dependency: str, tag: str) -> None:
    assert claws_tag(word, label_of(word, penn, "NN", dependency)) == tag


def test_learns_from_context(tmp_path: Path) -> None:
    examples = [("the dog 's walks", "DT0 NN1 POS NN2"), ("Ann 's here", "NP0 VVZ AV0")]
    examples.append(("the dog walks", "DT0 NN1 VVZ"))
    train_tagger([(words.split(), tags.split()) for words, tags in examples * 9], tmp_path)
    tag = Tagger(tmp_path).tag
    assert tag(["the", "dog", "walks"])[2] == ("walks", "walk", "VVZ")
    assert [word.tag for word in tag(["the", "dog", "'s", "walks"])] == ["AT0", "NN1", "POS", "NN2"]
    assert tag(["Ann", "'s", "here"])[1] == ("is", "be", "VBZ")


def test_default_tagger(tagger: Tagger) -> None:
    tagged = tagger.tag(split_words("The minister's plans haven't changed since 2010."))
    assert " ".join(word.tag for word in tagged) == "AT0 NN1 POS NN2 VHB XX0 VVN PRP CRD PUN"
    assert store.open_model(stage_folder("tagger"))["about"]["agreement"] > 0.965


@pytest.mark.skipif(not EWT.exists(), reason="needs ../shared/data/treebanks/English-EWT")
def test_english_ewt(tagger: Tagger) -> None:
    """Against the treebank's Penn tags, converted as spaCy's are. Prints under `pytest -s`."""
    right = total = 0
    for block in EWT.read_text(encoding="utf-8").strip().split("\n\n"):
        rows = [line.split("\t") for line in block.splitlines() if line.split("\t")[0].isdigit()]
        words = [row[1] for row in rows]
        if any("'" in word or "’" in word for word in words):  # the tagger expects them expanded
            continue
        previous = ["", *(row[4] for row in rows)]
        for row, before, word in zip(rows, previous, tagger.tag(words), strict=False):
            label = label_of(row[1], row[4], before, row[7].replace("root", "ROOT"))
            right += word.tag == claws_tag(row[1], label)
            total += 1
    print(f"{right} of {total} tags: {right / total:.2%}")
    assert right / total > 0.91
