"""Noun phrases, whose last word carries the article and the case of the whole."""

from collections.abc import Sequence
from functools import lru_cache

from metis.analysis.readings import COMPOUNDED
from metis.base import cache_sizes
from metis.headfinal.parts import ADVERB, CLAUSE, NOMINAL, Morph, Part

NOUNS = ("NOUN", "PROPN", "X")
STARTS = frozenset((*NOUNS, "ADJ", "NUM", "DET", "PRON", "SYM", "ADP"))
PLURAL = "Number=Plur"
_KINDS = ("time", "month", "day", "place", "language", "year", "clock", "PROPN", "NUM", "PRON")
_ARTICLE_KINDS = ("mass", "title", "named", "PROPN")
_OF_DETERMINERS = frozenset((PLURAL, "or_ergative", "wh"))
_OF_HEADS = frozenset((PLURAL, "wh"))


def read_nominal(words: Sequence[Morph], start: int) -> tuple[Part, int]:
    """The phrase that starts here, head first, and its end."""
    determiners: list[Morph] = []
    numbers: list[Morph] = []
    adjectives: list[Morph] = []
    degrees: list[Morph] = []
    nouns: list[Morph] = []
    at, has_postposed = start, False
    while at < len(words):
        word = words[at]
        pos, facts = word.pos, word.facts
        if pos == "NOUN" and not has_postposed:
            nouns.append(word)
            at += 1
            continue
        if pos == "ADP" and "partitive" not in facts:
            break
        following = words[at + 1].pos if at + 1 < len(words) else ""
        if pos == "ADV" and "degree" in facts and following in ("ADJ", "NOUN") and not degrees:
            if nouns and following != "ADJ":
                break
            degrees.append(word)
        elif pos == "DET" and "prenominal" in facts:
            if nouns or adjectives:
                break
            determiners.append(word)
        elif "partitive" in facts and nouns and following and "Degree=Sup" in words[at + 1].facts:
            nouns[-1].absorb([word])
        elif pos == "DET":
            if "article" not in facts and determiners and "article" in determiners[-1].facts:
                break
            determiners.append(word)
            if following != "DET" or words[at + 1].token != word.token:
                at += 1
                break
        elif pos == "PRON":
            if nouns or adjectives or numbers:
                break
            nouns.append(word)
            at += 1
            break
        elif pos in ("NUM", "SYM"):
            if has_postposed or (nouns and (following in NOUNS or nouns[-1].pos == "NOUN")):
                break
            (nouns if nouns else numbers).append(word)
        elif pos == "ADJ":
            if nouns and ("prenominal" in facts or "NumType=Ord" in facts) and following in NOUNS:
                break
            has_postposed = bool(nouns)
            adjectives.insert(0 if nouns else len(adjectives), word)
        elif pos in NOUNS and not (has_postposed and pos == "NOUN" and nouns[-1].pos == "PROPN"):
            if pos != "NOUN" and (has_postposed or _starts_own_name(word, nouns)):
                break
            nouns.append(word)
        else:
            break
        at += 1
    end = at
    while end < len(words) and words[end].pos == "ADP":
        end += 1
    if at == start:  # a postposition with nothing before it
        return Part(ADVERB, words[start], list(words[start : max(end, at + 1)])), max(end, at + 1)
    part = _assembled(determiners, numbers, degrees + adjectives, nouns)
    if end == at:
        return part, end
    set_markers(part, words[at:end])
    if end < len(words) and "article" in words[end].facts:  # etxekoa: the one of
        part.head.absorb([words[end]])
        part.facts.discard("adnominal")
        part.facts.add("predicate")
        end += 1
    return part, end


def _starts_own_name(word: Morph, nouns: Sequence[Morph]) -> bool:
    return "place" in word.facts and bool(nouns) and nouns[-1].pos == "PROPN"


def set_markers(part: Part, markers: Sequence[Morph]) -> None:
    """A last suffix that only ties the phrase to a noun is not translated."""
    kept = list(markers)
    if kept and "adnominal" in kept[-1].facts:
        part.facts.add("adnominal")
        if len(kept) > 1 and "linker" in kept[-1].facts:
            kept[-2].absorb([kept.pop()])
    while kept and "quantity" in kept[0].facts:
        part.body.insert(0, kept.pop(0))
    part.markers = kept[::-1]
    for marker in kept:
        marker.mark(*_marks_of(part.head.pos, part.head.facts, _KINDS))


@lru_cache(cache_sizes.PARTS)
def _marks_of(pos: str, facts: frozenset[str], kinds: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"of_{kind}" for kind in kinds if kind in facts or kind == pos)


def _assembled(
    determiners: list[Morph], numbers: list[Morph], adjectives: list[Morph], nouns: list[Morph]
) -> Part:
    head = (nouns or numbers or adjectives or determiners)[-1]
    facts = set(head.facts & _OF_HEADS) if head.pos != "NUM" else set()
    article, others = None, []
    for word in determiners:
        facts |= word.facts & _OF_DETERMINERS
        if article is None and "article" in word.facts:
            article = word
        else:
            others.append(word)
    if numbers and nouns and not numbers[-1].facts & {"year", "Number=Sing"}:
        facts.add(PLURAL)
    if len(numbers) > 1 and numbers[0].lemma == "%":
        numbers.insert(1, numbers.pop(0))
    if nouns and head.pos == "NOUN":
        for noun in nouns[:-1]:
            noun.mark(COMPOUNDED)
        is_titled = len(nouns) > 1 and nouns[0].pos == "PROPN" and "person" in head.facts
        if is_titled and "or_ergative" in facts:
            facts.discard(PLURAL)
        if others and "mass" in head.facts and any("indefinite" in word.facts for word in others):
            facts.discard(PLURAL)
        if PLURAL in facts:
            head.mark(PLURAL)
        if is_titled:
            common = [noun for noun in nouns if noun.pos == "NOUN"]
            nouns = [noun.mark("title") for noun in common] + [n for n in nouns if n not in common]
    if article and others:
        others[0].absorb([article])
    elif article:
        article.mark(*_marks_of(head.pos, head.facts, _ARTICLE_KINDS))
        if adjectives and any("Degree=Sup" in word.facts for word in adjectives):
            article.mark("of_superlative")
        if not nouns and adjectives and not numbers:
            facts.add("predicate")
            article.mark("of_adjective")
        others = [article]
    elif not others and not nouns and adjectives:
        facts.add("predicate")
    if not determiners:
        facts.add("bare")
    if not (nouns or numbers or adjectives):
        head.mark("alone")
    if len(others) > 1:
        others.sort(key=lambda word: "outermost" not in word.facts)
    body = others + numbers + adjectives + nouns
    if numbers and adjectives and "prenominal" in adjectives[0].facts:
        body = others + adjectives[:1] + numbers + adjectives[1:] + nouns
    return Part(NOMINAL, head, body, [], facts, [])


def attach(modifier: Part, noun: Part) -> None:
    """The nearest phrase comes first after the noun, and a clause last."""
    if noun.body and "article" in noun.body[0].facts:
        noun.body[0].mark("modified")
    if modifier.role is NOMINAL and len(modifier.markers) == 1:
        modifier.markers[0].mark("attached")
        if modifier.head.pos == "NUM" and "year" in modifier.head.facts:
            modifier.markers[0].mark("dating")
    if modifier.is_marked("relative") and "person" in noun.head.facts:
        modifier.markers[0].mark("of_person")
    if "wh" in modifier.facts:
        noun.facts.add("wh")
    if modifier.role is CLAUSE:
        noun.tail += modifier.words()
    else:
        noun.tail = modifier.words() + noun.tail
