"""TEI dictionaries, as FreeDict writes them: P5's <cit type="trans"> and P4's <tr>."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from dictionaries.importers.link import Link, Material, languages_in_name, listed_words
from dictionaries.parts_of_speech import tag_of_label
from metis.base.xmlfiles import read_elements, text_of

_TRANSLATIONS = ("trans", "translation", "translationEquivalent")
_MOST_HEADWORDS = 50
_SENSES = ("sense", "hom", "trans")


def read(material: Material) -> Iterator[Link]:
    for name, data in material.files.items():
        for line, entry in read_elements(data, name, ("entry",)):
            forms = [form for form in entry.findall("form") if form.get("type") != "infl"]
            heads = [text_of(orth) for form in forms for orth in form.findall("orth")]
            translations = list(_translations(entry, ""))
            if not heads or not translations:
                material.skip(f"{name}:{line}", "the entry lacks a headword or a translation")
            for rank, (text, pos) in enumerate(translations, start=1):
                for head in heads[:_MOST_HEADWORDS]:
                    for target in listed_words(text):
                        yield Link(head, pos, target, pos, rank**-0.5)


def languages(material: Material) -> tuple[str, ...]:
    name, data = next(iter(material.files.items()))
    for _, entry in read_elements(data, name, ("entry",)):
        codes = (cit.get("lang") for cit in entry.iter("cit") if cit.get("type") in _TRANSLATIONS)
        if code := next(codes, None):
            return entry.get("lang", ""), code
        break
    return languages_in_name(material)


def _translations(part: Element, pos: str) -> Iterator[tuple[str, str]]:
    """Those of examples and related entries are not the headword's."""
    for path in ("gramGrp/pos", "form/gramGrp/pos", "gramGrp/gram[@type='pos']"):
        pos = tag_of_label(text_of(part.find(path))) or pos
    for child in part:
        if child.tag in _SENSES:
            yield from _translations(child, pos)
        elif child.tag == "tr":
            yield text_of(child), pos
        elif child.tag == "cit" and child.get("type") in _TRANSLATIONS:
            for quote in child.findall("quote") + child.findall("form/orth"):
                yield text_of(quote), pos
