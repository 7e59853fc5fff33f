"""Keeps the fuzzing harness working, without atheris."""

import random
import runpy
from pathlib import Path

import pytest

from metis.base.errors import MetisError

HARNESS = runpy.run_path(str(Path(__file__).with_name("fuzz_parsers.py")))


@pytest.mark.parametrize("target", HARNESS["TARGETS"])
def test_seeds_are_read_and_damaged_ones_are_read_or_refused(target, tmp_path):
    parse = HARNESS["TARGETS"][target]
    seeds = [path.read_bytes() for path in sorted((HARNESS["SEEDS"] / target).iterdir())]
    for seed in seeds:
        parse(seed, tmp_path)
    chance, refusals = random.Random(1), 0
    for _ in range(60):
        data = bytearray(chance.choice(seeds))
        at = chance.randrange(len(data))
        data[at : at + chance.randrange(4)] = chance.randbytes(chance.randrange(3))
        try:
            parse(bytes(data), tmp_path)
        except MetisError:
            refusals += 1
    assert refusals > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chunk NP = " + "[" * 20_000, "more than 500 brackets"),
        ("when NOUN -> a:99999999 | the:0." + "0" * 320 + "1", "a share above 0"),
    ],
    ids=["open brackets", "vanishing share"],
)
def test_absurd_rules(tmp_path, text, message):
    with pytest.raises(MetisError, match=message):
        HARNESS["rules"](text.encode(), tmp_path)
