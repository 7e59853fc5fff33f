import math
from itertools import islice
from pathlib import Path

import pytest

from lm_build.corpus import read_corpus
from lm_build.recipe import SPEECH_RESOURCE
from lm_build.speech import UNKNOWN_LOG10, read_sphinx_model
from metis.base.errors import MetisError
from metis.generation.models import TargetModels
from metis.resources import fetch


def test_agrees_with_pocketsphinx(english_models: TargetModels, tmp_path: Path) -> None:
    pocketsphinx = pytest.importorskip("pocketsphinx")
    packed = tmp_path / "en-us.lm.bin"
    packed.write_bytes(fetch(SPEECH_RESOURCE).read_one("*/en-us.lm.bin"))
    theirs = pocketsphinx.NGramModel.readfile(str(packed))
    ours = english_models.ngrams["speech"]
    differences = []
    for sentence in islice(read_corpus(english_models.folder), 2_000):
        words = ["<s>", *(w.form.lower() for w in sentence if ours.index(w.form.lower())), "</s>"]
        for trigram in zip(words, words[1:], words[2:], strict=False):
            score = ours.score(trigram, False, False) - ours.score(trigram[:2], False, False)
            differences.append(abs(score - theirs.prob(trigram[::-1]) * math.log10(1.0001)))
    print(f"{len(differences)} trigrams, largest difference {max(differences):.6f}")
    assert len(differences) > 20_000
    assert max(differences) < 0.0002


def test_unknown_words_have_a_fixed_cost(english_models: TargetModels) -> None:
    assert english_models.ngrams["speech"].score(["zzxq"], False, False) == UNKNOWN_LOG10


@pytest.mark.parametrize(
    ("packed", "message"),
    [(b"\\data\\", "not a Sphinx"), (b"Trie Language Model\x03" + bytes(40), "cut short")],
)
def test_bad_files(packed: bytes, message: str) -> None:
    with pytest.raises(MetisError, match=message):
        read_sphinx_model(packed)
