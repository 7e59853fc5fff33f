"""The extension reads named tuples by position, so its field numbers must follow the classes."""

import re
from importlib import import_module
from pathlib import Path

import pytest

import metis

HEADER = (Path(metis.__file__).parent / "native" / "records.hh").read_text()


def declared():
    for section in re.split(r"^// (?=metis/)", HEADER, flags=re.MULTILINE)[1:]:
        module = section.partition(".py")[0].replace("/", ".")
        for name, fields in re.findall(r"enum class (\w+)Field \{ (.*?) \}", section):
            yield module, name, tuple(fields.split(", "))


def test_every_enum_is_compared():
    assert len(list(declared())) == HEADER.count("enum class") > 0


@pytest.mark.parametrize(("module", "name", "fields"), list(declared()))
def test_field_numbers(module, name, fields):
    names = vars(import_module(module))
    assert (names.get(name) or names[f"_{name}"])._fields == fields
