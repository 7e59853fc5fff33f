"""`metis serve`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click

from metis.base.errors import MetisError
from metis.base.progress import tell
from metis.cli.options import lm_option, offline_option, without_option
from metis.server.limits import Limits

if TYPE_CHECKING:
    from metis.base.pairs import Pair
    from metis.glossary.terms import Term

_FIRST_PAIR = "es-en"
_MOST_JOBS_BY_DEFAULT = 4


@click.command(context_settings={"show_default": True})
@click.option("--host", default="127.0.0.1", help="The address to listen on.")
@click.option("--port", default=5000, type=click.IntRange(0, 65535), help="0 takes a free one.")
@click.option(
    "--pair",
    "names",
    multiple=True,
    metavar="PAIR",
    help="Serve this pair, and build it first if need be. Repeat for each. Default: those built.",
)
@click.option(
    "--glossary",
    "glossaries",
    multiple=True,
    metavar="[PAIR=]FILE",
    help="Terms whose translations always win. Repeat for each file.",
)
@click.option("--api-key", envvar="METIS_API_KEY", show_envvar=True, help="Ask clients for this.")
@click.option(
    "--char-limit",
    default=Limits.characters,
    type=click.IntRange(1),
    help="Characters of text in a request.",
)
@click.option(
    "--file-limit",
    default=Limits.file_megabytes,
    type=click.IntRange(1, 64),
    help="Megabytes in a file.",
)
@click.option(
    "--req-limit",
    default=Limits.requests_a_minute,
    type=click.IntRange(0),
    help="Requests a minute from one address; 0 is any number.",
)
@click.option(
    "--time-limit",
    default=Limits.seconds,
    type=click.FloatRange(0, min_open=True),
    help="Seconds of work on a request.",
)
@click.option(
    "--jobs",
    type=click.IntRange(1, 256),
    metavar="N",
    help="Processes for short requests, and as many for long ones. Default: the cores, up to 4.",
)
@click.option(
    "--memory",
    "memories",
    multiple=True,
    metavar="NAME[:ENGINE]",
    help="A translation memory, for the pair that it was built for. Repeat for each pair.",
)
@lm_option
@without_option
@offline_option
def serve(
    *,
    host: str,
    port: int,
    names: tuple[str, ...],
    glossaries: tuple[str, ...],
    memories: tuple[str, ...],
    api_key: str | None,
    char_limit: int,
    file_limit: int,
    req_limit: int,
    time_limit: float,
    jobs: int | None,
    lm: str | None,
    without: tuple[str, ...],
    offline: bool,
) -> None:
    """Serve a web page, and the APIs of LibreTranslate and Apertium's APy."""
    from metis.base.pairs import open_pair
    from metis.base.workers import core_count
    from metis.translator import Translator

    try:
        from metis.server import app
    except ModuleNotFoundError as error:
        raise MetisError(
            f"the server needs {error.name}; install it with `pip install 'metis-mt[server]'`"
        ) from error
    if api_key == "":
        raise MetisError("--api-key is empty; give a key, or leave the option out")
    chosen = list(dict.fromkeys(names or _built_pairs())) or [_FIRST_PAIR]
    terms = _terms_by_pair(glossaries, list(map(open_pair, chosen)))
    memory_of = _memories_by_pair(memories, [open_pair(name).name for name in chosen])
    with app.bind(host, port) as bound:
        translators = []
        for name, own in zip(chosen, terms, strict=True):
            try:
                memory = memory_of.get(open_pair(name).name)
                translator = Translator(
                    name, lm=lm, without=without, offline=offline, glossary=own, memory=memory
                )
                translators.append(translator)
            except MetisError as error:
                if names or (name == chosen[-1] and not translators):
                    raise
                tell(f"{name} is left out: {error}")
        limits = Limits(char_limit, file_limit, req_limit, time_limit)
        jobs = jobs or min(core_count(), _MOST_JOBS_BY_DEFAULT)
        app.serve(bound, translators, limits, api_key, jobs)


def _built_pairs() -> Iterator[str]:
    from metis.base.pairs import open_pair, pair_names
    from metis.building.pair_models import is_built

    for name in sorted(pair_names(), key=lambda name: name != _FIRST_PAIR):
        try:
            if is_built(open_pair(name)):
                yield name
        except MetisError as error:
            tell(f"{name} is left out: {error}")


def _memories_by_pair(memories: Sequence[str], pairs: Sequence[str]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for memory in memories:
        from metis.memory.plans import read_plan
        from metis.memory.units import find_memory, read_header

        pair = read_header(find_memory(read_plan(memory).name)).pair
        if pair not in pairs:
            raise MetisError(f'the memory "{memory}" is for {pair}; serve it with --pair {pair}')
        if chosen.setdefault(pair, memory) != memory:
            raise MetisError(f'"{chosen[pair]}" and "{memory}" are both for {pair}; choose one')
    return chosen


def _terms_by_pair(glossaries: Sequence[str], pairs: Sequence["Pair"]) -> list[list["Term"]]:
    """A file is for the pair named before it, else for all that its own languages allow."""
    from metis.glossary.files import glossary_terms
    from metis.glossary.terms import OtherLanguagesError

    terms: list[list[Term]] = [[] for _ in pairs]
    for given in glossaries:
        name, _, path = given.partition("=")
        is_named = bool(path) and any(pair.name == name for pair in pairs)
        wanted = [at for at, pair in enumerate(pairs) if pair.name == name or not is_named]
        misfits = []
        for at in wanted:
            languages = (pairs[at].source, pairs[at].target)
            try:
                terms[at] += glossary_terms(path if is_named else given, languages)
            except OtherLanguagesError as error:
                misfits.append(error)
        if len(misfits) == len(wanted):
            raise misfits[0]
    return terms
