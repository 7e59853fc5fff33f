import random

import pytest

from metis.generation.english.model_keys import model_keys, split_words


@pytest.mark.parametrize(
    ("word", "keys"),
    [
        (("Obama", "Obama", "NP0"), ("Obama", "obama", "NP0", "obama")),
        (("an", "an", "AT0"), ("an", "a", "AT0", "an")),
        (("is", "be", "VVZ"), ("is", "be", "VBZ", "is")),
        (("1", "1", "CRD"), ("1", "1", "CRD", "one")),
        (("12", "12", "CRD"), ("<small>", "<small>", "CRD", "five")),
        (("1998", "1998", "NP0"), ("<year>", "<year>", "CRD", "nineteen")),
        (("1,998.5", "1,998.5", "CRD"), ("<number>", "<number>", "CRD", "fifty")),
        (("21st", "21st", "AJ0"), ("<ordinal>", "<ordinal>", "ORD", "fourth")),
        (("«", "«", "PUQ"), ('"', '"', "PUQ", "")),
        (("—", "—", "PUN"), ("-", "-", "PUN", "")),
        (("’", "’", "POS"), ("'s", "'s", "POS", "")),
        (("%", "%", "NN0"), ("%", "%", "NN0", "percent")),
        (("Mr.", "Mr.", "NP0"), ("Mr.", "mr.", "NP0", "mr")),
    ],
)
def test_keys(word: tuple[str, str, str], keys: tuple[str, str, str, str]) -> None:
    assert model_keys(*word) == keys


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        ("I don’t know, I'm sure.", "I do not know , I am sure ."),
        ("We can't, cannot and won't", "We can not , can not and will not"),
        ("Don't you see? This isn't it.", "Do you not see ? This is not it ."),
        ("it's late and she's been ill", "it is late and she has been ill"),
        ("he'd go if he'd known", "he would go if he had known"),
        ("let's see John's and the boys' dog", "let us see John 's and the boys 's dog"),
        ("the 'big cats' (“lions”)", 'the " big cats " ( " lions " )'),
        ("a well-known U.S.-led plan—at 5 o'clock", "a well-known U.S.-led plan - at 5 o'clock"),
        ("Mr. J. Smith paid $1,200.50, or 3%.", "Mr. J. Smith paid $ 1,200.50 , or 3 % ."),
        ("", ""),
    ],
)
def test_split_words(phrase: str, words: str) -> None:
    assert split_words(phrase) == words.split()


def test_any_text_gives_keys_that_an_arpa_file_can_hold() -> None:
    generator = random.Random(2)
    pieces = [*"aI1.,'’\"-— \t\xa0é²<>", "n't", "'s", "'d", "Mr.", "you", "<s>", "cannot"]
    for _ in range(10_000):
        for word in split_words("".join(generator.choices(pieces, k=generator.randrange(8)))):
            keys = model_keys(word, word, "NN1")
            assert keys.word.split() == [keys.word] != ["<s>"]
            assert keys.lemma.split() == [keys.lemma]
