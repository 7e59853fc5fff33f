"""DACCO's XML files, of either direction."""

from collections.abc import Iterator
from xml.etree import ElementTree

from dictionaries.importers.link import Link, Material, without_notes
from metis.base.xmlfiles import read_elements

_POS_BY_ELEMENT = {
    "nouns": "NOUN",
    "verbs": "VERB",
    "phrasalverbs": "VERB",
    "adjectives": "ADJ",
    "adverbs": "ADV",
    "prepositions": "ADP",
    "pronouns": "PRON",
    "determiners": "DET",
    "exclamations": "INTJ",
    "expressions": "",
}
_WITH_OWN_HEADWORD = ("phrasalverbs", "expressions")


def read(material: Material) -> Iterator[Link]:
    for name, data in material.files.items():
        for _, entry in read_elements(data, name, ("Entry",)):
            for part in entry.iter():
                if part.tag in _POS_BY_ELEMENT:
                    head = part.text if part.tag in _WITH_OWN_HEADWORD else entry.text
                    yield from _links(without_notes(head or ""), part)


def _links(head: str, part: ElementTree.Element) -> Iterator[Link]:
    translations = part.findall("translations//translation")
    for rank, translation in enumerate(translations, start=1):
        for target in without_notes(translation.text or "").split(" / "):
            source, pos = head, _POS_BY_ELEMENT[part.tag]
            if pos in ("", "VERB") and (source.startswith("to ") or target.startswith("to ")):
                source, target, pos = source.removeprefix("to "), target.removeprefix("to "), "VERB"
            # An English noun that stands before another is translated by an adjective.
            target_pos = "ADJ" if translation.get("beforenoun") else pos
            if source and target:
                yield Link(source, pos, target, target_pos, rank**-0.5)
