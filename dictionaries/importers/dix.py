"""Apertium's bilingual dictionaries in their source form (*.dix), read from left to right."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from dictionaries.importers.apertium import links_of_paths
from dictionaries.importers.link import Link, Material, languages_in_name
from metis.base.xmlfiles import read_elements

Pair = tuple[str, str]

MAX_EXPANSIONS = 1000  # of one entry or paradigm
_MAX_CHARACTERS = 500
_MARKS = {"b": " ", "g": "#", "j": "+"}

languages = languages_in_name


def read(material: Material) -> Iterator[Link]:
    return links_of_paths(_paths(material), material)


def _paths(material: Material) -> Iterator[Pair]:
    for name, data in material.files.items():
        paradigms: dict[str, list[Pair]] = {}
        for line, element in read_elements(data, name, ("pardef", "e")):
            try:
                if element.tag == "e":
                    yield from _expanded(element, paradigms)
                    continue
                pairs: list[Pair] = []
                for entry in element.findall("e"):
                    pairs += _expanded(entry, paradigms)
                    _check_count(len(pairs))
                paradigms[element.get("n", "")] = pairs
            except ValueError as error:
                material.skip(f"{name}:{line}", str(error))


def _expanded(entry: Element, paradigms: dict[str, list[Pair]]) -> list[Pair]:
    """An entry for one direction only (r="RL") is still a translation, so it is kept."""
    if entry.get("i") == "yes" or entry.find("re") is not None:
        return []
    pairs = [("", "")]
    for part in entry:
        if part.tag == "par":
            if (endings := paradigms.get(part.get("n", ""))) is None:
                raise ValueError(f'unknown paradigm "{part.get("n")}"')
        elif part.tag == "p":
            endings = [(_spelled(part.find("l")), _spelled(part.find("r")))]
        else:  # <i>, or <ig>, whose right side is a group
            endings = [(_spelled(part), "#" * (part.tag == "ig") + _spelled(part))]
        _check_count(len(pairs) * len(endings))
        pairs = [(left + a, right + b) for left, right in pairs for a, b in endings]
        if any(len(left + right) > _MAX_CHARACTERS for left, right in pairs):
            raise ValueError(f"the entry is longer than {_MAX_CHARACTERS} characters")
    return pairs


def _check_count(count: int) -> None:
    if count > MAX_EXPANSIONS:
        raise ValueError(f"its paradigms give more than {MAX_EXPANSIONS} forms")


def _spelled(side: Element | None) -> str:
    """As a transducer would spell it: echar# de menos<vblex>."""
    if side is None:
        return ""
    parts = [side.text or ""]
    for child in side:
        mark = f"<{child.get('n')}>" if child.tag == "s" else _MARKS.get(child.tag, "")
        parts += [mark, _spelled(child), child.tail or ""]
    return "".join(parts)
