"""Test sets: files that must agree line by line."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from metis.base.errors import MetisError
from metis.base.textfiles import read_lines

References = Sequence[Sequence[str]]
"""For each segment, its reference translations."""


@dataclass(frozen=True)
class ParallelText:
    source_path: Path
    source: list[str]
    references: References
    encoding: str | None = None

    @classmethod
    def read(
        cls, source_path: Path, reference_paths: Iterable[Path], encoding: str | None = None
    ) -> "ParallelText":
        files = [
            (path, list(read_lines(path, encoding))) for path in (source_path, *reference_paths)
        ]
        # Editors add empty lines at the end; those cannot shift the alignment.
        lengths = [_lines_up_to_last_text(lines, path) for path, lines in files]
        source = files[0][1][: max(lengths)]
        columns = [_aligned(lines, path, source_path, len(source)) for path, lines in files[1:]]
        return cls(source_path, source, list(zip(*columns, strict=True)), encoding)

    def read_aligned(self, path: Path) -> list[str]:
        """Another file with a line for each segment, such as a system's output."""
        lines = list(read_lines(path, self.encoding))
        return _aligned(lines, path, self.source_path, len(self.source))

    def read_categories(self, path: Path) -> list[str]:
        labels = [line.strip() for line in self.read_aligned(path)]
        if "" in labels:
            raise MetisError(
                f"{path}:{labels.index('') + 1}: the line has no category; give it one"
            )
        return labels


def refuse_to_overwrite(output: Path, inputs: Iterable[Path]) -> None:
    if output.is_file() and any(output.samefile(path) for path in inputs):
        raise MetisError(f"{output} is one of the inputs; write to another file")


def _lines_up_to_last_text(lines: list[str], path: Path) -> int:
    count = max((number for number, line in enumerate(lines, 1) if line.strip()), default=0)
    if not count:
        raise MetisError(f"{path} holds no text")
    return count


def _aligned(lines: list[str], path: Path, source_path: Path, count: int) -> list[str]:
    if len(lines) < count or any(line.strip() for line in lines[count:]):
        raise MetisError(
            f"{path} has {len(lines):,} line{'s' * (len(lines) != 1)}, but the source "
            f"{source_path} has {count:,}; the files must agree line by line"
        )
    return lines[:count]
