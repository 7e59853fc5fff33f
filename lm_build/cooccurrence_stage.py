"""Where a model's co-occurrence counts are. Importing this loads nothing heavy."""

from pathlib import Path

from lm_build import recipe
from metis.base import store


def counts_folder(model: Path) -> Path:
    """A user's model holds its own counts; the default model's are a stage apart."""
    return recipe.stage_folder("cooccurrence") if model == recipe.stage_folder("lm") else model


def build_default_counts(*, replace: bool = False) -> Path:
    """From the corpus of the default model, which must be built."""

    def build(folder: Path) -> dict[str, int]:
        from lm_build.cooccurrence import count_cooccurrences

        model = recipe.stage_folder("lm")
        store.verify(model)
        return count_cooccurrences(model, folder)

    folder = recipe.stage_folder("cooccurrence")
    return store.ensure_built(folder, recipe.stage_inputs("cooccurrence"), build, replace=replace)
