"""Wiktionary as Wiktextract writes it (kaikki.org): a JSON object a line.

An entry gives its table of translations or, in the English Wiktionary, its short glosses.
"""

import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from dictionaries.importers.link import Link, Material, Skip, listed_words
from dictionaries.parts_of_speech import tag_of_label
from metis.base.textfiles import decode_lines

Record = dict[str, Any]

_SAMPLE_ENTRIES = 2000
_NOT_A_SENSE = ("form-of", "alt-of", "obsolete", "misspelling", "no-gloss")
_MARKED = ("archaic", "dated", "rare", "slang", "vulgar", "dialectal", "regional", "historical")
_MARKED_WEIGHT = 0.3
_ARTICLE = re.compile(r"^(?:an?|the) ", re.IGNORECASE)


def read(material: Material) -> Iterator[Link]:
    spoken, other = languages(material)
    for entry in _entries(material, material.skip):
        if _text(entry, "lang_code") == spoken:
            pos = tag_of_label(_text(entry, "pos"))
            targets = list(_translations(entry, other))
            # Other editions define words in their own language, and keep the title of the section.
            if not targets and other == "en" and "pos_title" not in entry:
                targets = list(_glosses(entry, pos))
            for target, weight in targets:
                yield Link(entry["word"], pos, target, pos, weight)


def languages(material: Material) -> tuple[str, ...]:
    sample = islice(_entries(material, lambda *_, **__: None), _SAMPLE_ENTRIES)
    counts = Counter(_text(entry, "lang_code") for entry in sample)
    source, target = material.languages if len(material.languages) == 2 else ("", "en")
    spoken = max(counts, key=lambda code: (code == source, counts[code]), default="")
    return spoken, source if spoken == target else target


def _entries(material: Material, skip: Skip) -> Iterator[Record]:
    for name, data in material.files.items():
        for number, line in enumerate(decode_lines(io.BytesIO(data), name), start=1):
            try:
                entry = json.loads(line) if line.strip() else {"redirect": ""}
            except (ValueError, RecursionError):
                entry = None
            if not isinstance(entry, dict):
                skip(f"{name}:{number}", "the line is not a JSON object")
            elif _text(entry, "word"):
                yield entry
            elif "redirect" not in entry:
                skip(f"{name}:{number}", 'the entry has no "word"')


def _translations(entry: Record, language: str) -> Iterator[tuple[str, float]]:
    senses: dict[str, int] = {}
    for part in (entry, *_items(entry, "senses", dict)):
        for item in _items(part, "translations", dict):
            if language in (item.get("lang_code"), item.get("code")) and _text(item, "word"):
                yield item["word"], senses.setdefault(_text(item, "sense"), len(senses) + 1) ** -0.5


def _glosses(entry: Record, pos: str) -> Iterator[tuple[str, float]]:
    for rank, sense in enumerate(_items(entry, "senses", dict), start=1):
        tags = set(_items(sense, "tags", str))
        if tags.intersection(_NOT_A_SENSE) or "form_of" in sense or "alt_of" in sense:
            continue
        weight = _MARKED_WEIGHT if tags.intersection(_MARKED) else 1.0
        for gloss in _items(sense, "glosses", str)[-1:]:  # those before it are its parents'
            for place, target in enumerate(listed_words(gloss.rstrip(".")), start=1):
                bare = _ARTICLE.sub("", target) if pos == "NOUN" else target
                yield bare, weight / (rank * place) ** 0.5


def _text(record: Record, key: str) -> str:
    value = record.get(key)
    return value if isinstance(value, str) and value.isprintable() else ""


def _items(record: Record, key: str, kind: type) -> list[Any]:
    value = record.get(key)
    return [item for item in value if isinstance(item, kind)] if isinstance(value, list) else []
