"""The patterns of the rule language, parsed into trees."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from metis.analysis.readings import POS_TAGS
from metis.base.errors import suggestion
from metis.rules.source import Line, Symbols, is_bracketed, is_quoted

MAX_PATTERN_SIZE = 2000

Condition = tuple[bool, frozenset[str]]
"""Whether any of the facts is wanted, or none."""

_CONDITION = re.compile(r'\s*(!?)(?:"([^"]*)"|(\w+)=([\w|]+)|([\w|]+))(?=\s|$)')


@dataclass(frozen=True, slots=True)
class Test:
    conditions: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class Series:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True, slots=True)
class Either:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    body: "Pattern"
    sign: str  # ?, * or +


@dataclass(frozen=True, slots=True)
class Named:
    name: str
    body: "Pattern"
    is_stretch: bool  # otherwise one unit


@dataclass(frozen=True, slots=True)
class Context:
    body: "Pattern"
    ahead: bool
    wanted: bool


@dataclass(frozen=True, slots=True)
class Edge:
    is_end: bool


Pattern = Test | Series | Either | Repeat | Named | Context | Edge


def word_fact(word: str) -> str:
    """The fact that a unit has this form or lemma."""
    return f'"{word}"'


def parse_conditions(
    text: str, line: Line, word_list: Callable[[str], frozenset[str] | None] = lambda name: None
) -> tuple[Condition, ...]:
    """`word_list` gives the facts that a name made by `let` stands for."""
    conditions = []
    position = 0
    while text[position:].strip():
        match = _CONDITION.match(text, position)
        if not match:
            raise line.error(f"cannot read the condition `{text[position:].split()[0]}`")
        negated, words, feature, values, names = match.groups()
        if words is not None:
            facts = [word_fact(word.lower()) for word in words.split("|")]
        elif feature:
            facts = [f"{feature}={value}" for value in values.split("|")]
        else:
            facts = []
            for name in names.split("|"):
                if not name.isupper() or name in POS_TAGS:
                    facts.append(name)
                elif listed := word_list(name):
                    facts += listed
                else:
                    raise line.error(f'unknown part of speech "{name}"{suggestion(name, POS_TAGS)}')
        conditions.append((not negated, frozenset(facts)))
        position = match.end()
    return tuple(conditions)


class PatternParser:
    def __init__(self, definitions: Mapping[str, Line]) -> None:
        self._definitions = definitions
        self._parsed: dict[str, Pattern] = {}

    def parse(self, line: Line, depth: int = 0) -> Pattern:
        symbols = Symbols(line)
        pattern = self._either(symbols, depth)
        symbols.expect("")
        return pattern

    def _either(self, symbols: Symbols, depth: int) -> Pattern:
        symbols.check_depth(depth)
        parts = [self._series(symbols, depth)]
        while symbols.accept("|"):
            parts.append(self._series(symbols, depth))
        # Single conditions merge into one test, which is quicker to match.
        simple = [
            part.conditions[0][1]
            for part in parts
            if isinstance(part, Test) and len(part.conditions) == 1 and part.conditions[0][0]
        ]
        if len(simple) == len(parts):
            return Test(((True, frozenset().union(*simple)),))
        return parts[0] if len(parts) == 1 else Either(tuple(parts))

    def _series(self, symbols: Symbols, depth: int) -> Pattern:
        parts = [self._element(symbols, depth)]
        while symbols.peek() not in ("", "|", ")", "}"):
            parts.append(self._element(symbols, depth))
        return parts[0] if len(parts) == 1 else Series(tuple(parts))

    def _element(self, symbols: Symbols, depth: int) -> Pattern:
        if symbols.peek(1) != "=":
            return self._repeated(self._refined(symbols, depth), symbols)
        name = symbols.take()
        if not (name.isidentifier() and name.islower()):
            raise symbols.line.error(f"`{name}` cannot name a capture; use small letters")
        symbols.take()
        if symbols.accept("{"):
            named = Named(name, self._either(symbols, depth + 1), True)
            symbols.expect("}")
        else:
            named = Named(name, self._refined(symbols, depth), False)
            if not is_one_unit(named.body):
                raise symbols.line.error(f"{name} may match several words; write {name}={{...}}")
        if symbols.peek() in ("*", "+"):
            raise symbols.line.error(f"{name} cannot repeat; write {name}={{...{symbols.peek()}}}")
        return self._repeated(named, symbols)

    def _repeated(self, body: Pattern, symbols: Symbols) -> Pattern:
        if symbols.peek() not in ("?", "*", "+"):
            return body
        if symbols.peek() != "?" and may_be_empty(body):
            raise symbols.line.error(f"what stands before {symbols.peek()} may match no word")
        return Repeat(body, symbols.take())

    def _refined(self, symbols: Symbols, depth: int) -> Pattern:
        symbol = symbols.peek()
        if is_bracketed(symbol):
            return Test(self._bracketed(symbols, depth))
        if symbols.accept("^") or symbols.accept("$"):
            return Edge(symbol == "$")
        if symbol.endswith("(") and not is_quoted(symbol):
            symbols.take()
            pattern = self._either(symbols, depth + 1)
            symbols.expect(")")
            if symbol != "(":
                return Context(pattern, ">" in symbol, "!" not in symbol)
        elif symbols.accept("."):
            pattern = Test(())
        elif is_quoted(symbol) or symbol in POS_TAGS:
            pattern = Test(parse_conditions(symbols.take(), symbols.line))
        elif symbol.isidentifier():
            pattern = self._defined(symbols.take(), symbols.line, depth)
        else:
            raise symbols.unexpected("a tag, a quoted word or a name")
        if is_bracketed(symbols.peek()) and symbols.is_glued():
            return _refine(pattern, self._bracketed(symbols, depth))
        return pattern

    def _bracketed(self, symbols: Symbols, depth: int) -> tuple[Condition, ...]:
        line = symbols.line

        def word_list(name: str) -> frozenset[str] | None:
            if name not in self._definitions:
                return None
            match self._defined(name, line, depth):
                case Test(((True, facts),)):
                    return facts
            raise line.error(f"{name} is not a plain list, so it cannot stand in square brackets")

        return parse_conditions(symbols.take()[1:-1], line, word_list)

    def _defined(self, name: str, line: Line, depth: int) -> Pattern:
        if name not in self._definitions:
            known = [*POS_TAGS, *self._definitions]
            raise line.error(f'unknown name "{name}"{suggestion(name, known)}')
        if name not in self._parsed:
            self._parsed[name] = self.parse(self._definitions[name], depth + 1)
            if _size(self._parsed[name]) > MAX_PATTERN_SIZE:
                raise line.error(f"{name} has more than {MAX_PATTERN_SIZE} parts")
        return self._parsed[name]


def children(pattern: Pattern) -> tuple[Pattern, ...]:
    if isinstance(pattern, Series | Either):
        return pattern.parts
    return (pattern.body,) if isinstance(pattern, Repeat | Named | Context) else ()


def is_one_unit(pattern: Pattern) -> bool:
    if isinstance(pattern, Either):
        return all(map(is_one_unit, pattern.parts))
    return isinstance(pattern, Test)


def may_be_empty(pattern: Pattern) -> bool:
    match pattern:
        case Test():
            return False
        case Either(parts):
            return any(map(may_be_empty, parts))
        case Context() | Edge() | Repeat(sign="?" | "*"):
            return True
    return all(map(may_be_empty, children(pattern)))


def _size(pattern: Pattern) -> int:
    return 1 + sum(map(_size, children(pattern)))


def _refine(pattern: Pattern, conditions: tuple[Condition, ...]) -> Pattern:
    match pattern:
        case Test():
            return Test(pattern.conditions + conditions)
        case Series() | Either():
            return replace(pattern, parts=tuple(_refine(p, conditions) for p in pattern.parts))
        case Repeat() | Named():
            return replace(pattern, body=_refine(pattern.body, conditions))
    return pattern
