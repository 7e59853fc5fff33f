"""Language models that users build from their own text, or from a ready n-gram file."""

import re
<<<<<<< HEAD
import shutil
=======
>>>>>>> 8013ef5 (Make target languages plug-ins, and add es-eu)
from collections.abc import Sequence
from pathlib import Path

from lm_build.languages import recipe_for
from metis.base import home, store
from metis.base.errors import MetisError, suggestion
from metis.base.progress import tell

_LEAST_COMMON_SHARE = 0.008
_NAME = re.compile(r"\w[\w.-]{0,59}")


def user_model_folder(name: str) -> Path:
    if not _NAME.fullmatch(name):
        raise MetisError(
            f'"{name}" cannot name a language model; use up to 60 letters, digits, "_", "." '
            'and "-", starting with a letter or digit'
        )
    return home.user_models() / name


def find_user_model(name: str) -> Path:
    """The folder of a model that has been built."""
    folder = user_model_folder(name)
    if not store.is_built(folder):
        known = [path.name for path in folder.parent.glob("[!.]*")]
        advice = suggestion(name, known) or "; make it with `metis lm build`"
        raise MetisError(f'there is no language model "{name}"{advice}')
    return folder


def build_user_model(
    name: str,
    language: str,
    corpus: Sequence[Path],
    *,
    jobs: int,
    offline: bool,
    encoding: str | None = None,
) -> Path:
    """A model of the same name stays in use until the new one is complete."""
<<<<<<< HEAD
    from lm_build import ready, resuming, user_text

    target = user_model_folder(name)
    work = target.with_name(f".{name}.work")
    check_language(language)
=======
    from lm_build import ready, user_text

    target = user_model_folder(name)
    recipe = recipe_for(language)
>>>>>>> 8013ef5 (Make target languages plug-ins, and add es-eu)
    files = user_text.corpus_files(corpus)
    models = [path for path in files if ready.is_ready_model(path, encoding)]
    if models and len(files) > 1:
        raise MetisError(f"{models[0]} is a ready model, so it must be the only file given")

    def build(folder: Path) -> dict[str, object]:
        if models:
            about = ready.import_model(models[0], folder, encoding)
        else:
<<<<<<< HEAD
            with resuming.work_folder(work, files, [language, encoding], folder):
                about = _build_from_text(files, encoding, work, jobs=jobs, offline=offline)
        _add_speech_model(folder, offline=offline)
=======
            about = recipe.build_from_text(files, encoding, folder, jobs=jobs, offline=offline)
        recipe.complete_user_model(folder, offline=offline)
>>>>>>> 8013ef5 (Make target languages plug-ins, and add es-eu)
        return about | {"language": language, "ngrams": sorted(_kinds_in(folder))}

    inputs = {"files": [str(path.absolute()) for path in files]}
    store.ensure_built(target, inputs, build, replace=True)
<<<<<<< HEAD
    shutil.rmtree(work, ignore_errors=True)
    return target


def _build_from_text(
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
    if tokens < MIN_TOKENS:
        cleaned = "without repeats and lines that are not prose " if plain else ""
        raise MetisError(
            f"the corpus is too small: {cleaned}it has "
            f"{tokens:,} words and punctuation marks, and at least {MIN_TOKENS:,} "
            "are needed (a million or more for good translations)"
        )
    if sentences:
        tagger = stages.Stages(jobs=jobs, offline=offline).announced_tagger()
        tagging.tag_corpus(text, sentences, tagger, folder, jobs, tagged_shards)
    about = estimation.estimate_models(folder, jobs)
    build_index(shards(folder), ENGLISH, folder, jobs)
    count_cooccurrences(folder, folder)
    return about


def _add_speech_model(folder: Path, *, offline: bool) -> None:
    from lm_build.stages import Stages, share_files

    stages = Stages(jobs=1, offline=offline)
    try:
        stages.fetch_for_speech()
        with progress("Adding the speech model"):
            share_files(stages.speech(), folder)
    except MetisError as error:
        tell(f"Going on without the speech model: {error}")
=======
    _warn_of_another_language(target, language)
    return target


def _warn_of_another_language(folder: Path, language: str) -> None:
    from metis.generation.models import TargetModels

    models = TargetModels(folder)
    words = recipe_for(language).COMMON_WORDS
    common = sum(sum(models.tag_counts(word).values()) for word in words)
    if common < _LEAST_COMMON_SHARE * models.tokens:
        tell(
            f'Warning: the corpus does not seem to be in the language "{language}": words such as '
            f"{', '.join(words[:3])} are {common / models.tokens:.1%} of it. Check --language."
        )
>>>>>>> 8013ef5 (Make target languages plug-ins, and add es-eu)


def _kinds_in(folder: Path) -> list[str]:
    from metis.generation.models import ngram_file

    return [path.stem for path in folder.glob(ngram_file("*"))]
