"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

pair_option = click.option(
    "--pair", required=True, metavar="PAIR", help="A pair's name, such as es-en, or its folder."
)
offline_option = click.option("--offline", is_flag=True, help="Fail rather than download.")
jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 256), metavar="N", help="Processes to use. Default: all cores."
)
cluster_option = click.option(
    "--cluster", metavar="ADDRESS", help="Work on a Dask cluster, such as tcp://HOST:8786."
)
lm_option = click.option("--lm", metavar="NAME", help="Models made with `metis lm build`.")
without_option = click.option(
    "--without", multiple=True, metavar="NAME", help="Switch off a method or a feature."
)
glossary_option = click.option(
    "--glossary", metavar="FILE", help="Terms whose translations always win: CSV, TSV, xlsx or TBX."
)
memory_option = click.option(
    "--memory", metavar="NAME[:ENGINE]", help="A memory made with `metis memory build`."
)


def translator_options(command: Command) -> Command:
    for option in (jobs_option, offline_option, without_option, lm_option, pair_option):
        command = option(command)
    return command
