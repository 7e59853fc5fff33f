"""Finds the module behind `tagger.kind` in pair.toml."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from metis.analysis.readings import Tagger
from metis.base.errors import MetisError, suggestion
from metis.base.pairs import Pair

ENTRY_POINT_GROUP = "metis.taggers"

_BUILT_IN = {
    "hanta": "metis.taggers.hanta",
    "lttoolbox": "metis.taggers.lttoolbox",
    "lexicon": "metis.taggers.lexicon",
    "paradigms": "metis.taggers.paradigms",
    "suffixes": "metis.taggers.suffixes",
    "spacy": "metis.taggers.spacy",
    "conllu": "metis.taggers.conllu",
}
_MEMBERS = ("VERSION", "resources", "input_files", "build", "open_tagger")


class TaggerKind(Protocol):
    """A module. Every translation imports it, so heavy imports belong inside its functions.

    It may also have `declare(what, folder)`, which turns the WHAT of `pair new --tagger KIND:WHAT`
    into keys of the `tagger` table, and copies files into the new folder.
    """

    VERSION: int
    """Raised when `build` changes what it makes."""

    def resources(self, pair: Pair) -> Sequence[str]:
        """The recipes that `build` will fetch."""

    def input_files(self, pair: Pair) -> Sequence[Path]:
        """The files whose change, like one in the `tagger` table, calls for a new build."""

    def build(self, pair: Pair, folder: Path, jobs: int, offline: bool) -> Mapping[str, Any] | None:
        """Fills an empty folder, and may return facts for its manifest."""

    def open_tagger(self, pair: Pair, folder: Path) -> Tagger: ...


def kind_names() -> list[str]:
    from importlib.metadata import entry_points

    return sorted({*_BUILT_IN, *entry_points(group=ENTRY_POINT_GROUP).names})


def kind_named(name: str) -> TaggerKind:
    if name in _BUILT_IN:
        return cast(TaggerKind, import_module(_BUILT_IN[name]))
    from importlib.metadata import entry_points

    for point in entry_points(group=ENTRY_POINT_GROUP, name=name):
        try:
            kind = point.load()
        except (ImportError, AttributeError) as error:
            raise MetisError(f'the tagger kind "{name}" cannot be loaded: {error}') from error
        if missing := [member for member in _MEMBERS if not hasattr(kind, member)]:
            raise MetisError(f'the tagger kind "{name}" ({point.value}) lacks {", ".join(missing)}')
        return cast(TaggerKind, kind)
    known = kind_names()
    hint = suggestion(name, known) or f"; the kinds are {', '.join(known)}"
    raise MetisError(f'unknown kind of tagger "{name}"{hint}')


def kind_of(pair: Pair) -> TaggerKind:
    return kind_named(pair.setting("tagger.kind", str))
