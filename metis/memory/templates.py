"""Stored sentences, as they are and as templates whose variables are carried over."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from metis.base.tables import Table, write_table
from metis.generation.target import Generator
from metis.graph.placeholders import UNNUMBERED
from metis.memory.variables import Class, Part, PartFinder, calendar
from metis.segmentation.tokens import Kind, Token, Tokenizer

_CALENDARS = "calendars"  # kept in the table, so that translating need not load CLDR
_MOST_EXAMPLES = 8
_MONTHS = range(1, 13)
# Translators rightly change an address or a file's name, but never these.
_PLACEHOLDER = re.compile(r"[%{<\\]|[$#]\{|\$[(\w]")
_NAME_START, _NAME_END = re.compile(r"(?<!\w)"), re.compile(r"(?![\w-])")
_NAMES = (Class.NAME, Class.ABBREVIATION)


class Example(NamedTuple):
    source: Sequence[Token]
    target: str
    unit: int


class Recollection(NamedTuple):
    text: str
    unit: int
    is_exact: bool


def write_templates(path: Path, examples: Iterable[Example], source: str, target: str) -> None:
    """Of examples with one source, the first wins."""
    finder = PartFinder(calendar(source))
    rows: dict[str, list[object]] = defaultdict(list)
    for tokens, translation, unit in examples:
        if (exact := _exact_key(tokens)) not in rows:
            rows[exact] = [translation, unit]
            for key, _, _ in _template_keys(finder, tokens, lambda _: False):
                if len(rows[key]) < _MOST_EXAMPLES:
                    rows[key].append([text_of(tokens), translation, unit])
    rows[_CALENDARS] = [
        [[*key, name] for key, name in calendar(own).items()] for own in (source, target)
    ]
    write_table(path, rows.items())


def text_of(tokens: Sequence[Token]) -> str:
    return "".join([token.gap + token.text for token in tokens]).lstrip()


class Templates:
    def __init__(
        self,
        path: Path,
        tokenizer: Tokenizer,
        generator: Generator,
        decimal_mark: str,
        translate_name: Callable[[str], str],
        is_common_word: Callable[[str], bool],
    ) -> None:
        self._table = Table(path, is_busy=True)
        source, self._target_calendar = (
            {(Class(kind), index): name for kind, index, name in own}
            for own in self._table.get(_CALENDARS)
        )
        self._source, self._target = PartFinder(source), PartFinder(self._target_calendar)
        self._tokenizer, self.target_tokenizer = tokenizer, Tokenizer()
        self._slots = lru_cache(1)(  # each variable of a template asks for them
            lambda target: self._target.parts(self.target_tokenizer.tokenize(target))
        )
        self._generator, self._decimal_mark = generator, decimal_mark
        self._translate_name, self._is_common_word = translate_name, is_common_word

    def recall(self, tokens: Sequence[Token]) -> Iterator[Recollection]:
        """Best first, and only those that keep the placeholders."""
        for found in self._candidates(tokens):
            if self._keeps_placeholders(tokens, found.text):
                yield found

    def _candidates(self, tokens: Sequence[Token]) -> Iterator[Recollection]:
        if stored := self._table.get(_exact_key(tokens)):
            yield Recollection(stored[0], stored[1], True)
        for key, parts, opens_with_name in _template_keys(
            self._source, tokens, self._is_common_word
        ):
            alike = []
            for source, target, unit in self._table.get(key, ()):
                own = self._tokenizer.tokenize(source)
                old = self._source.parts(own, opens_with_name=opens_with_name)
                if opens_with_name and self._is_common_word(own[0].text.lower()):
                    continue
                if len(old) == len(parts):
                    changes = sum(a.text != b.text for a, b in zip(old, parts, strict=True))
                    alike.append((changes, old, target, unit))
            for _, old, target, unit in sorted(alike, key=lambda row: row[0]):
                if text := self._filled(old, parts, target):
                    yield Recollection(text, unit, False)

    def _filled(self, old: Sequence[Part], new: Sequence[Part], target: str) -> str | None:
        """None unless every variable that differs has its one place in the translation."""
        successors: dict[object, set[object]] = defaultdict(set)
        for before, after in zip(old, new, strict=True):
            successors[_value(before)].add(_value(after))
        occurrences = Counter(map(_value, old))
        edits: dict[tuple[int, int], str] = {}
        for before, after in zip(old, new, strict=True):
            if (before.text, before.suffix) == (after.text, after.suffix):
                continue
            own = dict(self._edits(before, after, target))
            # Where one value stood twice, nothing tells which of them went where.
            if len(own) != occurrences[_value(before)] or len(successors[_value(before)]) > 1:
                return None
            edits |= own
        reached = len(target)
        for (start, end), text in sorted(edits.items(), reverse=True):
            if end > reached:
                return None
            target, reached = target[:start] + text + target[end:], start
        return target

    def _edits(self, old: Part, new: Part, target: str) -> Iterator[tuple[tuple[int, int], str]]:
        if old.kind in _NAMES:
            spans = _spans_of(old.text, target) or _spans_of(self._translate_name(old.text), target)
            yield from ((span, self._translate_name(new.text)) for span in spans)
            return
        slots = self._slots(target)
        same = [slot for slot in slots if _value(slot) == _value(old)]
        if not same and old.kind is Class.MONTH:  # a date that is written in figures
            same = [slot for slot in slots if _value(slot) == (Class.NUMBER, str(old.rank))]
            new = new._replace(text=str(new.rank), suffix="")
            old = old._replace(text=str(old.rank), suffix="")
        elif not same and old.kind is Class.NUMBER and old.text.isdecimal():
            is_month = len(new.text) < 3 and new.text.isdecimal() and int(new.text) in _MONTHS
            month = Class.MONTH, old.text.lstrip("0")
            same = [slot for slot in slots if is_month and _value(slot) == month]
            new = new._replace(rank=int(new.text)) if same else new
        for slot in same:
            if slot.kind is Class.PROTECTED:
                yield (slot.start, slot.end), new.text
            elif slot.kind is not Class.NUMBER:
                name = self._target_calendar[slot.kind, new.rank]
                name = name[0].upper() + name[1:] if slot.text[0].isupper() else name
                yield (slot.start, slot.end), name + slot.suffix
            elif old.suffix == new.suffix or not _is_unit(old, slot, target):
                yield (slot.start, slot.end), self._number(old, new, slot)

    def _number(self, old: Part, new: Part, slot: Part) -> str:
        def written(text: str) -> str:
            return self._generator.literal(text, "NUM", self._decimal_mark)[0].form

        digits = new.text
        if digits.isdecimal() and slot.text.isdecimal() and slot.text != old.text:
            digits = digits.zfill(len(slot.text)) if slot.text[0] == "0" else digits.lstrip("0")
        elif slot.text != old.text or slot.text == written(old.text):  # else it is a version
            digits = written(digits)
        if slot.suffix and written(slot.text + "º") == slot.text + slot.suffix:
            return written(digits + "º")
        stem, *suffixes = self._generator.read(slot.text + slot.suffix)
        if suffixes:
            return self._generator.finish([stem._replace(form=digits), *suffixes])[0][0]
        return (digits or "0") + slot.suffix

    def _keeps_placeholders(self, tokens: Sequence[Token], text: str) -> bool:
        if not any(token.kind is Kind.PROTECTED for token in tokens):
            return True
        source, target = (
            [t.text for t in own if t.kind is Kind.PROTECTED and _PLACEHOLDER.match(t.text)]
            for own in (tokens, self.target_tokenizer.tokenize(text))
        )
        in_turn = [list(filter(UNNUMBERED.match, own)) for own in (source, target)]
        return sorted(source) == sorted(target) and in_turn[0] == in_turn[1]


def _spans_of(name: str, text: str) -> list[tuple[int, int]]:
    """Where it stands as whole words. A pattern for each name would take long to compile."""
    spans, start = [], text.find(name)
    while start >= 0:
        end = start + len(name)
        is_whole = _NAME_START.match(text, start) and _NAME_END.match(text, end)
        spans += [(start, end)] if is_whole else []
        start = text.find(name, end if is_whole else start + 1)
    return spans


def _is_unit(old: Part, slot: Part, target: str) -> bool:
    """Whether the number's suffix is copied, as in 5km, and so is no mere inflection."""
    return target[slot.start + len(slot.text) :].lstrip().startswith(old.suffix)


