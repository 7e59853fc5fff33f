"""A user's corpus: finds its files and reads their paragraphs."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from metis.base.errors import MetisError
from metis.base.progress import progress
from metis.base.textfiles import read_lines

_WRAPPED_WIDTHS = range(50, 121)
_MAX_JOINED_LINES = 200


def corpus_files(paths: Iterable[Path]) -> list[Path]:
    """Folders are searched to any depth, leaving out what is hidden."""
    files: list[Path] = []
    for path in paths:
        if not path.exists():
            raise MetisError(f"cannot read {path}: no such file or folder")
        found = _visible_files(path) if path.is_dir() else [path]
        if not found:
            raise MetisError(f"the folder {path} has no files")
        files += found
    return list(dict.fromkeys(files))


def read_paragraphs(files: list[Path], encoding: str | None) -> Iterator[str]:
    with progress("Cleaning the corpus", len(files)) as advance:
        for path in files:
            yield from unwrapped(read_lines(path, encoding))
            advance(1)


def unwrapped(lines: Iterable[str]) -> Iterator[str]:
    """A line is a paragraph, unless it plainly breaks off in the middle of a sentence."""
    held: list[str] = []
    for line in map(str.strip, lines):
        if held and not _continues(held, line):
            yield " ".join(held)
            held = []
        if line:
            held.append(line)
    if held:
        yield " ".join(held)


def _continues(held: list[str], line: str) -> bool:
    last = held[-1]
    return (
        0 < len(line) <= _WRAPPED_WIDTHS[-1]
        and len(last) in _WRAPPED_WIDTHS
        and len(held) < _MAX_JOINED_LINES
        and not last.rstrip("\"'”’)").endswith((".", "?", "!"))
        # Text that is all in lower case may well have a sentence a line, and no stops.
        and not held[0].islower()
        and (line[0].islower() or last[-1] == "," or len(held) > 1)
    )


def _visible_files(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(part[0] == "." for part in path.relative_to(folder).parts)
    ]
