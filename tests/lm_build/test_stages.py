"""The default build from start to end, on small stand-ins for the corpus and the speech model."""

import itertools
from pathlib import Path

import pytest

from lm_build import distillation, recipe, stages
from lm_build.default import build_default_model, default_model_folder
from metis.base import store
from metis.generation.models import TargetModels

WORDS = {"cat": "NN1", "dog": "NN1", "saw": "VVD", "met": "VVD", "the": "DT0", ".": "PUN"}
TEXT = [
    f"The {first} {verb} the {second}."
    for first, verb, second in itertools.product(["cat", "dog"], ["saw", "met"], ["cat", "dog"])
]


def labels(_model: Path, sentences: list[list[str]]) -> list[list[str]]:
    return [[WORDS[word.lower()] for word in words] for words in sentences]


def interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def test_resumes_and_repairs(
    english_models: TargetModels, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    speech = recipe.stage_folder("speech")
    monkeypatch.setenv("METIS_HOME", str(tmp_path))
    (tmp_path / "built").mkdir()
    recipe.stage_folder("speech").symlink_to(speech)
    monkeypatch.setattr(stages, "fetch", lambda *_: None)
    monkeypatch.setattr(stages, "_paragraphs", lambda _: TEXT)
    monkeypatch.setattr(distillation, "unpack_teacher", lambda _, folder: folder)
    monkeypatch.setattr(distillation, "teacher_labels", labels)

    with monkeypatch.context() as interrupted, pytest.raises(KeyboardInterrupt):
        interrupted.setattr(stages, "tag_corpus", interrupt)
        build_default_model("en", jobs=2, offline=True)
    assert not store.is_built(default_model_folder("en"))

    monkeypatch.setattr(stages, "write_sentences", None)  # finished stages must not run again
    monkeypatch.setattr(distillation, "distil", None)
    folder = build_default_model("en", jobs=1, offline=True)
    assert TargetModels(folder).lemma_counts("see") == {"VVD": 4}

    next((folder / "corpus").iterdir()).write_bytes(b"damaged, here and in its stage")
    assert build_default_model("en", jobs=1, offline=True, replace=True) == folder
    store.verify(folder)
    assert TargetModels(folder).tokens == 6 * len(TEXT)
