"""Reads English CoNLL-U, with its own lemmas and tags."""

import re
from collections.abc import Iterator
from pathlib import Path

from lm_build.claws import claws_tag, label_of
from lm_build.contractions import written_out
from lm_build.corpus import TaggedWord
from metis.base.errors import MetisError
from metis.base.textfiles import read_lines
from metis.generation.english.tags import TAGS

_COLUMNS = 10
_NOT_A_WORD = re.compile(r"\d+[-.]\d+")  # a contraction's range, or an empty node
# For a file without Penn or CLAWS5 tags: the first row whose tag and features a word has.
_PENN_TAGS = [
    (row.split()[1], set(row.split()[2:]), row.split()[0])
    for row in """NNS NOUN Number=Plur, NN NOUN, NNP PROPN, JJR ADJ Degree=Cmp, JJS ADJ Degree=Sup,
    JJ ADJ, WRB ADV PronType=Int, WRB ADV PronType=Rel, RB ADV, IN ADP, IN SCONJ, CC CCONJ, CD NUM,
    PRP$ DET Poss=Yes, DT DET, PRP$ PRON Poss=Yes, WP PRON PronType=Int, WP PRON PronType=Rel,
    DT PRON PronType=Dem, PRP PRON, UH INTJ, TO PART, VB VERB VerbForm=Inf, VBG VERB VerbForm=Ger,
    VBG VERB VerbForm=Part Tense=Pres, VBN VERB VerbForm=Part, VBD VERB Tense=Past,
    VBZ VERB Person=3 Number=Sing, VBP VERB, FW X, SYM SYM, . PUNCT""".split(",")  # noqa: SIM905
]
_MODALS = frozenset(("can", "could", "may", "might", "must", "shall", "should", "will", "would"))


def read_conllu(path: Path, encoding: str | None) -> Iterator[list[TaggedWord]]:
    words: list[TaggedWord] = []
    penn = ""
    for number, line in enumerate(read_lines(path, encoding), 1):
        if not line.strip():
            if words:
                yield words
            words, penn = [], ""
        elif not line.startswith("#"):
            columns = line.strip().split("\t")
            if len(columns) != _COLUMNS:
                raise MetisError(
                    f"{path}:{number}: a CoNLL-U word has {_COLUMNS} columns with tabs between "
                    f"them, but this has {len(columns)}"
                )
            place, form, lemma, pos, tag, features, _, relation, _, _ = columns
            if _NOT_A_WORD.fullmatch(place):
                continue
            if place != str(len(words) + 1):
                raise MetisError(
                    f'{path}:{number}: expected word {len(words) + 1}, but found "{place}"; '
                    "a blank line must end each sentence"
                )
            if not _is_claws(tag, pos):
                before = penn
                penn = tag if _is_penn(tag) else _penn_tag(form, pos, features)
                if not penn:
                    raise MetisError(f'{path}:{number}: "{pos}" is not a universal part of speech')
                role = "mark" if pos == "SCONJ" else relation.replace("root", "ROOT")
                tag = claws_tag(written_out(form, penn, lemma), label_of(form, penn, before, role))
            words.append(TaggedWord(form, "" if lemma == "_" else lemma, tag))
    if words:
        yield words


def _is_claws(tag: str, pos: str) -> bool:
    """Some tags are in both sets: Penn's PRP is a pronoun, and its VBZ any verb's."""
    return tag in TAGS and (not _is_penn(tag) or (tag, pos) == ("PRP", "ADP"))


def _is_penn(tag: str) -> bool:
    return label_of("word", tag, "", "") != "UNC"


def _penn_tag(form: str, pos: str, features: str) -> str:
    if pos == "AUX" and form.lower() in _MODALS:
        return "MD"
    if pos == "PART" and form.lower() != "to":
        return "RB" if form.lower().endswith("t") else "POS"  # not and n't; else 's
    pos = "VERB" if pos == "AUX" else pos
    own = set(features.split("|"))
    return next((penn for tag, needs, penn in _PENN_TAGS if tag == pos and needs <= own), "")
