"""A glossary's terms, and the forms in which a caller may give them."""

import os
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from metis.base.errors import MetisError

MAX_TERMS = 200_000
MAX_TERM_CHARACTERS = 200


class Term(NamedTuple):
    source: str
    target: str = ""  # without one, the source is kept as it is
    pos: str = ""  # a Universal Dependencies tag; without one, it is worked out


GlossarySource = str | os.PathLike[str] | Mapping[str, str | None] | Iterable[Sequence[str | None]]
"""A file, a mapping from source to target, or rows of source, target and perhaps a tag."""


class OtherLanguagesError(MetisError):
    """The file is sound, but says that it is for another pair."""


def checked_term(place: str, source: str, target: str = "", label: str = "") -> Term:
    from dictionaries.parts_of_speech import tag_of_label

    source, target = (" ".join(unicodedata.normalize("NFC", t).split()) for t in (source, target))
    if not source:
        raise MetisError(f'{place}: "{target[:40]}" has no source term')
    if max(len(source), len(target)) > MAX_TERM_CHARACTERS:
        raise MetisError(f"{place}: a term may have at most {MAX_TERM_CHARACTERS} characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in source + target):
        raise MetisError(f"{place}: the term holds a control character")
    return Term(source, target, tag_of_label(label))


def given_terms(rows: Mapping[str, str | None] | Iterable[Sequence[str | None]]) -> list[Term]:
    terms = []
    for number, row in enumerate(rows.items() if isinstance(rows, Mapping) else rows, 1):
        place = f"glossary term {number}"
        is_row = isinstance(row, list | tuple) and 1 <= len(row) <= len(Term._fields)
        if not is_row or not all(isinstance(cell, str | None) for cell in row):
            raise MetisError(f"{place}: give a source and a target, both as text")
        if number > MAX_TERMS:
            raise MetisError(f"a glossary may have at most {MAX_TERMS:,} terms")
        terms.append(checked_term(place, *(cell or "" for cell in row)))
    return terms
