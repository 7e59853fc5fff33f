"""The extension reads the dictionaries' rows, and puts the lexicon's over the imported ones."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis._native import NodeReader
from metis.lookup.dictionary import Dictionary, Entry, Sense, write_dictionary
from metis.lookup.senses import Headword, Node, Option, Senses


def entry(pos, origin, shares, classes=()):
    return Entry(pos, tuple(Sense(own, pos, shares[own], (origin,)) for own in shares), classes)


def senses(folder, lexicon, imported):
    for name, entries in (("lexicon", lexicon), ("imported", imported)):
        write_dictionary(folder / name, entries)
    return Senses(Dictionary(folder / "lexicon"), Dictionary(folder / "imported"))


def test_imported_senses_stand_behind_the_lexicons(tmp_path):
    imported = [
        entry("NOUN", "other", {"bench": 0.5, "bank": 0.45, "pew": 0.05}),
        entry("VERB", "other", {"back": 0.99, "endure": 0.01}),
    ]
    both = senses(
        tmp_path,
        {"banco": [entry("NOUN", "own", {"bank": 1.0})], "banco azul": imported[:1]},
        {"banco": imported, "banco central": imported[:1]},
    )
    node = both.node("banco")
    assert node.headwords["NOUN", False].options == (
        Option("bank", "NOUN", 1.0, ("own", "other"), 0.45),
        Option("bench", "NOUN", 0.03, ("other",), 0.5, imported=True),
    )
    back = Option("back", "VERB", 0.99, ("other",), 0.99, imported=True)
    assert node.headwords["VERB", False] == Headword((back,), frozenset(), in_lexicon=False)
    assert node.followers == {"azul", "central"}
    assert both.node("banca") is None


def test_a_closed_entry_takes_no_imported_senses(tmp_path):
    both = senses(
        tmp_path,
        {"ya": [entry("ADV", "own", {"already": 1.0}, ("closed",))]},
        {"ya": [entry("ADV", "other", {"now": 1.0})]},
    )
    assert [own.target for own in both.node("ya").headwords["ADV", False].options] == ["already"]


@settings(max_examples=40)
@given(st.text('a"\\[],\né😀\0', max_size=8), st.floats(1e-9, 1))
def test_any_text_and_share_come_back(tmp_path_factory, text, share):
    lexicon = {"x": [entry("NOUN", text, {text: share}, (text,))]}
    (headword,) = senses(tmp_path_factory.mktemp("own"), lexicon, {}).node("x").headwords.values()
    assert headword == Headword((Option(text, "NOUN", share, (text,)),), frozenset([text]), True)


def test_a_cut_row_is_refused():
    row = b'[[["NOUN",[["a\\"b","NOUN",1.0,["own"]]],[]]],[]]'
    reader = NodeReader(Node, Headword, Option)
    assert reader.node("x", row, None).headwords["NOUN", False].options[0].target == 'a"b'
    for size in range(len(row) - 1):
        with pytest.raises(ValueError, match=r"malformed|convert"):
            reader.node("x", row[:size], None)
