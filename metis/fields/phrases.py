"""Noun and prepositional phrases, with the case and number that their words agree on."""

from collections.abc import Sequence
from functools import lru_cache

from metis.analysis.readings import Casing
from metis.base import cache_sizes
from metis.fields.agreement import (
    ACCUSATIVE,
    ANY,
    GENITIVE,
    NOMINATIVE,
    PLURAL,
    SINGULAR,
    whole_cases,
)
from metis.fields.parts import (
    ADJECTIVE,
    ADVERB,
    BOUNDARIES,
    BREAK,
    COMMA,
    CONJUNCTION,
    NEGATION,
    NOMINAL,
    PREPOSITIONAL,
    SUBORDINATOR,
    VERB,
    Draft,
    Part,
    is_dash,
    positions_of,
)
from metis.lookup.dictionary import CAPITALIZED

_NOUNS = ("NOUN", "PROPN", "X")
_STARTS = frozenset((*_NOUNS, "DET", "PRON", "NUM", "ADJ", "ADV", "ADP", "SYM", "VERB"))
_VOWELS = "aeiou"  # Thomas, James and Paris end as they do in every case
_OF_PREPOSITIONS = frozenset(("comparing", "nominal", "possessive"))
_MOST_DEPTH = 6
_LONGEST_ATTRIBUTE = 4  # in phrases
_END = Part([], -1, "", frozenset(), BREAK)

_Found = tuple[Part, int] | None
"""A phrase, and the atom after it."""


def find_phrases(draft: Draft, atoms: Sequence[Part]) -> list[Part]:
    finder = _PhraseFinder(draft, atoms)
    parts = []
    at = 0
    while at < len(atoms):
        part, at = finder.part(at, 0)
        parts.append(part)
    draft.marks += finder.marks.values()
    return _coordinated(parts)


def _opens(facts: frozenset[str]) -> str:
    return "relative" if "PronType=Rel" in facts else "question" if "PronType=Int" in facts else ""


