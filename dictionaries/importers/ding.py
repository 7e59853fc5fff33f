"""The Ding dictionary: `Haus {n}; Heim {n} | Häuser {pl} :: house; home | houses`."""

import io
import math
import re
from collections.abc import Iterator

from dictionaries.importers.link import Link, Material, languages_in_name, without_notes
from dictionaries.parts_of_speech import universal_tag
from metis.base.textfiles import decode_lines

_GRAMMAR = re.compile(r"\{(m|f|n|pl|adj|adv|v|vt|vi|vr)\}")
_ABBREVIATION = re.compile(r"(?<!\S)/[^/ ]+/(?![^\s;])")
_OBJECT = r"(?:etw|jdn|jdm|jds|jd|sth|sb)\."
_OBJECTS = re.compile(rf"(?<!\S){_OBJECT}(?:/{_OBJECT})*(?!\S)")
_FIELD_LABEL = re.compile(r"\[(?!Br\.|Am\.)")
_LABELLED_WEIGHT = 0.5  # technical, figurative, dated and regional senses
_SUBENTRY_WEIGHT = 0.5

languages = languages_in_name


def read(material: Material) -> Iterator[Link]:
    for name, data in material.files.items():
        for number, line in enumerate(decode_lines(io.BytesIO(data), name), start=1):
            left, found, right = line.rstrip("\r\n").partition(" :: ")
            if line.startswith("#") or not line.strip():
                continue
            if found:
                yield from _links(left.split(" | "), right.split(" | "))
            else:
                material.skip(f"{name}:{number}", 'the line has no " :: "')


def _links(lefts: list[str], rights: list[str]) -> Iterator[Link]:
    # Senses are in no order, but a word's main sense has the most forms and examples after it.
    prominence = math.sqrt(len(lefts))
    for index, (left, right) in enumerate(zip(lefts, rights, strict=False)):
        grammar = _GRAMMAR.search(left)
        if index and (not grammar or grammar[1] == "pl"):
            continue  # an inflected form or an example
        pos = (universal_tag(grammar[1]) or "NOUN") if grammar else ""
        if not pos and right.startswith("to "):
            pos = "VERB"
        weight = _SUBENTRY_WEIGHT if index else prominence
        if _FIELD_LABEL.search(left) or _FIELD_LABEL.search(right):
            weight *= _LABELLED_WEIGHT
        targets = _synonyms(right)
        if pos == "VERB":
            targets = [target.removeprefix("to ") for target in targets]
        for source_rank, source in enumerate(_synonyms(left), start=1):
            for rank, target in enumerate(targets, start=1):
                yield Link(source, pos, target, pos, weight / math.sqrt(source_rank) / rank)


def _synonyms(text: str) -> list[str]:
    text = without_notes(text)
    if "/" in text:
        text = _ABBREVIATION.sub("", text)
    parts = [_OBJECTS.sub("", part) if "." in part else part for part in text.split(";")]
    return [synonym for part in parts if (synonym := " ".join(part.split()))]
