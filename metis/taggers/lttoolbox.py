"""The `lttoolbox` kind: Apertium's analysers, disambiguated with a teacher's help or without."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from metis.analysis import lttoolbox
from metis.analysis.readings import Tagger
from metis.base import store
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.taggers.own_files import copy_into

if TYPE_CHECKING:
    from metis.analysis.transducer import Transducer

VERSION = 1

_WALKS = 60_000
_LONGEST_WALK = 60


def declare(what: str, folder: Path) -> dict[str, Any]:
    return {"analysers": [{"file": copy_into(folder, what)}]}


def contractions(pair: Pair) -> dict[str, str]:
    """For a new pair, whose analyser is a file."""
    from metis._native import PackedTransducer
    from metis.analysis.transducer import read_transducer
    from metis.taggers.contractions import find_contractions

    name = _analysers(pair)[0]["file"]
    packed = read_transducer(pair.own_path(name).read_bytes(), name).pack()
    return find_contractions(lttoolbox.morphology_of(pair, [PackedTransducer(packed)], {}))


def resources(pair: Pair) -> list[str]:
    names = [place["resource"] for place in _analysers(pair) if "resource" in place]
    if _has_teacher(pair):
        names += [text["resource"] for text in pair.setting("tagger.texts", list)]
        names.append(pair.setting("tagger.teacher", str))
    return names


def input_files(pair: Pair) -> list[Path]:
    own = [pair.own_path(place["file"]) for place in _analysers(pair) if "resource" not in place]
    forms = pair.files("forms.tsv")[-1:] if _has_teacher(pair) else []
    return [*forms, *pair.files("tags.tsv"), *own]


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    from metis.analysis.transducer import read_transducer
    from metis.resources import fetch
    from metis.taggers.untaught import write_guesser

    sample: set[str] = set()
    for number, place in enumerate(_analysers(pair)):
        if "resource" in place:
            data = fetch(place["resource"], offline).read_one(place["file"])
        else:
            data = pair.own_path(place["file"]).read_bytes()
        transducer = read_transducer(data, place["file"])
        (folder / lttoolbox.transducer_file(number)).write_bytes(transducer.pack())
        if not _has_teacher(pair):
            if not (words := set(_some_words(transducer))):
                raise MetisError(
                    f"{place['file']} analyses no words; an analyser's name usually ends in "
                    ".automorf.bin"
                )
            sample |= words
    if _has_teacher(pair):
        from metis.taggers.teaching import train_disambiguator

        return train_disambiguator(pair, folder, jobs, offline)
    morphology = lttoolbox.morphology_of(pair, lttoolbox.open_transducers(pair, folder), {})
    write_guesser(morphology, sorted(sample), folder)
    return {"sampled_words": len(sample)}


def open_tagger(pair: Pair, folder: Path) -> Tagger:
    if _has_teacher(pair):
        return lttoolbox.open_tagger(pair, folder)
    from metis.taggers.untaught import open_untaught

    store.verify(folder)
    return open_untaught(pair, folder, lttoolbox.open_transducers(pair, folder))


def _has_teacher(pair: Pair) -> bool:
    return bool(pair.setting("tagger.teacher", str, ""))


def _analysers(pair: Pair) -> list[dict[str, str]]:
    places: list[dict[str, str]] = pair.setting("tagger.analysers", list)
    if not places or not all(
        isinstance(p, dict) and isinstance(p.get("file"), str) for p in places
    ):
        raise MetisError(
            f"{pair.files(SETTINGS_FILE)[0]}: tagger.analysers must be like "
            '[{ file = "tagger/it.automorf.bin" }]'
        )
    return places


def _some_words(transducer: "Transducer") -> Iterator[str]:
    """Random walks, the same each time: an analyser has too many forms to list."""
    choose = random.Random(0).choice
    sections = [section for section in transducer.sections if "regexp" not in section.name]
    if not sections:
        return
    section = max(sections, key=lambda section: len(section.arcs))
    arcs = [
        [arc for arc in leaving if arc[0] == 0 or (arc[0] > 0 and chr(arc[0]).isalpha())]
        for leaving in section.arcs
    ]
    # Leaving out capitals at the start keeps the walks away from names.
    arcs[section.initial] = [arc for arc in arcs[section.initial] if not chr(arc[0]).isupper()]
    for _ in range(_WALKS):
        state, letters = section.initial, []
        for _ in range(_LONGEST_WALK):
            if not arcs[state]:
                break
            letter, _, state = choose(arcs[state])
            letters.append(letter)
            if state in section.finals:
                yield "".join(map(chr, filter(None, letters)))
                break
