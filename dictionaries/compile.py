"""Compiles the dictionaries that a pair's sources.toml declares into one."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dictionaries.collector import collector_paused
from dictionaries.importers.link import Files, Link, Material
from dictionaries.local_files import matching_files, read_files
from dictionaries.skipped_rows import SkippedRows
from dictionaries.sources import Declaration, Place, Source, read_declaration
from metis.base.errors import MetisError, failed_to
from metis.base.progress import progress, tell
from metis.base.store import contents_hash
from metis.resources import fetch

if TYPE_CHECKING:
    from dictionaries.target_words import CorpusCounts


def required_resources(sources_toml: Path) -> list[str]:
    return read_declaration(sources_toml).resources()


def local_inputs(sources_toml: Path) -> list[str]:
    """A hash of the local files, if there are any, for the name of the built folder."""
    paths = read_declaration(sources_toml).local_files()
    try:
        return [contents_hash(paths)] if paths else []
    except OSError as error:
        raise failed_to(f"read {error.filename}", error) from error


@collector_paused()
def compile_sources(
    sources_toml: Path,
    output: Path,
    *,
    contractions: Mapping[str, str],
    models: "CorpusCounts",
    offline: bool = False,
    languages: tuple[str, ...] = (),
) -> dict[str, Any]:
    """Writes the dictionary, and returns facts for its manifest."""
    # These load the extension and LMDB, which `required_resources` has no need of.
    from dictionaries.importers.apertium import load_transducer
    from dictionaries.noise import without_noise
    from dictionaries.offensive import without_offensive
    from dictionaries.shares import rank_senses
    from dictionaries.source_words import SourceWords
    from dictionaries.target_words import TargetWords
    from dictionaries.votes import collect_votes
    from metis.lookup.dictionary import CAPITALIZED, Entry, write_dictionary

    declaration = read_declaration(sources_toml)
    declaration = declaration._replace(languages=declaration.languages or languages)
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
        ballots = without_offensive(ballots, (declaration.languages or ("en",))[-1])
        advance(steps * 0.25)
        entries: dict[str, list[Entry]] = {}
        for head, ballot in ballots.items():
            if senses := rank_senses(head, ballot, target_words):
                classes = (CAPITALIZED,) if head.capitalized else ()
                entries.setdefault(head.key, []).append(Entry(head.pos, senses, classes))
        write_dictionary(output, entries)
        advance(steps * 0.25)
    reports = {name: rows.report() for name, rows in reader.skipped.items() if rows.report()}
    for name, report in reports.items():
        tell(f"Source {name}: " + "\n".join(report))
    return {
        "archives": archives,
        "skipped": reports,
        "links": {source.name: len(given) for source, given in links},
        "keys": len(entries),
        "multiword_keys": sum(" " in key for key in entries),
        "entries": sum(map(len, entries.values())),
        "senses": sum(len(entry.senses) for same_key in entries.values() for entry in same_key),
    }


class _SourceReader:
    def __init__(self, declaration: Declaration, offline: bool) -> None:
        self._declaration = declaration
        self.skipped: dict[str, SkippedRows] = {}
        # An open archive is held in memory, so only the latest is kept.
        self._archive = lru_cache(maxsize=1)(lambda name: fetch(name, offline))

    def files(self, place: Place) -> Files:
        if not place.resource:
            return read_files(matching_files(self._declaration.folder, place.file))
        archive = self._archive(place.resource)
        if not (names := archive.names(place.file)):
            raise MetisError(f"{archive.path} has no file like {place.file}")
        return {name: archive.read(name) for name in names}

    def links(
        self, source: Source, advance: Callable[[float], None], in_pivot: bool = False
    ) -> Iterator[Link]:
        if source.pivots:
            from dictionaries.pivots import compose

            steps = [self._step(names, advance) for names in source.pivots]
            for step in steps[1:]:
                steps[0] = iter(compose(steps[0], step))
            yield from steps[0]
            return
        try:
            yield from self._imported(source, in_pivot)
        except MetisError as error:
            cause = str(error).replace("--encoding", 'encoding = "..." in sources.toml')
            raise MetisError(f"cannot import the source {source.name}: {cause}") from error
        advance(1)

    def _imported(self, source: Source, in_pivot: bool) -> Iterator[Link]:
        from dictionaries.importers.detection import format_of, says_reversed

        skipped = self.skipped[source.name] = SkippedRows()
        material = Material(
            self.files(source.place) if source.place else {},
            {role: self.files(place) for role, place in source.extras.items()},
            self._declaration.languages,
            skipped.add,
            in_pivot,
            source.encoding,
        )
        kind = source.format or format_of(material)
        backwards = says_reversed(kind, material) if source.reversed is None else source.reversed
        link = None
        for link in import_module(f"dictionaries.importers.{kind}").read(material):
            yield link.reversed() if backwards else link
        if link is None:
            problem = f"it has no entries in the format {kind}"
            raise MetisError("\n".join([problem, *skipped.report()]))

    def _step(self, names: tuple[str, ...], advance: Callable[[float], None]) -> Iterator[Link]:
        for name in names:
            yield from self.links(self._declaration.sources[name], advance, in_pivot=True)
