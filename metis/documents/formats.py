"""The formats: their names, their extensions, and how their bytes become text."""

import codecs
import io
import re
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from metis.base.errors import MetisError, suggestion
from metis.base.textfiles import decode_lines

if TYPE_CHECKING:
    from metis.documents.job import Job

MAX_DOCUMENT_BYTES = 64 << 20
_DECLARATION_BYTES = 1 << 14


class Format(NamedTuple):
    module: str  # has `translate(document, job)`; imported when it is needed
    extensions: tuple[str, ...]
    media_type: str
    is_binary: bool = False
    charset: bytes | None = None  # finds the encoding that a file declares


_OFFICE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
FORMATS = {
    "text": Format("plain", (".txt", ".text"), "text/plain"),
    "wrapped": Format("wrapped", (), "text/plain"),
    "html": Format(
        "html",
        (".html", ".htm", ".xhtml"),
        "text/html",
        charset=rb"(?i)<(?:meta[^<>]*?charset|\?xml[^<>]*?encoding)\s*=\s*[\"']?([\w-]+)",
    ),
    "markdown": Format("markdown", (".md", ".markdown"), "text/markdown"),
    "po": Format(
        "po", (".po", ".pot"), "text/x-gettext-translation", charset=rb'(?m)^".*?charset=([\w-]+)'
    ),
    "xliff": Format(
        "xliff",
        (".xlf", ".xliff"),
        "application/xliff+xml",
        charset=rb"<\?xml[^<>]*?encoding\s*=\s*[\"']([\w-]+)",
    ),
    "srt": Format("srt", (".srt",), "application/x-subrip"),
    "vtt": Format("webvtt", (".vtt",), "text/vtt"),
    "docx": Format("docx", (".docx",), _OFFICE, is_binary=True),
    "odt": Format("odt", (".odt",), "application/vnd.oasis.opendocument.text", is_binary=True),
}
_BY_EXTENSION = {end: name for name, own in FORMATS.items() for end in own.extensions}
_ALIASES = {"webvtt": "vtt", **{end[1:]: name for end, name in _BY_EXTENSION.items()}}


def format_of(file_name: str) -> str | None:
    """By its extension."""
    return _BY_EXTENSION.get(PurePath(file_name).suffix.lower())


def format_named(name: str) -> str:
    """Also takes an extension, such as md."""
    name = _ALIASES.get(name.lower(), name.lower())
    if name not in FORMATS:
        hint = suggestion(name, FORMATS) or f"; the formats are {', '.join(FORMATS)}"
        raise MetisError(f'unknown format "{name}"{hint}')
    return name


def translate_text(text: str, format: str, job: "Job") -> str:
    own = FORMATS[format_named(format)]
    if own.is_binary:
        raise MetisError(f"{format} is not text; use translate_file or translate_bytes")
    check_size(len(text), job.name)
    translated: str = _translated(own, text, job)  # type: ignore[assignment]
    return translated


def translate_bytes(data: bytes, format: str, encoding: str | None, job: "Job") -> bytes:
    """Text comes back as UTF-8."""
    own = FORMATS[format_named(format)]
    check_size(len(data), job.name)
    document = data if own.is_binary else decoded(data, own, encoding, job.name)
    translated = _translated(own, document, job)
    if isinstance(translated, bytes):
        return translated
    return translated.encode("utf-8-sig" if _needs_mark(own, data, translated) else "utf-8")


def check_size(size: int, name: str) -> None:
    if size > MAX_DOCUMENT_BYTES:
        raise MetisError(f"{name} is larger than {MAX_DOCUMENT_BYTES >> 20} MB; split it")


def _translated(format: Format, document: str | bytes, job: "Job") -> str | bytes:
    try:
        module = import_module(f"metis.documents.{format.module}")
    except ModuleNotFoundError as error:
        raise MetisError(
            f"{job.name}: {format.module} files need {error.name}; "
            "install it with `pip install 'metis-mt[documents]'`"
        ) from error
    try:
        translated: str | bytes = module.translate(document, job)
    except RecursionError as error:  # each kind of nesting has its limit, but kinds can add up
        raise MetisError(f"{job.name}: its markup is nested too deeply") from error
    return translated


def decoded(data: bytes, format: Format, encoding: str | None, name: str) -> str:
    lines, size = [], 0
    for line in decode_lines(io.BytesIO(data), name, encoding or _declared(data, format)):
        lines.append(line)
        check_size(size := size + len(line), name)  # the file may be a compressed one
    return "".join(lines)


def _declared(data: bytes, format: Format) -> str | None:
    """Editors convert files and leave the declaration, so it counts only if it can be true."""
    match = format.charset and re.search(format.charset, data[:_DECLARATION_BYTES])
    if not match or _is_valid(data, "utf-8"):
        return None
    encoding = match[1].decode()
    if not _is_valid(data, encoding) or codecs.lookup(encoding).name.startswith("utf"):
        return None
    is_latin = codecs.lookup(encoding).name == "iso8859-1"  # which browsers read as Windows-1252
    return "windows-1252" if is_latin and _is_valid(data, "windows-1252") else encoding


def _needs_mark(format: Format, data: bytes, translated: str) -> bool:
    """A page that never had to say that it is UTF-8 must say so now, or browsers misread it."""
    if format.module != "html" or not format.charset or translated.isascii():
        return False
    was_bare_utf8 = not (data.isascii() or data.startswith(codecs.BOM_UTF8))
    was_bare_utf8 = was_bare_utf8 and _is_valid(data, "utf-8")
    return not (was_bare_utf8 or re.search(format.charset, translated.encode()))


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (LookupError, ValueError):
        return False
    return True
