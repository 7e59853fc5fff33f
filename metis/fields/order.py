"""One clause's fields, in the order subject, adverbs, verbs, objects, the rest."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from metis.fields.agreement import ACCUSATIVE, DATIVE, GENITIVE, NOMINATIVE, cells_of
from metis.fields.clauses import FINITE, INFINITIVE, PARTICIPLE, Fields, has_marker
from metis.fields.entries import JOINED, EntryFinder, VerbEntry
from metis.fields.moods import addressee, mark_command, mark_mood
from metis.fields.parts import (
    ADJECTIVE,
    ADVERB,
    BOUNDARIES,
    BREAK,
    CLAUSE,
    COMMA,
    MARKER,
    NEGATION,
    NOMINAL,
    OTHER,
    PARTICLE,
    PREPOSITIONAL,
    SUBORDINATOR,
    VERB,
    Draft,
    Part,
    positions_of,
)
from metis.fields.subjects import find_subject, placeholder_subject, promote_dative

_PHRASES = (NOMINAL, PREPOSITIONAL)
_STOPS = (*BOUNDARIES, CLAUSE, OTHER, SUBORDINATOR)
_AFTER_PARTICLE = (CLAUSE, PREPOSITIONAL)
_SPEAKERS = frozenset(("Person=1", "Person=2"))


class PlacedEntry(NamedTuple):
    entry: VerbEntry
    positions: Sequence[int]  # of the words that now stand together, the verb first
    apart: int  # the position of its preposition, if that is not among them; else -1


class ClauseOrder:
    def __init__(self, draft: Draft, entries: EntryFinder, head_last: bool) -> None:
        self._draft = draft
        self._entries = entries
        self._head_last = head_last
        self.placed: list[PlacedEntry] = []

    def order(self, clause: Fields) -> list[int]:
        draft = self._draft
        self._detach_infinitive(clause)
        is_command = mark_command(draft, clause)
        subject = addressee(draft, clause) if is_command else find_subject(draft, clause)
        verbs, particles = self._verbs(clause)
        opening = [clause.opener, *clause.front] if clause.opener else clause.front[:]
        if not verbs:
            return positions_of([*opening, *clause.middle, *particles, *clause.tail])
        subject = placeholder_subject(draft, clause, subject, verbs[-1], particles) or subject
        group, entry = self._verb_group(clause, subject, verbs, particles, opening)
        if entry and entry.dative and "experiencer" in entry.headword.classes and clause.finite:
            subject = promote_dative(draft, clause.finite, entry.dative, subject)
        if not is_command:
            mark_mood(draft, clause, subject)
        subjects = self._take_subject(clause, subject, opening, verbs)
        self._mark_objects(clause, subject, opening)
        may_cause = len(group) > 1 and [verb for verb in group if "causative" in verb.facts]
        if may_cause and not any(self._entries.is_entry(draft, *two) for two in pairwise(verbs)):
            _raise_causee(group, clause.middle)
        adverbs = _take_adverbs(clause.middle)
        rest = _objects_first(clause.middle, clause.tail)
        return positions_of([*opening, *subjects, *adverbs, *group, *rest, *clause.tail])

    def _detach_infinitive(self, clause: Fields) -> None:
        """`ist schwer zu sagen`, `hat nichts zu tun`: what precedes is not the infinitive's."""
        cluster, last = clause.cluster, clause.middle[-1] if clause.middle else None
        if not (clause.finite and last and cluster and has_marker(cluster[:1] + cluster[-2:])):
            return
        if (
            last.role is ADJECTIVE
            or "Reflex=Yes" in last.facts
            or "Case=Acc" in last.facts
            or (
                "AUX" in clause.finite.facts
                and _is_object(last)
                and len(clause.middle) > (not clause.front)
            )
        ):
            own = Fields(cluster=cluster, is_verb_final=True)
            positions = self.order(own)
            clause.tail.insert(0, Part(positions, positions[0], "VERB", frozenset(), CLAUSE))
            clause.cluster = []

    def _verbs(self, clause: Fields) -> tuple[list[Part], list[Part]]:
        """Each verb before the one it governs, with the markers; and the particles."""
        draft = self._draft
        if clause.finite and not clause.cluster:
            draft.narrow_verb(clause.finite, FINITE)
            return [clause.finite], []
        chains: list[list[Part]] = []
        markers: list[Part] = []
        for part in clause.cluster:
            if part.role is MARKER:
                markers.append(part)
            elif part.role is VERB:
                if markers:
                    draft.narrow_verb(part, INFINITIVE)
                    draft.mark(part.head, "marked")
                    draft.marks += [(marker.head, JOINED) for marker in markers]
                chains.append([*markers, part])
                markers = []
        if self._head_last:
            chains.reverse()
        chains.sort(key=lambda chain: PARTICIPLE in chain[-1].facts and chain[-1].pos == "VERB")
        governor = clause.finite
        if governor:
            draft.narrow_verb(governor, FINITE)
        for *marker, verb in chains:
            if not marker:
                self._settle_form(verb, governor)
            governor = verb
        verbs = [*([clause.finite] if clause.finite else []), *(p for c in chains for p in c)]
        return verbs, [part for part in clause.cluster if part.role is PARTICLE] + markers

    def _settle_form(self, verb: Part, governor: Part | None) -> None:
        draft = self._draft
        facts = governor.facts if governor else frozenset()
        wanted = INFINITIVE if "modal" in facts else PARTICIPLE if "perfect" in facts else ""
        own = PARTICIPLE if PARTICIPLE in verb.facts else INFINITIVE
        if wanted and draft.narrow_verb(verb, wanted):
            return
        draft.narrow_verb(verb, *([own] if own in verb.facts else [INFINITIVE, PARTICIPLE]))

    def _take_subject(
        self, clause: Fields, subject: Part | None, opening: list[Part], verbs: Sequence[Part]
    ) -> list[Part]:
        middle = clause.middle
        if (
            not (clause.finite or clause.opener)
            and PARTICIPLE in verbs[0].facts
            and (not clause.before or clause.before.role is BREAK)
        ):
            subject = next((part for part in middle[:1] if part.role is NOMINAL), None)
        for part in [
            part for part in clause.front if part is not subject and "demoted" in part.facts
        ]:
            opening.remove(part)
            clause.front.remove(part)
            middle.insert(0, part)
        if subject is None or subject not in middle:
            return []
        start = end = middle.index(subject)
        end += 1
        while (
            subject.pos != "PRON" and end < len(middle) and _belongs_to_subject(middle, end, verbs)
        ):
            end += 1
        if end + 2 < len(middle) and middle[end].role is middle[end + 2].role is COMMA:
            end += 3  # an apposition
        elif end < len(middle) and middle[end].role is COMMA and "heavy" in middle[end - 1].facts:
            end += 1
        taken = middle[start:end]
        del middle[start:end]
        front = clause.front
        if (
            front
            and _is_object(front[0])
            and not front[0].opens
            and all(part.role is PREPOSITIONAL for part in front[1:])
        ):
            opening[:] = [part for part in opening if part not in front]
            middle[:0] = front
            if "filler" in front[0].facts:  # es kamen viele
                self._draft.mark(front[0].head, JOINED)
        elif (
            len(front) == 1
            and front[0].role is ADJECTIVE
            and not (front[0].opens or middle)
            and len(verbs) == 1
        ):
            opening.remove(front[0])
            middle.append(front[0])
        elif clause.front and clause.front[-1].role is COMMA:
            return taken
        if opening and not clause.opener and not opening[0].opens:
            self._draft.mark(taken[0].positions[0], "after_front")
        return taken

    def _mark_objects(self, clause: Fields, subject: Part | None, opening: Sequence[Part]) -> None:
        for part in (*opening, *clause.middle):
            if part is subject or part.role not in _PHRASES:
                continue
            if part.pos == "PRON":
                cells = part.cells & ~NOMINATIVE
                self._draft.narrow(part, lambda r, cells=cells: bool(cells_of(r) & cells))  # type: ignore[misc]
                self._draft.mark(part.head, "object")
            elif part.role is NOMINAL and not part.cells & (NOMINATIVE | ACCUSATIVE):
                case = (
                    "dative" if part.cells & DATIVE else "genitive" if part.cells & GENITIVE else ""
                )
                self._draft.mark(part.positions[0], case)

    def _verb_group(
        self,
        clause: Fields,
        subject: Part | None,
        verbs: list[Part],
        particles: list[Part],
        opening: Sequence[Part],
    ) -> tuple[list[Part], VerbEntry | None]:
        draft, middle, main = self._draft, clause.middle, verbs[-1]
        last = None
        for part in middle:
            last = last if part.role in _AFTER_PARTICLE else part
        loose = [last] if last and len(last.positions) == 1 and last.role not in _PHRASES else []
        joined = []
        for particle in particles[::-1] or loose:
            if self._entries.join_particle(draft, main, particle):
                joined.append(particle)
                (particles if particles else middle).remove(particle)
                break
        middle += particles
        pronouns = [p for p in middle if p.pos == "PRON" and _is_reflexive(p, subject, verbs[0])]
        reflexive = pronouns[0] if pronouns else None
        if reflexive:
            draft.mark(reflexive.head, "reflexive", *_agreement(verbs[0]))
        others = [p for p in (*opening, *middle, *clause.tail) if p is not subject]
        entry = self._entries.find(draft, main, reflexive, others)
        if entry is None or any(part not in middle for part in entry.complement):
            return verbs + joined, None
        joined += [*([entry.reflexive] if entry.reflexive else []), *entry.complement]
        middle[:] = [part for part in middle if part not in joined]
        positions = positions_of([main, *joined])
        governed, apart = entry.governed, -1
        if governed:
            apart = governed.preposition if governed.preposition >= 0 else governed.head
            is_free = not any(_is_object(part) for part in middle)
            if governed in middle and is_free and governed.positions[0] == governed.preposition:
                start = end = middle.index(governed)
                while end + 1 < len(middle) and _is_attached(middle, end + 1):
                    end += 1
                if not any(part.role in _STOPS for part in middle[:start]) and (
                    "heavy" not in middle[end].facts or not start
                ):
                    joined += middle[start : end + 1]
                    del middle[start : end + 1]
                    positions, apart = [*positions, apart], -1
        self.placed.append(PlacedEntry(entry, positions, apart))
        return verbs + joined, entry


