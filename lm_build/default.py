"""The default model of a target language. Importing this loads nothing heavy."""

from functools import partial
from pathlib import Path

from lm_build import recipe
from lm_build.languages import recipe_for
from metis.base import store


def default_model_folder(language: str) -> Path:
    return recipe_for(language).default_folder()


def build_default_model(language: str, *, jobs: int, offline: bool, replace: bool = False) -> Path:
    """With `replace`, estimates the models again, and redoes any stage that is damaged."""
    own = recipe_for(language)
    build = partial(own.build_default, jobs=jobs, offline=offline)
    return store.ensure_built(own.default_folder(), own.default_inputs(), build, replace=replace)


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
