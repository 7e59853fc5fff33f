"""A source clause as the pattern matcher sees it: parts that are counted like the corpus's."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from metis._native import quickly_made
from metis.proposers.elements import Element, Group
from metis.proposers.index import MOST_CHUNKS, SUBJECT, CorpusIndex
from metis.proposers.proposals import Span
from metis.proposers.tags import INFINITIVE, PARTICIPLE, VERBS
from metis.structure.clauses import Clause

OBJECT = "object"
_LABELS = frozenset(("NP", "PP", "VG", "InP", "AJP", "ADV"))
_OBJECT_FACTS = frozenset(("Case=Acc", "Case=Dat"))
_SUBJECT_FACTS = frozenset(("Case=Nom", "Case=Erg"))
_SPEAKERS = frozenset(("Person=1", "Person=2"))
_ASKING = frozenset(("PronType=Rel", "PronType=Int", "relative"))


@quickly_made
class Constituent(NamedTuple):
    label: str
    role: str  # subject, object, or "" if that is not known
    head: Element | None  # None for a subject that only the verb's ending shows
    spans: list[Span]
    groups: list[Group]


def kinds_of(clause: Sequence[Constituent]) -> tuple[str, ...]:
    return tuple([SUBJECT if own.role == SUBJECT else own.label for own in clause])


def main_verb(clause: Sequence[Constituent]) -> Element:
    return next(own.head for own in clause if own.label == "VG" and own.head)


def matchable_clauses(
    groups: Sequence[Group], clauses: Sequence[Clause], index: CorpusIndex
) -> list[list[Constituent]]:
    by_start = {group.start: group for group in groups}
    found = (_constituents(clause, by_start, index) for clause in clauses)
    return [clause for clause in found if 1 < len(clause) <= MOST_CHUNKS]


def _constituents(
    clause: Clause, groups: Mapping[int, Group], index: CorpusIndex
) -> list[Constituent]:
    """Those around the verb, up to a boundary such as a comma. `groups` are by their starts."""
    if clause.verb is None:
        return []
    run = _run(clause, groups)
    genitive = index.function_words.genitive
    verb = groups[clause.verb.start]
    subject = clause.subject.start if clause.subject else -1
    main = _stranded_verb(run, verb)
    found: list[Constituent] = []
    for group in run:
        head = group.elements[group.head]
        if group is verb:
            found += _verb_and_clitics(verb, main)
        elif group is not main:
            role = _role(head, group.start == subject) if group.label == "NP" else ""
            own = Constituent(group.label, role, head, [(group.start, group.end)], [group])
            if found and (joined := _joined(found[-1], own, genitive)):
                found[-1] = joined
            else:
                found.append(own)
    return _with_one_subject(found, verb, subject >= 0, index)


def _run(clause: Clause, groups: Mapping[int, Group]) -> list[Group]:
    run: list[Group] = []
    has_verb = False
    for chunk in clause.chunks:
        is_verb = chunk is clause.verb
        fits = is_verb or (chunk.label in _LABELS and _ASKING.isdisjoint(chunk.head.facts))
        if not fits or (run and run[-1].end != chunk.start):
            if has_verb:
                break
            run = []
        if fits:
            run.append(groups[chunk.start])
            has_verb = has_verb or is_verb
    return run


def _stranded_verb(run: Sequence[Group], verb: Group) -> Group | None:
    """A participle or bare infinitive that belongs to a lone auxiliary, but stands apart."""
    facts = verb.elements[verb.head].term.facts
    if "AUX" in facts and sum(tag in VERBS for tag in verb.tags) == 1:
        before = run[: run.index(verb)][-1:]
        for group in (run[-1], *before):
            is_bare = group.tags[0] != "ADP" and "PART" not in group.tags
            if is_bare and group.tags[group.head] in (PARTICIPLE, INFINITIVE):
                return group
    return None


def _verb_and_clitics(verb: Group, main: Group | None) -> list[Constituent]:
    """An object pronoun that leans on the verb's front is a constituent of its own."""
    found = []
    own = []
    for at, element in enumerate(verb.elements):
        facts = element.term.facts
        if at < verb.head and "clitic" in facts and "Reflex=Yes" not in facts:
            found.append(Constituent("NP", OBJECT, element, [element[:2]], []))
        else:
            own.append(element)
    own += main.elements if main else ()
    verbs = [element for element in own if element.term.tag in VERBS] or own
    return [*found, Constituent("VG", "", verbs[-1], [element[:2] for element in own], [])]


def _role(head: Element, is_subject: bool) -> str:
    facts = head.term.facts
    if is_subject:
        return SUBJECT
    if _SUBJECT_FACTS.isdisjoint(facts) == _OBJECT_FACTS.isdisjoint(facts):
        return ""
    return SUBJECT if _OBJECT_FACTS.isdisjoint(facts) else OBJECT


def _joined(before: Constituent, after: Constituent, genitive: str) -> Constituent | None:
    """As in the index, a genitive joins its noun, and prepositional chunks in a row are one."""
    if not before.groups or before.spans[-1][1] != after.spans[0][0]:
        return None
    labels = before.label, after.label
    if labels == ("PP", "NP") and before.groups[-1].elements[-1].term.lemmas[0] == genitive:
        main = after
    elif labels in (("PP", "PP"), ("ADV", "ADV")) or (
        labels == ("NP", "PP") and after.groups[0].elements[0].term.lemmas[0] == genitive
    ):
        main = before
    else:
        return None
    spans = before.spans + after.spans
    return Constituent(main.label, main.role, main.head, spans, before.groups + after.groups)


def _with_one_subject(
    found: list[Constituent], verb: Group, has_subject: bool, index: CorpusIndex
) -> list[Constituent]:
    """Corpus clauses all have one. A subject outside the run, or unspoken, gets a stand-in."""
    subjects = [at for at, own in enumerate(found) if own.role == SUBJECT]
    for at in subjects[1:]:
        found[at] = found[at]._replace(role="")
    if subjects:
        return found
    facts = verb.elements[verb.head].term.facts
    nouns = [at for at, own in enumerate(found) if own.label == "NP" and not own.role]
    candidates = [at for at in nouns if _agrees(found[at].head, facts)]
    if candidates and sum(own.label == "NP" for own in found) == 1:
        # A lone noun after a verb that wants an object is more likely that than its subject.
        follows = any(own.label == "VG" for own in found[: candidates[0]])
        if follows and index.takes_object(main_verb(found).term.lemmas[0]):
            candidates = []
    if has_subject or not candidates:
        place = next(at for at, own in enumerate(found) if own.label in ("NP", "VG"))
        found.insert(place, Constituent("NP", SUBJECT, None, [], []))
    return found


def _agrees(noun: Element | None, verb: frozenset[str]) -> bool:
    facts = noun.term.facts if noun else frozenset()
    if not _SPEAKERS.isdisjoint(facts):
        return not (_SPEAKERS & facts).isdisjoint(verb) or _SPEAKERS.isdisjoint(verb)
    if "Person=3" not in verb and not _SPEAKERS.isdisjoint(verb):
        return False
    numbers = [{n for n in ("Number=Sing", "Number=Plur") if n in own} for own in (facts, verb)]
    return not all(numbers) or bool(numbers[0] & numbers[1])
