import random
from pathlib import Path

import pytest

from metis._native import CompoundCutter, HeadwordIndex, PackedTable, pack_keys
from metis.base.errors import DamagedModelError
from metis.lookup.dictionary import CAPITALIZED, Entry, Sense, write_dictionary
from metis.lookup.headword_index import in_either_case, kind_bits, open_index, write_index

NOUNS = kind_bits("NOUN")


def entry(pos: str, *classes: str) -> list[Entry]:
    return [Entry(pos, (Sense("x", pos, 1.0, ("test",)),), classes)]


@pytest.fixture
def index(tmp_path: Path) -> HeadwordIndex:
    lexicon = {key: entry("NOUN") for key in ("arbeit", "markt", "haus", "tür")}
    lexicon |= {"bonn": entry("PROPN", CAPITALIZED), "zu hause": entry("ADV")}
    imported = {"haus": entry("VERB"), "haustür": entry("NOUN"), "klinke": entry("NOUN")}
    for name, entries in (("lexicon.lmdb", lexicon), ("imported.lmdb", imported)):
        write_dictionary(tmp_path / name, entries)
        write_index(tmp_path / name)
    return open_index(tmp_path / "lexicon.lmdb", tmp_path / "imported.lmdb")


def test_the_index_knows_kind_and_origin(index: HeadwordIndex) -> None:
    assert index.lists("haus", NOUNS)
    assert index.has("haus", kind_bits("VERB")) and not index.lists("haus", kind_bits("VERB"))
    assert index.has("bonn", in_either_case("PROPN")) and not index.has("bonn", kind_bits("PROPN"))
    assert not index.has("zu", in_either_case("ADV"))


@pytest.mark.parametrize(
    ("word", "modifier", "head"),
    [
        ("Arbeitsmarkt", ("headword", "arbeit"), "markt"),
        ("Haustürklinke", ("headword", "haustür"), "klinke"),
        ("Markttürhaus", ("joined", ("headword", "markt"), ("headword", "tür")), "haus"),
        ("Onlinemarkt", ("loan", "online"), "markt"),
        ("EU-Markt", ("name", "EU"), "markt"),
    ],
)
def test_compounds_are_cut(index: HeadwordIndex, word: str, modifier: object, head: str) -> None:
    cutter = CompoundCutter(index, [("", ""), ("s", "")], NOUNS, "online".__eq__)
    cut = cutter.best_cut(word, ["", word.lower()], NOUNS)
    assert cut and cut[1:] == (modifier, head)
    assert cutter.best_cut("Xyzmarkt", ["xyzmarkt"], NOUNS) is None


@pytest.mark.parametrize("count", [0, 1, 2, 5000])
def test_a_packed_table_has_its_keys_and_no_others(count: int) -> None:
    chance = random.Random(count)
    words = ["".join(chance.choices("abß𝄞", k=chance.randint(0, 9))) for _ in range(count + 5000)]
    keys = set(words[:count])
    table = PackedTable(pack_keys(keys))
    assert {word for word in words if word in table} == keys


@pytest.mark.parametrize("kept", [0, 7, 20])
def test_a_truncated_index_is_named(tmp_path: Path, kept: int) -> None:
    (tmp_path / "entries.index").write_bytes(pack_keys("abc")[:kept])
    with pytest.raises(DamagedModelError):
        open_index(tmp_path / "entries.lmdb", tmp_path / "entries.lmdb")
