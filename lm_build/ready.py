"""Takes an n-gram model that was made elsewhere, as ARPA text or a KenLM binary."""

import re
import shutil
from itertools import islice
from pathlib import Path

from lm_build.arpa import compile_binary
from metis._native import NgramModel
from metis.base.errors import MetisError, failed_to
from metis.base.progress import progress
from metis.base.textfiles import read_lines
from metis.generation.models import ngram_file

_KENLM_MAGIC = b"mmap lm "
_HEADER_LINES = 50
# A binary does not list its words, so it is asked for some that any cased English model has.
_CAPITALISED = ("I", "The", "It", "He", "We", "Mr.", "English", "America", "London", "Europe")


def is_ready_model(path: Path, encoding: str | None = None) -> bool:
    if not path.is_file():  # a look into a pipe would use it up
        return False
    header = islice(read_lines(path, encoding), _HEADER_LINES)
    return _is_binary(path) or "\\data\\" in map(str.strip, header)


def import_model(source: Path, folder: Path, encoding: str | None = None) -> dict[str, object]:
    binary = folder / ngram_file("word")
    text = binary.with_suffix(".arpa")
    capitals = False
    try:
        with progress(f"Reading {source.name}"):
            if _is_binary(source):
                shutil.copyfile(source, binary)
            else:
                capitals = _copy_arpa(source, text, encoding)
                compile_binary(text, binary)
                text.unlink()
        model = NgramModel(str(binary))
    except RuntimeError as error:
        raise MetisError(f"{source} is not a model that KenLM can use: {_cause(error)}") from error
    if model.index("THE") and not model.index("the"):
        raise MetisError(f"the words of {source} are all in capitals; put them in lower case")
    return {"tokens": 0, "lowercase": not (capitals or any(map(model.index, _CAPITALISED)))}


def _is_binary(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(_KENLM_MAGIC)) == _KENLM_MAGIC
    except OSError as error:
        raise failed_to(f"read {path}", error) from error


def _copy_arpa(source: Path, target: Path, encoding: str | None) -> bool:
    """Unpacked, in UTF-8, without a preamble. Returns whether any word has a capital."""
    section = ""
    capitals = False
    with target.open("w", encoding="utf-8", newline="\n") as file:
        for line in read_lines(source, encoding):
            if line.startswith("\\"):
                section = line = line.strip()
            elif section == "\\1-grams:" and not capitals:
                capitals = any(
                    word != word.lower() and word[0] != "<" for word in line.split()[1:2]
                )
            if section:
                file.write(line + "\n")
    return capitals


def _cause(error: RuntimeError) -> str:
    """KenLM's message, without the place in its own source that it starts with."""
    message = re.sub(r"(?s)^.*? threw \w+(?: because `.*?')?\.\s*", "", str(error))
    return " ".join(message.split())[:300]
