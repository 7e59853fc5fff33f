"""Gives each verb its arguments, and orders them: subject, verb, object, the rest."""

from collections.abc import Sequence

from metis.headfinal.nominals import PLURAL
from metis.headfinal.parts import (
    ADVERB,
    BREAK,
    CLAUSE,
    COMMA,
    CONJUNCTION,
    NOMINAL,
    QUOTATION,
    VERB,
    Morph,
    Part,
    words_of,
)
from metis.headfinal.verbs import FINITE

BOUNDS = (COMMA, BREAK, CONJUNCTION, VERB, QUOTATION)


def is_transitive(verb: Part) -> bool:
    return bool(verb.head.value("Erg"))


def _agreement(code: str) -> tuple[str, str]:
    return f"Person={code[:1] or 3}", PLURAL if code.endswith("p") else "Number=Sing"


def _person(part: Part) -> str:
    return (part.head.value("Person") if part.head.pos == "PRON" else "") or "3"


def find_subject(verb: Part, parts: Sequence[Part]) -> Part | None:
    if not parts:
        return None
    head = verb.head
    ergative = head.value("Erg")
    code = ergative or head.value("Abs")
    nominals = [p for p in parts if p.role is NOMINAL and _person(p) == (code[:1] or "3")]
    if "experiencer" in head.facts and head.value("Dat"):
        return next((part for part in parts if part.is_marked("dative")), None)
    if not nominals:
        return None
    if not ergative:
        plain = [part for part in nominals if not part.markers and "predicate" not in part.facts]
        return min(plain, key=lambda part: "wh" in part.facts) if plain else None
    if marked := [part for part in nominals if part.is_marked("ergative")]:
        return marked[0]
    doubtful = [part for part in nominals if "or_ergative" in part.facts and not part.markers]
    if not doubtful:
        return None
    absolutives = sum(part.is_absolutive() for part in parts)
    is_actor = any("title" in word.facts for word in doubtful[0].body)
    if code == "3s" and (head.value("Abs") != "3p" or absolutives > 1 or is_actor):
        _make_singular(doubtful[0])
        return doubtful[0]
    if code == "3p" and head.value("Abs") != "3p":
        return doubtful[0]
    if code == "3p" and (pronouns := [part for part in doubtful if part.head.pos != "NOUN"]):
        return pronouns[0] if head.value("Abs") != "3p" or absolutives > 1 else None
    return None


def _mark_agents(parts: Sequence[Part]) -> None:
    """Before a passive participle."""
    for part in parts:
        if part.is_marked("ergative"):
            part.markers[0].mark("agent")
    last = parts[-1] if parts else None
    if last and "or_ergative" in last.facts and not last.markers:
        _make_singular(last)
        last.markers = [last.head.implied("ADP", "agent")]


def _stray_subject(verb: Part, parts: Sequence[Part]) -> Part | None:
    """A subject whose case does not fit the auxiliary."""
    if (verb.head.value("Erg") or verb.head.value("Abs"))[:1] != "3":
        return None
    if not is_transitive(verb):
        return next((part for part in parts if part.is_marked("ergative")), None)
    plain = [part for part in parts if part.is_absolutive() and "predicate" not in part.facts]
    return (
        plain[0]
        if len(plain) > 1 or (plain and "intr" in verb.head.facts and plain[0].head.pos == "PROPN")
        else None
    )


def _make_singular(part: Part) -> None:
    """The ending that was read as a plural is that of an ergative."""
    part.facts.discard(PLURAL)
    for word in part.body:
        if word.pos != "NUM" and PLURAL in word.facts:
            word.facts -= {PLURAL}


