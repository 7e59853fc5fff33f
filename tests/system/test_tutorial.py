"""Runs the commands of docs/tutorial.md, and compares what they print with what it shows."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from metis.resources import fetch

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")
DOWNLOAD = re.compile(r"apt-get download (.*)\n")
STEP = re.compile(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


@pytest.fixture(scope="module")
def packages() -> list[Path]:
    """Fetched into the ambient home, so that only the first run needs the network."""
    if not shutil.which("dpkg-deb"):
        pytest.skip("needs dpkg-deb")
    names = DOWNLOAD.search(TUTORIAL)
    assert names
    return [fetch(name, False).path for name in names[1].split()]


def test_the_commands_print_what_the_tutorial_shows(
    packages: list[Path], scratch_home: Path, tmp_path: Path, metis_command: list[str]
) -> None:
    for package in packages:
        shutil.copy(package, tmp_path)
    steps = STEP.findall(DOWNLOAD.sub("", TUTORIAL))
    assert sum(bool(shown) for _, shown in steps) == 4
    for commands, shown in steps:
        script = f'metis() {{ {shlex.join(metis_command)} "$@"; }}\n{commands}'
        done = subprocess.run(
            ["sh", "-ec", script], cwd=tmp_path, env=os.environ, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        if shown:
            assert done.stdout == shown
