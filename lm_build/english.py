"""The English `ModelRecipe`. Importing this loads nothing heavy."""

from pathlib import Path

from lm_build import recipe
from lm_build.cooccurrence_stage import build_default_counts
from lm_build.default import build_default_index
from lm_build.languages import check_size
from metis.base import store
from metis.base.errors import MetisError
from metis.base.progress import progress, tell

RESOURCES = (*recipe.CORPUS_RESOURCES, recipe.TEACHER_RESOURCE, recipe.SPEECH_RESOURCE)
COMMON_WORDS = ("the", "and", "of", "to", "is", "that", "you", "it", "with", "for")
HEAD_FINAL = False


def default_inputs() -> object:
    return recipe.stage_inputs("lm")


def default_folder() -> Path:
    return recipe.stage_folder("lm")


def build_default(folder: Path, *, jobs: int, offline: bool) -> dict[str, object]:
    from lm_build.stages import Stages

    return Stages(jobs=jobs, offline=offline).assemble(folder)


def complete_default(*, jobs: int, repair: bool) -> None:
    def is_damaged(stage: str) -> bool:
        return repair and not store.is_sound(recipe.stage_folder(stage))

    build_default_index(jobs=jobs, replace=is_damaged("index"))
    build_default_counts(replace=is_damaged("cooccurrence"))


def build_from_text(
    files: list[Path], encoding: str | None, folder: Path, *, jobs: int, offline: bool
) -> dict[str, object]:
    from lm_build import cleaning, estimation, stages, tagged_files, tagging, user_text
    from lm_build.cooccurrence import count_cooccurrences
    from lm_build.corpus import shards
    from lm_build.index.building import build_index
    from lm_build.index.english import ENGLISH
    from lm_build.resuming import step

    tagged = {path: read for path in files if (read := tagged_files.reader_for(path, encoding))}
    tokens = tagged_shards = sentences = 0
    if tagged:
        tokens = step(folder, "read", lambda: tagged_files.store_tagged(tagged, encoding, folder))
        tagged_shards = step(folder, "shards", lambda: len(shards(folder)))
    if plain := [path for path in files if path not in tagged]:
        text, size = cleaning.store_sentences(
            user_text.read_paragraphs(plain, encoding), folder, jobs
        )
        tokens, sentences = tokens + size["tokens"], size["sentences"]
    check_size(tokens, was_cleaned=bool(plain))
    if sentences:
        tagger = stages.Stages(jobs=jobs, offline=offline).announced_tagger()
        tagging.tag_corpus(text, sentences, tagger, folder, jobs, tagged_shards)
    about = estimation.estimate_models(folder, jobs)
    build_index(shards(folder), ENGLISH, folder, jobs)
    count_cooccurrences(folder, folder)
    return about


def complete_user_model(folder: Path, *, offline: bool) -> None:
    from lm_build.stages import Stages, share_files

    stages = Stages(jobs=1, offline=offline)
    try:
        stages.fetch_for_speech()
        with progress("Adding the speech model"):
            share_files(stages.speech(), folder)
    except MetisError as error:
        tell(f"Going on without the speech model: {error}")
