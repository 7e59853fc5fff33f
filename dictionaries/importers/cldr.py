"""The names that Babel's copy of the CLDR has in both of a pair's languages."""

from collections.abc import Iterator, Mapping
from typing import Any

from babel import Locale, UnknownLocaleError

from dictionaries.importers.link import Link, Material
from metis.base.errors import MetisError


def read(material: Material) -> Iterator[Link]:
    try:
        source, target = (Locale.parse(language) for language in material.languages)
    except (UnknownLocaleError, ValueError) as error:
        raise MetisError(f"the format cldr needs two languages that it knows ({error})") from error
    yield from _links(source.territories, target.territories, "PROPN")
    for pos in ("NOUN", "ADJ"):
        yield from _links(_languages(source), _languages(target), pos)
    yield from _links(_wide(source.months), _wide(target.months), "NOUN")
    yield from _links(_wide(source.days), _wide(target.days), "NOUN")
    cities = _cities(source)
    # A zone is named for its city in English, so a language lists only the names that differ.
    in_english = {zone: zone.rpartition("/")[2].replace("_", " ") for zone in cities}
    yield from _links(cities, in_english | _cities(target), "PROPN")


def _links(sources: Mapping[Any, str], targets: Mapping[Any, str], pos: str) -> Iterator[Link]:
    for code, name in sources.items():
        if code in targets:
            yield Link(name, pos, targets[code].replace(" & ", " and "), pos)


def _wide(names: Mapping[str, Any]) -> Mapping[Any, str]:
    wide: Mapping[Any, str] = names["stand-alone"]["wide"]
    return wide


def _languages(locale: Locale) -> dict[str, str]:
    """Those with two-letter codes: the names of the many small ones are often ordinary words."""
    return {code: name for code, name in locale.languages.items() if len(code) == 2}


def _cities(locale: Locale) -> dict[str, str]:
    return {zone: names["city"] for zone, names in locale.time_zones.items() if "city" in names}
