"""Cuts a sentence's parts into clauses, and each clause into its fields."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from metis.fields.agreement import whole_kinds
from metis.fields.parts import (
    ADVERB,
    BOUNDARIES,
    BREAK,
    CLAUSE,
    COMMA,
    CONJUNCTION,
    IN_CLUSTER,
    MARKER,
    NOMINAL,
    PARTICLE,
    PREPOSITIONAL,
    SUBORDINATOR,
    VERB,
    Draft,
    Part,
    first_with,
    is_dash,
    positions_of,
)

FINITE, INFINITIVE, PARTICIPLE = "VerbForm=Fin", "VerbForm=Inf", "VerbForm=Part"
AGENTS = frozenset(("person", "group", "PROPN"))
_STOPS = tuple(f'"{mark}"' for mark in ".;:?!")
_AFTER_LAST_VERB = (*BOUNDARIES, *IN_CLUSTER, CLAUSE)
_PHRASES = (NOMINAL, PREPOSITIONAL)


@dataclass(slots=True)
class Fields:
    """front, left bracket (the finite verb or an opener), middle, right bracket, tail."""

    front: list[Part] = field(default_factory=list)
    opener: Part | None = None
    finite: Part | None = None
    middle: list[Part] = field(default_factory=list)
    cluster: list[Part] = field(default_factory=list)
    tail: list[Part] = field(default_factory=list)
    before: Part | None = None  # the boundaries on either side
    after: Part | None = None
    is_verb_final: bool = False
    is_question: bool = False
    has_clause_subject: bool = False  # perhaps: an infinitive stands before it


class ClauseFinder:
    def __init__(self, draft: Draft, order: Callable[[Fields], list[int]], head_last: bool):
        """With `head_last`, a verb in a cluster follows the verb that it governs."""
        self._draft = draft
        self._order = order
        self._head_last = head_last
        self._may_ask = "?" in [word.readings[0][0].form for word in draft.words]

    def arrange(self, parts: list[Part]) -> list[int]:
        for at in range(len(parts) - 1, -1, -1):
            if at < len(parts) and (parts[at].opens or parts[at].role is SUBORDINATOR):
                self._reduce_subordinate(parts, at)
        ordered: list[int] = []
        for piece in self._main_clauses(parts):
            ordered += self._order(piece) if isinstance(piece, Fields) else piece.positions
        return ordered

    def _reduce_subordinate(self, parts: list[Part], start: int) -> None:
        """Later ones are already reduced, so the next verb is this clause's own."""
        opener = parts[start]
        verb = _first_verb(parts, start + 1)
        has_comma = start > 0 and parts[start - 1].role is COMMA
        if verb < 0 or (opener.opens != "relative" and _is_verb_second(parts, start, verb)):
            return
        if opener.opens == "question" and verb == start + 1 and not has_comma:
            return
        host = parts[start - 1 - has_comma] if start > has_comma else None
        if opener.opens == "relative" and host and host.role in _PHRASES:
            opener.cells = opener.cells & whole_kinds(host.cells) or opener.cells
            opener.facts |= host.facts & AGENTS
        positions, end = self._verb_final(parts, start + 1, verb, opener)
        while (verb := _coordinated_verb(parts, end)) >= 0:
            link = parts[end]
            more, end = self._verb_final(parts, end + 1, verb, None)
            positions += link.positions + more
        is_relative = opener.opens == "relative"
        if has_comma:
            start -= 1
            self._draft.mark(parts[start].head, "before_clause")
            positions[:0] = parts[start].positions
        if end < len(parts) and parts[end].role is COMMA and is_relative:
            self._draft.mark(parts[end].head, "after_relative")
        if is_relative and host and host.role in _PHRASES:
            host.positions += positions
            host.facts |= {"heavy"}
            del parts[start:end]
        else:
            facts = opener.facts | ({"heavy"} if has_comma else set())
            parts[start:end] = [Part(positions, opener.head, opener.pos, facts, CLAUSE)]

    def _verb_final(
        self, parts: Sequence[Part], start: int, verb: int, opener: Part | None
    ) -> tuple[list[int], int]:
        end = _cluster_end(parts, verb)
        clause = Fields(opener=opener, middle=list(parts[start:verb]), is_verb_final=True)
        clause.cluster = list(parts[verb:end])
        stop = first_with(parts, BOUNDARIES, end)
        if (
            end == verb + 1 < stop
            and "perfect" in parts[verb].facts
            and "modal" in parts[stop - 1].facts
        ):
            later = _first_verb(parts, end)  # dass er hätte nach Hause gehen können
            clause.middle += parts[end:later]
            clause.cluster += parts[later:stop]
            end = stop
        if end == stop or all(part.role is not VERB for part in parts[end:stop]):
            clause.tail, end = list(parts[end:stop]), stop
        elif (later := _first_verb(parts[:stop], end)) > end and _is_marked(parts, later):
            positions, after = self._verb_final(parts, end, later, None)
            clause.tail, end = (
                [Part(positions, positions[0], "VERB", frozenset(), CLAUSE)],
                after,
            )
        clause.after = parts[end] if end < len(parts) else None
        self._take_finite(clause, insist=opener is None or "infinitival" not in opener.facts)
        return self._order(clause), end

    def _take_finite(self, clause: Fields, *, insist: bool) -> None:
        verbs = [part for part in clause.cluster if part.role is VERB]
        verbs = verbs[::-1] if self._head_last else verbs
        finites = [verb for verb in verbs if FINITE in verb.facts]
        finite = finites[0] if finites else None
        if len(finites) > 1:
            finite = min(finites, key=lambda verb: self._draft.allows(verb, INFINITIVE))
        is_continued = clause.after is not None and clause.after.role is CONJUNCTION
        if has_marker(clause.cluster):
            finite = finite if len(verbs) > 1 else None
        elif not finite and insist and not is_continued:
            finite = next((verb for verb in verbs if self._draft.allows(verb, FINITE)), None)
        if finite:
            clause.finite = finite
            clause.cluster.remove(finite)

    def _main_clauses(self, parts: Sequence[Part]) -> list[Fields | Part]:
        pieces: list[Fields | Part] = []
        waiting: Fields | None = None  # a clause whose right bracket may still come
        settled = 0  # the pieces after this many have no verb
        for before, segment, after in self._segments(parts):
            if before:
                pieces.append(before)
                if before.role is BREAK and "PUNCT" in before.facts and not is_dash(before):
                    waiting, settled = None, len(pieces)
            verb = first_with(segment, IN_CLUSTER)
            if verb == len(segment):
                pieces += segment
                continue
            loose = [piece for piece in pieces[settled:] if isinstance(piece, Part)]
            if waiting and self._closes(waiting, segment, verb):
                waiting.middle += loose
                _fill(waiting, segment, after)
                del pieces[settled:]
                waiting = None
                continue
            clause = self._clause(segment, verb, before, after)
            clause.is_question = self._may_ask and _ends_in_question(
                self._draft, parts, segment[-1]
            )
            while loose and loose[0].role in BOUNDARIES:
                del loose[0]
            # What stood before a comma may be the front: a subject and its apposition, or a clause.
            is_front = not verb or (not settled and segment[0].role is not NOMINAL)
            is_middle = (
                bool(loose)
                and loose[0].role in _PHRASES
                and not (verb and (waiting or not settled))
            )
            if loose and (is_front if clause.finite else is_middle):
                (clause.front if clause.finite else clause.middle)[:0] = loose
                del pieces[-len(loose) :]
            elif not verb and before and before.role is COMMA and len(pieces) > 1:
                last = pieces[-2]
                clause.has_clause_subject = isinstance(last, Fields) and has_marker(last.cluster)
            pieces.append(clause)
            waiting = clause if clause.finite and not clause.cluster else None
            settled = len(pieces)
        return pieces

    def _closes(self, waiting: Fields, segment: Sequence[Part], verb: int) -> bool:
        cluster = segment[verb : _cluster_end(segment, verb)]
        if cluster[0].role is PARTICLE and len(cluster) == 1:
            return True
        assert waiting.finite
        if has_marker(cluster) or waiting.finite.facts.isdisjoint(("AUX", "modal")):
            return False
        if FINITE not in cluster[0].facts:
            return True
        is_last = cluster[-1] is segment[-1] and verb > 1
        return is_last and self._draft.narrow_verb(cluster[0], INFINITIVE, PARTICIPLE)

    def _clause(
        self, segment: list[Part], verb: int, before: Part | None, after: Part | None
    ) -> Fields:
        clause = Fields(before=before)
        first = segment[verb]
        following = segment[verb + 1] if verb + 1 < len(segment) else None
        is_second = following is not None and following.role not in (*IN_CLUSTER, CLAUSE)
        if first.role is VERB and not has_marker([first]):
            is_second |= not (before or following) and verb == 1 and segment[0].has_determiner
            may_be_finite = FINITE not in first.facts and is_second and verb < 2
            if may_be_finite and not any(FINITE in part.facts for part in segment[verb + 1 :]):
                self._draft.narrow_verb(first, FINITE)
            if FINITE in first.facts:
                clause.front, clause.finite = segment[:verb], first
                _fill(clause, segment[verb + 1 :], after)
                return clause
        finite = next((at for at, part in enumerate(segment) if FINITE in part.facts), -1)
        if 0 < finite < len(segment) - 1:  # a participle or an infinitive fills the front
            clause.front, clause.finite = segment[:finite], segment[finite]
            _fill(clause, segment[finite + 1 :], after)
        else:
            _fill(clause, segment, after)
            self._take_finite(clause, insist=False)
            clause.is_verb_final = True
        return clause

    def _segments(
        self, parts: Sequence[Part]
    ) -> Iterator[tuple[Part | None, list[Part], Part | None]]:
        """Runs with at most one finite verb, each with the boundaries before and after it."""
        before, segment, has_finite = None, list[Part](), False
        for at, part in enumerate(parts):
            if part.role in BOUNDARIES:
                yield before, segment, part
                before, segment, has_finite = part, [], False
                continue
            if part.role is VERB and FINITE in part.facts:
                is_last = at + 1 == len(parts) or parts[at + 1].role in _AFTER_LAST_VERB
                is_marked = bool(segment) and segment[-1].role is MARKER
                if is_marked or (has_finite and is_last):
                    self._draft.narrow_verb(part, INFINITIVE, PARTICIPLE)
                if has_finite and FINITE in part.facts:
                    cut = len(segment) - (segment[-1].role not in IN_CLUSTER)
                    yield before, segment[:cut], None
                    before, segment = None, segment[cut:]
                has_finite |= FINITE in part.facts
            segment.append(part)
        yield before, segment, None