def _agreement(verb: Part) -> list[str]:
    return ["of_plural"] if "Number=Plur" in verb.facts else []


def _is_reflexive(part: Part, subject: Part | None, verb: Part) -> bool:
    if part.role is not NOMINAL or part is subject:
        return False
    person = part.facts & _SPEAKERS
    if not person:
        return "Reflex=Yes" in part.facts
    if subject is None:
        return FINITE not in verb.facts or "Person=2" in person
    same_number = ("Number=Plur" in part.facts) == ("Number=Plur" in subject.facts)
    return person <= subject.facts and same_number


def _is_attached(parts: Sequence[Part], at: int) -> bool:
    """Whether a prepositional phrase belongs to the noun before it."""
    part = parts[at]
    if part.role is not PREPOSITIONAL or "time" in part.facts or part.pos == "PRON":
        return False
    return "nominal" in part.facts and "heavy" not in parts[at - 1].facts


def _belongs_to_subject(middle: Sequence[Part], at: int, verbs: Sequence[Part]) -> bool:
    """The last phrase before the verb is more often the verb's own."""
    if not _is_attached(middle, at):
        return False
    if any(_is_object(part) or part.role is ADJECTIVE for part in middle[at + 1 :]):
        return True
    is_passive = PARTICIPLE in verbs[-1].facts and all("perfect" not in v.facts for v in verbs)
    return ("possessive" in middle[at].facts) != is_passive


