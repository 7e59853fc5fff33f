"""Reads the lemmatizer's tables from data/, each once and only when it is needed."""

import re
from functools import cache
from pathlib import Path

SpellingRule = tuple[re.Pattern[str], str]
"""A pattern for the end of a word, and what replaces it."""

_IRREGULAR_COLUMNS = {
    "VVD": ("irregular_verbs.tsv", 1),
    "VVN": ("irregular_verbs.tsv", 2),
    "VVZ": ("irregular_verbs.tsv", 3),
    "VVG": ("irregular_verbs.tsv", 4),
    "NN2": ("irregular_nouns.tsv", 1),
    "AJC": ("irregular_adjectives.tsv", 1),
    "AJS": ("irregular_adjectives.tsv", 2),
}
_DOUBLING_SUFFIXES = {"VVD": "ed", "VVN": "ed", "VVG": "ing"}


@cache
def irregular_forms(slot: str) -> dict[str, list[str]]:
    """Each listed lemma's forms, the usual one first."""
    name, column = _IRREGULAR_COLUMNS[slot]
    forms = {row[0]: row[column].split("/") for row in _rows(name) if len(row) > column}
    if suffix := _DOUBLING_SUFFIXES.get(slot):
        for verb in sorted(word_list("doubling")):
            forms.setdefault(verb, [verb + verb[-1] + suffix])
        for verb in sorted(word_list("doubling in Britain")):
            forms.setdefault(verb, [verb + suffix, verb + verb[-1] + suffix])
    if slot == "NN2":
        for noun in sorted(word_list("same in the plural")):
            forms.setdefault(noun, [noun])
    return forms


@cache
def spelling_rules(direction: str, slot: str) -> tuple[SpellingRule, ...]:
    """`direction` is "inflect" or "lemmatize"."""
    suffix = {"VVD": "ed", "VVN": "ed", "VVG": "ing", "AJC": "er", "AJS": "est"}.get(slot, "s")
    return tuple(
        (re.compile(pattern.replace("+", suffix) + r"\Z"), ending.replace("+", suffix).strip("_"))
        for slots, pattern, ending in _rows(f"{direction}_rules.tsv")
        if slot in slots.split()
    )


@cache
def function_word_lemmas() -> dict[tuple[str, str], str]:
    return {
        (form, tag): lemma
        for lemma, tags, forms in _rows("function_words.tsv")
        for tag in tags.split()
        for form in forms.split()
    }


@cache
def word_list(name: str) -> frozenset[str]:
    section = _text("word_lists.txt").split(f"\n[{name}]\n")[1].split("\n[")[0]
    return frozenset(re.sub(r"#.*", "", section).split())


@cache
def _rows(name: str) -> list[list[str]]:
    return [line.split("\t") for line in _text(name).splitlines() if line and line[0] != "#"]


def _text(name: str) -> str:
    return (Path(__file__).parent / "data" / name).read_text(encoding="utf-8")
