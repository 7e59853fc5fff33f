"""Users' text files: the one place that unpacks them, decodes them and splits them into lines."""

import codecs
import io
import os
import re
import stat
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from metis.base.charsets import ASK_FOR_ENCODING, BYTE_ORDER_MARKS, UndecodableError, decode_chunks
from metis.base.errors import MetisError, failed_to

MAX_LINE_CHARACTERS = 10_000_000
_READ_BYTES = 1 << 18
_GZIP = b"\x1f\x8b"
_XZ = b"\xfd7zXZ\x00"
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")
_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}


def read_lines(path: str | os.PathLike[str], encoding: str | None = None) -> Iterator[str]:
    """The lines of a plain, gzip or xz file, without their ends. Opens it at the first line."""
    try:
        with Path(path).open("rb") as stream:
            for line in decode_lines(stream, os.fspath(path), encoding):
                yield line.rstrip("\r\n")
    except OSError as error:
        raise failed_to(f"read {os.fspath(path)}", error) from error


def composed(text: str) -> str:
    """For a pair's files: accents as the tokenizer gives them, and plain spaces."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def decode_lines(stream: BinaryIO, name: str, encoding: str | None = None) -> Iterator[str]:
    """Lines with their ends, each as soon as it has arrived. `name` is for messages."""
    return chain.from_iterable(decode_batches(stream, name, encoding))


def decode_batches(stream: BinaryIO, name: str, encoding: str | None = None) -> Iterator[list[str]]:
    """The complete lines that each read brought, with their ends. No list is empty."""
    lines_read = 0
    unfinished = ""
    try:
        for text in decode_chunks(_unpacked(_chunks(stream), name), name, encoding):
            lines = io.StringIO(unfinished + text, newline="").readlines()
            _check_lines(lines, name, lines_read + 1)
            # A final CR waits, because the next read may bring its LF.
            unfinished = lines.pop() if lines and not lines[-1].endswith("\n") else ""
            if lines:
                lines_read += len(lines)
                # Files that were joined keep a byte-order mark at each seam.
                yield [line.removeprefix("\ufeff") for line in lines]
    except UndecodableError as error:
        number = lines_read + 1 + unfinished.endswith("\r")
        raise MetisError(f"{name}:{number}: {error}") from error
    except OSError as error:
        raise failed_to(f"read {name}", error) from error
    if last := unfinished.removeprefix("\ufeff"):
        yield [last]


@contextmanager
def atomic_output(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """A UTF-8 file that takes the place of `path` only if the block ends without an error.

    Devices and pipes cannot be replaced, so they are written directly.
    """
    name = os.fspath(path)
    target = Path(os.path.realpath(name))
    partial = None
    try:
        if (descriptor := _descriptor_named(name)) is not None:
            descriptor = os.dup(descriptor)  # opening it again would truncate a `>>` file
        elif target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            descriptor = os.open(target, os.O_WRONLY)  # fails for folders and read-only files
        else:
            partial = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.partial")
            mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else 0o666
            descriptor = os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    except OSError as error:
        if isinstance(error, FileNotFoundError):
            raise MetisError(f"cannot write {name}: its folder does not exist") from error
        raise failed_to(f"write {name}", error) from error
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8", newline="") as file:
            yield file
            file.flush()
            if partial:
                os.fsync(descriptor)
        if partial:
            if target.exists():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
    except OSError as error:
        if error.filename or isinstance(error, BrokenPipeError):
            raise
        raise failed_to(f"write {name}", error) from error
    finally:
        if partial:
            partial.unlink(missing_ok=True)


def _descriptor_named(name: str) -> int | None:
    match = _DESCRIPTOR.fullmatch(name)
    return int(match[1]) if match else _STANDARD_STREAMS.get(name)


def _check_lines(lines: list[str], name: str, first_number: int) -> None:
    for number, line in enumerate(lines, first_number):
        if "\0" in line:
            raise MetisError(
                f"{name}:{number}: this is binary data, not text (it holds a zero byte); "
                f"if it is text, {ASK_FOR_ENCODING}"
            )
        if len(line) > MAX_LINE_CHARACTERS:
            raise MetisError(
                f"{name}:{number}: the line is longer than {MAX_LINE_CHARACTERS:,} characters; "
                "split it into paragraphs or sentences"
            )


def _chunks(stream: BinaryIO | io.BufferedIOBase) -> Iterator[bytes]:
    """What each read brings. The first chunk is long enough to tell the kind of file."""
    read = getattr(stream, "read1", stream.read)
    marks = (_GZIP, _XZ, codecs.BOM_UTF8, *BYTE_ORDER_MARKS)
    head = b""
    while chunk := read(_READ_BYTES):
        head += chunk
        inside_mark = any(mark != head and mark.startswith(head) for mark in marks)
        whole_line = head.endswith(b"\n") or (b"\n" in head and head.endswith(b"\0"))
        if not inside_mark and (len(head) >= 16 or whole_line):
            break
    yield head
    while chunk and (chunk := read(_READ_BYTES)):
        yield chunk


def _unpacked(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    head = next(chunks)
    chunks = chain([head], chunks)
    if not head.startswith((_GZIP, _XZ)):
        yield from chunks
        return
    import gzip
    import lzma
    import zlib

    packed: Any = _ChunkReader(chunks)
    try:
        with gzip.open(packed) if head.startswith(_GZIP) else lzma.open(packed) as unpacker:
            yield from _chunks(io.BufferedReader(unpacker, _READ_BYTES))
    except (EOFError, gzip.BadGzipFile, lzma.LZMAError, zlib.error) as error:
        raise MetisError(
            f"cannot read {name}: the compressed file is damaged or cut short ({error})"
        ) from error


class _ChunkReader:
    """Chunks as a file again, since a pipe cannot be rewound after a look at its start."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()

    def read(self, size: int) -> bytes:
        data = self._current.read(size)
        while len(data) < size and (chunk := next(self._chunks, b"")):
            self._current = io.BytesIO(chunk)
            data += self._current.read(size - len(data))
        return data
