"""The default model of a target language. Importing this loads nothing heavy."""

from pathlib import Path

from lm_build import recipe
from metis.base import store

RESOURCES: tuple[str, ...] = (
    *recipe.CORPUS_RESOURCES,
    recipe.TEACHER_RESOURCE,
    recipe.SPEECH_RESOURCE,
)


def default_model_folder(language: str) -> Path:
    recipe.check_language(language)
    return recipe.stage_folder("lm")


def build_default_model(language: str, *, jobs: int, offline: bool, replace: bool = False) -> Path:
    """With `replace`, estimates the models again, and redoes any stage that is damaged."""

    def build(folder: Path) -> dict[str, object]:
        from lm_build.stages import Stages

        return Stages(jobs=jobs, offline=offline).assemble(folder)

    folder = default_model_folder(language)
    return store.ensure_built(folder, recipe.stage_inputs("lm"), build, replace=replace)


def index_folder(model: Path) -> Path:
    """Where a model's corpus index is, if it has one. The default model's is a stage apart."""
    return recipe.stage_folder("index") if model == recipe.stage_folder("lm") else model


def build_default_index(*, jobs: int, replace: bool = False) -> Path:
    """From the corpus of the default model, which must be built."""

    def build(folder: Path) -> None:
        from lm_build.corpus import shards
        from lm_build.index.building import build_index
        from lm_build.index.english import ENGLISH

        model = recipe.stage_folder("lm")
        store.verify(model)
        build_index(shards(model), ENGLISH, folder, jobs)

    folder = recipe.stage_folder("index")
    return store.ensure_built(folder, recipe.stage_inputs("index"), build, replace=replace)