def _with_name_apart(verb: Part, before: Sequence[Part], after: Sequence[Part]) -> Sequence[Part]:
    """If the verb lacks a subject, a name before a noun is that subject."""
    whole = next((part for part in before if part.role is NOMINAL), None)
    if not whole or whole.head.pos == "PROPN" or verb.head.value("Abs") != "3s":
        return before
    name = [word for word in whole.body if word.pos == "PROPN"]
    if not name:
        return before
    plain = [part for part in (*before, *after) if part.is_absolutive()]
    if plain and (plain != [whole] or "copula" not in verb.head.facts):
        return before
    rest = [word for word in whole.body if word.pos != "PROPN"]
    if whole.tail or min(word.token for word in rest) < name[0].token:
        return before
    for word in rest:
        word.facts -= {"title", "of_title"}
    at = before.index(whole)
    predicate = Part(NOMINAL, whole.head, rest, whole.markers, {"predicate"} if plain else set())
    return [*before[:at], Part(NOMINAL, name[-1], name), predicate, *before[at + 1 :]]


def order_clause(
    verb: Part,
    before: Sequence[Part],
    after: Sequence[Part] = (),
    *,
    has_subject: bool = False,
    asks: bool = False,
) -> list[Morph]:
    """`has_subject` says that it stands outside these parts."""
    head, is_finite = verb.head, FINITE in verb.head.facts
    if is_finite and not (has_subject or verb.is_adnominal() or is_transitive(verb)):
        before = _with_name_apart(verb, before, after)
    if verb.is_marked("agentive"):
        _mark_agents(before)
    parts = [*before, *after]
    subject = find_subject(verb, parts) if is_finite and not has_subject else None
    is_relative = verb.is_adnominal() and is_finite
    if is_finite and not (subject or has_subject or verb.markers):
        subject = _stray_subject(verb, parts)
    if subject and _is_predicate(verb, subject, parts):
        subject = None
    if "dative" in verb.body[-1].facts:
        for part in parts:
            if part.is_marked("dative"):
                part.markers[0].mark("plain")
    front, middle, rest = _sorted_out(before, subject, is_main=not verb.markers and is_finite)
    if after:
        rest += [part for part in after if part is not subject]
    if len(rest) > 1:
        rest.sort(key=_rank)
    objects = [part for part in rest if part.is_absolutive() or "content" in part.facts]
    if verb.body[-1].facts & {"copula", "having"}:
        for part in objects:
            part.body[0].mark("predicative")
    lead = subject.words() if subject else []
    if subject and subject.markers:
        subject.head.absorb(subject.markers)
        lead = lead[len(subject.markers) :]
    if subject and "polar" in subject.head.facts and "Polarity=Neg" in verb.body[0].facts:
        subject.head.mark("negated").absorb([verb.body.pop(0)])
    if "copula" in head.facts and verb.is_marked("agentive"):
        head.mark("needless", "function")
    implied: list[Morph] = []
    if is_finite:
        person = _inflect(verb, rest, subject)
        if subject and _is_existential(verb, subject, rest):
            subject.body[0].mark("predicative")
            lead, implied = [head.implied("PRON", "existential")], lead
        elif not (subject or has_subject or "Mood=Imp" in head.facts):
            kinds = [f"of_{fact}" for fact in ("say", "copula") if fact in head.facts]
            kinds += ["of_copula"] * ("Voice=Pass" in verb.body[-1].facts)
            kinds += ["gap"] * is_relative + ["coordinated"] * ("coordinated" in verb.facts)
            kinds += ["asking"] * asks
            if "copula" in head.facts and any("person" in part.head.facts for part in objects):
                kinds.append("of_say")
            lead = [head.implied("PRON", "subject", *person, *kinds)]
        implied += _implied_objects(verb, rest, bool(objects or is_relative or front))
    for word in lead:
        word.mark("in_subject")
    for word in implied:
        word.mark("in_object")
    if asks and is_finite and not (subject and "wh" in subject.facts):
        head.mark("asks")
    tail = implied + words_of(rest) + verb.tail
    return words_of(front) + lead + words_of(middle) + verb.body + tail


def _is_predicate(verb: Part, phrase: Part, parts: Sequence[Part]) -> bool:
    """A copula's only noun phrase says something of a subject that is left out."""
    facts = verb.body[-1].facts
    if "copula" not in facts or "locative" in facts or is_transitive(verb):
        return False
    if verb.is_adnominal():
        return True
    at = parts.index(phrase)
    if any(p.is_absolutive() or "predicate" in p.facts for p in parts if p is not phrase):
        return False
    if any(p.role in (CLAUSE, QUOTATION) for p in parts[at + 1 :]):
        return False
    is_placed = any(
        p.role is ADVERB and "preverbal" not in p.head.facts for p in parts[at + 1 : at + 2]
    )
    return (
        phrase.head.pos in ("NOUN", "NUM") or "indefinite" in phrase.head.facts
    ) and not is_placed


