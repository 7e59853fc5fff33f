"""HTML's tokens, as the standard's tokenizer finds them, each with its exact source text.

Parsers that build a tree write it back in their own spelling, and lose what they repair.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from metis.documents.inline import Closing, Code, Event, Opening, Role

_SPACE = r" \t\r\n\f"
_ATTRIBUTE = (
    rf"([^{_SPACE}/>][^{_SPACE}/>=]*+)"
    rf"""(?:[{_SPACE}]*+=[{_SPACE}]*+("[^"]*+"?+|'[^']*+'?+|[^{_SPACE}>]*+))?+"""
)
_ATTRIBUTES = re.compile(_ATTRIBUTE)
# Whatever is left open runs to the end of the text, as in a browser. So nothing is tried twice.
_TOKEN = re.compile(
    r"<!--(?:-?>|.*?(?:--!?>|\Z))|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?(?:php|=).*?(?:\?>|\Z)"
    rf"|<(?P<slash>/?)(?P<name>[a-zA-Z][^{_SPACE}/>]*+)(?:[{_SPACE}/]++|(?>{_ATTRIBUTE}))*+>?"
    r"|<[!?/][^>]*+>?",
    re.DOTALL,
)
_TAG_IN_TEXT = re.compile(r"</?[a-zA-Z][\w:.-]*+(?:\s[^<>]*+)?/?>")
_LAYOUT = re.compile(rf"([{_SPACE}]{{2,}}|[\t\r\n\f])")
_ENTITY = re.compile(r"&#?\w{1,32};")


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


RAW_TEXT = _names("script style xmp iframe noembed noframes plaintext")
ESCAPED_TEXT = _names("title textarea")
VOID = _names("area base br col embed hr img input link meta param source track wbr")
INLINE = _names(
    "a abbr acronym b bdi bdo big cite data del dfn em font i ins mark nobr q s small span strike"
    " strong sub sup time u"
)
INLINE_CODE = _names("code kbd samp tt var math")


@dataclass(eq=False)
class Tag:
    """Also a comment or a declaration, which has no name."""

    source: str
    name: str = ""
    is_end: bool = False
    values: dict[str, tuple[str, int, int]] = field(default_factory=dict)  # with their places
    changes: dict[str, str] = field(default_factory=dict)

    def get(self, attribute: str) -> str | None:
        return self.values[attribute][0] if attribute in self.values else None

    @property
    def translates(self) -> bool | None:
        """None if it leaves that to its parent."""
        said = self.get("translate")
        if said is not None and said.lower() in ("", "yes", "no"):
            return said.lower() != "no"
        return False if "notranslate" in (self.get("class") or "").split() else None

    def __str__(self) -> str:
        text = self.source
        for name in sorted(self.changes, key=lambda name: -self.values[name][1]):
            _, start, end = self.values[name]
            quote = "'" if text[start] == "'" else '"'
            value = html.escape(self.changes[name], quote=False)
            value = value.replace(quote, "&#39;" if quote == "'" else "&quot;")
            text = f"{text[:start]}{quote}{value}{quote}{text[end:]}"
        return text


def tokens(text: str) -> Iterator[str | Tag]:
    """Text, still escaped, and tags. Together they are the whole source."""
    reached = 0
    while match := _TOKEN.search(text, reached):
        if match.start() > reached:
            yield text[reached : match.start()]
        yield (tag := _tag(match))
        reached = match.end()
        if tag.name in RAW_TEXT | ESCAPED_TEXT and not (tag.is_end or tag.source.endswith("/>")):
            end = re.compile(rf"(?i)</{tag.name}[{_SPACE}/>]").search(text, reached)
            reached = end.start() if end else len(text)
            yield text[match.end() : reached]
    if reached < len(text):
        yield text[reached:]


def _tag(match: re.Match[str]) -> Tag:
    if not match["name"] or not match[0].endswith(">"):
        return Tag(match[0])
    tag = Tag(match[0], match["name"].lower(), bool(match["slash"]))
    for found in _ATTRIBUTES.finditer(tag.source, match.end("name") - match.start()):
        value = found[2] or ""
        value = value[1:-1] if value[:1] in "\"'" else value
        tag.values.setdefault(found[1].lower(), (unescape(value), *found.span(2)))
    return tag


def unescape(text: str) -> str:
    """Python refuses to read a number of thousands of digits, which a browser reads as U+FFFD."""
    return html.unescape(re.sub(r"&#\d{50,};?", "\ufffd", text))


def spaced_text(text: str) -> Iterator[str | Code]:
    """Text in which any run of white space is one space."""
    for number, part in enumerate(_LAYOUT.split(text)):
        yield Code(Role.WRAP, part) if number % 2 else part


def entity_spellings(text: str) -> dict[int, str]:
    """A table for `str.translate` that escapes text, and writes entities as `text` does."""
    used = {unescape(entity): entity for entity in _ENTITY.findall(text)}
    table = {ord(char): entity for char, entity in used.items() if len(char) == 1 and char > "~"}
    return table | str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def tag_event(tag: Tag) -> Event:
    """For a tag in the text of another format."""
    if tag.name in ("img", "input"):
        return Code(Role.ATOM, tag)
    if tag.name in VOID or tag.name in ("p", "div", "li", "ul", "ol", "td", "tr"):
        return Code(Role.ANCHOR if tag.name == "wbr" else Role.BREAK, tag)
    if not tag.name or tag.source.endswith("/>"):
        return Code(Role.ANCHOR if not tag.name else Role.ATOM, tag)
    if tag.is_end:
        return Closing(tag.name, tag)
    is_code = tag.name in INLINE_CODE or tag.name in RAW_TEXT
    return Opening(tag.name, tag, is_code or tag.translates is False)


def tagged_text(text: str) -> Iterator[Event]:
    """Text that may hold tags. One that is never closed, like <file>, stays a placeholder."""
    found = [(m, next(tokens(m[0]))) for m in _TAG_IN_TEXT.finditer(text)]
    closed = {tag.name for _, tag in found if isinstance(tag, Tag) and tag.is_end}
    reached = 0
    for match, tag in found:
        if isinstance(tag, Tag) and tag.source == match[0] and tag.name in closed | VOID | INLINE:
            yield from (text[reached : match.start()], tag_event(tag))
            reached = match.end()
    yield text[reached:]
