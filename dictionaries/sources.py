"""Reads a pair's sources.toml (docs/dictionaries.md)."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dictionaries.local_files import matching_files
from metis.base.errors import MetisError, suggestion
from metis.base.pairs import read_toml
from metis.resources import recipe

FORMATS = (
    *("apertium", "cldr", "dacco", "dictd", "ding", "dix", "kaikki", "lift", "metis"),
    *("multiwordnet", "tei", "wordlist"),
)
"""Each is a module of dictionaries.importers with `read(material) -> Iterator[Link]`."""

_MOST_WEIGHT = 1000
_TOP_FIELDS = {"languages": list, "analyser": dict, "sources": dict}
_PLACE_FIELDS = {"resource": str, "file": str}
_SOURCE_FIELDS = _PLACE_FIELDS | {
    "format": str,
    "encoding": str,
    "extras": dict,
    "reversed": bool,
    "pivots": list,
    "weight": float,
    "inflected": bool,
    "run_together": bool,
    "loose": bool,
}
_TYPE_NAMES = {
    list: "a list",
    dict: "a table",
    str: "text",
    bool: "true or false",
    float: "a number",
}


class Place(NamedTuple):
    resource: str  # "" for a local file, which is named from the folder of sources.toml
    file: str  # a pattern


class Source(NamedTuple):
    name: str
    weight: float  # 0 for one that only serves pivots
    format: str = ""  # "" to tell it from the contents
    place: Place | None = None
    extras: Mapping[str, Place] = {}
    reversed: bool | None = False  # None to go by what the file says
    pivots: tuple[tuple[str, ...], ...] = ()  # for each step, the sources that make it
    inflected: bool = False  # whether its inflected headwords are meant
    run_together: bool = False  # whether it has lost the spaces in some translations
    loose: bool = False  # whether it gives related words as well as translations
    encoding: str | None = None

    @property
    def is_local(self) -> bool:
        return self.place is not None and not self.place.resource


class Declaration(NamedTuple):
    languages: tuple[str, ...]
    analyser: Place | None
    sources: dict[str, Source]
    folder: Path

    def resources(self) -> list[str]:
        return list(dict.fromkeys(place.resource for place in self._places() if place.resource))

    def local_files(self) -> list[Path]:
        patterns = [place.file for place in self._places() if not place.resource]
        return [path for pattern in patterns for path in matching_files(self.folder, pattern)]

    def _places(self) -> list[Place]:
        places = [self.analyser]
        for source in self.sources.values():
            places += [source.place, *source.extras.values()]
        return [place for place in places if place]


def read_declaration(path: Path) -> Declaration:
    settings = read_toml(path)
    try:
        top = _checked(settings, _TOP_FIELDS, "the file")
        sources = {name: _source(name, table) for name, table in top.get("sources", {}).items()}
        for source in sources.values():
            _check_pivots(source, sources)
        if not any(source.weight for source in sources.values()):
            raise ValueError("no source has a weight")
        analyser = _place(top["analyser"], "analyser") if "analyser" in top else None
        return Declaration(
            tuple(map(str, top.get("languages", ()))), analyser, sources, path.parent
        )
    except (ValueError, MetisError) as error:
        raise MetisError(f"{path}: {error}") from error


def _source(name: str, table: Any) -> Source:
    where = f"sources.{name}"
    fields = _checked(table, _SOURCE_FIELDS, where)
    weight = fields.get("weight", 0.0)
    if not 0 <= weight <= _MOST_WEIGHT:
        raise ValueError(f"{where}: weight must be a number from 0 to {_MOST_WEIGHT}")
    if "pivots" in fields:
        steps = fields["pivots"]
        if len(steps) < 2 or not all(step and isinstance(step, list) for step in steps):
            raise ValueError(f'{where}: pivots must be two or more lists, as in [["a"], ["b"]]')
        return Source(name, weight, pivots=tuple(tuple(map(str, step)) for step in steps))
    if (kind := fields.get("format", "")) not in FORMATS and (kind or "file" not in fields):
        hint = suggestion(kind, FORMATS) or f"; use one of {', '.join(FORMATS)}"
        raise ValueError(f'{where}: unknown format "{kind}"{hint}')
    own = {key: fields[key] for key in _PLACE_FIELDS if key in fields}
    return Source(
        name,
        weight,
        kind,
        _place(own, where) if own else None,
        {
            role: _place(own | {"file": extra} if isinstance(extra, str) else extra, where)
            for role, extra in fields.get("extras", {}).items()
        },
        reversed=fields.get("reversed", False if "resource" in fields else None),
        inflected=fields.get("inflected", False),
        run_together=fields.get("run_together", False),
        loose=fields.get("loose", False),
        encoding=fields.get("encoding"),
    )


def _place(table: Any, where: str) -> Place:
    if not _checked(table, _PLACE_FIELDS, where).get("file") or "\0" in table["file"]:
        raise ValueError(f"{where}: name a file")
    return Place(recipe(table["resource"]).package if "resource" in table else "", table["file"])


def _check_pivots(source: Source, sources: Mapping[str, Source]) -> None:
    direct = [name for name, other in sources.items() if not other.pivots]
    for name in (name for step in source.pivots for name in step if name not in direct):
        raise ValueError(
            f'sources.{source.name}: "{name}" is not a source with a format'
            + suggestion(name, direct)
        )


def _checked(table: Any, types: Mapping[str, type], where: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise ValueError(f"{where} must be a table")
    for key, value in table.items():
        if key not in types:
            raise ValueError(f'{where}: unknown key "{key}"{suggestion(key, types)}')
        if type(value) is not types[key] and (type(value), types[key]) != (int, float):
            raise ValueError(f"{where}: {key} must be {_TYPE_NAMES[types[key]]}")
    return table