def _sorted_out(
    before: Sequence[Part], subject: Part | None, *, is_main: bool
) -> tuple[list[Part], list[Part], list[Part]]:
    """What stays in front, what comes just before the verb, and the rest in mirror order."""
    front: list[Part] = []
    middle: list[Part] = []
    rest: list[Part] = []
    subject_at = before.index(subject) if subject in before else -1
    for at, part in enumerate(before):
        facts = part.head.facts
        is_setting = (
            part.role is CLAUSE and "content" not in part.facts and not part.is_marked("purpose")
        )
        is_setting &= bool(part.markers) or at + 1 < len(before)
        is_adjunct = part.role is not CLAUSE and not part.is_absolutive()
        if part is subject:
            continue
        if "wh" in part.facts or (part.role is ADVERB and facts & {"wh", "connective"}):
            front.append(part)
        elif part.role is ADVERB and "preverbal" in facts:
            middle.append(part)
        elif is_main and at == len(front) and (is_setting or (is_adjunct and at < subject_at)):
            front.append(part)
        else:
            rest.insert(0, part)
    return front, middle, rest


def _rank(part: Part) -> int:
    if part.role in (CLAUSE, QUOTATION):
        return 5 if "content" in part.facts else 6
    if part.is_absolutive():
        return 2 if "predicate" in part.facts else 1
    if part.is_marked("dative"):
        return 0 if part.head.pos == "PRON" or part.is_marked("plain") else 3
    return 4


def _inflect(verb: Part, rest: Sequence[Part], subject: Part | None) -> tuple[str, str]:
    head = verb.head
    lexical = verb.body[-1]
    code = head.value("Erg") or head.value("Abs")
    if "experiencer" in head.facts and head.value("Dat"):
        code = head.value("Dat")
    elif is_transitive(verb):
        lexical.mark("transitive")
    elif lexical is head or "modal" in head.facts:
        is_alone = not any(p.is_absolutive() and "predicate" not in p.facts for p in rest)
        if lexical is head or "intr" in lexical.facts or is_alone:
            lexical.mark("intransitive")
        if is_alone and not lexical.facts & {"intr", "copula", "stative"}:
            lexical.mark("Voice=Pass")
    is_plural = subject and (PLURAL in subject.facts or "collective" in subject.head.facts)
    person = _agreement("3p" if code == "3s" and is_plural else code)
    head.mark(*person)
    return person


def _is_existential(verb: Part, subject: Part, rest: Sequence[Part]) -> bool:
    if "locative" not in verb.head.facts:
        return False
    is_indefinite = "bare" in subject.facts or any("indefinite" in w.facts for w in subject.body)
    is_indefinite |= not rest and bool(subject.tail)
    has_predicate = any("predicate" in part.facts or part.role is CLAUSE for part in rest)
    is_common = subject.head.pos == "NOUN" or "indefinite" in subject.head.facts
    return is_common and not has_predicate and is_indefinite


def _implied_objects(verb: Part, rest: Sequence[Part], has_object: bool) -> list[Morph]:
    head, implied = verb.head, []
    absolutive, dative = head.value("Abs"), head.value("Dat")
    is_experienced = "experiencer" in head.facts and bool(dative)
    is_idle = absolutive == "3s" and "intr" in verb.body[-1].facts  # as in "hitz egin"
    takes_object = is_experienced or (is_transitive(verb) and not is_idle)
    if dative and not is_experienced and not any(part.is_marked("dative") for part in rest):
        implied.append(head.implied("PRON", "object", "recipient", *_agreement(dative)))
    if takes_object and absolutive and not has_object:
        implied.append(head.implied("PRON", "object", *_agreement(absolutive)))
    return implied
