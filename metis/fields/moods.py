"""What a finite verb's place says: a command, a question, a condition, a shared subject."""

from metis.fields.clauses import Fields
from metis.fields.parts import CLAUSE, COMMA, NOMINAL, Draft, Part

_POLITE = "Polite=Form"


def mark_command(draft: Draft, clause: Fields) -> bool:
    """A present verb in first place, with no subject but the one who is spoken to."""
    verb = clause.finite
    if verb is None or clause.is_verb_final or clause.is_question:
        return False
    if any("please" not in part.facts for part in clause.front) or "modal" in verb.facts:
        return False
    first = clause.middle[0] if clause.middle else None
    if "Mood=Imp" not in verb.facts:
        is_inviting = (
            first is not None and "Number=Plur" in verb.facts and _is_invited(draft, first)
        )
        ends = clause.after is None or clause.after.role is not COMMA or "Person=1" in verb.facts
        if not (_stands_first(clause) and "Tense=Pres" in verb.facts and (ends or is_inviting)):
            return False
        if not is_inviting and ("Number=Plur" in verb.facts or _is_nominative(first)):
            return False
    elif _is_nominative(first) and first and "Person=2" not in first.facts:
        return False
    draft.mark(verb.head, "command")
    return True


def addressee(draft: Draft, clause: Fields) -> Part | None:
    """The `Sie` of `kommen Sie`, or the `wir` of `gehen wir`."""
    first = clause.middle[0] if clause.middle else None
    if not (first and clause.finite and "Number=Plur" in clause.finite.facts):
        return None
    if not _is_invited(draft, first):
        return None
    draft.narrow(first, lambda reading: _POLITE in reading.features)
    draft.mark(first.head, "addressed")
    draft.mark(clause.finite.head, "inviting" if "Person=1" in first.facts else "polite")
    return first


def mark_mood(draft: Draft, clause: Fields, subject: Part | None) -> None:
    verb = clause.finite
    if verb is None:
        return
    is_inverted = subject is not None and subject in clause.middle
    asks = not clause.front or any(part.opens for part in clause.front)
    if clause.is_verb_final:
        draft.mark(verb.head, "subordinate")
    elif subject and is_inverted and clause.is_question and asks:
        draft.mark(verb.head, "question")
        draft.mark(subject.positions[0], "asked")
    elif subject and is_inverted and not clause.front and _stands_first(clause):
        if clause.after and clause.after.role is COMMA:
            draft.mark(subject.positions[0], "condition")
    elif not clause.front or clause.front[-1].role is COMMA:
        draft.mark(verb.head, "inverted" if is_inverted else "shared")
    elif subject is None and clause.front[0].role is not CLAUSE:
        draft.mark(verb.head, "subjectless")


def _stands_first(clause: Fields) -> bool:
    before = clause.before
    return before is None or before.head == 0 or not before.facts.isdisjoint(('":"', "INTJ"))


def _is_invited(draft: Draft, part: Part) -> bool:
    is_we = {"Person=1", "Number=Plur", "Case=Nom"} <= part.facts
    return part.role is NOMINAL and (is_we or draft.allows(part, _POLITE))


def _is_nominative(part: Part | None) -> bool:
    return part is not None and "Case=Nom" in part.facts and "Case=Acc" not in part.facts