class _PhraseFinder:
    def __init__(self, draft: Draft, atoms: Sequence[Part]) -> None:
        self._draft = draft
        self._atoms = [*atoms, _END, _END]
        self.marks: dict[tuple[int, str], tuple[int, str]] = {}  # a later attempt overrules

    def part(self, at: int, depth: int) -> tuple[Part, int]:
        atom, following = self._atoms[at], self._atoms[at + 1]
        if atom.pos in _STARTS and depth < _MOST_DEPTH:
            if "focus" in atom.facts and following.pos in ("DET", "NUM", "ADP", *_NOUNS):
                part, end = self.part(at + 1, depth + 1)
                part.positions[:0] = atom.positions
                return part, end
            found = self._prepositional(at, depth) if atom.pos == "ADP" else None
            if found or (found := self._nominal(at, ANY, depth)):
                return found
        facts = atom.facts
        part = Part(
            atom.positions[:], atom.head, atom.pos, facts, atom.role, atom.cells, _opens(facts)
        )
        if "directional" in atom.facts and following.pos == "ADP":  # südlich von
            found = self._prepositional(at + 1, depth + 1)
            if found:
                found[0].positions[:0] = atom.positions
                return found
        grades = "degree" in atom.facts and following.role in (ADJECTIVE, ADVERB)
        if grades and depth < _MOST_DEPTH:
            graded, end = self.part(at + 1, depth + 1)
            graded.positions[:0] = atom.positions
            graded.opens = part.opens
            graded.facts -= {"light"}
            return graded, end
        return part, at + 1

    def _prepositional(self, at: int, depth: int) -> _Found:
        atom, following = self._atoms[at], self._atoms[at + 1]
        if atom.pos != "ADP" or "AdpType=Post" in atom.facts or depth >= _MOST_DEPTH:
            return None
        found = self._prepositional(at + 1, depth + 1) if following.pos == "ADP" else None
        found = found or self._nominal(at + 1, whole_cases(atom.cells), depth + 1)
        if not found and following.role in (ADVERB, ADJECTIVE):
            found = self.part(at + 1, depth + 1)
        if not found:
            return None
        part, end = found
        part.positions[:0] = atom.positions
        part.role, part.preposition = PREPOSITIONAL, atom.head
        part.facts = _governed(atom.facts, part.facts)
        return part, end

    def _nominal(self, start: int, cells: int, depth: int) -> _Found:
        atoms = self._atoms
        at = start
        while atoms[at].pos == "DET":
            at += 1
        determined = at
        at = self._after_modifiers(at)
        before = atoms[start:at]
        after: list[Part] = []
        is_open = atoms[at].pos not in _NOUNS and start < determined
        if is_open and (extended := self._extended_attribute(at, depth)):
            after, at = extended
        if atoms[at].pos in _NOUNS or (atoms[at].pos == "PRON" and at == start):
            head, at = atoms[at], at + 1
        elif before and (start < determined or before[-1].pos == "NUM"):
            head = before.pop()
        else:
            return None
        positions: list[int] = []
        for atom in before:
            cells = cells & atom.cells or cells
            positions += atom.positions
        if head.pos == "PROPN":
            self._settle_owner(head, _END, atoms[at], start < determined)
        else:
            cells = cells & head.cells or cells
        positions += head.positions
        opens = _opens(atoms[start].facts)
        part = Part(
            positions,
            head.head,
            head.pos,
            head.facts,
            NOMINAL,
            cells,
            opens,
            -1,
            start < determined,
        )
        if head.pos == "NOUN":
            self._settle_number(head, cells & ~GENITIVE or cells)
            is_name = before and self._draft.reading(before[-1].head).casing
            if is_name and self._draft.reading(head.head).form[0].isupper():  # Neue Welt
                reading = self._draft.reading(head.head)._replace(casing=Casing.TITLE)
                self._draft.replace(head, [(reading, 0.0)])
        if head.pos != "PRON" or "PronType=Prs" not in head.facts:
            at = self._attach_following(part, at, depth)
        if after:
            part.positions += positions_of(after)
        if "AdpType=Post" in atoms[at].facts:
            part.positions[:0] = atoms[at].positions
            part.role, part.preposition, at = PREPOSITIONAL, atoms[at].head, at + 1
        return part, at

    def _after_modifiers(self, at: int) -> int:
        """Adverbs and conjunctions count only if an adjective or a number follows."""
        end = at
        while True:
            atom = self._atoms[at]
            if "attributive" in atom.facts or atom.pos in ("NUM", "SYM"):
                end = at + 1
            elif "ranging" in atom.facts and at == end and self._atoms[at - 1].pos == "NUM":
                if self._atoms[at + 1].pos != "NUM":
                    return end
            elif at == end and self._atoms[at - 1].pos == "NUM" == self._atoms[at + 1].pos:
                if "range" not in atom.facts and "adding" not in atom.facts and not is_dash(atom):
                    return end
            elif atom.role in (COMMA, CONJUNCTION):
                if at != end or self._atoms[at - 1].role is not ADJECTIVE:
                    return end
            elif atom.role not in (ADVERB, ADJECTIVE, NEGATION) or (
                self._atoms[at - 1].pos not in ("DET", "ADP", "ADJ", "NUM", "CCONJ")
                and atom.facts.isdisjoint(("degree", "focus"))
            ):
                return end
            at += 1

    def _extended_attribute(self, at: int, depth: int) -> tuple[list[Part], int] | None:
        """die [von den Mietern kritisierte] Regel: the rule [criticised by the tenants]."""
        inner: list[Part] = []
        while len(inner) < _LONGEST_ATTRIBUTE and depth < 2:
            atom = self._atoms[at]
            if inner and "attributive" in atom.facts:
                end = self._after_modifiers(at)
                if self._atoms[end].pos not in _NOUNS:
                    return None
                self.marks[atom.head, "place"] = (atom.head, "postposed")
                return [atom, *inner, *self._atoms[at + 1 : end]], end
            if atom.role in (*BOUNDARIES, VERB, SUBORDINATOR):
                return None
            part, at = self.part(at, depth + 2)
            inner.append(part)
        return None

    def _settle_owner(self, name: Part, last: Part, following: Part, is_determined: bool) -> None:
        """A name that ends like a genitive is one only beside a noun that it could own."""
        draft = self._draft
        readings = draft.words[name.head].readings if name.pos == "PROPN" else ()
        owner = next((own for own, _ in readings if "Case=Gen" in own.features), None)
        if owner is None:
            return
        is_listed = CAPITALIZED in draft.facts_of(owner)
        is_noun_next = following.pos == "NOUN" or "attributive" in following.facts
        owns_next = is_noun_next and not is_determined
        owns_last = last.pos == "NOUN" and following.pos != "PROPN"
        owns_last &= is_listed or "person" not in last.facts
        if owns_last and not owns_next:
            self.marks[name.head, "case"] = (name.head, "owner_after")
        if not (owns_next or owns_last):
            draft.narrow(name, lambda reading: "Case=Gen" not in reading.features)
        elif is_listed or owner.form[-1] not in _VOWELS:
            draft.narrow(name, lambda reading: "Case=Gen" in reading.features)
        name.cells = ANY

    def _settle_number(self, head: Part, cells: int) -> None:
        if "either_number" in head.facts:
            number = "Sing" if not cells & PLURAL else "Plur" if not cells & SINGULAR else "Open"
            self.marks[head.head, "number"] = (head.head, f"Agreed={number}")

    def _attach_following(self, part: Part, at: int, depth: int) -> int:
        """Names, what is measured, and genitives."""
        atoms = self._atoms
        while part.pos != "PRON":
            atom, last = atoms[at], atoms[at - 1]
            if "Case=Gen" in last.facts and last.pos == "PROPN" and "attributive" in atom.facts:
                owned, end = self._nominal(at, ANY, depth + 1) or (_END, at)
                part.positions += owned.positions
                return end
            if atom.pos in ("PROPN", "X"):
                self._settle_owner(atom, last, atoms[at + 1], False)
                is_quoted = atom.positions[0] != atom.head and last.pos == "PROPN"
                fits = "time" not in last.facts and not is_quoted
            elif atom.pos == "NUM":
                fits = atoms[at + 1].pos not in ("NOUN", "ADJ", "SYM")
            elif atom.pos not in ("NOUN", "SYM"):
                break
            else:
                fits = atom.pos == "NOUN" and (last.pos == "PROPN" or "measure" in last.facts)
                fits &= (
                    not last.facts.isdisjoint(("Case=Gen", "measure")) or "unknown" in atom.facts
                )
                fits |= atom.pos == "SYM" or (atom.pos == "NOUN" and last.pos == "SYM")
            if not fits:
                break
            if "Case=Gen" in last.facts and atom.pos == "NOUN":
                part.cells, part.facts = atom.cells, atom.facts
            part.positions += atom.positions
            at += 1
        if "time" in part.facts and "trailing" in atoms[at].facts:  # two days ago
            part.positions += atoms[at].positions
            at += 1
        atom = atoms[at]
        attached = self._prepositional(at, depth) if "attaching" in atom.facts else None
        if attached and not attached[0].opens and "PronType=Prs" not in attached[0].facts:
            part.positions += attached[0].positions
            return attached[1]
        is_trailing = "trailing" in atom.facts and "attributive" not in atom.facts
        if is_trailing and not part.facts.isdisjoint(("time", "measure")):  # drei Jahre später
            part.positions += atom.positions
            return at + 1
        may_start = atom.pos == "DET" or "attributive" in atom.facts
        if may_start and atom.cells != ANY and atom.cells & GENITIVE and depth < _MOST_DEPTH:
            owner, end = self._nominal(at, ANY, depth + 1) or (_END, at)
            is_weak = (part.pos == "PROPN" or "time" in part.facts) and owner.pos != "PROPN"
            is_bare = atom.pos != "DET" and atom.cells & ACCUSATIVE and owner.cells & ~GENITIVE
            if (
                end > at
                and owner.cells & GENITIVE
                and not (owner.opens or is_bare)
                and not (owner.cells & NOMINATIVE and (is_weak or atom.pos != "DET"))
                and not (part.pos == "PRON" and part.facts & {"PronType=Rel", "PronType=Int"})
            ):
                self.marks[atom.head, "case"] = (atom.head, "genitive")
                if owner.pos == "NOUN":
                    self._settle_number(owner, owner.cells & GENITIVE)
                part.positions += owner.positions
                return end
        return at


