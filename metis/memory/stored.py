"""A memory on disk: its units, and beside them a folder of tables that is named for them.

An addition builds the new tables first and then replaces the units' file in one step, so a reader
or a crash meets either the old memory or the new one.
"""

import json
import mmap
import re
import shutil
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from metis.base import store
from metis.base.errors import DamagedModelError, MetisError
from metis.base.pairs import Pair
from metis.base.progress import tell
from metis.base.tables import Table
from metis.generation.target import TargetWord
from metis.memory import units as unit_files
from metis.memory.units import UNITS_FILE, Header, Unit, find_memory, read_header, read_units

if TYPE_CHECKING:
    from metis.memory.corpus import Array, Corpus
    from metis.memory.phrase_table import PhraseTable

TABLES_VERSION = 2
UNITS_TABLE, SENSES_TABLE, TEMPLATES_TABLE = "units.lmdb", "senses.lmdb", "templates.lmdb"
MODEL_FILE, WORDS_FILE = "target.kenlm", "words.json"
_ITEM_CODES: dict[bytes, Any] = {b"u1": "B", b"i4": "i", b"u4": "I", b"u8": "Q", b"f4": "f"}

Learner = Callable[[list[Unit], Path], dict[str, Any]]
"""Fills a folder with the tables of these units."""


class Memory:
    """Tables that are missing, damaged or of another version are made again from the units."""

    def __init__(self, name: str, pair: Pair, learner: Learner) -> None:
        self.name = name
        home = find_memory(name)
        check_pair(name, read_header(home), pair)
        self.folder = _tables_folder(home, read_header(home))
        if not _is_sound(self.folder):
            with locked(home):
                header = read_header(home)
                self.folder = _tables_folder(home, header)
                if not _is_sound(self.folder):
                    tell(f'Making the tables of the memory "{name}" again.')
                    _build_tables(home, header, read_units(home), learner)
                    _remove_other_tables(self.folder)
        self.source_words: list[str]
        self.target_words: list[list[str]]  # form, lemma and tag
        self.source_words, self.target_words = json.loads((self.folder / WORDS_FILE).read_bytes())
        # Mapped at once, because an addition may remove the files while this is in use.
        self._arrays = {path.stem: _mapped(path) for path in self.folder.glob("*.npy")}
        self._units = Table(self.folder / UNITS_TABLE)
        self.identity = store.fingerprint(store.open_model(self.folder)["files"])

    def mapped(self, name: str) -> memoryview:
        """An array's items in a row, without NumPy, whose import would take longer than a page."""
        data = self._arrays[name]
        start = header_size(data)
        found = re.search(rb"'descr': '.(\w+)'", data[:start])
        assert found
        code = _ITEM_CODES[found[1]]
        return memoryview(data)[start:].cast(code) if start < len(data) else memoryview(array(code))

    def arrays(self, prefix: str, names: Iterable[str]) -> list["Array"]:
        from metis.memory.corpus import as_array

        return [as_array(self._arrays[f"{prefix}.{name}"]) for name in names]

    @cached_property
    def corpus(self) -> "Corpus":
        from metis.memory.corpus import Corpus

        target_words = list(map(TargetWord._make, self.target_words))
        return Corpus(self.source_words, target_words, *self.arrays("corpus", Corpus._fields[2:]))

    def phrase_table(self, name: str = "phrases") -> "PhraseTable":
        from metis.memory.phrase_table import PhraseTable

        return PhraseTable(*self.arrays(name, PhraseTable._fields))

    def unit(self, number: int) -> Unit:
        return Unit(*self._units.get(str(number)))

    def derived(self, name: str, inputs: object, builder: store.Builder) -> Path:
        """A folder for an engine's own tables, built at its first use. It goes with the others."""
        folder = store.model_folder(self.folder, name, inputs)
        return store.ensure_built(folder, inputs, builder, replace=_is_damaged(folder))


def check_pair(name: str, header: Header, pair: Pair) -> None:
    if header.pair != pair.name:
        raise MetisError(f'the memory "{name}" is for {header.pair}, not for {pair.name}')


def add_units(
    name: str, pair: Pair, added: list[Unit], learner: Learner, *, replace: bool = False
) -> tuple[int, int]:
    """How many units there were, and are. With none to add, it only makes the tables again."""
    home = unit_files.memory_folder(name)
    with locked(home):
        before: list[Unit] = []
        if (home / UNITS_FILE).exists() and not replace:
            check_pair(name, read_header(home), pair)
            before = read_units(home)
        units = unit_files.merged(before, added)
        header = unit_files.header_for(pair.name, pair.source, pair.target, units)
        folder = _build_tables(home, header, units, learner)
        unit_files.write_units(home, header, units)
        _remove_other_tables(folder)
    return len(before), len(units)


def remove_memory(name: str) -> None:
    home = find_memory(name)
    with locked(home):
        (home / UNITS_FILE).unlink()
        shutil.rmtree(home)


@contextmanager
def locked(home: Path) -> Iterator[None]:
    from filelock import FileLock

    home.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(home.with_name(f".{home.name}.lock")):
        yield


def _inputs(header: Header) -> object:
    return {"version": TABLES_VERSION, "pair": header.pair, "units": header.contents}


def _tables_folder(home: Path, header: Header) -> Path:
    return store.model_folder(home, "tables", _inputs(header))


def _build_tables(home: Path, header: Header, units: list[Unit], learner: Learner) -> Path:
    folder = _tables_folder(home, header)
    return store.ensure_built(folder, _inputs(header), partial(learner, units), replace=True)


def _remove_other_tables(folder: Path) -> None:
    """A process that has them open is unharmed: mapped files last until it ends."""
    for other in folder.parent.glob("*tables-*"):
        if other != folder and other.is_dir():
            shutil.rmtree(other, ignore_errors=True)
        elif other != folder:
            other.unlink()


def header_size(data: mmap.mmap) -> int:
    """Of a .npy file: ten bytes, and then a line of text."""
    return data.find(b"\n", 10) + 1


def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _is_damaged(folder: Path) -> bool:
    return store.is_built(folder) and not _is_sound(folder)


def _is_sound(folder: Path) -> bool:
    try:
        store.open_model(folder)
    except DamagedModelError:
        return False
    return True
