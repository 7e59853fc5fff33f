import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metis import Translator
from metis.analysis.morphology import Morphology
from metis.analysis.readings import Reading
from metis.base.errors import MetisError
from metis.building.new_pair import create_pair
from metis.lookup.lookalikes import Lookalikes, write_lookalikes
from metis.segmentation.sentences import split_sentences
from metis.segmentation.tokens import Tokenizer
from metis.taggers.aligning import Tagged, aligned_words, plain_line
from metis.taggers.contractions import find_contractions
from metis.taggers.kinds import kind_named, kind_names

TOKENIZER = Tokenizer()


def test_a_spacy_pipeline_is_copied_into_the_pair(scratch_home: Path, tmp_path: Path) -> None:
    import spacy

    pipeline = spacy.blank("fr")
    ruler = pipeline.add_pipe("attribute_ruler")
    ruler.add([[{}]], {"POS": "X"})
    ruler.add([[{"LOWER": "l'"}]], {"POS": "DET", "LEMMA": "le", "MORPH": "Definite=Def"})
    ruler.add([[{"LOWER": "eau"}]], {"POS": "NOUN", "LEMMA": "eau"})
    pipeline.to_disk(tmp_path / "model")
    (tmp_path / "words.tsv").write_text("eau\tNOUN\twater\n")
    folder = create_pair("fr-en", f"spacy:{tmp_path / 'model'}", [tmp_path / "words.tsv"], {})
    shutil.rmtree(tmp_path / "model")
    assert Translator("fr-en").translate("L’eau.") == "The water."
    (folder / "tagger" / "model" / "config.cfg").write_text("[")
    with pytest.raises(MetisError, match="cannot load the spaCy pipeline"):
        Translator("fr-en")


def test_another_package_adds_a_kind(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (info := tmp_path / "own-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: own\nVersion: 1\n")
    points = "[metis.taggers]\nwhole = metis.taggers.lexicon\npartial = json\ngone = no_module\n"
    (info / "entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend(tmp_path)
    assert "whole" in kind_names()
    assert kind_named("whole") is kind_named("lexicon")
    with pytest.raises(MetisError, match="lacks VERSION"):
        kind_named("partial")
    with pytest.raises(MetisError, match="cannot be loaded"):
        kind_named("gone")


@given(st.text("abA1 .,'-<>_", min_size=1, max_size=30), st.sets(st.integers(1, 40)))
def test_every_token_gets_a_word_however_a_tagger_cuts(text: str, cuts: set[int]) -> None:
    for sentence in split_sentences(TOKENIZER.tokenize(text)):
        line = plain_line(sentence).replace(" ", "")
        ends = [*sorted(cut for cut in cuts if cut < len(line)), len(line)]
        pieces = [line[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        words = aligned_words(sentence, [Tagged(p, [Reading(p, p, "NOUN")]) for p in pieces])
        tokens = [word.token for word in words]
        assert tokens == sorted(tokens)
        assert set(tokens) == set(range(len(sentence.tokens)))


class Listed:
    def __init__(self, outputs: dict[str, list[str]]) -> None:
        self._outputs = outputs

    def apply(self, text: str) -> list[str]:
        return self._outputs.get(text, [])


def test_contractions_and_multiword_lemmas_come_from_the_analyser() -> None:
    outputs = {
        "del": ["di<ADP>+il<DET>"],
        "dell'": ["di<ADP>+il<DET>"],
        "dai": ["da<ADP>+il<DET>", "dare<VERB>"],
        "l'": ["il<DET>"],
        "andarsene": ["andare<VERB># via"],
    }
    morphology = Morphology([Listed(outputs)], {}, {}, {})
    assert find_contractions(morphology) == {"del": "di il", "dell'": "di il", "l'": "il"}
    assert morphology.analyses("andarsene")[0].parts[0].lemma == "andare via"


def test_lookalikes_follow_the_endings_of_the_dictionary(tmp_path: Path) -> None:
    known = [(f"{stem}zione", "NOUN", f"{stem}tion") for stem in ("informa", "posi", "tradi")]
    english = [("population", {"NOUN": 50}), ("populate", {"VERB": 50})]
    write_lookalikes(tmp_path / "index", known, english)
    options = Lookalikes(tmp_path / "index").options
    assert [o.target for o in options(Reading("", "popolazione", "NOUN"))] == ["population"]
    assert options(Reading("", "colazione", "NOUN")) == []
