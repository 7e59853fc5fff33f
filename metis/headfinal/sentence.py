"""From morphemes to constituents to clauses, left to right, and out in head-first order."""

from collections.abc import Sequence

from metis.headfinal.clauses import BOUNDS, find_subject, is_transitive, order_clause
from metis.headfinal.nominals import PLURAL, STARTS, attach, read_nominal, set_markers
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
from metis.headfinal.verbs import FINITE, gather_auxiliaries, read_verb_group

_BRACKETS = {"(": ")", "[": "]"}
_DEEPEST = 4


def arrange(words: list[Morph], depth: int = 0) -> list[Morph]:
    return _main_clauses(_reduced(_parts(words, depth)))


def _parts(words: list[Morph], depth: int) -> list[Part]:
    words = gather_auxiliaries(words)
    parts: list[Part] = []
    at = 0
    while at < len(words):
        word, end = words[at], at + 1
        following = words[end].pos if end < len(words) else ""
        may_open = "quote" in word.facts or word.lemma in _BRACKETS
        if may_open and depth < _DEEPEST and (close := _closing(words, at)):
            at = _enclosed(words, at, close, parts, depth)
            continue
        if word.pos in ("VERB", "AUX", "PART"):
            part, end = read_verb_group(words, at)
            _share_auxiliary(part, parts)
        elif word.pos in STARTS or ("degree" in word.facts and following in ("ADJ", "NOUN")):
            part, end = read_nominal(words, at)
        elif word.pos == "PUNCT":
            part = Part(COMMA if word.lemma == "," else BREAK, word, [word])
        elif word.pos in ("CCONJ", "SCONJ"):
            part = Part(CONJUNCTION, word, [word])
        else:
            end += "degree" in word.facts and following == "ADV"
            part = Part(ADVERB, words[end - 1], words[at:end])
            while end < len(words) and words[end].pos == "ADP":
                end += 1
            set_markers(part, words[at + len(part.body) : end])
        parts.append(part)
        at = end
    return parts


def _share_auxiliary(verb: Part, parts: list[Part]) -> None:
    """Two verbs with only a conjunction between them become one group."""
    if len(parts) < 2 or "coordinating" not in parts[-1].head.facts or verb.role is not VERB:
        return
    first = parts[-2]
    if first.role is VERB and not first.markers and FINITE not in first.head.facts:
        shared = ("VerbForm=", "Tense=", "Mood=", "takes_", "after_modal")
        first.head.mark(*(f for f in verb.body[-1].facts if f.startswith(shared)))
        verb.body[-1:-1] = first.body + parts[-1].body
        del parts[-2:]


def _closing(words: Sequence[Morph], at: int) -> int:
    is_quote, closer = "quote" in words[at].facts, _BRACKETS.get(words[at].lemma)
    for end in range(at + 2, len(words)) if is_quote or closer else ():
        if words[end].lemma == closer or (is_quote and "quote" in words[end].facts):
            return end
    return 0


def _enclosed(words: list[Morph], at: int, close: int, parts: list[Part], depth: int) -> int:
    """Quotes and brackets are ordered on their own, and then move as one."""
    opening, closing = words[at], words[close]
    inner = _reduced(_parts(words[at + 1 : close], depth + 1))
    last, end = inner[-1], close + 1
    if opening.lemma in _BRACKETS:
        enclosed = [opening, *_main_clauses(inner), closing]
        if parts and parts[-1].role in (NOMINAL, ADVERB, CLAUSE):
            parts[-1].tail += enclosed
        else:
            parts.append(Part(ADVERB, opening, enclosed))
    elif any(part.role in (VERB, BREAK) for part in inner):
        parts.append(Part(QUOTATION, opening, [opening, *_main_clauses(inner), closing]))
    else:
        markers, last.markers = last.markers, []
        body = [opening, *words_of(inner), closing]
        parts.append(Part(last.role, last.head, body, markers, last.facts))
        while end < len(words) and words[end].pos == "ADP" and not markers:
            end += 1
        if end > close + 1:
            set_markers(parts[-1], words[close + 1 : end])
    return end


