"""`metis lm`: target-language models from the user's own text."""

from pathlib import Path

import click

from metis.cli.options import cluster_option


@click.group()
def lm() -> None:
    """Build language models from your own text."""


@lm.command()
@click.argument("name")
@click.argument("corpus", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--language", default="en", show_default=True, help="The language of the corpus.")
@click.option("--encoding", help="The encoding of the corpus. Default: detect it.")
@click.option("--jobs", type=click.IntRange(min=1), help="Processes to use. Default: one a core.")
@click.option(
    "--memory-limit",
    metavar="SIZE",
    help="For all processes together, such as 800M. Default: 4G, or half of the machine's memory.",
)
@cluster_option
@click.option("--offline", is_flag=True, help="Download nothing.")
def build(
    name: str,
    corpus: tuple[Path, ...],
    language: str,
    encoding: str | None,
    jobs: int | None,
    memory_limit: str | None,
    cluster: str | None,
    offline: bool,
) -> None:
    """Build the model NAME, to translate with `--lm NAME`.

    CORPUS is plain text, BNC XML or CoNLL-U in files or folders, which may be gzip or xz; or it
    is one ready n-gram model, as ARPA text or a KenLM binary. A build that was cut short goes on
    where it stopped when the same command is run again.
    """
    from lm_build import budget
    from lm_build.custom import build_user_model
    from metis.base.progress import tell
    from metis.base.workers import core_count

    limit = None if memory_limit is None else budget.parse_limit(memory_limit)
    if cluster is not None:
        from lm_build.shared_storage import building_on

        click.get_current_context().with_resource(building_on(cluster))
    with budget.memory_limit(limit):
        folder = build_user_model(
            name, language, corpus, jobs=jobs or core_count(), offline=offline, encoding=encoding
        )
    tell(f"Built {folder}. Use it with --lm {name}.")
