"""Compiles the dictionaries that a pair's sources.toml declares into one."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dictionaries.collector import collector_paused
from dictionaries.importers.link import Files, Link, Material
from dictionaries.sources import Declaration, Place, Source, read_declaration
from metis.base.errors import MetisError
from metis.base.progress import progress
from metis.resources import fetch

if TYPE_CHECKING:
    from dictionaries.target_words import CorpusCounts


def required_resources(sources_toml: Path) -> list[str]:
    return read_declaration(sources_toml).resources()


@collector_paused()
def compile_sources(
    sources_toml: Path,
    output: Path,
    *,
    contractions: Mapping[str, str],
    models: "CorpusCounts",
    offline: bool = False,
) -> dict[str, Any]:
    """Writes the dictionary, and returns facts for its manifest."""
    # These load the extension and LMDB, which `required_resources` has no need of.
    from dictionaries.importers.apertium import load_transducer
    from dictionaries.noise import without_noise
    from dictionaries.shares import rank_senses
    from dictionaries.source_words import SourceWords
    from dictionaries.target_words import TargetWords
    from dictionaries.votes import collect_votes
    from metis.lookup.dictionary import CAPITALIZED, Entry, write_dictionary

    declaration = read_declaration(sources_toml)
    # All downloads come first, since each has a progress bar of its own.
    archives = {name: fetch(name, offline).path.name for name in declaration.resources()}
    reader = _SourceReader(declaration, offline)
    voters = [source for source in declaration.sources.values() if source.weight]
    steps = sum(sum(map(len, source.pivots)) or 1 for source in voters)
    with progress("Compiling the dictionary", steps * 1.5) as advance:
        links = [(source, list(reader.links(source, advance))) for source in voters]
        analyser = (
            load_transducer(reader.files(declaration.analyser)) if declaration.analyser else None
        )
        source_words = SourceWords((link for _, given in links for link in given), analyser)
        target_words = TargetWords(models)
        ballots = collect_votes(links, source_words, target_words, contractions)
        loose = {source.name for source in voters if source.loose}
        ballots = without_noise(ballots, loose, source_words, target_words)
        advance(steps * 0.25)
        entries: dict[str, list[Entry]] = {}
        for head, ballot in ballots.items():
            if senses := rank_senses(head, ballot, target_words):
                classes = (CAPITALIZED,) if head.capitalized else ()
                entries.setdefault(head.key, []).append(Entry(head.pos, senses, classes))
        write_dictionary(output, entries)
        advance(steps * 0.25)
    return {
        "archives": archives,
        "links": {source.name: len(given) for source, given in links},
        "keys": len(entries),
        "multiword_keys": sum(" " in key for key in entries),
        "entries": sum(map(len, entries.values())),
        "senses": sum(len(entry.senses) for same_key in entries.values() for entry in same_key),
    }


class _SourceReader:
    def __init__(self, declaration: Declaration, offline: bool) -> None:
        self._declaration = declaration
        # An open archive is held in memory, so only the latest is kept.
        self._archive = lru_cache(maxsize=1)(lambda name: fetch(name, offline))

    def files(self, place: Place) -> Files:
        archive = self._archive(place.resource)
        if not (names := archive.names(place.file)):
            raise MetisError(f"{archive.path} has no file like {place.file}")
        return {name: archive.read(name) for name in names}

    def links(self, source: Source, advance: Callable[[float], None]) -> Iterator[Link]:
        if source.pivots:
            from dictionaries.pivots import compose

            steps = [self._step(names, advance) for names in source.pivots]
            for step in steps[1:]:
                steps[0] = iter(compose(steps[0], step))
            yield from steps[0]
            return
        try:
            material = Material(
                self.files(source.place) if source.place else {},
                {role: self.files(place) for role, place in source.extras.items()},
                self._declaration.languages,
            )
            link = None
            for link in import_module(f"dictionaries.importers.{source.format}").read(material):
                yield link.reversed() if source.reversed else link
            if link is None:
                raise MetisError(f"it has no entries in the format {source.format}")
        except MetisError as error:
            raise MetisError(f"cannot import the source {source.name}: {error}") from error
        advance(1)

    def _step(self, names: tuple[str, ...], advance: Callable[[float], None]) -> Iterator[Link]:
        for name in names:
            yield from self.links(self._declaration.sources[name], advance)
