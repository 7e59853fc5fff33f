"""A named tuple with the native constructor behaves as any other."""

import pickle
import sys
from typing import NamedTuple

import pytest

from metis._native import quickly_made


@quickly_made
class Record(NamedTuple):
    first: object
    second: int = 2
    third: int = 3


def test_defaults_and_keywords():
    assert Record(1) == Record(1, 2) == Record(1, 2, 3) == Record(1, third=3) == (1, 2, 3)
    assert Record(1, 5)._replace(third=0) == Record(third=0, second=5, first=1) == (1, 5, 0)
    assert hash(Record(1)) == hash((1, 2, 3))
    assert type(pickle.loads(pickle.dumps(Record(1)))) is Record


@pytest.mark.parametrize("arguments", [(), (1, 2, 3, 4)])
def test_a_wrong_number_of_fields_is_refused(arguments):
    with pytest.raises(TypeError):
        Record(*arguments)


def test_fields_are_held_and_released():
    field = object()
    before = sys.getrefcount(field)
    records = [Record(field), Record(field, third=0)]
    assert sys.getrefcount(field) == before + 2
    records.clear()
    assert sys.getrefcount(field) == before
