"""Reads lttoolbox's compiled transducers (Apertium's .bin files). Weights are read past."""

import sys
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from metis.base.errors import MetisError

Arc = tuple[int, int, int]
"""Input symbol, output symbol, target. A symbol is a code point, 0 for none, -1 - i for tag i."""

MAX_PATHS = 2_000_000  # the largest dictionary met has 105,000; importing takes 1.2 kB for each
_PACKED_MAGIC = int.from_bytes(b"MFT1", "little")
_LONG_NUMBER = 0x04000000  # half of a weight that is this large continues in a second number


class Section(NamedTuple):
    name: str
    initial: int
    finals: frozenset[int]
    arcs: list[list[Arc]]  # by state


@dataclass(frozen=True)
class Transducer:
    name: str
    tags: tuple[str, ...]  # with their angle brackets
    sections: tuple[Section, ...]

    def paths(self) -> Iterator[tuple[str, str]]:
        """Every (input, output) that passes through no cycle and no section of patterns.

        Such a section is known by "regex" in its name, or by having over MAX_PATHS paths.
        """
        listed = [section for section in self.sections if "regex" not in section.name]
        acyclic = [(section, _without_cycles(section)) for section in listed]
        listable = [pair for pair in acyclic if _count_paths(*pair) <= MAX_PATHS]
        left_out = {own.name for own, _ in acyclic} - {own.name for own, _ in listable}
        if (acyclic and not listable) or "main@standard" in left_out:
            raise MetisError(f"{self.name} has too many entries to list (over {MAX_PATHS:,})")
        for section, arcs in listable:
            spelled = [
                [(self._spell(read), self._spell(written), target) for read, written, target in out]
                for out in arcs
            ]
            pending = [("", "", section.initial)]
            while pending:
                left, right, state = pending.pop()
                if state in section.finals:
                    yield left, right
                for read, written, target in spelled[state]:
                    pending.append((left + read, right + written, target))

    def with_tag(self, tag: str) -> "Transducer":
        """Without the branches that cannot write the tag, such as `<vblex>`."""
        symbol = -1 - self.tags.index(tag) if tag in self.tags else None
        sections = tuple(_around(section, symbol) for section in self.sections)
        return Transducer(self.name, self.tags, sections)

    def pack(self) -> bytes:
        """The form that `PackedTransducer` runs, in little-endian 32-bit words.

        Magic and three counts; for each state and one more, 2 * first arc + is final; the arcs,
        sorted by input within a state; the tags' code points, each tag ended by 0.
        State 0 is new, and leads to the start of each section.
        """
        sections = self._word_sections()
        starts = [1]
        arcs = array("i")
        for section in sections:
            arcs.extend((0, 0, starts[-1] + section.initial))
            starts.append(starts[-1] + len(section.arcs))
        states = array("i", [0])
        for section, start in zip(sections, starts, strict=False):
            for state, leaving in enumerate(section.arcs):
                states.append(2 * (len(arcs) // 3) + (state in section.finals))
                for read, written, target in sorted(leaving):
                    arcs.extend((read, written, start + target))
        states.append(2 * (len(arcs) // 3))
        tags = array("i", (ord(letter) for tag in self.tags for letter in tag + "\0"))
        words = array("i", (_PACKED_MAGIC, len(states) - 1, len(arcs) // 3, len(tags)))
        words += states + arcs + tags
        if sys.byteorder == "big":
            words.byteswap()
        return words.tobytes()

    def _word_sections(self) -> list[Section]:
        return [section for section in self.sections if "regexp" not in section.name]

    def _spell(self, symbol: int) -> str:
        if symbol < 0:
            return self.tags[-1 - symbol]
        return chr(symbol) if symbol else ""


def _around(section: Section, symbol: int | None) -> Section:
    later = [[target for *_, target in leaving] for leaving in section.arcs]
    earlier: list[list[int]] = [[] for _ in later]
    sources, targets = set(), set()
    for state, leaving in enumerate(section.arcs):
        for _, written, target in leaving:
            earlier[target].append(state)
            if written == symbol:
                sources.add(state)
                targets.add(target)
    before, after = _reached(sources, earlier), _reached(targets, later)
    arcs = [
        [arc for arc in leaving if state in after or arc[2] in before or arc[1] == symbol]
        for state, leaving in enumerate(section.arcs)
    ]
    return Section(section.name, section.initial, section.finals & after, arcs)


def _reached(starts: set[int], neighbours: list[list[int]]) -> set[int]:
    reached, pending = set(starts), list(starts)
    while pending:
        for state in neighbours[pending.pop()]:
            if state not in reached:
                reached.add(state)
                pending.append(state)
    return reached


def read_transducer(data: bytes, name: str) -> Transducer:
    """Time and memory are linear in `data`, whatever it holds. `name` is for messages."""
    reader = _Reader(data)
    try:
        reader.features(b"LTTB", known=0)
        reader.text()  # the letters that make up words, which only a tokenizer needs
        tags = tuple(f"<{reader.text()}>" for _ in range(reader.number()))
        labels = [(reader.symbol(tags), reader.symbol(tags)) for _ in range(reader.number())]
        sections = tuple(reader.section(labels) for _ in range(reader.number()))
        if not sections:
            raise ValueError("it has no sections")
    except ValueError as error:
        raise MetisError(f"{name} is not a readable lttoolbox transducer: {error}") from error
    return Transducer(name, tags, sections)


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    def number(self) -> int:
        """Big-endian; the top two bits of the first byte count the bytes that follow."""
        try:
            value = self._data[self._at]
            self._at += 1
            if value >= 0x40:
                following, value = value >> 6, value & 0x3F
                for _ in range(following):
                    value = value << 8 | self._data[self._at]
                    self._at += 1
        except IndexError:
            raise ValueError("it ends too soon") from None
        return value

    def text(self) -> str:
        codes = [self.number() for _ in range(self.number())]
        if not all(0 < code <= sys.maxunicode for code in codes):
            raise ValueError("a name is not text")
        return "".join(map(chr, codes))

    def symbol(self, tags: tuple[str, ...]) -> int:
        symbol = self.number() - len(tags)
        if symbol > sys.maxunicode or 0xD800 <= symbol <= 0xDFFF:
            raise ValueError("a symbol is neither a letter nor a tag")
        return symbol

    def features(self, magic: bytes, known: int) -> int:
        """Files from before lttoolbox 3.5 have no header, and so no features."""
        if not self._data.startswith(magic, self._at):
            return 0
        field = self._data[self._at + 4 : self._at + 12]
        self._at += 12
        # Releases differ in the byte order of this field.
        features = min(int.from_bytes(field, "big"), int.from_bytes(field, "little"))
        if features & ~known:
            raise ValueError("it uses features of a newer lttoolbox")
        return features

    def skip_weight(self) -> None:
        for _ in ("mantissa", "exponent"):
            if self.number() >= _LONG_NUMBER:
                self.number()

    def section(self, labels: list[tuple[int, int]]) -> Section:
        name = self.text()
        weighted = self.features(b"LTTD", known=1)
        number = self.number
        initial = number()
        finals, final = set(), 0
        for _ in range(number()):
            final += number()
            finals.add(final)
            if weighted:
                self.skip_weight()
        state_count = number()
        if max(initial, final) >= state_count:
            raise ValueError(f"section {name!r} names a state that it lacks")
        arcs = []
        for state in range(state_count):
            leaving, label = [], 0
            for _ in range(number()):
                label += number()
                if label >= len(labels):
                    raise ValueError(f"section {name!r} names a symbol that it lacks")
                leaving.append((*labels[label], (state + number()) % state_count))
                if weighted:
                    self.skip_weight()
            arcs.append(leaving)
        return Section(name, initial, frozenset(finals), arcs)


def _without_cycles(section: Section) -> list[list[Arc]]:
    """The arcs, less those into a state that lies on a cycle."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sources = [state for state, leaving in enumerate(section.arcs) for _ in leaving]
    targets = [arc[2] for leaving in section.arcs for arc in leaving]
    if not targets:
        return section.arcs
    graph = coo_array(([1.0] * len(targets), (sources, targets)), shape=(len(section.arcs),) * 2)
    component = connected_components(graph.tocsr(), connection="strong")[1].tolist()
    cyclic = {
        target
        for source, target in zip(sources, targets, strict=True)
        if component[source] == component[target]
    }
    return [[arc for arc in leaving if arc[2] not in cyclic] for leaving in section.arcs]


def _count_paths(section: Section, arcs: list[list[Arc]]) -> int:
    """Paths to the states that are final or lead nowhere; stops counting above MAX_PATHS."""
    counts: dict[int, int] = {}
    pending = [section.initial]
    while pending:
        state = pending.pop()
        if state in counts:
            continue
        if uncounted := [arc[2] for arc in arcs[state] if arc[2] not in counts]:
            pending += [state, *uncounted]
        else:
            count = (state in section.finals) + sum(counts[arc[2]] for arc in arcs[state])
            counts[state] = min(max(count, 1), MAX_PATHS + 1)
    return counts[section.initial]
