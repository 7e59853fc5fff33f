"""The pieces that are put in order: morphemes, and the constituents made of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

from metis.analysis.readings import Reading
from metis.base import cache_sizes

NOMINALIZED = "nominalized"
"""A verb or adjective that stands as a noun, and is still looked up as what it was."""


class Morph:
    """A word with facts that can be edited. `silent` has the tokens of words that it stands for."""

    __slots__ = ("facts", "lemma", "pos", "reading", "silent", "token")

    def __init__(self, token: int, reading: Reading) -> None:
        self.token, self.reading = token, reading
        _, self.lemma, pos, self.facts, _ = reading
        self.pos = "NOUN" if NOMINALIZED in self.facts else pos
        self.silent: tuple[int, ...] = ()

    def mark(self, *facts: str) -> "Morph":
        if facts:
            self.facts = _marked(self.facts, facts)
        return self

    def absorb(self, others: Iterable["Morph"]) -> None:
        for other in others:
            self.silent += (other.token, *other.silent)

    def value(self, feature: str) -> str:
        return _value(self.facts, feature)

    def implied(self, pos: str, name: str, *facts: str) -> "Morph":
        """A function word that this one's inflection stands for. The rules word it."""
        return Morph(self.token, _implied(pos, name, facts))


# Few sets of facts occur, so what is made from them is made once, and shared.
@lru_cache(cache_sizes.SCORES)
def _marked(facts: frozenset[str], added: tuple[str, ...]) -> frozenset[str]:
    return facts.union(added)


@lru_cache(cache_sizes.SCORES)
def _value(facts: frozenset[str], feature: str) -> str:
    start = feature + "="
    return min((f[len(start) :] for f in facts if f.startswith(start)), default="")


@lru_cache(cache_sizes.PARTS)
def _implied(pos: str, name: str, facts: tuple[str, ...]) -> Reading:
    return Reading(f"-{name}", f"-{name}", pos, frozenset((name, *facts)))


@lru_cache(cache_sizes.SCORES)
def facts_of_kinds(facts: frozenset[str], starts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(fact for fact in facts if fact.startswith(starts))


@lru_cache(cache_sizes.SCORES)
def without_kinds(facts: frozenset[str], starts: tuple[str, ...]) -> frozenset[str]:
    return facts.difference(facts_of_kinds(facts, starts))


class Role(Enum):
    NOMINAL = auto()
    ADVERB = auto()
    VERB = auto()  # a verb group that has not yet taken its arguments
    CLAUSE = auto()  # a subordinate one
    QUOTATION = auto()
    CONJUNCTION = auto()
    COMMA = auto()
    BREAK = auto()


# Python 3.11 is slow to read a member from its class.
NOMINAL = Role.NOMINAL
ADVERB = Role.ADVERB
VERB = Role.VERB
CLAUSE = Role.CLAUSE
QUOTATION = Role.QUOTATION
CONJUNCTION = Role.CONJUNCTION
COMMA = Role.COMMA
BREAK = Role.BREAK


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
        for marker in self.markers:  # noqa: SIM110
            if fact in marker.facts:
                return True
        return False

    def case(self) -> str:
        return self.markers[0].lemma if self.markers else ""

    def is_absolutive(self) -> bool:
        return self.role is NOMINAL and not self.markers

    def is_adnominal(self) -> bool:
        return "adnominal" in self.facts


def words_of(parts: Iterable[Part]) -> list[Morph]:
    words: list[Morph] = []
    for part in parts:
        words += part.markers + part.body + part.tail
    return words
