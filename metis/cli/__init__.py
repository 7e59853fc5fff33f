"""The `metis` command. Results go to standard output, all else to standard error."""

import atexit
import errno
import gc
import io
import os
import sys
from importlib import import_module

import click

import metis
from metis.base.errors import MetisError

# Each command is the function of its name in the module of its name.
_COMMANDS = (
    "translate",
    "serve",
    "explain",
    "evaluate",
    "tune",
    "build",
    "pairs",
    "pair",
    "sources",
    "lm",
    "memory",
)
# The caches hold many small objects and no cycles; scanning them took a fifth of the time.
_OBJECTS_BETWEEN_COLLECTIONS = 2_000_000
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"metis.cli.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
        except MetisError as error:
            raise click.ClickException(str(error)) from error
        except KeyboardInterrupt:
            sys.exit(_INTERRUPTED)
        except MemoryError as error:
            raise click.ClickException("out of memory") from error
        except OSError as error:
            _discard_output()
            if error.errno == errno.EPIPE:
                sys.exit(_PIPE_CLOSED)
            raise click.ClickException(_describe(error)) from error
        return result


def _discard_output() -> None:
    """Python flushes standard output as it exits, which would fail and complain again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _describe(error: OSError) -> str:
    place = f"{error.filename}: " if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"{place}the disk is full; free some space and run this again"
    return place + (error.strerror or str(error)).lower()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(metis.__version__, prog_name="metis")
def main() -> None:
    """Machine translation from a tagger, a dictionary and plain target-language text."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would free the caches one object at a time
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
