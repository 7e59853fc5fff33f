"""The `lttoolbox` kind: Apertium's analysers, with a disambiguator trained at build time."""

from pathlib import Path
from typing import Any

from metis.analysis import lttoolbox
from metis.analysis.readings import Tagger
from metis.base.pairs import Pair

VERSION = 1


def resources(pair: Pair) -> list[str]:
    files = pair.setting("tagger.analysers", list) + pair.setting("tagger.texts", list)
    return [*(file["resource"] for file in files), pair.setting("tagger.teacher", str)]


def input_files(pair: Pair) -> list[Path]:
    return [*pair.files("forms.tsv")[-1:], *pair.files("tags.tsv")]


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    from metis.building.tagger import build_tagger

    return build_tagger(pair, folder, jobs, offline)


def open_tagger(pair: Pair, folder: Path) -> Tagger:
    return lttoolbox.open_tagger(pair, folder)
