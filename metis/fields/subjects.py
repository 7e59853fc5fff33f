"""Which phrase of a clause is its subject, by case, agreement and place."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter

from metis.analysis.readings import Reading
from metis.base import cache_sizes
from metis.fields.agreement import ANY, NOMINATIVE, PLURAL, SINGULAR, cells_of
from metis.fields.clauses import AGENTS, FINITE, Fields
from metis.fields.parts import CLAUSE, CONJUNCTION, NOMINAL, Draft, Part

_DEFINITE = ("Definite=Def", "PronType=Prs", "PronType=Dem")
_PERSONS = frozenset(("Person=1", "Person=2", "Person=3"))
_NO_FEATURES: frozenset[str] = frozenset()


def find_subject(draft: Draft, clause: Fields) -> Part | None:
    """Also narrows the readings of the subject and the finite verb to those that agree."""
    verb = clause.finite
    if verb is None:
        return None
    forms = [r for r, _ in draft.words[verb.head].readings if FINITE in r.features]
    subject = None
    for part, _ in sorted(_candidates(clause), key=itemgetter(1), reverse=True):
        if [form for form in forms if _agrees(draft, part, form)]:
            subject = part
            break
    if subject is None:  # the tagger may have the number wrong
        first = (p for p in clause.front[:1] if p.role is NOMINAL and "time" not in p.facts)
        return next(first, None)
    if len(draft.words[verb.head].readings) > 1:
        draft.narrow(verb, lambda form: FINITE in form.features and _agrees(draft, subject, form))
    form = draft.reading(verb.head)
    if subject.pos == "PRON" and "coordinated" not in subject.facts:
        draft.narrow(
            subject,
            lambda own: own.pos == "PRON" and _fits(own.features, cells_of(own), form.features),
        )
    elif "either_number" in subject.facts and "coordinated" not in subject.facts:
        draft.mark(
            subject.head, "Agreed=Plur" if _number(form.features) == PLURAL else "Agreed=Sing"
        )
    person = subject.facts & _PERSONS or {"Person=3"}
    if len(form.features & _PERSONS) > 1 and person & form.features:
        readings, others = draft.words[verb.head].readings, _PERSONS - person
        draft.replace(verb, [(_without(own, others), cost) for own, cost in readings])
    return subject


@lru_cache(cache_sizes.PARTS)
def _without(reading: Reading, features: frozenset[str]) -> Reading:
    return reading._replace(features=reading.features - features)


def placeholder_subject(
    draft: Draft, clause: Fields, subject: Part | None, main: Part, particles: Sequence[Part]
) -> Part | None:
    """`Er is geen tijd`: the `expletive` takes the place of an indefinite subject."""
    expletives = [part for part in clause.front + clause.middle[:3] if "expletive" in part.facts]
    if not expletives or clause.finite is None:
        return None
    there = expletives[0]
    if subject is None:
        if particles:
            return None
        draft.mark(there.head, "impersonal")
        return there
    first = draft.reading(subject.positions[0])
    if first.pos == "PROPN" or not first.features.isdisjoint(_DEFINITE) or subject.opens:
        return None
    if "existential" not in main.facts or subject not in clause.middle:
        draft.mark(there.head, "needless")
        return None
    draft.mark(there.head, "presenting")
    return there


def promote_dative(draft: Draft, verb: Part, dative: Part, subject: Part | None) -> Part:
    """`mir gefällt das`: I like that. The verb now agrees with the dative."""
    number = "Number=Plur" if not dative.cells & SINGULAR else "Number=Sing"
    agreement = {number, *(dative.facts & _PERSONS or {"Person=3"})}
    stale = {*_PERSONS, "Number=Sing", "Number=Plur"}
    readings = draft.words[verb.head].readings
    draft.replace(
        verb, [(r._replace(features=r.features - stale | agreement), c) for r, c in readings]
    )
    draft.mark(dative.head, "promoted")
    if subject:
        subject.facts |= {"demoted"}
        draft.mark(subject.head, "demoted")
    return dative


def _candidates(clause: Fields) -> Iterator[tuple[Part, float]]:
    """Each with a score: the first phrase is likeliest, unless another can only be nominative."""
    first = [clause.opener] if clause.opener else clause.front
    is_shared = not first and clause.before is not None and clause.before.role is CONJUNCTION
    is_shared |= clause.is_verb_final and not clause.opener
    opening = clause.front[0] if clause.front else None
    is_shared |= (
        opening is not None
        and opening.role is CLAUSE
        and not (opening.facts.isdisjoint(("PRON", "complement")))
    )
    is_shared |= (
        clause.has_clause_subject and clause.finite is not None and "AUX" in clause.finite.facts
    )
    # A relative or demonstrative that may be an object often is one.
    is_weak = bool(first) and first[0].pos == "PRON" and "PronType=Prs" not in first[0].facts
    is_weak = (
        is_weak
        and clause.finite is not None
        and ("VERB" in clause.finite.facts or any("VERB" in part.facts for part in clause.cluster))
    )
    place = 0
    for part in (*first, *clause.middle):
        if part.role is not NOMINAL or "Reflex=Yes" in part.facts or not part.cells & NOMINATIVE:
            continue
        is_certain = not part.cells & ~NOMINATIVE or (
            part.cells == ANY and "PronType=Prs" in part.facts
        )
        is_first = part in first
        score = 2.0 - place
        if part.pos == "PRON" and "PronType=Prs" in part.facts:
            score += 4.0 if is_certain and part.cells != ANY else 1.2 if is_weak else 0.5
        elif (
            is_weak
            and not is_first
            and (part.has_determiner or part.pos == "PROPN")
            and part.facts & AGENTS
        ):
            score += 1.2
        elif is_certain and part.pos == "PRON":
            score += 1.5
        elif is_certain and part.has_determiner:
            score += 0.5 if clause.finite and "AUX" in clause.finite.facts else 1.5
        if is_first and is_weak and part.facts & AGENTS:
            score += 0.3
        if is_first and not is_certain and part.pos == "PRON" and "asking" in part.facts:
            score -= 1.2
        if "time" in part.facts or "year" in part.facts:
            score -= 3.0
        else:
            place += 1
        is_pronoun = part.pos == "PRON" and (
            is_certain or (bool(opening) and "PronType=Prs" in part.facts)
        )
        if is_shared and not is_first and not is_pronoun:
            continue
        yield part, score


def _agrees(draft: Draft, part: Part, verb: Reading) -> bool:
    if "coordinated" in part.facts or ("identifying" in part.facts and "copula" in verb.features):
        return True
    if part.pos != "PRON":
        is_loose = part.pos in ("PROPN", "NUM", "X") or "measure" in part.facts
        return _fits(_NO_FEATURES, ANY if is_loose else part.cells, verb.features)
    for own, _ in draft.words[part.head].readings:
        if own.pos == "PRON" and _fits(own.features, cells_of(own) & part.cells, verb.features):
            return True
    return len(part.positions) > 1


@lru_cache(cache_sizes.PARTS)
def _fits(pronoun: frozenset[str], cells: int, verb: frozenset[str]) -> bool:
    persons = _PERSONS if "Polite=Form" in pronoun else pronoun & _PERSONS or {"Person=3"}
    has_person = verb.isdisjoint(_PERSONS) or not verb.isdisjoint(persons)
    return has_person and bool(cells & NOMINATIVE & _number(verb))


def _number(verb: frozenset[str]) -> int:
    singular, plural = "Number=Sing" in verb, "Number=Plur" in verb
    return ANY if singular == plural else SINGULAR if singular else PLURAL
