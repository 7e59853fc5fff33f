"""Reads files out of wheels, source archives and Debian packages. Nothing in them is run."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PurePosixPath

from metis.base.errors import MetisError

_AR_MAGIC = b"!<arch>\n"
_AR_HEADER_BYTES = 60


class Archive:
    """Names are relative and use `/`: `usr/share/dict/words`. Only regular files are listed."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def names(self, glob: str = "*") -> list[str]:
        """Sorted. The pattern covers the whole name, and `*` also matches `/`."""
        return sorted(name for name in self._files if fnmatchcase(name, glob))

    def read(self, name: str) -> bytes:
        if name not in self._files:
            raise MetisError(f"{self.path} has no file {name}")
        if (content := self._files[name]) is not None:
            return content
        import zipfile

        with self._reporting_damage(), zipfile.ZipFile(self.path) as wheel:
            return wheel.read(name)

    def read_one(self, glob: str) -> bytes:
        names = self.names(glob)
        if len(names) != 1:
            raise MetisError(f"{self.path} should have one file like {glob}, but has {len(names)}")
        return self.read(names[0])

    def extract(self, prefix: str, folder: Path) -> Path:
        """Copy what is under the archive's folder `prefix` into `folder`, and return `folder`."""
        prefix = prefix.rstrip("/") + "/" if prefix else ""
        names = [name for name in self._files if name.startswith(prefix)]
        if not names:
            raise MetisError(f"{self.path} has no folder {prefix}")
        for name in names:
            relative = PurePosixPath(name.removeprefix(prefix))
            if relative.is_absolute() or ".." in relative.parts:
                raise MetisError(f"{self.path} has a file that would land outside {folder}: {name}")
            (folder / relative).parent.mkdir(parents=True, exist_ok=True)
            (folder / relative).write_bytes(self.read(name))
        return folder

    @cached_property
    def _files(self) -> dict[str, bytes | None]:
        """A compressed tar cannot seek, so it is held in memory; a zip is read on demand."""
        import tarfile
        import zipfile

        if self.path.suffix in (".whl", ".zip"):
            with self._reporting_damage(), zipfile.ZipFile(self.path) as wheel:
                return {name: None for name in wheel.namelist() if not name.endswith("/")}
        packed = self.path.read_bytes()
        files: dict[str, bytes | None] = {}
        with self._reporting_damage():
            if self.path.suffix == ".deb":
                packed = _debian_data(packed)
            with tarfile.open(fileobj=io.BytesIO(_decompress(packed)), mode="r:") as tar:
                for member in tar:
                    if (member.isfile() or member.islnk()) and (file := tar.extractfile(member)):
                        files[member.name.removeprefix("./")] = file.read()
        return files

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (FileNotFoundError, PermissionError, MemoryError, ImportError):
            raise
        except Exception as error:  # each decompressor has errors of its own
            raise MetisError(
                f"the archive {self.path} is damaged ({error}); delete it or get it again"
            ) from error


def _debian_data(package: bytes) -> bytes:
    """The data.tar.* member of a .deb, which is an `ar` archive."""
    if not package.startswith(_AR_MAGIC):
        raise ValueError("not a Debian package")
    at = len(_AR_MAGIC)
    while header := package[at : at + _AR_HEADER_BYTES]:
        at += _AR_HEADER_BYTES
        size = int(header[48:58])
        if not 0 <= size <= len(package) - at:
            raise ValueError("it ends too soon")
        if header.startswith(b"data.tar"):
            return package[at : at + size]
        at += size + size % 2
    raise ValueError("it holds no data")


def _decompress(packed: bytes) -> bytes:
    """All at once, so that the checksum at the end is tested."""
    if packed.startswith(b"\xfd7zXZ"):
        import lzma

        return lzma.decompress(packed)
    if packed.startswith(b"\x1f\x8b"):
        import gzip

        return gzip.decompress(packed)
    if packed.startswith(b"\x28\xb5\x2f\xfd"):  # Ubuntu's choice
        import zstandard

        return zstandard.ZstdDecompressor().decompressobj().decompress(packed)
    return packed