@lru_cache(cache_sizes.SCORES)
def _governed(preposition: frozenset[str], phrase: frozenset[str]) -> frozenset[str]:
    return phrase - _OF_PREPOSITIONS | preposition & _OF_PREPOSITIONS


def _coordinated(parts: list[Part]) -> list[Part]:
    """Joins `A, B and C`, unless C begins a new clause."""
    if CONJUNCTION not in [part.role for part in parts]:
        return parts
    joined: list[Part] = []
    has_verb = False
    for at, part in enumerate(parts):
        if (
            len(joined) > 1
            and joined[-1].role is CONJUNCTION
            and _continues(joined[-2], joined[-1], part, parts[at + 1 : at + 2], has_verb)
        ):
            start = len(joined) - 2
            while (
                start > 1
                and joined[start - 1].role is COMMA
                and joined[start].role is part.role
                and joined[start - 2].role in (part.role, PREPOSITIONAL)
                and joined[start].has_determiner == part.has_determiner
            ):
                start -= 2
            first = joined[start]
            first.positions += positions_of([*joined[start + 1 :], part])
            first.cells = whole_cases(first.cells)
            first.facts |= {"coordinated"}
            del joined[start + 1 :]
            continue
        joined.append(part)
        if part.role is VERB:
            has_verb = True
        elif part.opens or part.role in (SUBORDINATOR, BREAK, COMMA):
            has_verb = False
    return joined


def _continues(first: Part, link: Part, second: Part, after: list[Part], has_verb: bool) -> bool:
    if "adding" not in link.facts or second.opens:
        return False
    if first.role is second.role is VERB:  # gezien of gehoord
        return "VerbForm=Part" in first.facts & second.facts
    if has_verb and after and "VerbForm=Fin" in after[0].facts:
        return False
    if second.role is NOMINAL:
        return first.role in (NOMINAL, PREPOSITIONAL)
    return first.role is second.role and first.role in (PREPOSITIONAL, ADJECTIVE)
