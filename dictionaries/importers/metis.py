"""METIS-II's own XML (Carl et al. 2008, Table V): <dict-entry> with <source> and <trans-unit>."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from dictionaries.importers.link import Link, Material
from dictionaries.parts_of_speech import tag_of_label
from metis.base.xmlfiles import read_elements

# The paper's tags are CGN's for Dutch and CLAWS5's for English, where ? stands for any letter.
_TAG_BY_BEGINNING = {
    "NN": "NOUN", "NP": "PROPN", "AJ": "ADJ", "AV": "ADV", "VV": "VERB", "VB": "VERB",
    "VH": "VERB", "VD": "VERB", "VM": "AUX", "PR": "ADP", "PN": "PRON", "AT": "DET", "DT": "DET",
    "DP": "DET", "CJC": "CCONJ", "CJ": "SCONJ", "CRD": "NUM", "ORD": "ADJ", "ITJ": "INTJ",
    "WW": "VERB", "BW": "ADV", "VZ": "ADP", "VNW": "PRON", "LID": "DET", "TW": "NUM",
    "TSW": "INTJ", "N(": "NOUN",
}  # fmt: skip
_HEADS_OF_PHRASES = ("VERB", "NOUN", "PROPN", "ADJ")


def read(material: Material) -> Iterator[Link]:
    for name, data in material.files.items():
        for line, entry in read_elements(data, name, ("dict-entry",)):
            source, source_pos = _phrase(entry.findall("source//token"))
            units = [_phrase(list(unit.iter("token"))) for unit in entry.iter("trans-unit")]
            links = [
                Link(source, source_pos or pos, target, pos or source_pos)
                for target, pos in units
                if source and target
            ]
            if not links:
                material.skip(f"{name}:{line}", "the entry lacks a source or a target lemma")
            yield from links


def _phrase(tokens: list[Element]) -> tuple[str, str]:
    words = " ".join(word for token in tokens for word in token.get("lemma", "").split())
    tags = [_tag(token.get("pos", "")) for token in tokens]
    if len(tags) > 1 and tags[0] == "ADP" and tags[-1] != "ADP":
        return words, "ADV"  # in the morning
    return words, next((tag for tag in (*_HEADS_OF_PHRASES, *tags) if tag in tags), "")


def _tag(name: str) -> str:
    known = (tag for start, tag in _TAG_BY_BEGINNING.items() if name.upper().startswith(start))
    return tag_of_label(name) or next(known, "")
