"""Analysed sentence pairs as a corpus with word links."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from metis.generation.target import TargetWord
from metis.memory.corpus import Array, Corpus
from metis.memory.flags import NO_LINK
from metis.memory.lexical import word_probabilities
from metis.memory.source_analysis import Analysed
from metis.memory.target_text import TargetSentence
from metis.memory.word_alignment import Links, align_words


def aligned_corpus(
    sources: Sequence[Analysed], targets: Sequence[TargetSentence], units: Sequence[int]
) -> Corpus:
    source_numbers: dict[str, int] = {}
    target_numbers: dict[TargetWord, int] = {}
    source = [source_numbers.setdefault(k, len(source_numbers)) for s in sources for k in s.keys]
    target = [target_numbers.setdefault(w, len(target_numbers)) for t in targets for w in t.words]
    source_starts = np.cumsum([0, *(len(own.keys) for own in sources)])
    target_starts = np.cumsum([0, *(len(own.words) for own in targets)])
    lemma_of = {w: w.form if w.form[0] == "<" else w.lemma.lower() for w in target_numbers}
    lemmas = [[lemma_of[word] for word in own.words] for own in targets]
    hints = {hint for both in zip(sources, lemmas, strict=True) for hint in _hints(*both)}
    # The aligner expects few jumps, so it is given the source in the draft's order.
    orders = [sorted(range(len(own.keys)), key=own.ranks.__getitem__) for own in sources]
    drafted = ([own.lemmas[at] for at in order] for own, order in zip(sources, orders, strict=True))
    aligned = align_words(list(zip(drafted, lemmas, strict=True)), sorted(hints))
    found = (
        {(order[at], to) for at, to in own} for own, order in zip(aligned, orders, strict=True)
    )
    starts = source_starts.tolist(), target_starts.tolist()
    links = [
        (left + at, start + to)
        for own, one, other, left, start in zip(found, sources, targets, *starts, strict=False)
        for at, to in sorted(_with_variables_linked(own, one.values, other.values))
    ]
    words = np.array(source, np.int32), np.array(target, np.int32)
    link_array = np.array(links, np.int32).reshape(-1, 2)
    return Corpus(
        list(source_numbers),
        list(target_numbers),
        *words,
        np.fromiter(chain.from_iterable(own.flags for own in sources), np.uint8),
        np.fromiter(chain.from_iterable(own.flags for own in targets), np.uint8),
        source_starts,
        target_starts,
        np.array(units, np.int32),
        link_array,
        _origins(*words, link_array),
    )


def _hints(source: Analysed, target: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Words that are spelled alike, or that the dictionary relates."""
    present = set(target)
    yield from ((word, word) for word in present.intersection(source.lemmas))
    for at, (_, senses) in source.entries:
        for sense in senses if at >= 0 else ():
            if present.issuperset(words := sense.lower().split()):
                yield from ((source.lemmas[at], word) for word in words)


def _with_variables_linked(links: Links, source: dict[int, str], target: dict[int, str]) -> Links:
    """A variable is linked to one of equal value, and to nothing else."""
    if not source and not target:
        return links
    free = defaultdict(list)
    for to, value in target.items():
        free[value].append(to)
    kept = {(at, to) for at, to in links if at not in source and to not in target}
    for at, value in source.items():
        if free[value]:
            to = next((to for to in free[value] if (at, to) in links), free[value][0])
            free[value].remove(to)
            kept.add((at, to))
    return kept


def _origins(source: Array, target: Array, links: Array) -> Array:
    at, to = links.T
    likely_first = np.lexsort((-word_probabilities(source, target, at, to).of_links, to))
    linked, first = np.unique(to[likely_first], return_index=True)
    origins = np.full(len(target), NO_LINK, np.int32)
    origins[linked] = at[likely_first[first]]
    return origins
