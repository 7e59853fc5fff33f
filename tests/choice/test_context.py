"""Counts from a toy corpus, applied to real Spanish sentences."""

from math import log10
from pathlib import Path

import pytest

from lm_build.cooccurrence import count_cooccurrences
from lm_build.corpus import TaggedWord, shard_path, write_shard
from metis import Translator
from metis.base import store
from metis.choice.context import SenseContext, links
from metis.choice.layout import RELATIONS

pytestmark = pytest.mark.usefixtures("wide_search")


def tagged(text: str) -> list[TaggedWord]:
    return [TaggedWord(form, form, tag) for form, tag in (w.split("/") for w in text.split())]


def translator_with(folder: Path, corpus: list[str], weight: float) -> Translator:
    def build(partial: Path) -> dict[str, int]:
        write_shard(shard_path(partial, 0), map(tagged, corpus))
        return count_cooccurrences(partial, partial)

    store.ensure_built(folder, {}, build)
    translator = Translator("es-en", weights={"related_words": weight})
    translator._engine._context = SenseContext(folder, translator._engine.features)
    return translator


CORPUS = ["paint/VVB the/AT0 old/AJ0 bench/NN1", "rob/VVB a/AT0 bank/NN1"] * 20


def test_a_verb_chooses_its_objects_sense_in_that_sentence_alone(tmp_path: Path) -> None:
    translator = translator_with(tmp_path / "counts", CORPUS, 10.0)
    before = translator.nbest("El banco central.", 5)
    assert "bench" in translator.translate("Ellos pintaron el viejo banco.")
    assert translator.nbest("El banco central.", 5) == before
    assert "bank" in before[0].text


def test_the_feature_with_worked_numbers(tmp_path: Path) -> None:
    translator = translator_with(tmp_path / "counts", CORPUS, 1.0)
    line = "Ellos pintaron el banco."
    found = {candidate.text: candidate for candidate in translator.nbest(line, 100)}
    bench, bank = (found[f"They painted the {noun}."] for noun in ("bench", "bank"))
    (verb,) = (bag for bag in translator.explain(line)[0]["bags"] if bag["entry"] == "pintar")
    shares = {sense["target"]: sense["share"] for sense in verb["senses"]}
    paint = shares["paint"] / sum(shares.values())
    # Chance would put paint with each noun 20 * 20 / 40 times.
    with_bench, with_bank = (1 + paint * ((seen + 0.7) / 10.7 - 1) for seen in (20, 0))
    gain = bench.features["related_words"] - bank.features["related_words"]
    assert gain == pytest.approx(log10(with_bench / with_bank), abs=0.01)
    weighted = sum(translator.weights[name] * value for name, value in bench.features.items())
    assert bench.score == pytest.approx(weighted, abs=1e-3)


@pytest.mark.parametrize("corpus", [["yes/ITJ"], ["bench/NN1"] * 9])
def test_a_corpus_without_pairs_changes_nothing(tmp_path: Path, corpus: list[str]) -> None:
    best = translator_with(tmp_path / "counts", corpus, 4.0).nbest("Pintaron el banco.", 1)[0]
    assert "bank" in best.text
    assert best.features["related_words"] == 0


def test_links_skip_the_subject_and_reach_past_the_object(translator: Translator) -> None:
    (sentence,) = translator._sentences("La niña pone el libro en la mesa.")
    found = links(translator._engine.stages(sentence).clauses)
    assert {(list(RELATIONS)[relation], head, at) for relation, head, _, at, _ in found} == {
        ("object", 2, 4),
        ("preposition", 2, 5),
        ("governed", 5, 7),
    }
