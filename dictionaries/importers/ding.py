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

_LABELS = re.compile(r"\{([a-z]+)")
_POS_BY_LABEL = {"prp": "ADP", "conj": "SCONJ", "ppron": "PRON"}
_ABBREVIATIONS = re.compile(r"(?<!\S)/[^/ ][^/]{0,30}(?<! )/(?![^\s;])")  # /Gov.; Govt./
_SYNONYM = re.compile(r"(?:\([^()]*\)|\{[^{}]*\}|[^;])+")
_SPECIAL_USE = re.compile(r"\[(?!(?:Br|Am|soc|pol|adm|econ|geogr|psych)\.)")
_SPECIAL_USE_WEIGHT = 0.4
_GERMAN_OBJECT = r"(?:etw|jd[nms]?)\."
_GERMAN_COMPLEMENT = re.compile(
    r"(?<!\S)(?:an|auf|aus|bei|für|gegen|in|mit|nach|über|um|unter|von|vor|zu) "
    rf"{_GERMAN_OBJECT}(?:/{_GERMAN_OBJECT})*(?= [^(\[{{])"
)
_CHOICE = re.compile(r"((?:[^/ ]+ )*)([^/ ]+(?:/[^/ ]+)+)((?: [^/ ]+)*)")
_MOST_PROMINENCE = 25
_MOST_SOURCE_WORDS = 4
_MOST_SYNONYMS = 5

languages = languages_in_name


def read(material: Material) -> Iterator[Link]:
    for name, data in material.files.items():
        lines = decode_lines(io.BytesIO(data), name, material.encoding)
        for number, line in enumerate(lines, start=1):
            left, found, right = line.rstrip("\r\n").partition(" :: ")
            if line.startswith("#") or not line.strip():
                continue
            if found:
                links = _middle_links if material.in_pivot else _links
                yield from links(left.split(" | "), right.split(" | "))
            else:
                material.skip(f"{name}:{number}", 'the line has no " :: "')


def _links(lefts: list[str], rights: list[str]) -> Iterator[Link]:
    """Senses are in no order, but a word's main sense has the most forms and examples after it."""
    prominence = min(len(lefts), _MOST_PROMINENCE)
    for index, (left, right) in enumerate(zip(lefts, rights, strict=False)):
        pos = _part_of_speech(left, right, index == 0)
        if pos is None:
            continue
        weight = _SUBENTRY_WEIGHT if index else prominence
        targets = _weighed_synonyms(right)
        for source_rank, (source, source_weight) in enumerate(_weighed_synonyms(left), start=1):
            if source.count(" ") < _MOST_SOURCE_WORDS:
                for rank, (target, target_weight) in enumerate(targets[:_MOST_SYNONYMS], start=1):
                    bare = target.removeprefix("to ") if pos == "VERB" else target
                    share = weight * source_weight * target_weight / source_rank / rank
                    yield Link(source, pos, bare, pos, share)


def _part_of_speech(left: str, right: str, is_first: bool) -> str | None:
    """None for an inflected form or an example."""
    labels = _LABELS.findall(left) if "{" in left else []
    if labels and labels[0] == "pl":
        return "NOUN" if is_first else None
    if pos := next(filter(None, (_POS_BY_LABEL.get(x) or universal_tag(x) for x in labels)), None):
        return pos
    if not is_first or without_notes(left).endswith(("!", "?", "…")) or left.endswith("."):
        return None
    return "VERB" if right.startswith("to ") else ""


def _weighed_synonyms(text: str) -> list[tuple[str, float]]:
    """Those with a label or an explanation are special uses."""
    synonyms = []
    text = _ABBREVIATIONS.sub("", text) if "/" in text else text
    for part in _SYNONYM.findall(text)[: 2 * _MOST_SYNONYMS]:
        weight = _SPECIAL_USE_WEIGHT if _SPECIAL_USE.search(part) else 1.0
        if "." in part:
            part = _GERMAN_COMPLEMENT.sub("", part)
        for synonym in _synonyms(part):
            synonyms += [(wording, weight) for wording in _wordings(synonym)[:_MOST_SYNONYMS]]
    return synonyms


def _wordings(synonym: str) -> list[str]:
    """'in Gang bringen/setzen' is two. With more slashes, it is unclear what each one parts."""
    if not (choice := _CHOICE.fullmatch(synonym) if "/" in synonym else None):
        return [synonym]
    return [choice[1] + word + choice[3] for word in choice[2].split("/")]


def _middle_links(lefts: list[str], rights: list[str]) -> Iterator[Link]:
    """For a pivot: flatter weights, since the other dictionary may mean any of the senses."""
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
