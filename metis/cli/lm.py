"""`metis lm`: target-language models from the user's own text."""

import os
from pathlib import Path

import click


@click.group()
def lm() -> None:
    """Build language models from your own text."""


@lm.command()
@click.argument("name")
@click.argument("corpus", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--language", default="en", show_default=True, help="The language of the corpus.")
@click.option("--encoding", help="The encoding of the corpus. Default: detect it.")
@click.option("--jobs", type=click.IntRange(min=1), help="Processes to use. Default: one a core.")
@click.option("--offline", is_flag=True, help="Download nothing.")
def build(
    name: str,
    corpus: tuple[Path, ...],
    language: str,
    encoding: str | None,
    jobs: int | None,
    offline: bool,
) -> None:
    """Build the model NAME, to translate with `--lm NAME`.

    CORPUS is plain text, BNC XML or CoNLL-U in files or folders, which may be gzip or xz; or it
    is one ready n-gram model, as ARPA text or a KenLM binary.
    """
    from lm_build.custom import build_user_model
    from metis.base.progress import tell

    jobs = jobs or os.cpu_count() or 1
    folder = build_user_model(name, language, corpus, jobs=jobs, offline=offline, encoding=encoding)
    tell(f"Built {folder}. Use it with --lm {name}.")
