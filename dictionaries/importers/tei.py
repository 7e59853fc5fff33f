"""TEI dictionaries, as FreeDict writes them: P5's <cit type="trans"> and P4's <tr>."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element

from dictionaries.importers.languages import language_code
from dictionaries.importers.link import Link, Material, languages_in_name, listed_words
from dictionaries.parts_of_speech import tag_of_label
from metis.base.xmlfiles import opening_elements, read_elements, text_of

_TRANSLATIONS = ("trans", "translation", "translationEquivalent")
_MOST_HEADWORDS = 50
_SAMPLE_ENTRIES = 200
_HEADER_ELEMENTS = 500
_AROUND_HEADS = ("body", "entry")
_SENSES = ("sense", "hom", "trans")


def read(material: Material) -> Iterator[Link]:
    wanted = _target_language(material)
    for name, data in material.files.items():
        for line, entry in read_elements(data, name, ("entry",)):
            forms = [form for form in entry.findall("form") if form.get("type") != "infl"]
            heads = [text_of(orth) for form in forms for orth in form.findall("orth")]
            translations = list(_translations(entry, "", wanted))
            if not heads or not translations:
                material.skip(f"{name}:{line}", "the entry lacks a headword or a translation")
            for rank, (text, pos) in enumerate(translations, start=1):
                for head in heads[:_MOST_HEADWORDS]:
                    for target in listed_words(text):
                        yield Link(head, pos, target, pos, rank**-0.5)


def languages(material: Material) -> tuple[str, ...]:
    """FreeDict gives the headwords' language on <body>."""
    if not (target := _target_language(material)):
        return languages_in_name(material)
    name, data = next(iter(material.files.items()))
    around = (x for x in opening_elements(data, name, _HEADER_ELEMENTS) if x.tag in _AROUND_HEADS)
    return next((x.get("lang", "") for x in around if x.get("lang")), ""), target


def _target_language(material: Material) -> str:
    """Of the translations' languages, the pair's or else the commonest."""
    name, data = next(iter(material.files.items()))
    counts = Counter(
        _language(cit)
        for _, entry in islice(read_elements(data, name, ("entry",)), _SAMPLE_ENTRIES)
        for cit in entry.iter("cit")
        if cit.get("type") in _TRANSLATIONS and _language(cit)
    )
    return max(counts, key=lambda code: (code in material.languages, counts[code]), default="")


def _language(element: Element) -> str:
    return language_code(element.get("lang", ""))


def _translations(part: Element, pos: str, language: str) -> Iterator[tuple[str, str]]:
    """Those of examples and related entries are not the headword's."""
    for path in ("gramGrp/pos", "form/gramGrp/pos", "gramGrp/gram[@type='pos']"):
        pos = tag_of_label(text_of(part.find(path))) or pos
    for child in part:
        if child.tag in _SENSES:
            yield from _translations(child, pos, language)
        elif child.tag == "tr":
            yield text_of(child), pos
        elif child.tag == "cit" and child.get("type") in _TRANSLATIONS:
            if language and _language(child) not in ("", language):
                continue
            for quote in child.findall("quote") + child.findall("form/orth"):
                yield text_of(quote), pos
