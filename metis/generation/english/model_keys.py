"""How a word is spelled in each language model. Building and translating both ask here."""

import re
from typing import NamedTuple

from metis._native import quickly_made
from metis.generation.english.tags import verb_tag
from metis.generation.english.words import plain_punctuation, split_words

__all__ = ["NAME", "ModelKeys", "model_keys", "split_words"]

NAME = "<name>"
"""Stands for the corpus's rare proper names, and so for any name that the models lack."""

# Each class of numerals, with the word that stands for it in the speech model.
_NUMERALS = (
    (re.compile(r"1"), "1", "one"),
    (re.compile(r"[2-9]|[12]\d|3[01]"), "<small>", "five"),
    (re.compile(r"1[1-9]\d\d|20\d\d"), "<year>", "nineteen"),
    (re.compile(r"\d+(?:st|nd|rd|th)"), "<ordinal>", "fourth"),
    (re.compile(r"\d+(?:[.,:/\s]\d+)*"), "<number>", "fifty"),
)
_SPOKEN = {"%": "percent", "&": "and", "'s": ""}


@quickly_made
class ModelKeys(NamedTuple):
    word: str
    lemma: str
    tag: str
    speech: str
    """Empty for a token that the speech model should skip."""


def model_keys(form: str, lemma: str, tag: str) -> ModelKeys:
    """`form` is one token in its true case: without a capital that only starts a sentence."""
    if form[:1].isdigit():
        for pattern, key, spoken in _NUMERALS:
            if pattern.fullmatch(form):
                return ModelKeys(key, key, "ORD" if key == "<ordinal>" else "CRD", spoken)
    if tag == "POS":
        return ModelKeys("'s", "'s", tag, "")
    if not form.isalnum():
        form, lemma = plain_punctuation(form) or form, plain_punctuation(lemma) or lemma
        if not any(character.isalnum() for character in form):
            mark = '"' if form == "'" else form if form.strip("-‒–—―−") else "-"
            return ModelKeys(mark, mark, tag, _SPOKEN.get(mark, ""))
    lower = form.lower()
    lemma = "a" if lower == "an" else lemma.lower()
    return ModelKeys(form, lemma, verb_tag(lemma, tag), _spoken(lower))


def _spoken(word: str) -> str:
    if word.endswith("."):  # the speech model has "mr", and spells out initials: "u. s."
        return word[:2] if word[1] == "." else word[:-1]
    return _SPOKEN.get(word, word)
