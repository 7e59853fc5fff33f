"""The tagged corpus as an array of numbers, truecased, and the counts of its words."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lm_build.corpus import TaggedWord
from lm_build.kneser_ney import MARKERS, SENTENCE_END, SENTENCE_START
from lm_build.truecasing import Truecaser
from metis.base.tables import write_table
from metis.generation.english.model_keys import NAME, model_keys
from metis.generation.models import CASES_FILE, FORMS_FILE, LEMMAS_FILE

_MIN_NAME_COUNT = 3


class NumberedCorpus(NamedTuple):
    words: list[TaggedWord]
    """The distinct words, after the markers."""
    stream: NDArray[np.int32]
    """Indices into `words`, with each sentence between its start and end markers."""

    def counts(self) -> list[tuple[TaggedWord, int]]:
        counts = np.bincount(self.stream, minlength=len(self.words)).tolist()
        pairs = list(zip(self.words, counts, strict=True))[len(MARKERS) :]
        return [(word, count) for word, count in pairs if count]


def number_corpus(sentences: Iterable[list[TaggedWord]]) -> NumberedCorpus:
    numbers: defaultdict[TaggedWord, int] = defaultdict(lambda: len(numbers))
    numbers.update({TaggedWord(mark, mark, mark): n for n, mark in enumerate(MARKERS)})
    stream = array("i")
    for sentence in sentences:
        stream.append(SENTENCE_START)
        stream.extend(map(numbers.__getitem__, sentence))
        stream.append(SENTENCE_END)
    return NumberedCorpus(list(numbers), np.frombuffer(stream, dtype=np.int32))


def truecased(corpus: NumberedCorpus) -> tuple[NumberedCorpus, Truecaser]:
    first = _first_words(corpus)
    truecaser = Truecaser(NumberedCorpus(corpus.words, corpus.stream[~first]).counts())
    words = list(corpus.words)
    renumbered = np.arange(len(words), dtype=np.int32)
    for number in np.unique(corpus.stream[first]).tolist():
        word = words[number]
        if (form := truecaser.first_word(word)) != word.form:
            renumbered[number] = len(words)
            words.append(word._replace(form=form))
    stream = np.where(first, renumbered[corpus.stream], corpus.stream)
    return NumberedCorpus(words, stream), truecaser


def write_count_tables(corpus: NumberedCorpus, truecaser: Truecaser, folder: Path) -> None:
    forms: defaultdict[str, Counter[str]] = defaultdict(Counter)
    lemmas: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for word, count in corpus.counts():
        forms[word.form][word.tag] += count
        lemmas[word.lemma][word.tag] += count
    write_table(folder / FORMS_FILE, forms.items())
    write_table(folder / LEMMAS_FILE, lemmas.items())
    write_table(folder / CASES_FILE, truecaser.spellings())


def model_spellings(corpus: NumberedCorpus) -> dict[str, list[str]]:
    """For the word, lemma and tag models, how each of `corpus.words` is spelled there."""
    form_counts: Counter[str] = Counter()
    for word, count in corpus.counts():
        form_counts[word.form] += count
    keys = [
        model_keys(NAME, NAME, tag)
        if tag == "NP0" and form_counts[form] < _MIN_NAME_COUNT
        else model_keys(form, lemma, tag)
        for form, lemma, tag in corpus.words
    ]
    return {kind: [getattr(key, kind) for key in keys] for kind in ("word", "lemma", "tag")}


def _first_words(corpus: NumberedCorpus) -> NDArray[np.bool_]:
    """Where a capital tells nothing: at the start, after a colon, or opening quoted speech."""

    def places_of(*forms: str) -> NDArray[np.bool_]:
        return np.array([word.form in forms for word in corpus.words])[corpus.stream]

    opener = places_of('"', "(", "[", "-", "...")
    first = np.roll(places_of(MARKERS[SENTENCE_START], ":", ".", "?", "!"), 1)
    first |= np.roll(places_of(","), 2) & np.roll(places_of('"'), 1)
    for _ in range(2):
        first |= np.roll(first & opener, 1)
    return first
