"""`./run` in a toy checkout, with a stand-in for pip that records its calls."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PYTHON = f"""#!/bin/sh
case "$1 $2" in
"-m venv")
    echo venv >>"$CALLS"
    mkdir -p "$3/bin" && cp "$0" "$3/bin/python" ;;
"-m pip")
    echo pip >>"$CALLS"
    echo chatter; cat; sleep "${{PIP_SECONDS:-0}}"
    [ -z "${{PIP_ENDS_WITH:-}}" ] || exit "$PIP_ENDS_WITH"
    bin=$(dirname "$0")
    printf '#!/bin/sh\\necho "$PWD:$1:$(cat)"' >"$bin/metis" && chmod +x "$bin/metis"
    touch "$bin/../../metis/_native.toy.so" ;;
"-m pytest") echo "$*" ;;
*ensurepip*) exit "${{NO_VENV:-0}}" ;;
*Python.h*) ;;
*) exec "{sys.executable}" "$@" ;;
esac
"""


class Checkout:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.root = folder / "check out"
        (self.root / "metis/native").mkdir(parents=True)
        (self.root / "metis/native/module.cc").touch()
        (self.root / "setup.py").touch()
        (self.root / "pyproject.toml").write_text('project.optional-dependencies.test = ["pytest"]')
        shutil.copy(Path(__file__).parents[2] / "run", self.root)
        (folder / "python").write_text(PYTHON)
        (folder / "python").chmod(0o755)
        (folder / "input").write_text("hola")

    @property
    def calls(self) -> list[str]:
        return (self.folder / "calls").read_text().split()

    def start(self, *arguments: str, **variables: str) -> subprocess.Popen[str]:
        stand_ins = {"METIS_PYTHON": str(self.folder / "python"), "CXX": "sh", "CALLS": "calls"}
        with (self.folder / "input").open() as stdin:
            return subprocess.Popen(
                [self.root / "run", *arguments],
                cwd=self.folder,
                env=os.environ | stand_ins | variables,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )

    def run(self, *arguments: str, **variables: str) -> tuple[str, str]:
        return self.start(*arguments, **variables).communicate()


@pytest.fixture
def checkout(tmp_path: Path) -> Checkout:
    return Checkout(tmp_path.resolve())


def test_set_up_happens_once_and_leaves_the_streams_alone(checkout: Checkout) -> None:
    expected = f"{checkout.folder}:a b:hola\n"
    output, errors = checkout.run("a b")
    assert output == expected
    assert "chatter" in errors
    assert checkout.run("a b") == (expected, "")
    assert checkout.calls == ["venv", "pip"]


def test_a_change_to_native_code_installs_again(checkout: Checkout) -> None:
    checkout.run("pairs")
    (checkout.root / "metis/native/module.cc").write_text("// changed")
    checkout.run("pairs")
    assert checkout.calls == ["venv", "pip", "pip"]


def test_the_test_extra_is_added_once(checkout: Checkout) -> None:
    for _ in range(2):
        assert checkout.run("test", "-k", "word")[0] == "-m pytest -k word\n"
    assert (checkout.root / ".venv/requirements.txt").read_text() == "pytest\n"
    assert checkout.calls == ["venv", "pip", "pip"]


def test_two_at_once_install_once(checkout: Checkout) -> None:
    both = [checkout.start("pairs", PIP_SECONDS="0.5") for _ in range(2)]
    assert [process.communicate()[0] for process in both] == [f"{checkout.folder}:pairs:hola\n"] * 2
    assert checkout.calls == ["venv", "pip"]


def test_serve_adds_its_extra_and_those_that_it_names(checkout: Checkout) -> None:
    (checkout.root / "pyproject.toml").write_text(
        '[project.optional-dependencies]\nserver = ["a", "metis-mt[more]"]\nmore = ["b"]'
    )
    checkout.run("serve")
    assert (checkout.root / ".venv/requirements.txt").read_text() == "a\nb\n"


@pytest.mark.parametrize(("status", "repair"), [("1", ["pip"]), ("137", ["venv", "pip"])])
def test_a_failed_or_killed_pip_is_repaired(
    checkout: Checkout, status: str, repair: list[str]
) -> None:
    assert "installation failed" in checkout.run("pairs", PIP_ENDS_WITH=status)[1]
    assert checkout.run("pairs")[0].endswith(":hola\n")
    assert checkout.calls == ["venv", "pip", *repair]


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"CXX": "absent-compiler"}, "no C++ compiler"),
        ({"NO_VENV": "1"}, "python3-venv"),
        ({"METIS_PYTHON": "false"}, "not Python 3.11"),
    ],
)
def test_a_missing_tool_is_named(
    checkout: Checkout, variables: dict[str, str], message: str
) -> None:
    process = checkout.start("pairs", **variables)
    output, errors = process.communicate()
    assert (process.returncode, output) == (1, "")
    assert message in errors


@pytest.mark.parametrize("option", [("--cluster", "ADDRESS"), ("--cluster=ADDRESS",)])
def test_the_cluster_option_brings_its_extra(checkout: Checkout, option: tuple[str, ...]) -> None:
    (checkout.root / "pyproject.toml").write_text(
        'project.optional-dependencies.cluster = ["dask"]'
    )
    assert checkout.run("translate", *option)[0] == f"{checkout.folder}:translate:hola\n"
    assert (checkout.root / ".venv/requirements.txt").read_text() == "dask\n"
