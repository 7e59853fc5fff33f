"""The Basque `ModelRecipe`. Importing this loads nothing heavy."""

from pathlib import Path

from metis.base import home, store
from metis.resources import fetch, recipe

_MANUAL, _ANALYSER = "libreoffice-help-eu", "apertium-eu-es"
_VERSION = 1

RESOURCES = (_MANUAL, _ANALYSER)
COMMON_WORDS = ("eta", "ez", "bat", "edo", "ere", "baina", "izan", "egin", "dira", "zen", "zuen")
HEAD_FINAL = True


def default_inputs() -> object:
    return {"version": _VERSION} | {name: recipe(name).pin for name in RESOURCES}


def default_folder() -> Path:
    return store.model_folder(home.built(), "eu-lm", default_inputs())


def build_default(folder: Path, *, jobs: int, offline: bool) -> dict[str, object]:
    from lm_build.basque.building import build_models, manual_paragraphs

    _add_analyser(folder, offline)
    about = build_models(manual_paragraphs(fetch(_MANUAL, offline)), folder, jobs)
    return {"language": "eu", "ngrams": list(about["sizes"]), **about}


def complete_default(*, jobs: int, repair: bool) -> None:
    """Basque has no corpus index: its order comes from rules."""


def build_from_text(
    files: list[Path], encoding: str | None, folder: Path, *, jobs: int, offline: bool
) -> dict[str, object]:
    from lm_build.basque.building import build_models
    from lm_build.user_text import read_paragraphs

    _add_analyser(folder, offline)
    return build_models(read_paragraphs(files, encoding), folder, jobs)


def complete_user_model(folder: Path, *, offline: bool) -> None:
    """A ready n-gram file needs nothing beside it."""


def _add_analyser(folder: Path, offline: bool) -> None:
    from metis.analysis.transducer import read_transducer
    from metis.generation.basque.stems import ANALYSER_FILE

    data = fetch(_ANALYSER, offline).read_one("*/eu-es.automorf.bin")
    (folder / ANALYSER_FILE).write_bytes(read_transducer(data, _ANALYSER).pack())
