"""Finds a package's archive: in METIS_ARCHIVES, among earlier downloads, or by downloading."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import unquote

from metis.base import store
from metis.base.errors import MetisError
from metis.base.home import downloads
from metis.base.progress import tell
from metis.resources.archive import Archive
from metis.resources.recipes import Recipe, recipe


def fetch(name: str, offline: bool = False) -> Archive:
    """The archive, checked against its hash. With `offline`, no connection is opened."""
    wanted = recipe(name)
    if supplied := _supplied(wanted):
        _check_hash(wanted, supplied, f"the archive {supplied}")
        return Archive(supplied)
    folder = _download_folder(wanted)
    damaged = store.is_built(folder) and not store.is_sound(folder)
    if offline and (damaged or not store.is_built(folder)):
        state = f"is damaged in {folder}" if damaged else "has not been downloaded"
        raise MetisError(
            f"{name} {wanted.version} {state}, and --offline forbids downloading it. Run once "
            "without --offline, or put its archive in a folder and name that in METIS_ARCHIVES"
        )

    def download_into(partial: Path) -> dict[str, str]:
        from metis.resources.clients import download

        archive = download(wanted, partial, downloads() / "apt")
        _check_hash(wanted, archive, f"the download of {archive.name}")
        return {"version": version_of(archive)}

    store.ensure_built(folder, wanted.pin, download_into, replace=damaged)
    return Archive(folder / next(iter(store.open_model(folder)["files"])))


def local_copy(wanted: Recipe) -> Path | None:
    """The archive that is on this machine, unchecked."""
    if supplied := _supplied(wanted):
        return supplied
    return next(_download_folder(wanted).glob("*.whl" if wanted.kind == "pypi" else "*.deb"), None)


def version_of(archive: Path) -> str:
    """The version in an archive's file name."""
    if archive.suffix == ".deb":
        return unquote(archive.stem.split("_")[1])
    return archive.name.removesuffix(".tar.gz").split("-")[1 if archive.suffix == ".whl" else -1]


def announce(names: Iterable[str]) -> None:
    """Say what `fetch` would still have to download, if anything."""
    missing = [wanted for wanted in map(recipe, dict.fromkeys(names)) if not local_copy(wanted)]
    if not missing:
        return
    total = megabytes(sum(wanted.size for wanted in missing))
    tell(f"Metis will download {total} of third-party data, once, into {downloads()}:")
    width = max(len(wanted.package) for wanted in missing)
    for wanted in missing:
        tell(f"  {wanted.package:<{width}}  {megabytes(wanted.size):>7}  {wanted.licence}")
    tell("`metis sources` gives the credits. You can interrupt: finished packages are kept.")


def megabytes(size: int) -> str:
    return f"{size / 1e6:.1f} MB"


def _download_folder(wanted: Recipe) -> Path:
    return store.model_folder(downloads(), wanted.package, wanted.pin)


def _supplied(wanted: Recipe) -> Path | None:
    if not (setting := os.environ.get("METIS_ARCHIVES")):
        return None
    folder = Path(setting).expanduser().absolute()
    if not folder.is_dir():
        raise MetisError(f"METIS_ARCHIVES names {setting}, which is not a folder")
    if wanted.kind == "debian":
        pattern = rf"{re.escape(wanted.package)}_.+\.deb"
    else:
        name = "[-_.]".join(map(re.escape, re.split("[-_.]", wanted.package)))
        pattern = rf"{name}-{re.escape(wanted.version)}(-.+\.whl|\.tar\.gz)"
    matching = [path for path in folder.iterdir() if re.fullmatch(pattern, path.name, re.I)]
    return max(
        matching,
        key=lambda path: (version_of(path) == wanted.version, path.suffix == ".whl", path.name),
        default=None,
    )


def _check_hash(wanted: Recipe, archive: Path, description: str) -> None:
    if wanted.sha256 and (found := store.file_hash(archive)) != wanted.sha256:
        raise MetisError(
            f"{description} has the wrong hash, so it was not used: its SHA-256 is {found}, and "
            f"that of {wanted.package} {wanted.version} is {wanted.sha256}. "
            "Get it again, from another mirror if you use one"
        )
