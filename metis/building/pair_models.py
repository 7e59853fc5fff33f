"""Where a pair's built models are, and building those that are missing."""

import sys
from collections.abc import Mapping
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from dictionaries.compile import compile_sources, local_inputs, required_resources
from lm_build import default
from lm_build.languages import recipe_for
from metis.base import home, store
from metis.base.errors import MetisError
from metis.base.pairs import Pair, read_toml
from metis.base.workers import cluster_pool, core_count
from metis.generation.models import TargetModels
from metis.lookup.headword_index import INDEX_VERSION, needs_index, write_index
from metis.lookup.lookalikes import LOOKALIKES_FILE
from metis.taggers.kinds import kind_of

DICTIONARY_FILE = "entries.lmdb"
# Raise a number when its builder changes what it makes.
_RECIPE_VERSIONS = {"dictionary": 1, "lexicon": 1}
_UNHURRIED = 5  # a niceness: the tagger has the whole build in which to find idle cores


class PairModels(NamedTuple):
    target: Path
    tagger: Path
    dictionary: Path
    lexicon: Path


def ensure_models(
    pair: Pair,
    *,
    lm: str | None = None,
    offline: bool = False,
    jobs: int | None = None,
    repair: bool = False,
) -> PairModels:
    """With `repair`, every byte is checked, and a damaged model is built again."""
    plan = _Plan(pair, offline, jobs or core_count())
    own_target = None
    if lm:
        from lm_build.custom import find_user_model

        own_target = find_user_model(lm)
        if (language := store.open_model(own_target)["about"].get("language")) != pair.target:
            raise MetisError(f'the model "{lm}" is of {language}; {pair.name} needs {pair.target}')
    folders = PairModels(
        default.default_model_folder(pair.target), *map(plan.folder, PairModels._fields[1:])
    )
    store.mark_used(folders.lexicon)
    needed = [f for f in folders if not store.is_built(f) or (repair and not store.is_sound(f))]
    plan.announce(folders, needed)
    # Much of a pair's own build uses one core, so it runs beside that of the target's models.
    is_parallel = plan.jobs > 1 and sys.platform == "linux" and not cluster_pool()
    early = needed if folders.target in needed and is_parallel and not repair else []
    with ExitStack() as side_work:
        if folders.tagger in early:
            side_work.enter_context(plan.early("tagger", _UNHURRIED))
        if folders.target in needed:
            default.build_default_model(
                pair.target,
                jobs=plan.jobs,
                offline=offline,
                replace=store.is_built(folders.target) and repair,
            )
        if folders.dictionary in early:
            side_work.enter_context(plan.early("dictionary"))
        if not own_target:
            recipe_for(pair.target).complete_default(jobs=plan.jobs, repair=repair)
    for kind, folder in zip(PairModels._fields[1:], folders[1:], strict=True):
        if folder in needed:
            plan.build(kind, replace=repair and store.is_built(folder))
    if folders.lexicon in needed:  # every edit of the lexicon makes a new one
        store.remove_superseded(folders.lexicon)
    return folders._replace(target=own_target) if own_target else folders


def is_built(pair: Pair) -> bool:
    """Whether translating can start with no download."""
    plan = _Plan(pair, True, 1)
    folders = (
        default.default_model_folder(pair.target),
        plan.folder("tagger"),
        plan.folder("dictionary"),
    )
    return all(map(store.is_built, folders))


