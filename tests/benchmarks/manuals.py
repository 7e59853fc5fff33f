"""The manuals' sets and the memories made of them. Both are kept in METIS_HOME between runs."""

import random
from pathlib import Path

from bench import python_output

from metis import Translator
from metis.base import home
from metis.base.textfiles import read_lines
from metis.memory.samples import write_sample
from metis.memory.stored import add_units
from metis.memory.units import Unit, memory_names

PAIRS = ("nl-en", "eu-en", "es-eu")
_BASQUE_MODEL = "manuals-eu-train"


def folder(pair: str) -> Path:
    own = home.built() / f"manuals-{pair}"
    if not (own / "test-unseen").is_dir():
        write_sample(*pair.split("-"), own, offline=False)
    return own


def sample(pair: str, name: str, size: int | None) -> list[tuple[str, str]]:
    """The same paragraphs in every run; a smaller sample is part of a larger one."""
    sides = (read_lines(folder(pair) / name / f"{own}.txt") for own in pair.split("-"))
    pairs = list(zip(*sides, strict=True))
    random.Random(7).shuffle(pairs)
    return pairs[:size]


def memory(pair: str, size: int | None = None) -> str:
    """Of `size` different pairs of the train pages, or of all."""
    pairs = sample(pair, "train", None)
    if size:
        return memory_of(f"manuals-{pair}-{size}", pair, list(dict.fromkeys(pairs))[:size])
    return memory_of(f"manuals-{pair}", pair, pairs)


def memory_of(name: str, pair: str, pairs: list[tuple[str, str]]) -> str:
    if name not in memory_names():
        plain = Translator(pair)
        add_units(name, plain.pair, [Unit(*own) for own in pairs], plain.memory_learner())
    return name


def translator(pair: str, memory: str | None = None, **options) -> Translator:
    """The default Basque model has read the whole manual, so one of the train pages stands in."""
    lm = _BASQUE_MODEL if pair.endswith("-eu") else None
    if lm and not (home.user_models() / lm).is_dir():
        text = folder(pair) / "train" / "eu.txt"
        python_output("-m", "metis", "lm", "build", lm, "--language", "eu", text)
    return Translator(pair, lm=lm, memory=memory, **options)
