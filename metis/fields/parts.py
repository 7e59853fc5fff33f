"""The pieces that move as a whole, and the sentence that they are cut from."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from metis.analysis.readings import VERBAL_POS, Reading, Word
from metis.fields.agreement import ANY


class Role(Enum):
    NOMINAL = auto()
    PREPOSITIONAL = auto()
    ADVERB = auto()
    ADJECTIVE = auto()
    NEGATION = auto()
    VERB = auto()
    MARKER = auto()  # of an infinitive
    PARTICLE = auto()  # of a separable verb
    SUBORDINATOR = auto()
    CLAUSE = auto()
    COMMA = auto()
    CONJUNCTION = auto()
    BREAK = auto()
    OTHER = auto()


# Python 3.11 is slow to read a member from its class.
NOMINAL = Role.NOMINAL
PREPOSITIONAL = Role.PREPOSITIONAL
ADVERB = Role.ADVERB
ADJECTIVE = Role.ADJECTIVE
NEGATION = Role.NEGATION
VERB = Role.VERB
MARKER = Role.MARKER
PARTICLE = Role.PARTICLE
SUBORDINATOR = Role.SUBORDINATOR
CLAUSE = Role.CLAUSE
COMMA = Role.COMMA
CONJUNCTION = Role.CONJUNCTION
BREAK = Role.BREAK
OTHER = Role.OTHER

BOUNDARIES = (COMMA, CONJUNCTION, BREAK)
IN_CLUSTER = (VERB, MARKER, PARTICLE)


@dataclass(slots=True, eq=False)
class Part:
    positions: list[int]  # of its words, in their new order
    head: int
    pos: str
    facts: frozenset[str]  # of the head
    role: Role = OTHER
    cells: int = ANY
    opens: str = ""  # "relative" or "question", if it has such a pronoun
    preposition: int = -1
    has_determiner: bool = False


class Draft:
    """A sentence's words, whose readings get fewer, and whose marks more, as it is understood."""

    def __init__(self, words: Sequence[Word], facts_of: Callable[[Reading], frozenset[str]]):
        self.words = list(words)
        self.marks: list[tuple[int, str]] = []
        self.facts_of = facts_of

    def reading(self, position: int) -> Reading:
        return self.words[position].readings[0][0]

    def mark(self, position: int, *facts: str) -> None:
        for fact in facts:
            self.marks.append((position, fact))

    def allows(self, part: Part, feature: str) -> bool:
        return any(feature in reading.features for reading, _ in self.words[part.head].readings)

    def narrow(self, part: Part, wanted: Callable[[Reading], bool]) -> bool:
        """Keeps the head's wanted readings, unless there are none."""
        readings = self.words[part.head].readings
        if len(readings) == 1:
            return wanted(readings[0][0])
        kept = [row for row in readings if wanted(row[0])]
        if kept and len(kept) < len(readings):
            self.replace(part, kept)
        return bool(kept)

    def narrow_verb(self, part: Part, *forms: str) -> bool:
        return self.narrow(part, lambda r: r.pos in VERBAL_POS and not r.features.isdisjoint(forms))

    def replace(self, part: Part, readings: Sequence[tuple[Reading, float]]) -> None:
        best, least = readings[0]
        rebased = tuple([(own, cost - least) for own, cost in readings] if least else readings)
        self.words[part.head] = Word(self.words[part.head].token, rebased)
        part.pos, part.facts = best.pos, self.facts_of(best)


def positions_of(parts: Sequence[Part]) -> list[int]:
    positions: list[int] = []
    for part in parts:
        positions += part.positions
    return positions


def first_with(parts: Sequence[Part], roles: Container[Role], start: int = 0) -> int:
    """The place of the first part with one of these roles, or else the end."""
    for at in range(start, len(parts)):
        if parts[at].role in roles:
            return at
    return len(parts)


def is_dash(part: Part) -> bool:
    return not part.facts.isdisjoint(('"-"', '"–"', '"—"', '"/"'))