class _Plan:
    def __init__(self, pair: Pair, offline: bool, jobs: int) -> None:
        self.pair, self.offline, self.jobs = pair, offline, jobs
        self._contractions = pair.setting("spelling.contractions", dict, {})
        self._sources = next(iter(pair.files("sources.toml")), None)
        self._tagger = kind_of(pair)
        tagger_files = self._tagger.input_files(pair)
        self.inputs: dict[str, Any] = {
            "tagger": [pair.setting("tagger", dict), store.contents_hash(tagger_files)],
            "dictionary": [
                read_toml(self._sources) if self._sources else {},
                default.default_model_folder(pair.target).name,
                *(local_inputs(self._sources) if self._sources else ()),
            ],
            "lexicon": [store.contents_hash(pair.lexicon_files())],
        }
        self._has_lookalikes = pair.setting("derivation.lookalikes", bool, False)
        self._guesses_classes = pair.setting("guess_classes", bool, False)
        if self._has_lookalikes or self._guesses_classes:
            self.inputs["dictionary"].append([self._has_lookalikes, self._guesses_classes])
        self._is_indexed = needs_index(pair)
        for kind in ("dictionary", "lexicon") if self._is_indexed else ():
            self.inputs[kind].append(INDEX_VERSION)
        for kind, version in {"tagger": self._tagger.VERSION, **_RECIPE_VERSIONS}.items():
            self.inputs[kind] += [version, self._contractions]

    def folder(self, kind: str) -> Path:
        owner = self.pair.lender if kind == "tagger" and self.pair.lender else self.pair
        return store.model_folder(home.built(), f"{owner.name}-{kind}", self.inputs[kind])

    def announce(self, folders: PairModels, needed: list[Path]) -> None:
        if not set(needed) - {folders.lexicon}:
            return
        from metis.base.progress import tell
        from metis.resources import announce

        resources = list(recipe_for(self.pair.target).RESOURCES) if folders.target in needed else []
        for kind in ("tagger", "dictionary"):
            resources += self._resources(kind) if self.folder(kind) in needed else []
        tell(f"Building {self.pair.name} in {home.home()}. You can interrupt this and resume it.")
        if not self.offline:
            announce(list(dict.fromkeys(resources)))

    def _resources(self, kind: str) -> list[str]:
        if kind == "tagger":
            return list(self._tagger.resources(self.pair))
        return list(required_resources(self._sources)) if self._sources else []

    def build(self, kind: str, *, replace: bool = False) -> None:
        builders: dict[str, store.Builder] = {
            "tagger": self.build_tagger,
            "dictionary": self.build_dictionary,
            "lexicon": self.build_lexicon,
        }
        store.ensure_built(self.folder(kind), self.inputs[kind], builders[kind], replace=replace)

    def early(self, kind: str, niceness: int = 0) -> AbstractContextManager[None]:
        """Its downloads are made here, where they are shown and can be interrupted."""
        from metis.base.side_work import meanwhile
        from metis.resources import fetch

        for name in () if self.offline else self._resources(kind):
            fetch(name)
        alone = _Plan(self.pair, offline=True, jobs=1)
        return meanwhile(partial(alone.build, kind), f"Finishing the {kind}", niceness)

    def build_tagger(self, folder: Path) -> Mapping[str, Any] | None:
        return self._tagger.build(self.pair, folder, self.jobs, self.offline)

    def build_dictionary(self, folder: Path) -> dict[str, Any]:
        from metis.building.thin_dictionaries import build_lookalikes, drop_misfits

        target = default.default_model_folder(self.pair.target)
        about = self._compile_dictionary(folder, target)
        models = TargetModels(target)
        if self._guesses_classes:
            drop_misfits(folder / DICTIONARY_FILE, models)
        if self._has_lookalikes:
            build_lookalikes(folder / DICTIONARY_FILE, models, folder / LOOKALIKES_FILE)
        if self._is_indexed:
            write_index(folder / DICTIONARY_FILE)
        return about

    def _compile_dictionary(self, folder: Path, target: Path) -> dict[str, Any]:
        from metis.lookup.dictionary import write_dictionary

        if self._sources is None:
            write_dictionary(folder / DICTIONARY_FILE, {})
            return {}
        return compile_sources(
            self._sources,
            folder / DICTIONARY_FILE,
            contractions=self._contractions,
            models=TargetModels(target),
            languages=(self.pair.source, self.pair.target),
            offline=self.offline,
        )

    def build_lexicon(self, folder: Path) -> None:
        from dictionaries.lexicon import compile_lexicon

        compile_lexicon(self.pair.lexicon_files(), folder / DICTIONARY_FILE, self._contractions)
        if self._is_indexed:
            write_index(folder / DICTIONARY_FILE)
