"""Apertium, run so that it keeps sentences apart."""

import shutil
from collections.abc import Sequence

from beside_apertium import MODES, Run, run

from metis.base.errors import MetisError


def apertium_version() -> str:
    """Fails unless every mode is installed."""
    installed = run(["apertium", "-l"]).output.split() if shutil.which("apertium") else []
    if not set(MODES.values()) <= set(installed):
        raise MetisError("this needs Debian's apertium, apertium-eng-spa and apertium-eng-cat")
    return run(["apertium", "-V"]).output.splitlines()[0]


def run_apertium(pair: str, lines: Sequence[str]) -> Run:
    # It takes a single line break for a space, and would reorder words across it.
    done = run(["apertium", "-u", MODES[pair]], "".join(f"{line}\n\n" for line in lines))
    # A run that stopped midway must not be timed as a whole one.
    if (count := done.output.count("\n") // 2) < 0.99 * len(lines):
        raise MetisError(f"Apertium gave {count} lines of {pair} for {len(lines)}")
    return done


def apertium_lines(pair: str, lines: Sequence[str]) -> list[str]:
    return run_apertium(pair, lines).output.split("\n")[:-1:2]
