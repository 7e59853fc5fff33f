"""A Markdown paragraph's text as a segment, and back, checked by parsing it again."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from markdown_it import MarkdownIt, rules_inline
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from metis.documents import tags
from metis.documents.inline import Closing, Code, Event, Opening, Role, Segment, Span, nest, text_in

MAX_NESTING = 41
_Rule = Callable[[StateInline, bool], bool]

# Of common extensions, which CommonMark takes for text.
_LEADING = re.compile(r"\[[ xX]\]\s+|\[![A-Za-z]+\]\s*|\[\^[^\]\s]+\]:\s*|(?:!!!|:::+) ?\w*\s*")
_EXTENSIONS = re.compile(
    r"(?P<anchor>\[\^[^\]\s]{1,50}\]|\{:? ?[#.][^{}]{0,200}\}$)|\{\{[^{}]{0,500}\}\}"
    r"|\{%[^{}]{0,500}%\}|\$\$[^$]{1,2000}\$\$|(?<!\w)\$(?![\s\d])[^$]{1,200}(?<!\s)\$(?!\w)"
    r"|\[\[[^\[\]]{1,200}\]\]"
)
_TITLE = re.compile(r'(?<=\s")[^"\\\n]+(?="\s*\)\Z)')
_SPECIAL = re.compile(r"[\\`*_\[\]<&~!]")
_BLOCK_START = re.compile(
    r"(?m)^(?:[-+*](?=\s|$)|[-=](?=[-=\s]*$)|#(?=#*(?:\s|$))|>|(\d{1,9})[.)](?=\s|$))"
)
_EMPHASIS = ("em", "strong", "s")


def _recording(rule: _Rule) -> _Rule:
    """Has a rule note its source text in its last token, which the parser otherwise forgets."""

    def recorded(state: StateInline, silent: bool) -> bool:
        start, count = state.pos, len(state.tokens)
        if not rule(state, silent):
            return False
        if len(state.tokens) > count:
            token = state.tokens[-1]
            token.meta["source"] = state.src[start : state.pos]
            if rule in (rules_inline.link, rules_inline.image):
                bracket = start + (rule is rules_inline.image)
                label_end = state.md.helpers.parseLinkLabel(state, bracket)
                token.meta["label"] = state.src[bracket + 1 : label_end]
                token.meta["closing"] = state.src[label_end : state.pos]
        return True

    return recorded


def _extension(state: StateInline, silent: bool) -> bool:
    if not (match := _EXTENSIONS.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.push("anchor" if match["anchor"] else "atom", "", 0).meta["source"] = match[0]
    state.pos = match.end()
    return True


def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING})
    parser.enable(["table", "strikethrough"])
    for name in ("link", "image", "autolink", "newline", "escape", "entity"):
        parser.inline.ruler.at(name, _recording(getattr(rules_inline, name)))
    parser.inline.ruler.at("backticks", _recording(rules_inline.backtick))
    parser.inline.ruler.after("link", "extension", _extension)
    for ruler in (parser.block.ruler, parser.inline.ruler, parser.inline.ruler2):
        ruler.getRules("")  # compiled now, not by two threads at once
    return parser


PARSER = _parser()


@dataclass(eq=False)
class _Target:
    """The end of a link or an image. Its title is translated apart."""

    before: str
    title: str = ""
    after: str = ""

    def __str__(self) -> str:
        return self.before + self.title + self.after


@dataclass(frozen=True)
class _Emphasis:
    delimiter: str
    tag: str


class Paragraph:
    def __init__(self, content: str, environment: dict[str, Any], in_table: bool) -> None:
        self._environment, self._in_table = environment, in_table
        leading = _LEADING.match(content)
        self._leading = leading[0] if leading else ""
        self._targets: list[_Target] = []
        self._images: list[Span] = []
        self._escaped: dict[str, str] = {}
        self._literal: set[str] = set()
        tokens = self._parse(content[len(self._leading) :])
        self._shape = _shape(tokens)
        text = nest(self._events(tokens))
        self.segments: list[Segment] = [text]
        self.segments += [[own.title] for own in self._targets]
        self.segments += [image.children for image in self._images]

    def write(self, translated: Sequence[Segment]) -> str | None:
        """The plainest spelling that parses as it should. None if nothing changed."""
        if all(a is b for a, b in zip(self.segments, translated, strict=True)):
            return None
        for target, title in zip(self._targets, translated[1:], strict=False):
            target.title = text_in(title).replace('"', "&quot;")
        for image, alt in zip(self._images, translated[1 + len(self._targets) :], strict=True):
            image.children = alt
        usual = {ord(c): source for c, source in self._escaped.items() if c not in self._literal}
        wanted = "".join(text_in(translated[0]).split())
        for escapes, as_html in ((False, False), (True, False), (False, True), (True, True)):
            escape = _escaped if escapes else lambda words: words.translate(usual)
            text = _render(translated[0], escape, as_html)
            if not self._in_table:
                text = _BLOCK_START.sub(lambda m: f"{m[0][:-1]}\\{m[0][-1]}", text)
            tokens = self._parse(text)
            if _shape(tokens) == self._shape and (escapes or _words(tokens) == wanted):
                break
        text = self._leading + text
        return text.replace("|", "\\|") if self._in_table else text

    def _parse(self, text: str) -> list[Token]:
        return PARSER.inline.parse(text, PARSER, self._environment, [])

    def _events(self, tokens: Sequence[Token]) -> Iterator[Event]:
        in_autolink = False
        for token in tokens:
            source = token.meta.get("source", "")
            if token.markup == "autolink":
                if not (in_autolink := token.nesting == 1):
                    yield Code(Role.ATOM, source)
            elif token.type == "text":
                self._literal.update(token.content)
                yield "" if in_autolink else token.content
            elif token.type == "text_special":
                if not token.content.isalpha() and token.content not in "\r\n":
                    self._escaped[token.content[0]] = token.markup
                yield Code(Role.BREAK, token.markup) if token.content in "\r\n" else token.content
            elif token.type == "softbreak":
                yield Code(Role.WRAP, "\n")
            elif token.type == "hardbreak":
                yield Code(Role.BREAK, "\\\n" if source.startswith("\\") else "  \n")
            elif token.type == "image":
                image = Span("![", nest(self._events(token.children or [])), None, frozen=True)
                image.closing = self._target(token)
                self._images.append(image)
                yield image
            elif token.tag == "a":
                yield Opening("[", "[") if token.nesting == 1 else Closing("[", self._target(token))
            elif token.tag in _EMPHASIS:
                markup = _Emphasis(token.markup, token.tag)
                yield Opening(markup, markup) if token.nesting == 1 else Closing(markup, markup)
            elif token.type == "html_inline":
                tag = next(tags.tokens(token.content))
                if isinstance(tag, tags.Tag) and tag.source == token.content:
                    yield tags.tag_event(tag)
                else:
                    yield Code(Role.ANCHOR, token.content)
            else:
                yield Code(Role.ANCHOR if token.type == "anchor" else Role.ATOM, source)

    def _target(self, token: Token) -> _Target:
        closing: str = token.meta["closing"]
        if closing in ("]", "][]"):  # the text was the reference's name, and will change
            return _Target(f"][{token.meta['label']}]")
        if not (title := _TITLE.search(closing)):
            return _Target(closing)
        self._targets.append(_Target(closing[: title.start()], title[0], closing[title.end() :]))
        return self._targets[-1]


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda special: "\\" + special[0], text)


def _render(segment: Segment, escape: Callable[[str], str], as_html: bool) -> str:
    """Delimiters count only beside certain characters; HTML's tags do anywhere."""
    parts = []
    for item in segment:
        if isinstance(item, str):
            parts.append(escape(item))
        elif isinstance(item, Code):
            parts.append(str(item.markup))
        else:
            opening, closing = item.opening, item.closing
            if isinstance(opening, _Emphasis):
                closing = f"</{opening.tag}>" if as_html else opening.delimiter
                opening = f"<{opening.tag}>" if as_html else opening.delimiter
            parts.append(f"{opening}{_render(item.children, escape, as_html)}{closing}")
    return "".join(parts)


def _words(tokens: Sequence[Token]) -> str:
    """The text that a reader sees, less its spaces."""
    parts = []
    for at, token in enumerate(tokens):
        if token.type == "image":
            parts.append(_words(token.children or []))
        elif token.type.startswith("text") and not (
            at and tokens[at - 1].markup == "autolink" and tokens[at - 1].nesting == 1
        ):
            parts += token.content.split()
    return "".join(parts)


def _shape(tokens: Sequence[Token]) -> Counter[str]:
    """How much of each kind of markup there is."""
    shape: Counter[str] = Counter()
    for token in tokens:
        if token.tag in _EMPHASIS or token.content.strip("</>") in _EMPHASIS:
            shape["emphasis"] += token.type != "text"
        elif token.type not in ("text", "text_special", "softbreak"):
            shape[token.type] += 1
    return +shape
