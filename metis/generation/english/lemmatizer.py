"""The reversible lemmatizer (Carl et al. 2008, §3.5): token + tag ⇔ lemma + tag + how to get back.

All knowledge of words is in the tables under data/, which are read at first use.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from metis.base import cache_sizes
from metis.generation.english import word_tables

# Tags that share an inflection share a slot, named by one of them.
_SLOTS = {f"V{family}{form}": f"VV{form}" for family in "VBHD" for form in "ZDGN"} | {
    tag: tag for tag in ("NN2", "AJC", "AJS")
}
_AFTER_THE_HEAD_NOUN = re.compile(r"[ -](?:of|in|at|on|for|to)[ -]|[ -]general$|-by$")
_SYLLABLE = re.compile(r"[aeiouy]+")
_SILENT_ENDING = re.compile(r"(?<=[^aeiouy])e$")


class Lemmatized(NamedTuple):
    lemma: str
    """In lower case."""
    tag: str
    orthography: str
    """l: lower case; f: first letter capital; c: all capitals; m0,2: capitals at these places."""
    rule: str
    """The lemma's ending and the token's, as in "y>ies"; empty if they are the same."""


def lemmatize(token: str, tag: str) -> Lemmatized:
    lower, orthography = _split_case(token)
    lemma = _lemma_of(lower, tag)
    shared = _shared_length(lemma, lower)
    rule = "" if lemma == lower else f"{lemma[shared:]}>{lower[shared:]}"
    return Lemmatized(lemma, tag, orthography, rule)


def restore(word: Lemmatized) -> str:
    lemma_ending, _, token_ending = word.rule.partition(">")
    return _apply_case(word.lemma.removesuffix(lemma_ending) + token_ending, word.orthography)


@lru_cache(cache_sizes.PARTS)
def inflect(lemma: str, tag: str, *, person: int = 3, plural: bool = False) -> str:
    """The usual American form. The lemma's capitals are kept, and a phrase inflects at its head.

    Only *be* heeds `person` and `plural`: CLAWS5 has one tag for am and are, one for was and were.
    """
    if lemma == "be" and tag.startswith("V"):
        if tag[2:] == "B":
            return "am" if person == 1 and not plural else "are"
        if tag[2:] == "D":
            return "were" if plural or person == 2 else "was"
    slot = _SLOTS.get(tag)
    if slot is None or not lemma:
        return lemma
    if slot.startswith("V") and " " in lemma:
        verb, rest = lemma.split(" ", 1)
        return f"{inflect(verb, tag, person=person, plural=plural)} {rest}"
    if slot == "NN2":
        if (tail := _AFTER_THE_HEAD_NOUN.search(lemma)) and not _has_plural_at_end(lemma):
            return inflect(lemma[: tail.start()], tag) + lemma[tail.start() :]
        if len(lemma) > 1 and lemma.isupper():
            return lemma + "s"
    if lemma.islower():
        return _form_of(lemma, slot)
    lower, _ = _split_case(lemma)
    form = _form_of(lower, slot)
    shared = _shared_length(lower, form)
    if shared == 0 and lemma[0].isupper():
        return form.capitalize()
    return lemma[:shared] + form[shared:]


def inflections(lemma: str, tag: str) -> tuple[str, ...]:
    """The form from `inflect`, then any others in use: (lay, lied), (traveled, travelled)."""
    listed = word_tables.irregular_forms(_SLOTS[tag]).get(lemma, []) if tag in _SLOTS else []
    return tuple(dict.fromkeys([inflect(lemma, tag), inflect(lemma, tag, person=1), *listed]))


def takes_comparative_suffix(lemma: str) -> bool:
    """True for big (bigger) and good (better); false for those that need *more*."""
    lemma = lemma.lower()
    if lemma in word_tables.irregular_forms("AJC") or lemma in word_tables.word_list("suffixed"):
        return True
    if not lemma.isalpha() or lemma in word_tables.word_list("periphrastic"):
        return False
    if lemma.endswith("ed") and len(lemma) > 3:
        return False
    syllables = len(_SYLLABLE.findall(_SILENT_ENDING.sub("", lemma)))
    if re.search(r"[^aeiou]y$", lemma):
        return syllables <= 2 and not re.search(r"[^aeioul]ly$|ely$", lemma)
    return syllables == 1 and not re.search(r"[^aeiou]le$|ia|io|ua|eo|ing$", lemma)


def _shared_length(first: str, second: str) -> int:
    length = min(len(first), len(second))
    while first[:length] != second[:length]:
        length -= 1
    return length


def _has_plural_at_end(noun: str) -> bool:
    return noun.lower() in word_tables.irregular_forms("NN2")


def _form_of(lemma: str, slot: str) -> str:
    irregular = word_tables.irregular_forms(slot)
    if lemma in irregular:
        return irregular[lemma][0]
    if slot in ("AJC", "AJS") and any(lemma in forms for forms in irregular.values()):
        return lemma  # dictionaries list "better" and "most" as words of their own
    for start in _head_starts(lemma, slot):
        if lemma[start:] in irregular:
            return lemma[:start] + irregular[lemma[start:]][0]
        if slot == "VVG" and lemma[start:] in word_tables.irregular_forms("VVD"):
            return lemma[:start] + _form_of(lemma[start:], slot)  # up|setting
    return _rewrite(lemma, word_tables.spelling_rules("inflect", slot))


def _lemma_of(form: str, tag: str) -> str:
    if lemma := word_tables.function_word_lemmas().get((form, tag)):
        return lemma
    slot = _SLOTS.get(tag)
    if slot is None:
        return form
    lemmas = _listed_lemmas(slot)
    for start in (0, *_head_starts(form, slot)):
        if form[start:] in lemmas:
            return form[:start] + lemmas[form[start:]]
    return _rewrite(form, word_tables.spelling_rules("lemmatize", slot)) or form


def _head_starts(word: str, slot: str) -> list[int]:
    """Where the inflected part may begin: after a hyphen or space, or a prefix as in over|take."""
    last_part = max(word.rfind("-"), word.rfind(" ")) + 1
    starts = [last_part] if last_part else []
    if slot.startswith("V") and word.startswith(prefixes := _verb_prefixes(), last_part):
        starts += [
            last_part + len(prefix)
            for prefix in prefixes
            # Three letters at least, or "probe" would be a kind of "be".
            if word.startswith(prefix, last_part) and len(word) - last_part - len(prefix) >= 3
        ]
    return starts


@cache
def _verb_prefixes() -> tuple[str, ...]:
    return tuple(sorted(word_tables.word_list("verb prefixes")))


@cache
def _listed_lemmas(slot: str) -> dict[str, str]:
    """Form to lemma, for the words that the rules cannot take apart."""
    kind = {"V": "verbs", "N": "nouns", "A": "adjectives"}[slot[0]]
    listed = sorted(word_tables.word_list(kind))
    if slot in ("VVG", "VVZ"):
        listed += word_tables.irregular_forms("VVD")
    lemmas = {_form_of(lemma, slot): lemma for lemma in listed}
    # Taggers confuse the past tense with the participle, so each falls back on the other.
    for source in {"VVD": ("VVN", "VVD"), "VVN": ("VVD", "VVN")}.get(slot, (slot,)):
        for lemma, forms in reversed(word_tables.irregular_forms(source).items()):
            lemmas.update(dict.fromkeys(forms, lemma))
    return lemmas


def _rewrite(word: str, rules: tuple[word_tables.SpellingRule, ...]) -> str:
    for pattern, ending in rules:
        if match := pattern.search(word):
            return word[: match.start()] + (match.expand(ending) if "\\" in ending else ending)
    return word


def _split_case(token: str) -> tuple[str, str]:
    """Capitals that lower case would lose for good (İ, ẞ) stay in the lemma."""
    if token == token.lower():
        return token, "l"
    capitals = [i for i, c in enumerate(token) if c != c.lower() and c.lower().upper() == c]
    places = set(capitals)
    lower = "".join(c.lower() if i in places else c for i, c in enumerate(token))
    for orthography in "lfc":
        if _apply_case(lower, orthography) == token:
            return lower, orthography
    return lower, "m" + ",".join(map(str, capitals))


def _apply_case(lower: str, orthography: str) -> str:
    if orthography == "l":
        return lower
    if orthography == "f":
        return lower[:1].upper() + lower[1:]
    if orthography == "c":
        return lower.upper()
    capitals = set(map(int, orthography[1:].split(",")))
    return "".join(c.upper() if i in capitals else c for i, c in enumerate(lower))
