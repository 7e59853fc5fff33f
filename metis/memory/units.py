"""A memory's units: the user's own data, from which every table can be made again."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from metis.base import home
from metis.base.errors import MetisError, suggestion
from metis.base.textfiles import atomic_output

FORMAT_VERSION = 1
UNITS_FILE = "units.jsonl"


class Unit(NamedTuple):
    source: str
    target: str
    origin: str = ""  # file and line
    addition: int = 0  # of the additions, the latest one has the last word
    times: int = 1  # how often that addition had it


class Header(NamedTuple):
    """The first line of the units' file."""

    pair: str
    source: str
    target: str
    units: int
    contents: str  # a hash of the units


def memory_folder(name: str) -> Path:
    return home.named(home.user_memories(), name, "memory")


def memory_names() -> list[str]:
    return sorted(path.parent.name for path in home.user_memories().glob(f"*/{UNITS_FILE}"))


def find_memory(name: str) -> Path:
    folder = memory_folder(name)
    if not (folder / UNITS_FILE).is_file():
        advice = suggestion(name, memory_names()) or "; make it with `metis memory build`"
        raise MetisError(f'there is no memory "{name}"{advice}')
    return folder


def header_for(pair: str, source: str, target: str, units: list[Unit]) -> Header:
    return Header(pair, source, target, len(units), _hash(map(_line, units)))


def read_header(folder: Path) -> Header:
    path = folder / UNITS_FILE
    try:
        with path.open("rb") as file:
            fields = json.loads(file.readline())
        if fields.pop("format") > FORMAT_VERSION:
            raise MetisError(f"the memory {folder} was made by a newer Metis; upgrade to use it")
        return Header(**fields)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise _damaged(path, "its first line is unreadable") from error


def read_units(folder: Path) -> list[Unit]:
    header, path = read_header(folder), folder / UNITS_FILE
    try:
        with path.open(encoding="utf-8") as file:
            lines = file.readlines()[1:]
        units = [Unit(*json.loads(line)) for line in lines]
    except (ValueError, TypeError) as error:
        raise _damaged(path, "a unit is unreadable") from error
    if _hash(lines) != header.contents:
        raise _damaged(path, f"it does not hold the {header.units:,} units that were stored")
    return units


def write_units(folder: Path, header: Header, units: list[Unit]) -> None:
    with atomic_output(folder / UNITS_FILE) as file:
        file.write(json.dumps({"format": FORMAT_VERSION, **header._asdict()}) + "\n")
        file.writelines(map(_line, units))


def merged(stored: list[Unit], added: Iterable[Unit]) -> list[Unit]:
    """Each pair of texts once. One that is given again counts as new, so it can win again."""
    addition = max((unit.addition for unit in stored), default=0) + 1
    units = {unit[:2]: unit for unit in stored}
    for unit in added:
        known = units.get(unit[:2])
        if known and known.addition == addition:
            units[unit[:2]] = known._replace(times=known.times + 1)
        else:
            units[unit[:2]] = unit._replace(addition=addition)
    return list(units.values())


def _line(unit: Unit) -> str:
    return json.dumps(unit, ensure_ascii=False) + "\n"


def _hash(lines: Iterable[str]) -> str:
    return hashlib.sha256("".join(lines).encode()).hexdigest()[:16]


def _damaged(path: Path, cause: str) -> MetisError:
    return MetisError(
        f"{path} is damaged: {cause}. Restore it, or start anew with `metis memory build --replace`"
    )
