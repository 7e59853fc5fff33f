"""The options of the commands that read a source text and its references."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

# Reading checks the file and gives the better message.
FILE = click.Path(path_type=Path, readable=False)

_Command = TypeVar("_Command", bound=Callable[..., None])


def parallel_text_options(command: _Command) -> _Command:
    """Adds the parameters `source`, `references` and `encoding`."""
    source = click.option(
        "--source", required=True, type=FILE, help="The text to translate, a segment a line."
    )
    references = click.option(
        "--reference",
        "references",
        required=True,
        multiple=True,
        type=FILE,
        help="A translation of the source, line by line. Repeat for each.",
    )
    encoding = click.option(
        "--encoding", metavar="NAME", help="The files' encoding, if detecting it fails."
    )
    return source(references(encoding(command)))