def _fill(clause: Fields, parts: Sequence[Part], after: Part | None) -> None:
    verb = first_with(parts, IN_CLUSTER)
    end = _cluster_end(parts, verb)
    clause.middle += parts[:verb]
    clause.cluster, clause.tail, clause.after = list(parts[verb:end]), list(parts[end:]), after
    # An infinitive with no comma before it has its own verb to bring forward.
    later = first_with(clause.tail, IN_CLUSTER)
    if 0 < later < len(clause.tail):
        end = _cluster_end(clause.tail, later)
        clause.tail[:end] = clause.tail[later:end] + clause.tail[:later]


def has_marker(cluster: Sequence[Part]) -> bool:
    for part in cluster:  # noqa: SIM110
        if part.role is MARKER or "marked" in part.facts:
            return True
    return False


def _is_marked(parts: Sequence[Part], start: int) -> bool:
    cluster = parts[start : _cluster_end(parts, start)]
    return has_marker(cluster) and not any(FINITE in part.facts for part in cluster)


def _first_verb(parts: Sequence[Part], start: int) -> int:
    for at in range(start, len(parts)):
        if parts[at].role in IN_CLUSTER:
            return at
        if parts[at].role is BREAK and not parts[at].facts.isdisjoint(_STOPS):
            break
    return -1


