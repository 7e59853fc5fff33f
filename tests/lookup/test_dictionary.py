import random

from metis.lookup.dictionary import Dictionary, Entry, Sense, dictionary_key, write_dictionary


def test_keys_are_normalized():
    assert dictionary_key(" Al\xa0 Cafe\u0301 ", {"al": "a el"}) == "a el café"


def test_walking_the_trie_finds_exactly_what_was_written(tmp_path):
    chance = random.Random(0)
    words = ["a", "de", "año", "el"]
    keys = {" ".join(chance.choices(words, k=chance.randint(1, 5))) for _ in range(80)}
    entries = {key: (Entry("NOUN", (Sense(key, "ADJ", 1.0, ("x",)),), ("mass",)),) for key in keys}
    write_dictionary(tmp_path / "d", entries)
    dictionary = Dictionary(tmp_path / "d")
    found, pending = {}, list(words)
    while pending:
        key = pending.pop()
        own, followers = dictionary.get(key)
        assert own or followers
        found |= {key: own} if own else {}
        pending += [f"{key} {word}" for word in followers]
    assert found == entries
    assert dictionary.get("casa") is dictionary.get("") is None