def _is_main(part: Part) -> bool:
    return part.role is VERB and FINITE in part.head.facts and not part.markers


def _reduced(parts: list[Part]) -> list[Part]:
    """Subordinate verbs take their arguments, and nouns their modifiers."""
    stack: list[Part] = []
    taken = 0
    for at, part in enumerate(parts):
        if at < taken:
            continue
        ahead = parts[at + 1 :]
        if part.role is VERB:
            _settle_relative(part, stack, ahead)
            if part.markers or "Mood=Sub" in part.head.facts:
                _settle_condition(part, [*stack, *ahead])
            if not _is_main(part) and (part.markers or _is_governed(part, stack, ahead)):
                trailing = _trailing(part, ahead)
                taken = at + 1 + len(trailing)
                part = _subordinate(part, stack, ahead, trailing and _reduced(trailing))
        if part.role is NOMINAL:
            while stack and stack[-1].is_adnominal():
                goes_on = part.is_adnominal() and ahead and ahead[0].role is NOMINAL
                if stack[-1].role is CLAUSE and part.is_marked("locational") and goes_on:
                    break
                attach(stack.pop(), part)
            if part.head.pos == "PROPN":
                _apposed(part, stack)
        if len(stack) > 1 and stack[-1].role is CONJUNCTION and part.role in (NOMINAL, CLAUSE):
            part = _coordinated(part, stack, ahead)
        stack.append(part)
    return stack


def _clause_start(stack: Sequence[Part]) -> int:
    start = len(stack)
    while start and stack[start - 1].role not in BOUNDS:
        start -= 1
    return start


def _trailing(verb: Part, ahead: list[Part]) -> list[Part]:
    """What follows a subordinate verb is its own, if no other verb is near to claim it."""
    end = next((at for at, part in enumerate(ahead) if part.role in BOUNDS), len(ahead))
    is_claimed = end < len(ahead) and ahead[end].role in (VERB, CONJUNCTION)
    return [] if is_claimed or verb.is_adnominal() else ahead[:end]


def _apposed(name: Part, stack: list[Part]) -> None:
    """A name takes in the noun before it that says who it is, and has the same case."""
    if len(stack) > 1 and stack[-1].role is COMMA and name.is_marked("ergative"):
        for word in stack[-2].body if "or_ergative" in stack[-2].facts else ():
            word.facts -= {PLURAL}
    noun = stack[-1] if stack and not name.tail else None
    if noun and noun.role is NOMINAL and "person" in noun.head.facts and noun.head.pos == "NOUN":
        is_ergative = (
            "or_ergative" in noun.facts and not noun.markers and name.is_marked("ergative")
        )
        if is_ergative and "place" not in name.head.facts:
            for word in noun.body:
                word.facts -= {PLURAL}
            name.body[:0] = stack.pop().words()


def _settle_relative(verb: Part, stack: Sequence[Part], ahead: Sequence[Part]) -> None:
    """A past form may be a relative as it stands; a relative form with no noun asks a question."""
    has_noun = bool(ahead) and ahead[0].role is NOMINAL and ahead[0].head.pos != "PRON"
    if stack and ("wh" in stack[-1].facts or "wh" in stack[-1].head.facts):
        has_noun = False
    start = _clause_start(stack)
    opener = stack[start - 1].head if start else None
    if opener and "opener" in opener.facts and not verb.markers and FINITE in verb.head.facts:
        set_markers(verb, [verb.head.implied("SCONJ", "relative")])
    elif opener and "opener" in opener.facts:
        verb.facts.discard("adnominal")
    elif verb.is_marked("relative") and verb.is_adnominal() and not has_noun:
        if not (ahead and ahead[0].role is CONJUNCTION):
            verb.facts.discard("adnominal")
            verb.markers[0].mark("content", "interrogative")
    elif has_noun and _is_main(verb) and "Tense=Past" in verb.head.facts:
        bound = next((part for part in ahead if part.role in BOUNDS), None)
        if bound and _is_main(bound) and "say" not in verb.head.facts:
            set_markers(verb, [verb.head.implied("SCONJ", "relative", "adnominal")])


