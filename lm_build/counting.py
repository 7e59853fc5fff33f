"""The tagged corpus as a file of numbers, truecased, and the counts of its words."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lm_build.corpus import TaggedWord, decode_word, read_fields
from lm_build.ngram_counts import MARKERS, SENTENCE_END, SENTENCE_START, read_blocks
from lm_build.resuming import whole_file
from lm_build.truecasing import Truecaser
from metis.base.tables import write_table
from metis.generation.english.model_keys import NAME, model_keys
from metis.generation.models import CASES_FILE, FORMS_FILE, LEMMAS_FILE

_MIN_NAME_COUNT = 3
_KINDS = ("word", "lemma", "tag")
_MARKER_FIELDS = [f"{mark} {mark}" for mark in MARKERS]

Keys = Callable[[str, str, str], Mapping[str, str]]


class NumberedShard(NamedTuple):
    fields: list[str]
    """The distinct words, still to be decoded, after the markers."""
    stream: NDArray[np.int32]
    """Indices into `fields`, with each sentence between its start and end markers."""
    first: NDArray[np.bool_]
    """Where a capital tells nothing."""


class NumberedCorpus(NamedTuple):
    words: list[TaggedWord]
    """The distinct words, after the markers."""
    occurrences: NDArray[np.int64]
    stream: Path
    """A code for each token: twice its number as written, plus one if it is a first word."""
    by_code: NDArray[np.int32]
    """Indices into `words`."""

    def counts(self) -> list[tuple[TaggedWord, int]]:
        pairs = list(zip(self.words, self.occurrences.tolist(), strict=True))[len(MARKERS) :]
        return [(word, count) for word, count in pairs if count]


def number_shard(path: Path) -> NumberedShard:
    numbers = _numbering()
    stream = array("i")
    for fields in read_fields(path):
        stream.append(SENTENCE_START)
        stream.extend(map(numbers.__getitem__, fields))
        stream.append(SENTENCE_END)
    numbered = np.frombuffer(stream, np.int32)
    forms = [field.partition(" ")[0] for field in numbers]
    return NumberedShard(list(numbers), numbered, _first_words(forms, numbered))


def truecased(shards: Iterable[NumberedShard], stream: Path) -> tuple[NumberedCorpus, Truecaser]:
    """Joins the shards into the file `stream`. Only the vocabulary is held in memory."""
    numbers = _numbering()
    with whole_file(stream, durable=False) as path, path.open("wb") as file:
        for shard in shards:
            renumbered = np.fromiter(map(numbers.__getitem__, shard.fields), np.int32)
            file.write((2 * renumbered[shard.stream] + shard.first).tobytes())
    words = list(map(decode_word, numbers))
    del numbers
    code_counts = np.zeros(2 * len(words), np.int64)
    for block in read_blocks(stream):
        code_counts += np.bincount(block, minlength=len(code_counts))
    inner = zip(words, code_counts[::2].tolist(), strict=True)
    truecaser = Truecaser(list(inner)[len(MARKERS) :])
    by_code = np.arange(len(words), dtype=np.int32).repeat(2)
    for number in np.flatnonzero(code_counts[1::2]).tolist():
        word = words[number]
        if (form := truecaser.first_word(word)) != word.form:
            by_code[2 * number + 1] = len(words)
            words.append(word._replace(form=form))
    occurrences = np.bincount(by_code, code_counts, len(words)).astype(np.int64)
    return NumberedCorpus(words, occurrences, stream, by_code), truecaser


def write_count_tables(corpus: NumberedCorpus, truecaser: Truecaser, folder: Path) -> None:
    for name, key in ((FORMS_FILE, "form"), (LEMMAS_FILE, "lemma")):
        tags: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for word, number in corpus.counts():
            own = tags[getattr(word, key)]
            own[word.tag] = own.get(word.tag, 0) + number
        with whole_file(folder / name) as path:
            write_table(path, tags.items())
    with whole_file(folder / CASES_FILE) as path:
        write_table(path, truecaser.spellings())


def model_spellings(corpus: NumberedCorpus, own_keys: Keys | None = None) -> dict[str, list[str]]:
    """For the word, lemma and tag models, how each of `corpus.words` is spelled there."""
    if own_keys:
        spelled = [own_keys(*word) for word in corpus.words[len(MARKERS) :]]
        return {kind: [*MARKERS, *(own[kind] for own in spelled)] for kind in _KINDS}
    form_counts: Counter[str] = Counter()
    for word, number in corpus.counts():
        form_counts[word.form] += number
    keys = [
        model_keys(NAME, NAME, tag)
        if tag == "NP0" and form_counts[form] < _MIN_NAME_COUNT
        else model_keys(form, lemma, tag)
        for form, lemma, tag in corpus.words
    ]
    return {kind: [getattr(key, kind) for key in keys] for kind in _KINDS}


def write_stream(
    corpus: NumberedCorpus, spellings: list[str], stream: Path
) -> tuple[list[str], NDArray[np.int64]]:
    """The corpus as one model sees it; returns that model's vocabulary and counts. Words spelled
    alike get one number, and words that never occur or are spelled "" get none."""
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    renumbered = np.full(len(spellings), -1, np.int32)
    for word in np.flatnonzero(corpus.occurrences).tolist():
        if spellings[word]:
            renumbered[word] = numbers.setdefault(spellings[word], len(numbers))
    by_code = renumbered[corpus.by_code]
    with whole_file(stream, durable=False) as path, path.open("wb") as file:
        for codes in read_blocks(corpus.stream):
            block = by_code[codes]
            file.write(block[block >= 0].tobytes())
    seen = renumbered >= 0
    counts = np.bincount(renumbered[seen], corpus.occurrences[seen], len(numbers))
    return list(numbers), counts.astype(np.int64)


def _numbering() -> defaultdict[str, int]:
    markers = {field: number for number, field in enumerate(_MARKER_FIELDS)}
    return defaultdict(count(len(markers)).__next__, markers)


def _first_words(forms: list[str], stream: NDArray[np.int32]) -> NDArray[np.bool_]:
    """At the start, after a colon, or opening quoted speech."""

    def places_of(*wanted: str) -> NDArray[np.bool_]:
        return np.array([form in wanted for form in forms])[stream]

    opener = places_of('"', "(", "[", "-", "...")
    first = np.roll(places_of(MARKERS[SENTENCE_START], ":", ".", "?", "!"), 1)
    first |= np.roll(places_of(","), 2) & np.roll(places_of('"'), 1)
    for _ in range(2):
        first |= np.roll(first & opener, 1)
    return first
