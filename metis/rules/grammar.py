"""Rule files, compiled into a grammar. docs/rules.md describes the language."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from metis import _native
from metis.base import cache_sizes
from metis.base.errors import suggestion
from metis.rules.compiled import CompiledGrammar, Edit, Mark, Output, Piece, Program, Rule, Split
from metis.rules.patterns import (
    Either,
    Pattern,
    PatternParser,
    Test,
    is_one_unit,
    parse_conditions,
    word_fact,
)
from metis.rules.programs import Numbering, ProgramBuilder
from metis.rules.source import Line, Statement, Symbols, is_bracketed, is_quoted, read_statements
from metis.rules.wordings import Row, Vocabulary, parse_row
from metis.search.features import FeatureNames

FUNCTION_WORD = "function"
"""The fact that lets rules drop or replace a unit."""

_KEYWORDS = ("let", "chunk", "mark", "rule", "transfer", "table", "when")
_DEFAULT_TABLE = 0
_INSIDE = {"(": (")", Split.AFTER_AUXILIARY), "<": (">", Split.AFTER_OPERATOR)}
# Every value is numbered, so that agreement sees values which no rule tests.
_AGREEMENT_FACTS = "Number=Sing Number=Plur Person=1 Person=2 Person=3 Gender=Masc Gender=Fem"


class Grammar:
    """Of two `let`s, `table`s or `rule`s with one name, the first counts."""

    def __init__(
        self,
        files: Iterable[Path],
        vocabulary: Vocabulary,
        inflecting_facts: Iterable[str],
        features: FeatureNames,
        *,
        with_rules: bool = True,
    ) -> None:
        self.rows: list[Row] = []
        self.chunk_labels: list[str] = []
        self.rule_names: list[str] = []
        self._vocabulary = vocabulary
        self._features = features
        self._numbering = numbering = Numbering()
        self._tables: list[list[tuple[int, int, bool]]] = [[]]
        self._table_numbers: dict[str, int] = {}
        for fact in _AGREEMENT_FACTS.split():
            numbering.fact(fact)

        found = _by_keyword(statement for path in files for statement in read_statements(path))
        self._parser = PatternParser(dict(map(_definition, reversed(found["let"]))))
        for statement in found["when"]:
            self._add_rows(_DEFAULT_TABLE, [_joined(statement)])
        self._add_rows(_DEFAULT_TABLE, [Line("built in", ". -> @")])
        for statement in _first_of_each_name(found["table"]):
            self._table_numbers[statement.head.text] = self._new_table(statement.body)
        chunks = [self._chunk(statement) for statement in found["chunk"]]
        marks = [self._mark(statement) for statement in _first_of_each_name(found["mark"])]
        rules = [self._rule(statement) for statement in _first_of_each_name(found["rule"])]
        inflecting = [numbering.fact(fact) for fact in inflecting_facts]
        function_word = numbering.fact(FUNCTION_WORD)
        self.native = _native.Grammar(
            CompiledGrammar(
                numbering.compiled_tests(),
                chunks,
                marks,
                rules if with_rules else [],
                self._tables,
                inflecting,
                function_word,
                features.index("reading"),
                features.index("assumed_reading"),
            )
        )
        self.fact_numbers = numbering.facts
        self.fact_names = list(numbering.facts)
        self.word_numbers = {
            fact[1:-1]: number
            for fact, number in numbering.facts.items()
            if fact == word_fact(fact[1:-1])
        }
        self.shared_numbers = lru_cache(cache_sizes.PARTS)(self.numbers)

    def numbers(self, facts: Iterable[str]) -> list[int]:
        """Of those facts that some rule mentions."""
        known = self.fact_numbers
        return [known[fact] for fact in facts if fact in known]

    def _new_table(self, lines: Sequence[Line]) -> int:
        self._tables.append([])
        self._add_rows(len(self._tables) - 1, lines)
        return len(self._tables) - 1

    def _add_rows(self, table: int, lines: Sequence[Line]) -> None:
        for line in lines:
            condition, arrow, wordings = line.text.partition("->")
            if not arrow:
                raise line.error("expected a test, then ->, then wordings")
            pattern = self._parser.parse(Line(line.place, condition))
            if not is_one_unit(pattern):
                raise line.error("what stands before -> must test one word")
            self.rows.append(row := parse_row(wordings, line, self._vocabulary))
            for test in _tests_of(pattern):
                number = self._numbering.test(test)
                self._tables[table].append((number, len(self.rows) - 1, row.uses_senses))

    def _program(self, line: Line, reserved: Iterable[str] = ()) -> ProgramBuilder:
        return ProgramBuilder(self._parser.parse(line), line, self._numbering, reserved)

    def _chunk(self, statement: Statement) -> Program:
        label, line = _definition(statement)
        builder = self._program(line, reserved=["head"])
        builder.unit_slot("head", line)
        self.chunk_labels.append(label)
        return builder.program()

    def _matching(self, statement: Statement, action: str) -> tuple[ProgramBuilder, list[Line]]:
        """A rule's pattern with its agreements, and its lines that start with `action`."""
        lines: dict[str, list[Line]] = {"match": [], "agree": [], action: []}
        last = None
        for line in statement.body:
            keyword, rest = line.split_keyword()
            if keyword in lines:
                (last := lines[keyword]).append(rest)
            elif last and not (keyword.isalpha() and keyword.islower()):
                last[-1] = Line(last[-1].place, f"{last[-1].text} {line.text}")
            else:
                raise line.error(f"expected match, agree or {action}, but found `{keyword}`")
        if len(lines["match"]) != 1 or not lines[action]:
            raise statement.head.error(f"a {statement.keyword} needs one match, and a {action}")
        builder = self._program(lines["match"][0])
        for line in lines["agree"]:
            if len(words := line.text.split()) < 3:
                raise line.error("agree needs two captures and a feature")
            first, second = (builder.unit_slot(name, line) for name in words[:2])
            builder.agreements += [(first, second, self._numbering.values_of(f)) for f in words[2:]]
        return builder, lines[action]

    def _mark(self, statement: Statement) -> Mark:
        builder, lines = self._matching(statement, "set")
        edits = []
        for symbols in map(Symbols, lines):
            while symbols.peek():
                slot = builder.unit_slot(symbols.take(), symbols.line)
                if not is_bracketed(symbols.peek()):
                    raise symbols.unexpected("facts in square brackets")
                edits.append((slot, self._edit(symbols, builder)))
        return Mark(builder.program(), edits)

    def _edit(self, symbols: Symbols, builder: ProgramBuilder) -> Edit:
        added, copies = [], []
        cleared: list[Sequence[int]] = []
        for wanted, facts in parse_conditions(symbols.take()[1:-1], symbols.line):
            for fact in sorted(facts):
                feature, is_feature, value = fact.partition("=")
                if is_feature and value in builder.captures:
                    slot = builder.unit_slot(value, symbols.line)
                    copies.append((slot, self._numbering.values_of(feature)))
                elif not wanted:
                    cleared.append([self._numbering.fact(fact)])
                else:
                    added.append(self._numbering.fact(fact))
                    cleared.append(self._numbering.values_of(feature) if is_feature else [])
        return Edit(cleared, added, copies)

    def _rule(self, statement: Statement) -> Rule:
        builder, lines = self._matching(statement, "write")
        if builder.has_loose_words:
            raise builder.line.error("every word that a rule matches must be in a capture")
        self.rule_names.append(f"{statement.head.text} ({statement.head.place})")
        outputs = [self._output(Symbols(line), builder) for line in lines]
        return Rule(builder.program(), outputs, statement.keyword == "transfer")

    def _output(self, symbols: Symbols, builder: ProgramBuilder) -> Output:
        written: list[str] = []
        pieces = self._pieces(symbols, builder, written, 0)
        for name in sorted({*builder.outermost, *written}):
            if name not in builder.outermost:
                raise symbols.line.error(f"{name} lies inside another capture")
            if written.count(name) != 1:
                raise symbols.line.error(f"{name} must be written exactly once")
        features = []
        while symbols.accept("with"):
            name = symbols.take() if symbols.peek().isidentifier() else "rule"
            has_value = re.fullmatch(r"-?\d{1,6}(\.\d+)?", symbols.peek())
            features.append((self._features.add(name), float(symbols.take()) if has_value else 1.0))
        symbols.expect("")
        return Output(pieces, features)

    def _pieces(
        self, symbols: Symbols, builder: ProgramBuilder, written: list[str], depth: int
    ) -> list[Piece]:
        symbols.check_depth(depth)
        pieces = []
        while symbols.peek() not in ("", "with", ")", ">"):
            name = symbols.take()
            if is_quoted(name):
                pieces.append(
                    Piece(-1, self._inserting(self._literal(name, symbols), symbols), False)
                )
            elif name in builder.stretches:
                written.append(name)
                pieces.append(Piece(builder.captures[name], -1))
            elif name in builder.captures:
                written.append(name)
                pieces.append(self._unit_piece(name, symbols, builder, written, depth))
            else:
                table = self._inserting(self._table(name, symbols, builder.captures), symbols)
                symbols.expect("(")
                slot = builder.unit_slot(symbols.take(), symbols.line)
                edit = self._edit(symbols, builder) if is_bracketed(symbols.peek()) else Edit()
                symbols.expect(")")
                pieces.append(Piece(slot, table, False, edit))
        return pieces

    def _unit_piece(
        self, name: str, symbols: Symbols, builder: ProgramBuilder, written: list[str], depth: int
    ) -> Piece:
        edit = self._edit(symbols, builder) if is_bracketed(symbols.peek()) else Edit()
        table = _DEFAULT_TABLE
        if symbols.accept(":"):
            source = symbols.take()
            is_literal = is_quoted(source) or source == "-"
            table = self._literal(source, symbols) if is_literal else self._table(source, symbols)
        if symbols.peek() not in _INSIDE:
            return Piece(builder.captures[name], table, True, edit)
        closer, split = _INSIDE[symbols.take()]
        inside = self._pieces(symbols, builder, written, depth + 1)
        symbols.expect(closer)
        return Piece(builder.captures[name], table, True, edit, split, inside)

    def _literal(self, quoted: str, symbols: Symbols) -> int:
        wordings = quoted.strip('"')
        return self._new_table([Line(symbols.line.place, f". -> {wordings}")])

    def _table(self, name: str, symbols: Symbols, also_known: Iterable[str] = ()) -> int:
        if name not in self._table_numbers:
            hint = suggestion(name, [*self._table_numbers, *also_known])
            raise symbols.line.error(f'"{name}" is neither a capture nor a table{hint}')
        return self._table_numbers[name]

    def _inserting(self, table: int, symbols: Symbols) -> int:
        if any(uses_senses for _, _, uses_senses in self._tables[table]):
            raise symbols.line.error("inserted words cannot hold @, which would translate twice")
        return table


