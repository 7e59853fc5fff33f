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
