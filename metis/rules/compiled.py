"""A compiled grammar, as the extension reads it (metis/native/grammar.cc). Facts are numbers."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple


class Operation(IntEnum):
    TEST = 0
    SPLIT = 1
    JUMP = 2
    OPEN = 3
    CLOSE = 4
    AHEAD = 5
    BEHIND = 6
    EDGE = 7
    ACCEPT = 8


class Split(IntEnum):
    """Where other words go into a verb's words."""

    WHOLE = 0
    AFTER_AUXILIARY = 1  # or before the verb, if it has none
    AFTER_OPERATOR = 2  # which is supplied if there is none: "does not go"


class Program(NamedTuple):
    code: Sequence[tuple[int, int, int]]
    agreements: Sequence[tuple[int, int, Sequence[int]]]
    first_tests: Sequence[int]
    needed_tests: Sequence[int]


class Edit(NamedTuple):
    cleared: Sequence[Sequence[int]] = ()
    added: Sequence[int] = ()
    copies: Sequence[tuple[int, Sequence[int]]] = ()


class Piece(NamedTuple):
    capture: int
    table: int
    covers: bool = True
    edit: Edit = Edit()
    split: int = Split.WHOLE
    inside: Sequence["Piece"] = ()


class Output(NamedTuple):
    pieces: Sequence[Piece]
    features: Sequence[tuple[int, float]]


class Rule(NamedTuple):
    pattern: Program
    outputs: Sequence[Output]
    binds: bool = False


class Mark(NamedTuple):
    pattern: Program
    edits: Sequence[tuple[int, Edit]]


class CompiledGrammar(NamedTuple):
    tests: Sequence[Sequence[tuple[bool, Sequence[int]]]]
    chunks: Sequence[Program]
    marks: Sequence[Mark]
    rules: Sequence[Rule]
    tables: Sequence[Sequence[tuple[int, int, bool]]]  # test, row, whether it uses the senses
    inflecting_facts: Sequence[int]
    function_word_fact: int
    reading_feature: int
    assumed_reading_feature: int
