"""Weights for a domain's senses, from hits and noise (Carl et al. 2008, eq. 8)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from metis.generation.target import TargetWord
from metis.lookup.meanings import Meaning

Entry = tuple[str, tuple[str, ...]]
"""A key, and the targets of its senses."""

_DIGITS = 3


def entry_key(meaning: Meaning) -> str:
    return f"{meaning.source}\t{meaning.reading.pos}"


def sense_weight(hits: int, noise: int, all_hits: int) -> float:
    return hits / (noise + all_hits)


class SenseCounter:
    def __init__(self) -> None:
        self._with_entry: dict[Entry, set[int]] = defaultdict(set)
        self._with_word: dict[str, set[int]] = defaultdict(set)
        self._count = 0

    def add(self, entries: Iterable[Entry], translation: Iterable[TargetWord]) -> None:
        for entry in entries:
            self._with_entry[entry].add(self._count)
        for form, lemma, _ in translation:
            self._with_word[lemma.lower()].add(self._count)
            self._with_word[form.lower()].add(self._count)
        self._count += 1

    def weights(self) -> Iterator[tuple[str, tuple[int, dict[str, float]]]]:
        """For each entry, how many sentences had it, and the weight of each sense with a hit. A
        hit is a sentence whose translation has all of the sense's words; the others are noise."""
        sentences: dict[str, set[int]] = defaultdict(set)
        targets: dict[str, set[str]] = defaultdict(set)
        for (key, own), numbers in self._with_entry.items():
            sentences[key] |= numbers
            targets[key].update(filter(None, own))
        for key, numbers in sentences.items():
            hits = {target: self._hits(numbers, target) for target in sorted(targets[key])}
            all_hits = sum(hits.values())
            weights = {
                target: round(sense_weight(count, len(numbers) - count, all_hits), _DIGITS)
                for target, count in hits.items()
                if count
            }
            if weights:
                yield key, (len(numbers), weights)

    def _hits(self, numbers: set[int], target: str) -> int:
        words = target.lower().split()
        return len(numbers.intersection(*(self._with_word.get(word, ()) for word in words)))
