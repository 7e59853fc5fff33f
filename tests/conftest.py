"""The real models and the real command line. Models are built once, in the ambient METIS_HOME."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lm_build.default import build_default_model
from metis import Translator
from metis.base import home
from metis.base.workers import core_count
from metis.generation.models import TargetModels

SHARED = Path(__file__).parents[2] / "shared"

# The same examples in every run, and no test that depends on the machine's speed.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def english_models() -> TargetModels:
    return TargetModels(build_default_model("en", jobs=core_count(), offline=False))


@pytest.fixture(scope="session")
def translator() -> Translator:
    return Translator("es-en")


@pytest.fixture
def wide_search(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """es-en, opened after this, prunes next to nothing, so rare senses outlast a retuning."""
    folder = tmp_path / "wide-pairs" / "es-en"
    folder.mkdir(parents=True)
    (folder / "pair.toml").write_text("[search]\nmargin = 100\nthreshold = 100\nbeam = 200\n")
    monkeypatch.setattr(home, "user_pairs", lambda: folder.parent)


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder beside the checkout that holds `data` and `cases`."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs ../shared")
    return SHARED


@pytest.fixture(scope="session")
def metis_command() -> list[str]:
    """For tests that start the process themselves."""
    return [sys.executable, "-m", "metis"]


@pytest.fixture(scope="session")
def run_metis(metis_command: list[str]) -> Callable[..., subprocess.CompletedProcess[str]]:
    """`run_metis("translate", "--pair", "es-en", stdin="Hola.")`. Line ends come back as written.

    A test that needs es-en built asks for `translator` too. Any traceback fails the test.
    """

    def run(
        *arguments: object, stdin: str | bytes = "", env: Mapping[str, object] | None = None
    ) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            [*metis_command, *map(str, arguments)],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            env=os.environ | {name: str(value) for name, value in (env or {}).items()},
            capture_output=True,
            check=False,
        )
        output, errors = done.stdout.decode(), done.stderr.decode()
        assert "Traceback (most recent call last)" not in errors, errors
        return subprocess.CompletedProcess(done.args, done.returncode, output, errors)

    return run


@pytest.fixture
def scratch_home(
    english_models: TargetModels, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> Path:
    """An empty METIS_HOME but for the English models, for tests that make pairs."""
    built = tmp_path / "home" / "built"
    built.mkdir(parents=True)
    for folder in english_models.folder.parent.glob("en-*"):
        (built / folder.name).symlink_to(folder)
    monkeypatch.setenv("METIS_HOME", str(built.parent))
    return built.parent