def _by_keyword(statements: Iterable[Statement]) -> dict[str, list[Statement]]:
    found: dict[str, list[Statement]] = {keyword: [] for keyword in _KEYWORDS}
    for statement in statements:
        if statement.keyword not in found:
            hint = suggestion(statement.keyword, _KEYWORDS)
            raise statement.head.error(f'unknown keyword "{statement.keyword}"{hint}')
        # Rules of both kinds share their names and their order.
        found["rule" if statement.keyword == "transfer" else statement.keyword].append(statement)
    return found


def _first_of_each_name(statements: Iterable[Statement]) -> list[Statement]:
    by_name: dict[str, Statement] = {}
    for statement in statements:
        if not statement.head.text.isidentifier():
            raise statement.head.error(f"a {statement.keyword} needs a name of one word")
        by_name.setdefault(statement.head.text, statement)
    return list(by_name.values())


def _joined(statement: Statement) -> Line:
    lines = [statement.head, *statement.body]
    return Line(statement.head.place, " ".join(line.text for line in lines))


def _definition(statement: Statement) -> tuple[str, Line]:
    name, equals, pattern = _joined(statement).text.partition("=")
    if not equals or not name.strip().isidentifier():
        raise statement.head.error(f"expected {statement.keyword} NAME = PATTERN")
    return name.strip(), Line(statement.head.place, pattern)


def _tests_of(pattern: Pattern) -> list[Test]:
    if isinstance(pattern, Either):
        return [test for part in pattern.parts for test in _tests_of(part)]
    assert isinstance(pattern, Test)
    return [pattern]
