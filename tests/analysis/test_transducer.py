import gc
import random
import shutil
import struct
import subprocess
from contextlib import suppress
from dataclasses import replace

import pytest

from metis._native import PackedTransducer
from metis.analysis.transducer import Section, Transducer, read_transducer
from metis.base.errors import MetisError

A, B, TAG = ord("a"), ord("ñ"), -1
# a:ñ then either nothing or ε:<n>
SMALL = [[(A, B, 1)], [(0, TAG, 2)], []]
DIX = """<dictionary><alphabet>abcdefghijklmnopqrstuvwxyzñ</alphabet>
<sdefs><sdef n="n"/><sdef n="v"/><sdef n="pl"/><sdef n="prn"/><sdef n="num"/></sdefs>
<section id="main" type="standard">
  <e WEIGHT><p><l>años</l><r>año<s n="n"/><s n="pl"/></r></p></e>
  <e><p><l>paso</l><r>paso<s n="n"/></r></p></e>
  <e WEIGHT><p><l>paso</l><r>pasar<s n="v"/></r></p></e>
  <e><p><l>dame</l><r>dar<s n="v"/><j/>me<s n="prn"/></r></p></e>
</section>
<section id="regexp" type="standard"><e><re>[0-9]</re><p><l/><r><s n="num"/></r></p></e></section>
</dictionary>"""
needs_lttoolbox = pytest.mark.skipif(
    not all(map(shutil.which, ["lt-comp", "lt-proc", "lt-print"])), reason="needs lttoolbox"
)


def number(value):
    following = next(n for n in range(4) if value < 1 << (6 + 8 * n))
    return (value | following << (6 + 8 * following)).to_bytes(following + 1, "big")


def text(word):
    return number(len(word)) + b"".join(number(ord(letter)) for letter in word)


def encode(arcs, finals, *, header=True, weight=b""):
    labels = sorted({arc[:2] for leaving in arcs for arc in leaving})
    data = (b"LTTB" + bytes(8)) * header + text("") + number(1) + text("n") + number(len(labels))
    data += b"".join(number(symbol + 1) for label in labels for symbol in label)
    data += (
        number(1) + text("main@standard") + (b"LTTD" + bytes(7) + bytes([bool(weight)])) * header
    )
    data += number(0) + number(len(finals))
    for before, final in zip([0, *finals], finals, strict=False):
        data += number(final - before) + weight
    data += number(len(arcs))
    for state, leaving in enumerate(arcs):
        data, before = data + number(len(leaving)), 0
        for arc in sorted(leaving):
            label = labels.index(arc[:2])
            data += number(label - before) + number((arc[2] - state) % len(arcs)) + weight
            before = label
    return data


def machine(arcs, finals):
    return Transducer("toy", ("<n>",), (Section("main", 0, frozenset(finals), arcs),))


@pytest.mark.parametrize(
    "options",
    [{}, {"header": False}, {"weight": number(0x04000008) + number(5) + number(1)}],
    ids=["new", "old", "weighted"],
)
def test_headers_and_weights(options):
    transducer = read_transducer(encode(SMALL, [1, 2], **options), "toy.bin")
    assert sorted(transducer.paths()) == [("a", "ñ"), ("a", "ñ<n>")]


@pytest.mark.parametrize("seed", range(30))
def test_applying_agrees_with_listing(seed):
    chance = random.Random(seed)
    symbols = [0, A, B, TAG]
    arcs = [
        [(*chance.choices(symbols, k=2), chance.randint(state + 1, 6)) for _ in range(3)]
        for state in range(6)
    ]
    transducer = read_transducer(encode([*arcs, []], [0, 3, 6]), "toy.bin")
    paths, packed = set(transducer.paths()), PackedTransducer(transducer.pack())
    for word in {left + extra for left, _ in paths for extra in ("", "a", "A", "<x>", "\0")}:
        assert sorted(packed.apply(word)) == sorted(right for left, right in paths if left == word)


