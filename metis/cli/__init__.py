"""The `metis` command. Results go to standard output, all else to standard error."""

import atexit
import errno
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

import click

import metis
from metis.base.errors import MetisError, cause_of, is_disk_full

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

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _explained():  # --help and --version write here
            _replace_closed_streams()
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _explained(), _tidying_when_terminated():
            result = super().invoke(ctx)
            sys.stdout.flush()
        return result


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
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


class _Terminated(KeyboardInterrupt):
    pass


@contextmanager
def _tidying_when_terminated() -> Iterator[None]:
    """`kill` and `timeout` end the process as ever, but only once partial files are removed."""
    own = os.getpid()

    def die() -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)

    def unwind(*_: object) -> None:
        if os.getpid() != own:  # a worker that was only just forked
            die()
        raise _Terminated

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, unwind)
    try:
        yield
    except _Terminated:
        die()
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _replace_closed_streams() -> None:
    """Python has None for them, and would print what is meant for standard error to standard
    output. Input and output are opened the wrong way round, so that using them still fails."""
    for name, flags, mode in (
        ("stdin", os.O_WRONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    ):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, flags), mode, encoding="utf-8"))


def _discard_output() -> None:
    """Python flushes standard output as it exits, which would fail and complain again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _describe(error: OSError) -> str:
    name = error.filename2 if is_disk_full(error) and error.filename2 else error.filename  # a copy
    if error.errno == errno.EBADF and not name:
        return "standard input or output is closed"
    return f"{name}: {cause_of(error)}" if name else cause_of(error)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(metis.__version__, prog_name="metis")
def main() -> None:
    """Machine translation from a tagger, a dictionary and plain target-language text."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would free the caches one object at a time
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
