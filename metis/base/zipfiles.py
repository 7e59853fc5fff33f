"""Users' zip archives, which may unpack to no more than a stated size."""

import lzma
import zipfile
import zlib
from typing import IO

from metis.base.errors import MetisError

MAX_UNPACKED_BYTES = 256 << 20
_MOST_COMPRESSION = 200  # sheets and documents reach about 30
_ALWAYS_ALLOWED_BYTES = 1 << 20
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError),
    *(RuntimeError, ValueError, LookupError, OverflowError),
)
"""What reading a damaged archive can raise."""


class BoundedZip:
    def __init__(self, archive: zipfile.ZipFile, name: str, packed_bytes: int, advice: str) -> None:
        """`name` and `advice` are for the message about one that is too large."""
        self._archive, self._name, self._advice = archive, name, advice
        self._allowance = min(
            MAX_UNPACKED_BYTES, max(_ALWAYS_ALLOWED_BYTES, _MOST_COMPRESSION * packed_bytes)
        )

    def open(self, part: str) -> IO[bytes]:
        # For these two methods, zipfile unpacks no more than the size that is stated.
        member = self._archive.getinfo(part)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("its compression is not that of office files")
        self.spend(member.file_size)
        return self._archive.open(member)

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read(self._archive.getinfo(part).file_size)

    def spend(self, size: int) -> None:
        self._allowance -= size
        if self._allowance < 0:
            raise MetisError(
                f"{self._name} unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB or "
                f"{_MOST_COMPRESSION} times its size; {self._advice}"
            )