def _is_verb_second(parts: Sequence[Part], opener: int, verb: int) -> bool:
    """Whether the verb is not this opener's after all: `Wie in Bonn, sagte er`."""
    following = parts[verb + 1] if verb + 1 < len(parts) else None
    is_early = verb == opener + 1 or parts[verb - 1].role is COMMA
    is_followed = following is not None and following.role in (*_PHRASES, ADVERB)
    return is_early and is_followed and FINITE in parts[verb].facts


def _cluster_end(parts: Sequence[Part], start: int) -> int:
    has_finite = False
    for at in range(start, len(parts)):
        part = parts[at]
        is_finite = FINITE in part.facts
        is_followed = at + 1 < len(parts) and parts[at + 1].role not in (*BOUNDARIES, CLAUSE)
        if part.role not in IN_CLUSTER or (is_finite and has_finite and is_followed):
            return at
        has_finite |= is_finite
    return len(parts)


def _coordinated_verb(parts: Sequence[Part], link: int) -> int:
    """Where a second verb-final clause, joined on at `link`, has its verbs; else -1."""
    if link >= len(parts) or parts[link].role not in (CONJUNCTION, COMMA):
        return -1
    end = first_with(parts, BOUNDARIES, link + 1)
    if parts[link].role is COMMA:
        is_listed = end < len(parts) and "adding" in parts[end].facts
        if not is_listed or has_marker(parts[link:end]) or _coordinated_verb(parts, end) < 0:
            return -1
    verb = _first_verb(parts[:end], link + 1)
    if verb < 0 or any(part.role is not CLAUSE for part in parts[_cluster_end(parts, verb) : end]):
        return -1
    return verb


def _ends_in_question(draft: Draft, parts: Sequence[Part], last: Part) -> bool:
    later = positions_of(parts[parts.index(last) :])
    stops = (form for at in later if (form := draft.reading(at).form) in (".", "?", "!", ":", ";"))
    return next(stops, "") == "?"
