"""What the networks of a revision are told of a source word, as hashes."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from zlib import crc32

from metis._native import Draft
from metis.analysis.readings import Reading, Word
from metis.base.pairs import Pair
from metis.engine import Engine, Stages
from metis.memory.source_text import NUMBER, PROTECTED
from metis.segmentation.sentences import Sentence

KINDS = 4  # the key, the lemma, the form, and the class; the draft's wording makes a fifth
LEMMA = 1
_PACKED = struct.Struct(f"={KINDS}I")
_CACHED = 60_000


def source_clues(sentence: Sentence, words: Sequence[Word], keys: Sequence[str]) -> bytes:
    has_stop = sentence.tokens[-1].text in (".", "!", "?", ":")  # else it is a heading or a label
    own = zip(keys, words, strict=True)
    return b"".join([_word_clues(key, word.readings[0][0], has_stop) for key, word in own])


def has_suffixes(pair: Pair) -> bool:
    """Whether the words that rules insert follow the word that they belong to."""
    return bool(pair.setting("order.head_final", bool, False))


def draft_of(engine: Engine, stages: Stages, has_suffixes: bool) -> Draft:
    return Draft(stages.graph, engine.best_steps(stages), len(stages.words), has_suffixes)


@lru_cache(_CACHED)
def _word_clues(key: str, reading: Reading, has_stop: bool) -> bytes:
    """0 is no clue, and no other is even."""
    lemma = key if key in (NUMBER, PROTECTED) else reading.lemma.lower()
    capitals = "A" * key[:1].isupper() + "A" * key[1:].isupper()
    form = " ".join([reading.pos, *sorted(reading.features)])
    texts = f"={key}", f"~{lemma}", f"+{form}", f"*{reading.pos} {capitals} {has_stop}"
    hashes = [crc32(text.encode(errors="replace")) | 1 for text in texts]
    return _PACKED.pack(hashes[0] * (key != lemma), *hashes[1:])
