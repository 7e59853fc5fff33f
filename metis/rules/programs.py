"""Pattern trees, compiled into programs for the extension's matcher."""

from collections.abc import Iterable

from metis._native import MAX_CAPTURES, MAX_FACTS
from metis.base.errors import MetisError
from metis.rules.compiled import Operation, Program
from metis.rules.patterns import (
    Context,
    Edge,
    Either,
    Named,
    Pattern,
    Repeat,
    Series,
    Test,
    may_be_empty,
)
from metis.rules.source import Line


class Numbering:
    """Numbers for the facts and tests that a grammar mentions."""

    def __init__(self) -> None:
        self.facts: dict[str, int] = {}
        self.tests: dict[Test, int] = {}
        self._values: dict[str, list[int]] = {}

    def fact(self, fact: str) -> int:
        if fact not in self.facts:
            if len(self.facts) == MAX_FACTS:
                raise MetisError(
                    f"the rules mention more than {MAX_FACTS} words, features and classes; "
                    "give a list of words a class in the lexicon instead"
                )
            self.facts[fact] = len(self.facts)
            feature, is_feature, _ = fact.partition("=")
            if is_feature:
                self.values_of(feature).append(self.facts[fact])
        return self.facts[fact]

    def values_of(self, feature: str) -> list[int]:
        """The facts that give a feature its value. The list grows as more are numbered."""
        return self._values.setdefault(feature, [])

    def test(self, test: Test) -> int:
        if test not in self.tests:
            self.tests[test] = len(self.tests)
            for _, facts in test.conditions:
                for fact in sorted(facts):
                    self.fact(fact)
        return self.tests[test]

    def compiled_tests(self) -> list[list[tuple[bool, list[int]]]]:
        return [
            [(wanted, [self.facts[fact] for fact in facts]) for wanted, facts in test.conditions]
            for test in self.tests
        ]


class ProgramBuilder:
    def __init__(
        self, pattern: Pattern, line: Line, numbering: Numbering, reserved: Iterable[str] = ()
    ) -> None:
        self.line = line
        self.captures = {name: slot for slot, name in enumerate(reserved)}
        self.stretches: set[str] = set()
        self.outermost: set[str] = set()
        """The captures that lie in no other."""
        self.has_loose_words = False
        """Whether the pattern matches words outside all captures."""
        self.agreements: list[tuple[int, int, list[int]]] = []
        self._numbering = numbering
        self._code: list[tuple[int, int, int]] = []
        self._seen: set[str] = set()
        self._in_capture = self._in_context = self._backwards = False
        if may_be_empty(pattern):
            raise line.error("this pattern may match no word at all")
        self._emit(pattern, -1)
        self._add(Operation.ACCEPT)
        self._first_tests = sorted({numbering.test(test) for test in _first_tests(pattern)})
        self._needed_tests = sorted({numbering.test(test) for test in _needed_tests(pattern)})

    def program(self) -> Program:
        return Program(self._code, self.agreements, self._first_tests, self._needed_tests)

    def unit_slot(self, name: str, line: Line) -> int:
        if name not in self._seen:
            raise line.error(f'the pattern has no capture "{name}"')
        if name in self.stretches:
            raise line.error(f"{name} is a stretch of words; one word is needed here")
        return self.captures[name]

    def _add(self, operation: Operation, a: int = 0, b: int = 0) -> int:
        self._code.append((operation.value, a, b))
        return len(self._code) - 1

    def _point_here(self, at: int, operand: str) -> None:
        operation, a, b = self._code[at]
        here = len(self._code)
        self._code[at] = (operation, here, b) if operand == "a" else (operation, a, here)

    def _emit(self, pattern: Pattern, slot: int) -> None:
        match pattern:
            case Test():
                self.has_loose_words |= not (self._in_capture or self._in_context)
                self._add(Operation.TEST, self._numbering.test(pattern), slot)
            case Series(parts):
                for part in reversed(parts) if self._backwards else parts:
                    self._emit(part, slot)
            case Either(parts):
                self._emit_either(parts, slot)
            case Repeat(body, sign):
                self._emit_repeat(body, sign)
            case Named():
                self._emit_named(pattern)
            case Context(body, ahead, wanted):
                start = self._add(Operation.AHEAD if ahead else Operation.BEHIND, 0, wanted)
                outer = self._in_context, self._backwards
                self._in_context, self._backwards = True, not ahead
                self._emit(body, -1)
                self._in_context, self._backwards = outer
                self._add(Operation.ACCEPT)
                self._point_here(start, "a")
            case Edge(is_end):
                self._add(Operation.EDGE, is_end)

    def _emit_either(self, parts: tuple[Pattern, ...], slot: int) -> None:
        jumps = []
        for part in parts[:-1]:
            split = self._add(Operation.SPLIT, len(self._code) + 1)
            self._emit(part, slot)
            jumps.append(self._add(Operation.JUMP))
            self._point_here(split, "b")
        self._emit(parts[-1], slot)
        for jump in jumps:
            self._point_here(jump, "a")

    def _emit_repeat(self, body: Pattern, sign: str) -> None:
        start = len(self._code)
        named_before = len(self._seen)
        if sign == "+":
            self._emit(body, -1)
            self._add(Operation.SPLIT, start, len(self._code) + 1)
        else:
            self._add(Operation.SPLIT, start + 1)
            self._emit(body, -1)
            if sign == "*":
                self._add(Operation.JUMP, start)
            self._point_here(start, "b")
        if sign != "?" and len(self._seen) > named_before:
            raise self.line.error(f"a capture cannot stand under {sign}")

    def _emit_named(self, named: Named) -> None:
        if self._in_context:
            raise self.line.error(f"{named.name} is captured inside a context")
        if named.name in self._seen:
            raise self.line.error(f"{named.name} is captured twice")
        self._seen.add(named.name)
        slot = self.captures.setdefault(named.name, len(self.captures))
        if slot >= MAX_CAPTURES:
            raise self.line.error(f"a pattern may have at most {MAX_CAPTURES} captures")
        was_in_capture, self._in_capture = self._in_capture, True
        if not was_in_capture:
            self.outermost.add(named.name)
        if named.is_stretch:
            self.stretches.add(named.name)
            self._add(Operation.OPEN, slot)
            self._emit(named.body, -1)
            self._add(Operation.CLOSE, slot)
        else:
            self._emit(named.body, slot)
        self._in_capture = was_in_capture


def _first_tests(pattern: Pattern) -> list[Test]:
    match pattern:
        case Test():
            return [pattern]
        case Either(parts):
            return [test for part in parts for test in _first_tests(part)]
        case Series(parts):
            tests = []
            for part in parts:
                tests += _first_tests(part)
                if not may_be_empty(part):
                    break
            return tests
        case Repeat(body) | Named(body=body):
            return _first_tests(body)
    return []


def _needed_tests(pattern: Pattern) -> list[Test]:
    """Those that some word of the sentence must pass, or there is no match."""
    match pattern:
        case Test():
            return [pattern]
        case Series(parts):
            return [test for part in parts for test in _needed_tests(part)]
        case Repeat(body, "+") | Named(body=body) | Context(body, _, True):
            return _needed_tests(body)
    return []
