"""What a target language must provide for its models to be built."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol, cast

from metis.base.errors import MetisError
from metis.base.targets import target_part

MIN_TOKENS = 1_000


class ModelRecipe(Protocol):
    """A module that is cheap to import."""

    RESOURCES: Sequence[str]
    COMMON_WORDS: Sequence[str]
    """Words of which any text in the language has many, and other languages few."""
    HEAD_FINAL: bool
    """Whether a verb follows its complements, and an adposition its noun."""

    def default_folder(self) -> Path: ...

    def default_inputs(self) -> object:
        """What the default model is made from."""

    def build_default(self, folder: Path, *, jobs: int, offline: bool) -> dict[str, object]:
        """Fills `folder`, and returns the manifest's facts that `TargetModels` reads."""

    def complete_default(self, *, jobs: int, repair: bool) -> None:
        """Builds what is kept beside the default model, if anything."""

    def build_from_text(
        self, files: list[Path], encoding: str | None, folder: Path, *, jobs: int, offline: bool
    ) -> dict[str, object]: ...

    def complete_user_model(self, folder: Path, *, offline: bool) -> None:
        """Adds what does not come from the user's corpus."""


def recipe_for(language: str) -> ModelRecipe:
    return cast(ModelRecipe, target_part(language, "models"))


def check_size(tokens: int, *, was_cleaned: bool) -> None:
    if tokens < MIN_TOKENS:
        cleaned = "without repeats and lines that are not prose " if was_cleaned else ""
        raise MetisError(
            f"the corpus is too small: {cleaned}it has "
            f"{tokens:,} words and punctuation marks, and at least {MIN_TOKENS:,} "
            "are needed (a million or more for good translations)"
        )