def _settle_condition(verb: Part, others: Sequence[Part]) -> None:
    """The mark of a condition may instead stress a verb that has no auxiliary."""
    if "Mood=Sub" in verb.head.facts and not verb.markers:
        set_markers(verb, [verb.head.implied("SCONJ", "purpose")])
    if not verb.is_marked("condition") or verb.head.value("Aspect"):
        return
    if len(verb.markers) > 1 or "affirmed" in verb.head.facts or not any(map(_is_main, others)):
        verb.head.absorb([verb.markers.pop()])


def _is_governed(verb: Part, stack: Sequence[Part], ahead: Sequence[Part]) -> bool:
    """If not, a verb without an auxiliary shares that of its neighbour, or gives an order."""
    head = verb.head
    if "Aspect=Perf" in head.facts or "Aspect=Imp" in head.facts or "Aspect=Prosp" in head.facts:
        if len(ahead) > 1 and ahead[0].role is CONJUNCTION:
            other = next((p for p in ahead[1:] if _is_main(p) or p.role is BREAK), None)
            if other and _is_main(other):
                shared = ("VerbForm=", "Tense=", "Mood=", "Abs=", "Erg=")
                head.mark(*(fact for fact in other.head.facts if fact.startswith(shared)))
                return False
        if "Aspect=Perf" in head.facts and not any(map(_is_main, [*stack, *ahead])):
            head.mark(FINITE, "Mood=Imp", "Erg=2s")
            return False
    return True


def _subordinate(
    verb: Part, stack: list[Part], ahead: Sequence[Part], after: Sequence[Part]
) -> Part:
    start = _clause_start(stack)
    is_finite = FINITE in verb.head.facts
    following = next(
        (p for p in ahead if p.role in BOUNDS and (p.role is not VERB or _is_main(p))), None
    )
    main = following if following and _is_main(following) else None
    if start and _is_main(stack[start - 1]):
        main = stack[start - 1]
        earlier = [p for p in stack[max(0, start - 6) : start - 1] if p.role is NOMINAL]
        subject = None if find_subject(main, earlier) else find_subject(main, stack[start:][:1])
        has_predicate = "copula" in main.head.facts and any(
            "predicate" in p.facts for p in stack[start : start + 1]
        )
        is_impersonal = verb.is_marked("content") and not is_transitive(main)
        is_free = not (is_finite and is_transitive(verb)) and not is_impersonal
        if has_predicate or (subject and (subject.markers or not is_finite) and is_free):
            start += 1
    elif main:
        own = stack[start:]
        subject = find_subject(main, own) if not verb.is_marked("agentive") else None
        later = find_subject(main, ahead[: ahead.index(main)][verb.is_adnominal() :])
        if subject and not later:
            is_ergative = is_transitive(main)
            spare = sum(p.is_absolutive() for p in own) > 1 or "intr" in verb.body[-1].facts
            if (is_ergative and not (verb.is_adnominal() and is_transitive(verb))) or (
                not is_finite and spare and not verb.is_adnominal()
            ):
                start += own.index(subject) + 1
    if "VerbForm=Conv" in verb.head.facts and not verb.markers and ahead and ahead[0] is main:
        start = len(stack) - (start < len(stack) and bool(stack[-1].markers))  # a predicate
    if verb.is_adnominal() and not is_finite:
        start = max(start, len(stack) - 2)
    while start < len(stack) and "connective" in stack[start].head.facts:
        start += 1
    own = stack[start:]
    del stack[start:]
    markers = verb.markers
    if verb.is_marked("purpose") and verb.is_adnominal():
        has_noun = bool(ahead) and ahead[0].role is NOMINAL and ahead[0].is_absolutive()
        verb.facts -= set() if has_noun else {"adnominal"}
    if start and stack[-1].head.pos == "SCONJ" and stack[-1].role is CONJUNCTION:
        opener = stack.pop().head  # nahiz eta, baldin
        opener.absorb(markers)
        markers = [opener]
        if not is_finite:
            verb.head.facts = verb.head.facts - {"Aspect=Perf"} | {FINITE}
    elif markers and any("wh" in part.facts or "wh" in part.head.facts for part in own):
        markers[0].mark("needless")
    facts = verb.facts | ({"content"} if verb.is_marked("content") else set())
    is_subject = bool(markers) and {"opener", "relative"} <= markers[0].facts
    body = order_clause(verb, own, after, has_subject=is_subject and not is_transitive(verb))
    return Part(CLAUSE, verb.head, body, markers, facts)


