"""Verb entries whose words lie apart (Carl et al. 2008, §4.4 and §6.4.2).

An entry is written `[reflexive or dative] [complement] verb [preposition]`: `sich freuen auf`, `zur
Verfügung stellen`. The verb may be a separable one.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from metis.analysis.readings import VERBAL_POS, Reading
from metis.fields.agreement import ACCUSATIVE, DATIVE, NOMINATIVE
from metis.fields.parts import (
    ADJECTIVE,
    ADVERB,
    NOMINAL,
    PARTICLE,
    PREPOSITIONAL,
    Draft,
    Part,
)
from metis.lookup.senses import Headword, Node, Senses
from metis.rules.grammar import FUNCTION_WORD

JOINED = "joined"
"""The mark of a word that its verb's translation stands for."""

_COMPLEMENTS = (NOMINAL, PREPOSITIONAL, ADJECTIVE, ADVERB, PARTICLE)
_LONGEST_COMPLEMENT = 5
_STANDS_FOR = "Prep="


class VerbEntry(NamedTuple):
    key: str
    headword: Headword
    reflexive: Part | None
    complement: Sequence[Part]
    governed: Part | None  # the phrase with the entry's preposition
    dative: Part | None = None


class EntryFinder:
    def __init__(self, senses: Senses, reflexive: str, dative: str) -> None:
        self._node = senses.node
        self._reflexive = reflexive
        self._dative = dative

    def join_particle(self, draft: Draft, verb: Part, particle: Part) -> bool:
        """`fängt ... an` becomes a form of `anfangen`, if a dictionary has that."""
        prefix = draft.reading(particle.head).form.lower()
        joined = []
        for reading, cost in draft.words[verb.head].readings:
            headword = _verb(self._node(prefix + reading.lemma))
            is_sure = particle.role is PARTICLE or particle.pos == "ADP"
            if reading.pos in VERBAL_POS and (
                (headword and (headword.in_lexicon or is_sure))
                or (is_sure and self._node(f"{self._reflexive} {prefix}{reading.lemma}"))
            ):
                lemma, features = prefix + reading.lemma, reading.features - {"modal"}
                joined.append((Reading(lemma, lemma, "VERB", features), cost))
        if joined:
            draft.replace(verb, joined)
            bare = Reading(
                prefix, prefix, "PART", frozenset(("PartType=Vbp", JOINED, FUNCTION_WORD))
            )
            draft.replace(particle, [(bare, 0.0)])
        return bool(joined)

    def is_entry(self, draft: Draft, verb: Part, governed: Part) -> bool:
        """Whether two verbs are translated together: `laten zien`."""
        key = f"{draft.reading(verb.head).lemma} {draft.reading(governed.head).lemma}"
        return _verb(self._node(key)) is not None

    def find(
        self, draft: Draft, verb: Part, reflexive: Part | None, parts: Sequence[Part]
    ) -> VerbEntry | None:
        """The lexicon's entry that covers most, else an imported one."""
        lemma = draft.reading(verb.head).lemma
        best, best_rank = None, (False, 0)
        for own in (reflexive, None) if reflexive else (None,):
            start = f"{self._reflexive} " if own else ""
            for node, complement in self._verb_nodes(draft, lemma, start, parts):
                size = 2 * len(complement) + 2 * (own is not None)
                found: list[tuple[Node | None, Part | None]] = [(node, None)] if size else []
                if node.followers:
                    found += [
                        (self._node(f"{node.key} {word}"), part)
                        for part in parts
                        if (word := _preposition(draft, part)) in node.followers
                        and part not in complement
                    ]
                for entry, governed in found:
                    headword = _verb(entry)
                    if entry and headword and (headword.in_lexicon or not governed):
                        rank = (headword.in_lexicon, size + (governed is not None))
                        if rank > best_rank:
                            best = VerbEntry(entry.key, headword, own, complement, governed)
                            best_rank = rank
        if not self._dative or (best and best.reflexive):
            return best
        dative = next((part for part in parts if part is not reflexive and _is_dative(part)), None)
        if dative:
            for node, complement in self._verb_nodes(draft, lemma, f"{self._dative} ", parts):
                headword = _verb(node)
                if headword and headword.in_lexicon and (True, 2 * len(complement)) >= best_rank:
                    best = VerbEntry(node.key, headword, None, complement, None, dative)
        return best

    def _verb_nodes(
        self, draft: Draft, lemma: str, start: str, parts: Sequence[Part]
    ) -> Iterator[tuple[Node, Sequence[Part]]]:
        if node := self._node(start + lemma):
            yield node, ()
        for first in range(len(parts)):
            key, node = start, None
            for last, part in enumerate(parts[first : first + 2], first):
                if part.role not in _COMPLEMENTS or "light" in part.facts:
                    break
                node = self._walk(draft, key, node, part)
                if node is None:
                    break
                key = node.key + " "
                if lemma in node.followers and (whole := self._node(key + lemma)):
                    yield whole, parts[first : last + 1]

    def _walk(self, draft: Draft, key: str, node: Node | None, part: Part) -> Node | None:
        if len(part.positions) > _LONGEST_COMPLEMENT:
            return None
        for position in part.positions:
            form = draft.reading(position).form.lower()
            if (node and form not in node.followers) or not (node := self._node(key + form)):
                return None
            key = node.key + " "
        return node


def _verb(node: Node | None) -> Headword | None:
    if node is None:
        return None
    return node.headwords.get(("VERB", False)) or node.headwords.get(("VERB", True))


def _preposition(draft: Draft, part: Part) -> str:
    if part.role is PREPOSITIONAL:
        return draft.reading(part.preposition).lemma
    if part.role in (ADVERB, PARTICLE):  # darauf, er ... op
        return next((f[len(_STANDS_FOR) :] for f in part.facts if f.startswith(_STANDS_FOR)), "")
    return ""


def _is_dative(part: Part) -> bool:
    if part.role is not NOMINAL or not part.cells & DATIVE or "time" in part.facts:
        return False
    is_someone = not part.facts.isdisjoint(("PROPN", "PronType=Prs", "person"))
    return is_someone or not part.cells & (NOMINATIVE | ACCUSATIVE)
