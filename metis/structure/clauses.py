"""Clauses, and where each finite verb has its subject. Only chunks and their features are used."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from metis._native import quickly_made
from metis.analysis.readings import PERSON_NAME, PLACE_NAME, SURNAME
from metis.base import cache_sizes
from metis.structure.chunks import Chunk

_BREAKS = frozenset((":", ";", "¿", "?", "!", "¡"))
_BOTH_NUMBERS = frozenset(("Number=Sing", "Number=Plur"))
_BRACKETS = {"(": ")", "[": "]"}


@quickly_made
class Clause(NamedTuple):
    chunks: tuple[Chunk, ...]  # those of embedded clauses are not among them
    verb: Chunk | None
    subject: Chunk | None


class Clauses(NamedTuple):
    clauses: list[Clause]
    marks: list[tuple[int, str]]
    """For rules: Subject=Before, Shared, Relative or None on verbs, and Referent on verbs without
    a subject and on noun phrases, for what their pronouns most likely stand for."""


@dataclass(slots=True)
class _Open:
    opener: Chunk | None = None
    antecedent: Chunk | None = None
    chunks: list[Chunk] = field(default_factory=list)
    candidates: list[Chunk] = field(default_factory=list)  # for the next verb's subject
    coordinated: bool = False
    verb: Chunk | None = None
    subject: Chunk | None = None
    pause: int = -1  # how many chunks came before the last comma or conjunction after the verb


def find_clauses(chunks: Sequence[Chunk]) -> Clauses:
    finder = _ClauseFinder()
    previous = None
    for chunk in chunks:
        finder.add(chunk, previous)
        if chunk.head.source != ",":
            previous = chunk
    return finder.finish()


class _ClauseFinder:
    def __init__(self) -> None:
        self._stack = [_Open()]
        self._closed: list[_Open] = []
        self._marks: list[tuple[int, str]] = []
        self._subjects: list[Chunk] = []
        self._joined = False  # a conjunction came after the last verb

    def finish(self) -> Clauses:
        found = [c for c in self._closed + self._stack if c.chunks]
        found.sort(key=lambda clause: clause.chunks[0].start)
        return Clauses([Clause(tuple(c.chunks), c.verb, c.subject) for c in found], self._marks)

    def add(self, chunk: Chunk, previous: Chunk | None) -> None:
        label, facts, word = chunk.label, chunk.head.facts, chunk.head.source
        top = self._stack[-1]
        if label == "VG":
            top = self._add_verb(chunk)
        elif (
            label == "SCONJ" or "PronType=Rel" in facts or "relative" in facts or word in _BRACKETS
        ):
            is_nominal = previous is not None and previous.label in ("NP", "PP")
            self._stack.append(top := _Open(chunk, previous if is_nominal else None))
            self._joined = False
        elif word in _BRACKETS.values():
            top = self._close_bracket()
        elif word in _BREAKS:
            self._closed += self._stack
            self._stack = [top := _Open()]
        elif label == "CCONJ" or word == ",":
            top.coordinated = label == "CCONJ" and bool(top.candidates)
            self._joined = label == "CCONJ"
            if top.verb:
                top.candidates, top.pause = [], len(top.chunks)
        elif label == "NP" or (label == "InP" and not top.chunks):
            asks_for_thing = "PronType=Int" in facts and "person" not in facts
            if "time" not in facts and not asks_for_thing:
                top.candidates.append(chunk)
        if label in ("NP", "PP"):
            self._mark_possessor(chunk, top)
        top.chunks.append(chunk)

    def _close_bracket(self) -> _Open:
        for depth in range(len(self._stack) - 1, 0, -1):
            opener = self._stack[depth].opener
            if opener and opener.head.source in _BRACKETS:
                self._closed += self._stack[depth:]
                inner = self._stack[-1]
                del self._stack[depth:]
                return inner
        return self._stack[-1]

    def _add_verb(self, verb: Chunk) -> _Open:
        clause = self._clause_for(verb)
        clause.verb = verb
        clause.subject = _agreeing(clause.candidates, verb, clause.coordinated)
        last = next((c for c in reversed(self._closed) if c.verb), None)
        opener = clause.opener.head.facts if clause.opener else frozenset()
        if clause.subject:
            place = "Before"
        elif _is_subject_pronoun(clause.opener) and "Person=3" in verb.head.facts:
            place, clause.subject = (
                "Relative",
                clause.antecedent if "PronType=Rel" in opener else None,
            )
        elif not clause.opener and last and last.verb and _same_person(last.verb, verb):
            place, clause.subject = "Shared" if self._joined else "None", last.subject
        else:
            place = "None"
        self._marks.append((verb.head_start, f"Subject={place}"))
        if clause.subject and verb.head.facts >= _BOTH_NUMBERS:
            is_plural = clause.coordinated or "Number=Plur" in clause.subject.head.facts
            self._marks.append(
                (verb.head_start, f"SubjectNumber={'Plur' if is_plural else 'Sing'}")
            )
        if place == "None" and (subject := _agreeing(self._subjects[::-1], verb, False)):
            self._mark_referent(verb.head_start, subject)
        if clause.subject:
            self._subjects.append(clause.subject)
        clause.candidates, clause.pause, self._joined = [], -1, False
        return clause

    def _clause_for(self, verb: Chunk) -> _Open:
        top = self._stack[-1]
        if not top.verb:
            return top
        # The verb goes back to an outer clause that still waits for one, unless it is joined on.
        if not self._joined:
            for depth in range(len(self._stack) - 2, -1, -1):
                outer = self._stack[depth]
                if not outer.verb and outer.candidates:
                    self._closed += self._stack[depth + 1 :]
                    del self._stack[depth + 1 :]
                    return outer
        following = _Open()
        if top.pause >= 0:
            following.chunks, top.chunks = top.chunks[top.pause :], top.chunks[: top.pause]
            following.candidates = top.candidates
        elif top.candidates and top.chunks[-1] is top.candidates[-1] and top.opener:
            following.chunks = [top.chunks.pop()]
            following.candidates = list(following.chunks)
        self._closed.append(top)
        self._stack[-1] = following
        return following

    def _mark_possessor(self, chunk: Chunk, clause: _Open) -> None:
        if chunk.start == chunk.head_start:
            return
        owners = self._subjects
        if clause.candidates and clause.candidates[0] is not chunk and not clause.verb:
            owners = clause.candidates[:1]
        if owners and (mark := _referent_mark(owners[-1].head.facts)):
            for position in range(chunk.start, chunk.head_start):
                self._marks.append((position, mark))

    def _mark_referent(self, position: int, subject: Chunk) -> None:
        if mark := _referent_mark(subject.head.facts):
            self._marks.append((position, mark))


def _is_subject_pronoun(opener: Chunk | None) -> bool:
    return opener is not None and opener.label == "PRON"


@lru_cache(cache_sizes.PARTS)
def _referent_mark(facts: frozenset[str]) -> str:
    referent = _referent(facts)
    return referent and f"Referent={referent}"


def _referent(facts: frozenset[str]) -> str:
    if "Person=1" in facts or ("Person=2" in facts and "Polite=Form" not in facts):
        return ""
    if "Polite=Form" in facts:
        return "You"
    if "Number=Plur" in facts:
        return "Plural"
    if "PROPN" in facts and (PLACE_NAME in facts or "acronym" in facts):
        return "Thing"
    if facts.isdisjoint(("person", "PROPN", "PronType=Prs", PERSON_NAME, SURNAME)):
        return "Thing"
    return "Fem" if "Gender=Fem" in facts else "Masc" if "Gender=Masc" in facts else "Person"


def _same_person(one: Chunk, other: Chunk) -> bool:
    shared = one.head.facts & other.head.facts
    return not shared.isdisjoint(("Person=1", "Person=2", "Person=3")) and not shared.isdisjoint(
        ("Number=Sing", "Number=Plur")
    )


def _agreeing(candidates: Sequence[Chunk], verb: Chunk, coordinated: bool) -> Chunk | None:
    needs = verb.head.facts
    for candidate in candidates:
        facts = candidate.head.facts
        person = next((p for p in ("Person=1", "Person=2") if p in facts), "Person=3")
        if "Polite=Form" in facts:
            person = "Person=3"
        if person not in needs:
            if coordinated and "Number=Plur" in needs:
                return candidate
        elif needs >= _BOTH_NUMBERS:
            return candidate
        elif "Number=Plur" in needs:
            if coordinated or "Number=Sing" not in facts or "collective" in facts:
                return candidate
        elif "Number=Plur" not in facts or "PROPN" in facts or "NUM" in facts:
            return candidate
    return None