def _value(part: Part) -> tuple[Class, str]:
    if part.kind is Class.NUMBER:
        return part.kind, "".join(filter(str.isdigit, part.text)).lstrip("0")
    return part.kind, str(part.rank) if part.kind in (Class.MONTH, Class.WEEKDAY) else part.text


def _exact_key(tokens: Sequence[Token]) -> str:
    return _digest("=", [re.sub(r"[ \t]+", " ", text_of(tokens))])


def _template_keys(
    finder: PartFinder, tokens: Sequence[Token], is_common_word: Callable[[str], bool]
) -> Iterator[tuple[str, list[Part], bool]]:
    """A capital on the first word may or may not make it a name, so there can be two."""
    may_open_with_name = len(tokens) > 2 and tokens[0].text.istitle()
    may_open_with_name = may_open_with_name and not is_common_word(tokens[0].text.lower())
    for opens_with_name in (False, True)[: 1 + may_open_with_name]:
        parts = finder.parts(tokens, opens_with_name=opens_with_name)
        kinds = {part.kind for part in parts}
        has_words = any(not part.kind and part.text[0].isalpha() for part in parts)
        if kinds != {Class.FIXED} and (has_words or kinds.isdisjoint(_NAMES)):
            # A suffix may change with its number, as in 1ste and 2de, but it ends alike.
            pieces = [
                f"\0{kind}{suffix[-1:] if kind is Class.NUMBER else suffix}" if kind else text
                for kind, text, _, _, suffix, _ in parts
            ]
            yield _digest("~" + "^" * opens_with_name, pieces), parts, opens_with_name


def _digest(prefix: str, pieces: Sequence[str]) -> str:
    return prefix + hashlib.blake2b("\n".join(pieces).encode(), digest_size=12).hexdigest()
