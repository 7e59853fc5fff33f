"""Verb groups. The auxiliary is folded into its verb, which takes over its tense and agreement."""

from collections.abc import Sequence

from metis.headfinal.nominals import set_markers
from metis.headfinal.parts import ADVERB, VERB, Morph, Part, facts_of_kinds, without_kinds

FINITE = "VerbForm=Fin"
_AGREEMENT = ("Tense=", "Mood=", "Abs=", "Erg=", "Dat=")
_FORM = ("VerbForm=", "Aspect=")
_MARKERS = ("SCONJ", "ADP")
_MOST_APART = 14
_STOPS = frozenset(",.;:?!")
_RESULTS = frozenset(("VerbForm=Conv", "result"))


def gather_auxiliaries(words: list[Morph]) -> list[Morph]:
    """Negation draws the auxiliary away from its verb; this puts it back."""
    words = list(words)
    for at in range(len(words) - 1, 0, -1):
        if words[at].pos != "AUX" or FINITE not in words[at].facts:
            continue
        start = at
        while start and words[start - 1].pos == "PART":
            start -= 1
        if start > 1 and "light" in words[start - 1].facts:
            start -= "negative_modal" in words[start - 2].facts
        before = words[start - 1] if start else None
        if before and "negative_modal" in before.facts:
            start -= 1
        elif not any("Polarity=Neg" in word.facts for word in words[start:at]) or (
            before and _is_plain_verb(words, start - 1) and "VerbForm=Root" not in before.facts
        ):
            continue
        end = at + 1
        while end < len(words) and words[end].token == words[at].token:
            end += 1
        for verb in range(end, min(end + _MOST_APART, len(words))):
            if FINITE in words[verb].facts or words[verb].lemma in _STOPS:
                break
            if _is_plain_verb(words, verb):
                while verb + 1 < len(words) and _is_plain_verb(words, verb + 1):
                    verb += 1
                if verb + 1 == len(words) or words[verb + 1].pos != "AUX":
                    words[start : verb + 1] = words[end : verb + 1] + words[start:end]
                break
    return words


def _is_plain_verb(words: Sequence[Morph], at: int) -> bool:
    word = words[at]
    has_suffix = at + 1 < len(words) and words[at + 1].lemma.startswith("-")
    is_nonfinite = word.pos == "VERB" and FINITE not in word.facts
    return is_nonfinite and not has_suffix and "VerbForm=Conv" not in word.facts


def read_verb_group(words: Sequence[Morph], start: int) -> tuple[Part, int]:
    verbs: list[Morph] = []
    particles: list[Morph] = []
    at, finite = start, None
    while at < len(words) and not finite:
        word = words[at]
        if word.pos == "PART":
            particles.append(word)
        elif word.pos not in ("VERB", "AUX") or (verbs and not _continues(verbs[-1], word)):
            break
        else:
            verbs.append(word)
            finite = word if FINITE in word.facts else None
        at += 1
    if not verbs:
        return Part(ADVERB, particles[0], particles), at
    chain = _folded(verbs)
    head = chain[0]
    spoken = []
    for particle in particles:
        if "silent" in particle.facts:
            head.absorb([particle])
        else:
            spoken.append(particle)
    part = Part(VERB, head, spoken + chain)
    end = at
    while end < len(words) and words[end].pos in _MARKERS and "opener" not in words[end].facts:
        end += 1
    if end > at:
        set_markers(part, words[at:end])
    if "hypothetical" in head.facts or (finite and "hypothetical" in finite.facts):
        part.markers = part.markers or [head.implied("SCONJ", "condition")]
    for marker in part.markers[-1:]:
        head.mark(*facts_of_kinds(marker.facts, ("takes_",)))
    return part, end


def _continues(verb: Morph, following: Morph) -> bool:
    if following.pos == "AUX" or following.facts & {"modal", "light"}:
        return True
    return "Aspect=Imp" in verb.facts or (
        "VerbForm=Conv" in verb.facts and "copula" in following.facts
    )


def _folded(verbs: list[Morph]) -> list[Morph]:
    """Highest verb first."""
    chain = [verbs[0]]
    for verb in verbs[1:]:
        last = chain[0]
        is_finite = FINITE in verb.facts
        agreement = facts_of_kinds(verb.facts, _AGREEMENT)
        if verb.pos == "AUX" and is_finite:
            result = () if last.facts.isdisjoint(_RESULTS) else ("resultative",)
            last.facts = without_kinds(last.facts, ("VerbForm=",))
            last.mark(FINITE, *agreement, *result)
            last.absorb([verb])
        elif "progressive" in verb.facts or ("light" in verb.facts and _needs_support(last, verb)):
            last.facts = without_kinds(last.facts, _FORM)
            kind = "progressive" if "progressive" in verb.facts else "supported"
            last.mark(*facts_of_kinds(verb.facts, _FORM), *agreement, kind)
            last.absorb([verb])
        else:
            if "modal" in verb.facts:
                verb.pos = "AUX"
                last.mark("after_modal")
            chain.insert(0, verb)
    head = chain[0]
    if (
        len(chain) == 1
        and head.value("Erg")
        and "copula" in chain[-1].facts
        and "locative" not in chain[-1].facts
    ):
        chain[-1].facts = chain[-1].facts - {"copula"} | {"having"}
        chain[-1].lemma = "-having"
    if len(verbs) == 1 and head.pos == "AUX":
        head.pos = "VERB"
    return chain


def _needs_support(verb: Morph, light: Morph) -> bool:
    """`behar izan`, and the `egin` that stresses a verb."""
    if "copula" in light.facts:
        return bool(verb.facts & {"stative", "progressive", "Aspect=Imp"})
    return "Aspect=Perf" in verb.facts and "light" in light.facts
