"""A linear-chain CLAWS5 tagger, distilled from spaCy's and many times as fast."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from lm_build.claws import claws_tag
from lm_build.corpus import TaggedWord
from metis._native import BestLabels
from metis.base.crf_training import train_crf
from metis.generation.english.lemmatizer import lemmatize

TAGGER_FILE = "tagger.crfsuite"
TRAINING_PASSES = 6
_CACHED_WORDS = 1 << 16


class _WordFeatures(NamedTuple):
    """What a word contributes at its own place and at its neighbours'."""

    lower: bytes
    own: list[bytes]
    as_previous: list[bytes]
    as_next: list[bytes]
    as_second_previous: bytes
    as_second_next: bytes


class Tagger:
    def __init__(self, folder: Path) -> None:
        self._model = BestLabels((folder / TAGGER_FILE).read_bytes())

    def tag(self, words: Sequence[str]) -> list[TaggedWord]:
        """`words` are as `split_words` gives them. An 's that is a verb is written out."""
        tagged = list(map(_tagged_word, words, self._model.tag(_features(words))))
        if "'s" in words:
            for place, word in enumerate(tagged):
                if word.form == "'s" and word.tag != "POS":
                    tagged[place] = _written_out(word, words[place + 1 : place + 2])
        return tagged


def train_tagger(
    examples: Iterable[tuple[Sequence[str], Sequence[str]]],
    folder: Path,
    after_pass: Callable[[], None] = lambda: None,
) -> None:
    """`examples` are sentences' words and labels."""
    featured = ((_features(words), labels) for words, labels in examples)
    settings = {"max_iterations": TRAINING_PASSES, "c": 0.05}
    train_crf(featured, folder / TAGGER_FILE, "pa", settings, after_pass)


def _features(words: Sequence[str]) -> list[list[bytes]]:
    edge = _word_features("")
    padded = [edge, edge, *map(_word_features, words), edge, edge]
    features = [
        [
            *word.own,
            *previous.as_previous,
            *following.as_next,
            second_previous.as_second_previous,
            second_next.as_second_next,
            b"<" + previous.lower + b" " + word.lower,
            b">" + word.lower + b" " + following.lower,
        ]
        for second_previous, previous, word, following, second_next in zip(
            *(padded[start:] for start in range(5)), strict=False
        )
    ]
    # A past form after an auxiliary is a participle, and a base form after a modal an infinitive.
    last_auxiliary = b"v"
    for word, row in zip(padded[2:], features, strict=False):
        row.append(last_auxiliary)
        last_auxiliary = _AUXILIARIES.get(word.lower, last_auxiliary)
    if features:
        features[0].append(b"^" + padded[2].own[1])
    return features


_AUXILIARIES = {
    word.encode(): b"v" + words.split()[0].encode()
    for words in (
        "be am is are was were been being",
        "have has had having",
        "will would can could may might shall should must do does did let",
        "to",
        "who which that he she they we i",
        ", ; :",
    )
    for word in words.split()
}


@lru_cache(maxsize=_CACHED_WORDS)
def _word_features(word: str) -> _WordFeatures:
    lower = re.sub(r"\d", "0", word.lower())
    shape = "".join("A" if c.isupper() else "a" if c.isalpha() else c for c in word)
    shape = re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "0", shape))[:5]
    own = [f"w{lower}", f"s{shape}", f"p{lower[:3]}", f"c{shape[:1]}{lower[-1:]}"]
    own += [f"e{lower[-length:]}" for length in (2, 3, 4) if len(lower) > length]
    # The stem lets what is learnt of "claims" and "claimed" help "claiming".
    own.append("t" + re.sub(r"(?<=...)(?:ing|ed|es|e|s)$", "", lower))
    if shape.startswith("A"):
        own.append(f"W{lower}")
    return _WordFeatures(
        lower.encode(),
        [feature.encode() for feature in own],
        [f"-w{lower}".encode(), f"-s{shape}".encode()],
        [f"+w{lower}".encode(), f"+s{shape}".encode(), f"+e{lower[-2:]}".encode()],
        f"--{lower}".encode(),
        f"++{lower}".encode(),
    )


@lru_cache(maxsize=_CACHED_WORDS)
def _tagged_word(word: str, label: str) -> TaggedWord:
    tag = claws_tag(word, label)
    return TaggedWord(word, lemmatize(word, tag).lemma, tag)


def _written_out(clitic: TaggedWord, following: Sequence[str]) -> TaggedWord:
    if clitic.tag != "VBZ":
        return TaggedWord("'s", "'s", "POS")
    if "been" in following or "got" in following:
        return TaggedWord("has", "have", "VHZ")
    return TaggedWord("is", "be", "VBZ")