def _is_object(part: Part) -> bool:
    return part.role is NOMINAL and part.facts.isdisjoint(("time", "year"))


def _raise_causee(group: list[Part], middle: list[Part]) -> None:
    """`lässt ihn kommen`: the object stands between the two verbs."""
    causee = next((part for part in middle if _is_object(part)), None)
    for at, verb in enumerate(group[:-1]):
        is_governed = INFINITIVE in group[at + 1].facts or group[at + 1].role is MARKER
        if causee and "causative" in verb.facts and is_governed:
            if "Reflex=Yes" not in causee.facts:
                middle.remove(causee)
                group.insert(at + 1, causee)
            return


def _take_adverbs(middle: list[Part]) -> list[Part]:
    """The negation and the light adverbs, which English has beside the finite verb."""
    taken = []
    for part in middle:
        if part.role in _STOPS:
            break
        if part.role is NEGATION or (part.role is ADVERB and "light" in part.facts):
            taken.append(part)
    for part in taken:
        middle.remove(part)
    return taken


def _objects_first(middle: list[Part], tail: Sequence[Part]) -> list[Part]:
    """Pronouns, objects and predicates come before the adverbials that preceded them."""
    if len(middle) < 2:
        return middle
    end = next(
        (at for at, p in enumerate(middle) if p.role in _STOPS or "comparing" in p.facts),
        len(middle),
    )
    parts, rest = middle[:end], middle[end:]
    pronouns = [p for p in parts if _is_object(p) and "PronType=Prs" in p.facts]
    for part in pronouns:
        parts.remove(part)
    first = next((at for at, part in enumerate(parts) if _is_object(part)), -1)
    if first < 0 and parts and parts[-1].role is ADJECTIVE:
        first = len(parts) - 1
        while first and parts[first - 1].role in (ADVERB, ADJECTIVE):
            first -= 1
    if first < 0:  # the phrase next to the verb is its complement, and times come last
        times = [part for part in parts if not part.facts.isdisjoint(("time", "year"))]
        if parts and not _is_continued(parts[-1], rest, tail):
            parts = [part for part in parts if part not in times] + times
    elif first and not _is_continued(parts[-1], rest, tail):
        parts = parts[first:] + parts[:first]
    return pronouns + parts + rest


def _is_continued(last: Part, rest: Sequence[Part], tail: Sequence[Part]) -> bool:
    following = [*rest, *tail][:1]
    return "heavy" in last.facts or any(
        not part.facts.isdisjoint(("PronType=Rel", "comparing")) or part.role is COMMA
        for part in following
    )
