"""A gettext catalogue's entries, each with its own lines, so that it can be copied unchanged."""

import io
import re
from dataclasses import dataclass, field

from metis.base.errors import MetisError

_STRING = r'"((?:[^"\\]|\\.)*+)"'
_STRINGS = re.compile(_STRING)
_LINE = re.compile(
    rf"\s*+(msgctxt|msgid_plural|msgid|msgstr(?:\[\d{{1,2}}\])?)?((?:\s*+{_STRING})++)\s*+(?:#.*)?"
)
_ESCAPE = re.compile(r"(?:\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}))+|\\(.)")
_NAMED = dict(zip('abfnrtv"\\', '\a\b\f\n\r\t\v"\\', strict=True))
_ESCAPES = str.maketrans({char: "\\" + name for name, char in _NAMED.items()})


@dataclass(eq=False)
class Entry:
    """Comments and obsolete entries belong to the entry that follows them."""

    line: int  # of its first keyword
    comments: list[str] = field(default_factory=list)
    source_lines: list[str] = field(default_factory=list)
    target_lines: list[str] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # of each keyword

    @property
    def is_header(self) -> bool:
        return self.fields.get("msgid") == "" and "msgctxt" not in self.fields

    @property
    def is_translated(self) -> bool:
        return any(text for name, text in self.fields.items() if name.startswith("msgstr"))

    def set_targets(self, targets: dict[str, str], line_end: str) -> None:
        self.target_lines = []
        for name, text in targets.items():
            lines = re.findall(r"[^\n]*\n|[^\n]+", text)
            quoted = [f'"{line.translate(_ESCAPES)}"{line_end}' for line in lines]
            self.target_lines += [f"{name} ", *([] if len(lines) == 1 else [f'""{line_end}'])]
            self.target_lines += quoted

    def mark_fuzzy(self, line_end: str) -> None:
        comments = self.comments
        own = len(comments)  # flags before an obsolete entry are that entry's
        while own and not comments[own - 1].lstrip().startswith("#~"):
            own -= 1
        for at in range(own, len(comments)):
            if comments[at].lstrip().startswith("#,"):
                if "fuzzy" not in re.split(r"[,\s]+", comments[at]):
                    comments[at] = comments[at].replace("#,", "#, fuzzy,", 1)
                return
        previous = (at for at in range(own, len(comments)) if comments[at].startswith("#|"))
        comments.insert(next(previous, len(comments)), f"#, fuzzy{line_end}")

    def __str__(self) -> str:
        return "".join([*self.comments, *self.source_lines, *self.target_lines])


def read_entries(text: str, name: str) -> list[Entry]:
    """The last entry has no fields: it holds the comments that end the file."""
    entries = [Entry(0)]
    parts: dict[str, list[str]] = {}
    keyword = ""

    def finish() -> None:
        entry = entries[-1]
        if "msgid" not in parts or not entry.target_lines:
            raise MetisError(f"{name}:{entry.line}: this entry needs both a msgid and a msgstr")
        entry.fields = {key: _unescaped("".join(own)) for key, own in parts.items()}
        parts.clear()
        entries.append(Entry(0))

    loose: list[str] = []
    for number, line in enumerate(io.StringIO(text, newline=""), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            loose.append(line)
            continue
        match = _LINE.fullmatch(line.rstrip())
        if not match or not (match[1] or keyword):
            raise MetisError(
                f'{name}:{number}: expected a comment, or a keyword and a "string" with both quotes'
            )
        if match[1] in ("msgctxt", "msgid") and "msgid" in parts:
            finish()
        if match[1] in parts:
            raise MetisError(f"{name}:{number}: this entry has a second {match[1]}")
        keyword, entry = match[1] or keyword, entries[-1]
        if not parts:
            entry.line, entry.comments, loose = number, loose, []
        entry.lines.setdefault(keyword, number)
        lines = entry.target_lines if keyword.startswith("msgstr") else entry.source_lines
        lines += *loose, line
        loose = []
        parts.setdefault(keyword, []).extend(_STRINGS.findall(match[2]))
    if parts:
        finish()
    entries[-1].comments = loose
    return entries


def _unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        if escape[1]:
            return _NAMED.get(escape[1], escape[0])
        codes = escape[0].split("\\")[1:]
        data = bytes(int(code[1:], 16) if code[0] == "x" else int(code, 8) & 255 for code in codes)
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("latin-1")

    return _ESCAPE.sub(character, text)
