"""Rule files as statements: a line at the margin, with the indented lines under it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from metis.base.errors import MetisError
from metis.base.textfiles import composed, read_lines

MAX_NESTING = 20
MAX_BRACKETS = 500  # in one line; each that is left open costs a pass over the rest

_COMMENT = re.compile(r'^((?:[^"#]|"[^"]*"|"(?![^"]*"))*?)(?:(?<!\S)#.*)?$')
_SYMBOL = re.compile(r'(\s*)("[^"]*"|\[(?:"[^"]*"|[^\]"])*\]|!?[<>]\(|-?\d+\.\d+|\w+|\S)')


class Line(NamedTuple):
    place: str  # "verbs.rules:12"
    text: str

    def error(self, problem: str) -> MetisError:
        return MetisError(f"{self.place}: {problem}")

    def split_keyword(self) -> tuple[str, "Line"]:
        keyword, _, rest = " ".join(self.text.split()).partition(" ")
        return keyword, Line(self.place, rest)


class Statement(NamedTuple):
    keyword: str
    head: Line  # what follows the keyword
    body: list[Line]


def read_statements(path: Path) -> Iterator[Statement]:
    statement = None
    for number, raw in enumerate(map(composed, read_lines(path)), 1):
        uncommented = _COMMENT.match(raw) if "#" in raw else None
        line = Line(f"{path.name}:{number}", uncommented[1] if uncommented else raw)
        if not line.text.strip():
            continue
        if not line.text[0].isspace():
            if statement:
                yield statement
            statement = Statement(*line.split_keyword(), [])
        elif statement:
            statement.body.append(line)
        else:
            raise line.error("this indented line has no rule above it")
    if statement:
        yield statement


class Symbols:
    """A cursor over a line's words, quoted strings, bracketed lists and signs."""

    def __init__(self, line: Line) -> None:
        self.line = line
        if line.text.count("[") > MAX_BRACKETS:
            raise line.error(f"the line has more than {MAX_BRACKETS} brackets; name its parts")
        self._symbols: list[tuple[str, str]] = _SYMBOL.findall(line.text)
        self._next = 0

    def peek(self, ahead: int = 0) -> str:
        """The empty string at the end."""
        index = self._next + ahead
        return self._symbols[index][1] if index < len(self._symbols) else ""

    def is_glued(self) -> bool:
        """Whether the next symbol follows with no space between."""
        return bool(self.peek()) and not self._symbols[self._next][0]

    def take(self) -> str:
        symbol = self.peek()
        self._next += 1
        return symbol

    def accept(self, symbol: str) -> bool:
        found = self.peek() == symbol
        self._next += found
        return found

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            raise self.unexpected(f'"{symbol}"' if symbol else "the end of the line")

    def unexpected(self, wanted: str) -> MetisError:
        found = f"`{self.peek()}`" if self.peek() else "the end of the line"
        return self.line.error(f"expected {wanted}, but found {found}")

    def check_depth(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise self.line.error(f"brackets and names nest more than {MAX_NESTING} deep")


def is_quoted(symbol: str) -> bool:
    return len(symbol) > 1 and symbol[0] == '"'


def is_bracketed(symbol: str) -> bool:
    return len(symbol) > 1 and symbol[0] == "["