def _coordinated(part: Part, stack: list[Part], ahead: Sequence[Part]) -> Part:
    if "coordinating" not in stack[-1].head.facts or not _are_alike(stack[-2], part):
        return part
    earlier = next((p for p in reversed(stack[:-2]) if p.role in BOUNDS), None)
    later = next((p for p in ahead if p.role is BREAK or _is_main(p)), None)
    parts_clauses = earlier and _is_main(earlier) and later and _is_main(later)
    is_whole = part.role is NOMINAL and not part.is_adnominal()
    if parts_clauses and is_whole and "bare" not in stack[-2].facts:
        return part
    while True:
        link, first = stack.pop(), stack.pop()
        link.head.mark("inside_phrase")
        markers = first.markers or part.markers
        if first.markers:
            first.markers[0].absorb(part.markers)
        elif "bare" in first.facts and first.head.pos == "NOUN" and "article" in part.body[0].facts:
            first.body.insert(0, part.body.pop(0))
            first.head.mark(*part.head.facts & {PLURAL})
        body = first.body + first.tail + link.body + part.body
        if "predicate" in part.facts and "bare" in first.facts and first.head.pos == "NOUN":
            nouns = [word for word in first.body if word.pos == "NOUN"]  # of both adjectives
            body = [word for word in body if word not in nouns] + nouns
            part = Part(
                part.role, first.head, body, part.markers, part.facts - {"predicate"}, part.tail
            )
        facts = (part.facts - {"or_ergative"}) | {PLURAL}
        part = Part(part.role, part.head, body, markers, facts, part.tail)
        if len(stack) < 2 or stack[-1].head.lemma != "," or not _are_alike(stack[-2], part):
            return part


def _are_alike(first: Part, second: Part) -> bool:
    is_bare = "bare" in first.facts and not first.markers
    return first.role is second.role and (first.case() == second.case() or is_bare)


def _main_clauses(parts: list[Part]) -> list[Morph]:
    ordered: list[Morph] = []
    asks = any(part.head.lemma == "?" for part in parts[-2:])
    done = opened = 0
    previous: Part | None = None
    for at, verb in enumerate(parts):
        if verb.role is BREAK:
            opened, previous = at + 1, None
        if verb.role is not VERB:
            continue
        start, end = at, at + 1
        while start > done and parts[start - 1].role not in BOUNDS:
            start -= 1
        while end < len(parts) and parts[end].role not in BOUNDS:
            end += 1
        if end < len(parts) and parts[end].role is VERB and end > at + 1:
            end = at + 1 + (end - at > 2)
        before, after = parts[start:at], parts[at + 1 : end]
        outside = None
        if not find_subject(verb, before + after):
            outside = find_subject(verb, parts[max(done, opened) : start])
        if outside and outside.markers:
            outside.head.absorb(outside.markers)
            outside.markers = []
        link = parts[start - 1] if start > done else None
        if previous and link and link.role is CONJUNCTION and _agree(previous, verb):
            verb.facts.add("coordinated")
        ordered += words_of(parts[done:start])
        ordered += order_clause(verb, before, after, has_subject=outside is not None, asks=asks)
        done, previous = end, verb
    return ordered + words_of(parts[done:])


def _agree(one: Part, other: Part) -> bool:
    first, second = (verb.head.value("Erg") or verb.head.value("Abs") for verb in (one, other))
    return first == second
