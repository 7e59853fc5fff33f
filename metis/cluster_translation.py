"""Lets the workers of a cluster open the same translator, from their own copies of the models."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from lm_build.cooccurrence_stage import counts_folder
from lm_build.default import index_folder
from metis.base import home, store
from metis.base.cluster import use_cluster
from metis.base.errors import MetisError, UnfinishedError
from metis.base.pairs import open_pair, pair_names
from metis.translator import Translator

_opened: dict[str, Translator] = {}  # in a worker: the one that it last used


@contextmanager
def translating_on(address: str, translator: Translator, **settings: Any) -> Iterator[None]:
    """`settings` are the options that `translator` was made with, other than `offline`."""
    if settings.get("glossary"):
        settings["glossary"] = str(Path(settings["glossary"]).absolute())
    pair = translator.pair
    is_named = pair.name in pair_names() and open_pair(pair.name).folders == pair.folders
    settings["pair"] = pair.name if is_named else str(pair.folders[0])
    target = translator.model_folders.target
    folders = [*translator.model_folders, index_folder(target), counts_folder(target)]
    models = {
        folder.relative_to(home.home()).as_posix(): _contents(folder)
        for folder in folders
        if store.is_built(folder)
    }
    with use_cluster(address, partial(_missing_model, models)) as cluster:
        cluster.share(translator, partial(_open, settings, translator.signature, models))
        yield


def _contents(folder: Path) -> str:
    return store.fingerprint(store.open_model(folder)["files"])


def _missing_model(models: Mapping[str, str]) -> str | None:
    advice = "give it this machine's METIS_HOME, shared or copied"
    for name, contents in models.items():
        folder = home.home() / name
        if not store.is_built(folder):
            return f"does not have the model {folder}; {advice}"
        try:
            if _contents(folder) != contents:
                return f"has another build of the model {folder}; {advice}"
        except MetisError:
            return f"has a damaged copy of the model {folder}; {advice}"
    return None


def _open(settings: Mapping[str, Any], signature: str, models: Mapping[str, str]) -> Translator:
    key = store.fingerprint([settings, signature, models])
    if key not in _opened:
        _opened.clear()
        try:
            translator = Translator(**settings, offline=True)
        except MetisError as error:
            raise UnfinishedError(f"a worker cannot open the translator: {error}") from error
        if translator.signature != signature:
            raise UnfinishedError(
                "a worker has other rules, weights or glossary terms than this machine; "
                "give it the same files"
            )
        _opened[key] = translator
    return _opened[key]
