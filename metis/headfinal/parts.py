"""The pieces that are put in order: morphemes, and the constituents made of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto

from metis.analysis.readings import Reading

NOMINALIZED = "nominalized"
"""A verb or adjective that stands as a noun, and is still looked up as what it was."""


class Morph:
    """A word with facts that can be edited. `silent` has the tokens of words that it stands for."""

    __slots__ = ("facts", "lemma", "pos", "reading", "silent", "token")

    def __init__(self, token: int, reading: Reading) -> None:
        self.token, self.reading = token, reading
        self.lemma, self.pos, self.facts = reading.lemma, reading.pos, reading.features
        if NOMINALIZED in self.facts:
            self.pos = "NOUN"
        self.silent: list[int] = []

    def mark(self, *facts: str) -> "Morph":
        self.facts = self.facts.union(facts)
        return self

    def absorb(self, others: Iterable["Morph"]) -> None:
        for other in others:
            self.silent += (other.token, *other.silent)

    def value(self, feature: str) -> str:
        start = feature + "="
        return min((f[len(start) :] for f in self.facts if f.startswith(start)), default="")

    def implied(self, pos: str, name: str, *facts: str) -> "Morph":
        """A function word that this one's inflection stands for. The rules word it."""
        return Morph(self.token, Reading(f"-{name}", f"-{name}", pos, frozenset((name, *facts))))


class Role(Enum):
    NOMINAL = auto()
    ADVERB = auto()
    VERB = auto()  # a verb group that has not yet taken its arguments
    CLAUSE = auto()  # a subordinate one
    QUOTATION = auto()
    CONJUNCTION = auto()
    COMMA = auto()
    BREAK = auto()


@dataclass(slots=True, eq=False)
class Part:
    role: Role
    head: Morph
    body: list[Morph]
    markers: list[Morph] = field(default_factory=list)  # adpositions or subordinators, head first
    facts: set[str] = field(default_factory=set)
    tail: list[Morph] = field(default_factory=list)  # modifiers that follow

    def words(self) -> list[Morph]:
        return self.markers + self.body + self.tail

    def is_marked(self, fact: str) -> bool:
        return any(fact in marker.facts for marker in self.markers)

    def case(self) -> str:
        return self.markers[0].lemma if self.markers else ""

    def is_absolutive(self) -> bool:
        return self.role is Role.NOMINAL and not self.markers

    def is_adnominal(self) -> bool:
        return "adnominal" in self.facts


def words_of(parts: Iterable[Part]) -> list[Morph]:
    return [word for part in parts for word in part.words()]