def test_cycles_are_applied_but_not_listed():
    transducer = machine([[(A, A, 1), (B, B, 2)], [(A, A, 1)], []], [1, 2])
    assert list(transducer.paths()) == [("ñ", "ñ")]
    assert PackedTransducer(transducer.pack()).apply("a" * 50_000) == ["a" * 50_000]


def test_epsilon_cycles_end():
    transducer = machine([[(0, B, 1), (A, A, 2)], [(0, B, 0)], []], [2])
    assert PackedTransducer(transducer.pack()).apply("a") == ["a"]


def test_exponential_ambiguity_is_bounded():
    arcs = [[(0, A, state + 1), (0, B, state + 1)] for state in range(80)]
    transducer = machine([*arcs, []], [80])
    assert 0 < len(PackedTransducer(transducer.pack()).apply("")) < 100_000
    with pytest.raises(MetisError, match="too many entries"):
        next(transducer.paths())


def test_the_buffer_is_kept_alive():
    buffer = bytearray(machine(SMALL, [1]).pack())
    packed = PackedTransducer(buffer)
    with pytest.raises(BufferError):
        buffer.clear()
    del buffer
    gc.collect()
    assert packed.apply("a") == ["ñ"]


def test_every_cut_is_reported():
    data = encode(SMALL, [1, 2])
    packed = read_transducer(data, "toy.bin").pack()
    for length in range(len(data)):
        with pytest.raises(MetisError, match=r"toy\.bin is not a readable"):
            read_transducer(data[:length], "toy.bin")
    for length in range(len(packed)):
        with pytest.raises(ValueError, match="damaged"):
            PackedTransducer(packed[:length])


def test_changed_bytes_give_a_result_or_a_message():
    chance, survivors = random.Random(1), 0
    for _ in range(500):
        data = bytearray(encode(SMALL, [1, 2]))
        data[chance.randrange(len(data))] = chance.randrange(256)
        with suppress(MetisError):
            transducer = read_transducer(bytes(data), "toy.bin")
            listed = {right for left, right in transducer.paths() if left == "a"}
            assert listed <= set(PackedTransducer(transducer.pack()).apply("a"))
            survivors += 1
    assert 0 < survivors < 500


def test_an_arc_out_of_range_is_caught():
    packed = bytearray(machine(SMALL, [1]).pack())
    states = struct.unpack_from("<I", packed, 4)[0]
    struct.pack_into("<I", packed, 4 * (4 + states + 1 + 2), 1_000_000)
    with pytest.raises(ValueError, match="leads nowhere"):
        PackedTransducer(packed).apply("a")


@needs_lttoolbox
@pytest.mark.parametrize("weight", ["", 'w="1.37"'])
def test_agrees_with_lttoolbox(tmp_path, weight):
    def run(*command, given=""):
        return subprocess.run(
            command, input=given, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True
        ).stdout

    (tmp_path / "toy.dix").write_text(DIX.replace("WEIGHT", weight), encoding="utf-8")
    run("lt-comp", "lr", "toy.dix", "toy.bin")
    transducer = read_transducer((tmp_path / "toy.bin").read_bytes(), "toy.bin")
    packed = PackedTransducer(transducer.pack())
    for word in ("años", "paso", "dame"):
        readings = run("lt-proc", "toy.bin", given=word + "\n").strip("^$\n").split("/")[1:]
        assert sorted(packed.apply(word)) == sorted(readings)
    assert {left for left, _ in transducer.paths()} == {"años", "paso", "dame"}
    assert packed.apply("7") == []
    printed = [line for line in run("lt-print", "toy.bin").splitlines() if line.count("\t") > 3]
    assert len(printed) == sum(len(out) for part in transducer.sections for out in part.arcs)


def test_a_main_section_past_the_limit_is_refused_rather_than_left_out():
    large = machine([*([(A, A, at + 1), (B, B, at + 1)] for at in range(22)), []], [22])
    small = machine([[(A, A, 1)], []], [1]).sections[0]._replace(name="final@inconditional")
    sections = (large.sections[0]._replace(name="main@standard"), small)
    with pytest.raises(MetisError, match="too many entries"):
        next(replace(large, sections=sections).paths())
