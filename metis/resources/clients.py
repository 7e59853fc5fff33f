"""Downloads one package with pip or apt, so that the user's mirrors and proxies apply."""

import errno
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from metis.base.errors import MetisError
from metis.base.progress import progress
from metis.resources.recipes import Recipe

_POLL_SECONDS = 0.1
_LISTS_FRESH_SECONDS = 3600
_SPARE_BYTES = 1 << 20
# The system's hooks tidy the system's caches, which is none of our business and needs root.
_APT_SETTINGS = """\
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear Acquire::IndexTargets::deb::DEP-11;
#clear Acquire::IndexTargets::deb::CNF;
Acquire::Languages "none";
APT::Update::Error-Mode "any";
"""


def download(recipe: Recipe, folder: Path, apt_state: Path) -> Path:
    """Leaves the archive, and nothing else, in the empty `folder`."""
    # pip holds the file twice for a moment.
    if shutil.disk_usage(folder).free < 2 * recipe.size + _SPARE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder.parent))
    scratch = folder / "scratch"
    scratch.mkdir()
    if recipe.kind == "pypi":
        _download_wheel(recipe, scratch)
    else:
        _download_debian(recipe, scratch, apt_state)
    arrived = [path for path in scratch.iterdir() if path.suffix in (".whl", ".deb")]
    if len(arrived) != 1:
        raise _failure(recipe, "no archive arrived")
    archive = arrived[0].rename(folder / arrived[0].name)
    shutil.rmtree(scratch)
    return archive


def _download_wheel(recipe: Recipe, scratch: Path) -> None:
    # Wheels only: to download a source archive, pip would run its setup.py.
    command = [sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--no-deps"]
    command += ["--ignore-requires-python", "--no-cache-dir", "--no-input"]
    command += ["--disable-pip-version-check", "--dest", str(scratch)]
    _transfer([*command, f"{recipe.package}=={recipe.version}"], recipe, scratch)


def _download_debian(recipe: Recipe, scratch: Path, state: Path) -> None:
    from filelock import FileLock

    if not shutil.which("apt-get"):
        raise _failure(recipe, "it is a Debian package, and this system has no apt-get")
    for part in ("lists/partial", "cache/archives/partial"):
        (state / part).mkdir(parents=True, exist_ok=True)
    settings, stamp = state / "apt.conf", state / "updated"
    apt = ["apt-get", "-q", "-c", str(settings), "-o", f"Dir::State::Lists={state / 'lists'}"]
    apt += ["-o", f"Dir::Cache={state / 'cache'}", "-o", "Dir::Cache::pkgcache=packages.bin"]
    with FileLock(state / "lock"):
        settings.write_text(_APT_SETTINGS, encoding="utf-8")
        update_failure = None
        if not stamp.exists() or time.time() - stamp.stat().st_mtime > _LISTS_FRESH_SECONDS:
            try:
                with progress("Fetching apt's package lists"):
                    _run([*apt, "update"], recipe, scratch, lambda: None)
            except MetisError as error:  # perhaps of a repository that we do not need
                update_failure = error
        try:
            _transfer([*apt, "download", recipe.package], recipe, scratch)
        except MetisError as error:
            stamp.unlink(missing_ok=True)
            raise update_failure or error from None
        if not stamp.exists() or time.time() - stamp.stat().st_mtime > _LISTS_FRESH_SECONDS:
            stamp.touch()


def _transfer(command: list[str], recipe: Recipe, scratch: Path) -> None:
    """The bar follows the growing file, since the clients' own output differs by release."""
    shown = 0
    with progress(f"Downloading {recipe.package}", recipe.size) as advance:

        def watch() -> None:
            nonlocal shown
            with suppress(FileNotFoundError):  # the client moves files as we look
                size = max((path.stat().st_size for path in scratch.rglob("*.*")), default=0)
                if (size := min(size, recipe.size)) > shown:
                    advance(size - shown)
                    shown = size

        _run(command, recipe, scratch, watch)


def _run(command: list[str], recipe: Recipe, scratch: Path, watch: Callable[[], None]) -> None:
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "1"}
    if recipe.kind == "pypi":
        environment["TMPDIR"] = str(scratch)
    with subprocess.Popen(
        command,
        cwd=scratch,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    ) as client:
        try:
            complaints = None
            while complaints is None:
                with suppress(subprocess.TimeoutExpired):
                    complaints = client.communicate(timeout=_POLL_SECONDS)[1]
                watch()
        finally:
            client.kill()
    if client.returncode:
        said = complaints.decode(errors="replace")
        if "No space left on device" in said or "Disk quota exceeded" in said:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(scratch.parent.parent))
        raise _failure(recipe, _cause(said) or f"the client ended with status {client.returncode}")


def _cause(complaints: str) -> str:
    # Without a connection, pip's last words are that the package does not exist.
    if "Retrying" in complaints:
        return "pip could not reach the package index"
    lines = [line.strip() for line in complaints.splitlines() if line.strip()]
    errors = [line for line in lines if line.startswith(("E: ", "ERROR: "))]
    return errors[0].split(": ", 1)[1] if errors else "".join(lines[-1:])


def _failure(recipe: Recipe, cause: str) -> MetisError:
    return MetisError(
        f"could not download {recipe.package} {recipe.version}: {cause.rstrip('.')}. "
        "Try again, or put its archive in a folder and name that folder in METIS_ARCHIVES"
    )
