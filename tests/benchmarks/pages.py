"""The measured blocks of the Markdown pages, and the charts beside them."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from textwrap import fill

from metis.base.errors import MetisError
from metis.base.textfiles import atomic_output

_START = re.compile(r"^<!-- measured: (\S+) -->\n", re.MULTILINE)
_END = "<!-- end -->"


class Pages:
    """Checks every mark at once, so that a bad one is found before anything is measured."""

    def __init__(self, root: Path) -> None:
        self._charts = root / "docs" / "charts"
        self.blocks: dict[str, Path] = {}
        for path in (root / "README.md", *sorted((root / "docs").rglob("*.md"))):
            for name, _, _ in _blocks(path.read_text("utf-8"), path):
                if name in self.blocks:
                    raise MetisError(f'{path}: the block "{name}" is also in {self.blocks[name]}')
                self.blocks[name] = path

    def write(self, name: str, text: str) -> Path:
        """A name that ends in .svg is a chart's; any other is a block's."""
        if name.endswith(".svg"):
            self._charts.mkdir(exist_ok=True)
            path = self._charts / name
        else:
            path = self.blocks.get(name)
            page = path.read_text("utf-8") if path else ""  # it may have been edited meanwhile
            spans = {own: span for own, *span in _blocks(page, path)}
            if name not in spans:
                raise MetisError(f"no page has the line <!-- measured: {name} -->, for:\n{text}")
            start, end = spans[name]
            text = f"{page[:start]}\n{text.strip()}\n\n{page[end:]}"
        with atomic_output(path) as file:
            file.write(text)
        return path


def _blocks(page: str, path: Path | None) -> Iterable[tuple[str, int, int]]:
    for start in _START.finditer(page):
        end = page.find(_END, start.end())
        if end < 0 or _START.search(page, start.end(), end):
            line = page.count("\n", 0, start.end())
            raise MetisError(f'{path}:{line}: the block "{start[1]}" lacks its {_END}')
        yield start[1], start.end(), end


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def paragraphs(*texts: str) -> str:
    """Prose is wrapped as the pages are; tables and pictures stay as they are."""
    return "\n\n".join(
        text if text.startswith(("|", "!")) else fill(text, 100, break_on_hyphens=False)
        for text in texts
    )
