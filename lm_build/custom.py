"""Language models that users build from their own text, or from a ready n-gram file."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from lm_build.languages import recipe_for
from metis.base import home, store
from metis.base.errors import MetisError, suggestion
from metis.base.progress import tell

_LEAST_COMMON_SHARE = 0.008


def user_model_folder(name: str) -> Path:
    return home.named(home.user_models(), name, "language model")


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
    from lm_build import ready, resuming, user_text

    target = user_model_folder(name)
    work = target.with_name(f".{name}.work")
    recipe = recipe_for(language)
    files = user_text.corpus_files(corpus)
    models = [path for path in files if ready.is_ready_model(path, encoding)]
    if models and len(files) > 1:
        raise MetisError(f"{models[0]} is a ready model, so it must be the only file given")

    def build(folder: Path) -> dict[str, object]:
        if models:
            about = ready.import_model(models[0], folder, encoding)
        else:
            with resuming.work_folder(work, files, [language, encoding], folder):
                about = recipe.build_from_text(files, encoding, work, jobs=jobs, offline=offline)
        recipe.complete_user_model(folder, offline=offline)
        shutil.rmtree(work, ignore_errors=True)  # under the lock, which another build may await
        return about | {"language": language, "ngrams": sorted(_kinds_in(folder))}

    inputs = {"files": [str(path.absolute()) for path in files]}
    store.ensure_built(target, inputs, build, replace=True)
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


def _kinds_in(folder: Path) -> list[str]:
    from metis.generation.models import ngram_file

    return [path.stem for path in folder.glob(ngram_file("*"))]
