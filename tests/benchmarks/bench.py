"""What every part is given: the test data, and how much of it to use."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TypeVar

from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, shipped_folder
from metis.base.textfiles import read_lines
from metis.base.workers import core_count
from metis.evaluation.testset import ParallelText

Item = TypeVar("Item")
Figures = Iterator[tuple[str, str]]
"""The name and the text of each block or chart."""

ROOT = Path(__file__).resolve().parents[2]
TRIAL_LINES = 12


@dataclass(frozen=True)
class Bench:
    data: Path
    repeats: int = 1
    is_trial: bool = False

    def sample(self, items: Iterable[Item]) -> list[Item]:
        return list(islice(items, TRIAL_LINES if self.is_trial else None))

    def lines(self, path: str | Path) -> list[str]:
        return self.sample(read_lines(self.data / path))

    def test_set(self, folder: str | Path, pair: str) -> ParallelText:
        source, target = pair.split("-")
        folder = self.data / folder
        references = [folder / f"{target}.txt", *sorted(folder.glob(f"{target}.ref*.txt"))]
        text = ParallelText.read(folder / f"{source}.txt", references)
        return replace(
            text, source=self.sample(text.source), references=self.sample(text.references)
        )

    def treebank(self, language: str) -> Path | None:
        return min(self.data.glob(f"treebanks/*/{language}_*.conllu"), default=None)


def shipped_pairs() -> list[str]:
    """es-en comes first, since the others are compared with it."""
    names = (path.parent.name for path in shipped_folder().glob(f"*/{SETTINGS_FILE}"))
    return sorted(names, key=lambda name: (name != "es-en", not name.endswith("-en"), name))


def machine() -> str:
    """Ask before measuring, so that the load is that of other work."""
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"Measured on {core_count()} cores ({model[1] if model else platform.machine()}) with "
        f"{memory:.0f} GB of memory, Linux and Python {platform.python_version()}; the load "
        f"average of the minute before was {os.getloadavg()[0]:.1f}."
    )


def python_output(*arguments: object, env: dict[str, str] | None = None) -> str:
    """What a script of this folder, or `-m` a module, prints."""
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command,
        cwd=Path(__file__).parent,
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        raise MetisError(
            f"`{' '.join(command)}` ended with status {done.returncode}\n{done.stdout}".strip()
        )
    return done.stdout
