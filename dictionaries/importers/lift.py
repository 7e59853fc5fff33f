"""LIFT, which FieldWorks and WeSay export."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element

from dictionaries.importers.languages import language_code
from dictionaries.importers.link import Link, Material, listed_words
from dictionaries.parts_of_speech import tag_of_label
from metis.base.xmlfiles import read_elements, text_of

_SAMPLE_ENTRIES = 200


def read(material: Material) -> Iterator[Link]:
    spoken, glossed = languages(material)
    for name, data in material.files.items():
        for line, entry in read_elements(data, name, ("entry",)):
            if entry.get("dateDeleted"):
                continue
            links = list(_links(entry, spoken, glossed))
            if not links:
                material.skip(f"{name}:{line}", f'the entry lacks a word or a gloss in "{glossed}"')
            yield from links


def languages(material: Material) -> tuple[str, ...]:
    """That of the headwords, and of the glosses' languages the pair's or else the commonest."""
    name, data = next(iter(material.files.items()))
    spoken: Counter[str] = Counter()
    glossed: Counter[str] = Counter()
    for _, entry in islice(read_elements(data, name, ("entry",)), _SAMPLE_ENTRIES):
        spoken.update(map(_language, entry.findall("lexical-unit/form")))
        glosses = entry.findall(".//gloss") + entry.findall(".//definition/form")
        glossed.update(map(_language, glosses))
    first = max(spoken, key=spoken.__getitem__, default="")
    others = [code for code in glossed if code != first]
    return first, max(others, key=lambda x: (x in material.languages, glossed[x]), default="")


def _links(entry: Element, spoken: str, glossed: str) -> Iterator[Link]:
    heads = _texts(entry, "citation/form", spoken) or _texts(entry, "lexical-unit/form", spoken)
    senses = [sense for sense in entry.iter() if sense.tag in ("sense", "subsense")]
    pos = ""
    for rank, sense in enumerate(senses, start=1):
        if (grammar := sense.find("grammatical-info")) is not None:
            pos = tag_of_label(grammar.get("value", ""))
        for gloss in _texts(sense, "gloss", glossed) or _texts(sense, "definition/form", glossed):
            # Interlinear glosses join their words: go.out
            words = gloss if gloss.endswith(".") else gloss.replace(".", " ").replace("_", " ")
            for head in heads[:1]:
                for target in listed_words(words):
                    yield Link(head, pos, target, pos, rank**-0.5)


def _texts(parent: Element, path: str, language: str) -> list[str]:
    forms = [form for form in parent.findall(path) if _language(form) == language]
    return [text for form in forms if (text := text_of(form.find("text")))]


def _language(form: Element) -> str:
    return language_code(form.get("lang", "")) or form.get("lang", "")
