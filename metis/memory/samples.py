"""Sample memories from LibreOffice's manuals, which align by page and paragraph."""

import hashlib
import html
import re
from pathlib import Path

from metis.base.errors import MetisError
from metis.base.textfiles import atomic_output
from metis.resources import announce, fetch

_PACKAGES = {"en": "en-us", "es": "es", "eu": "eu", "nl": "nl"}
_PARAGRAPH = re.compile(r'<(p|h[1-6]) id="((?:par|hd)_[^"]+)"[^>]*>(.*?)</\1>', re.S)
_HIDDEN = re.compile(r'<span hidden="true"[^>]*>[^<]*</span>')
_TAG = re.compile(r"<[^>]*>")
_PAGES_TO_ONE_HELD_OUT = 20


def write_sample(source: str, target: str, folder: Path, offline: bool) -> dict[str, int]:
    """Writes `SET/LANGUAGE.txt`, and returns each set's size. The sets that end in `-unseen` have
    each source once, and none that is in `train`."""
    if source == target or not {source, target} <= _PACKAGES.keys():
        raise MetisError(f"samples are for two of {', '.join(_PACKAGES)}, not {source}-{target}")
    packages = {own: f"libreoffice-help-{_PACKAGES[own]}" for own in (source, target, "en")}
    if not offline:
        announce(packages.values())
    texts = {language: _paragraphs(package, offline) for language, package in packages.items()}
    sets: dict[str, list[tuple[str, str]]] = {"train": [], "tune": [], "test": []}
    for place in texts[source]:
        both = texts[source][place], texts[target].get(place, "")
        # A paragraph that nobody has translated is left in English.
        translations = {texts[own].get(place) for own in {source, target} - {"en"}}
        if both[1] and both[0] != both[1] and texts["en"].get(place) not in translations:
            sets[set_of_page(place[0])].append(both)
    seen = {text for text, _ in sets["train"]}
    for name in ("tune", "test"):
        sets[f"{name}-unseen"] = [own for own in dict(sets[name]).items() if own[0] not in seen]
    for name, pairs in sets.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        for side, language in enumerate((source, target)):
            with atomic_output(folder / name / f"{language}.txt") as file:
                file.writelines(f"{both[side]}\n" for both in pairs)
    return {name: len(pairs) for name, pairs in sets.items()}


def set_of_page(page: str) -> str:
    """The same in every language. `page` is its path below `text/`."""
    number = int(hashlib.sha256(page.encode()).hexdigest(), 16) % _PAGES_TO_ONE_HELD_OUT
    return {0: "test", 1: "tune"}.get(number, "train")


def _paragraphs(package: str, offline: bool) -> dict[tuple[str, str], str]:
    archive = fetch(package, offline)
    paragraphs: dict[tuple[str, str], str] = {}
    for name in archive.names("*/text/*.html"):
        page = name.partition("/text/")[2]
        for _, identifier, markup in _PARAGRAPH.findall(archive.read(name).decode()):
            shown = _TAG.sub("", _HIDDEN.sub("", markup).replace("<br>", " "))
            if any(map(str.isalpha, text := " ".join(html.unescape(shown).split()))):
                paragraphs.setdefault((page, identifier), text)
    return paragraphs
