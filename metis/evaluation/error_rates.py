"""Word error rate (WER) and position-independent error rate (PER)."""

from collections import Counter
from collections.abc import Callable, Sequence

from metis.evaluation.testset import References
from metis.evaluation.words import words_of

Distance = Callable[[Sequence[str], Sequence[str]], int]


class ErrorRate:
    """Errors against the nearest reference, in percent of the mean reference length, as in TER."""

    def __init__(self, distance: Distance, references: References) -> None:
        self.signature = f"nrefs:{len(references[0])}|case:mixed|tok:13a"
        self._distance = distance

    def statistics(self, hypothesis: str, references: Sequence[str]) -> list[float]:
        words = words_of(hypothesis)
        reference_words = [words_of(reference) for reference in references]
        errors = min(self._distance(words, reference) for reference in reference_words)
        return [errors, sum(map(len, reference_words)) / len(references)]

    def score(self, totals: Sequence[float]) -> float:
        errors, length = totals
        return 100 * errors / length if length else 100.0 * bool(errors)


def edit_distance(hypothesis: Sequence[str], reference: Sequence[str]) -> int:
    """Levenshtein distance by Myers's bit vectors, so that very long lines are cheap."""
    positions: dict[str, int] = {}
    for index, word in enumerate(reference):
        positions[word] = positions.get(word, 0) | 1 << index
    # Bit i says that the table's current column rises, or falls, from row i to row i + 1.
    rises = every_row = (1 << len(reference)) - 1
    falls = 0
    for word in hypothesis:
        matches = positions.get(word, 0)
        same_as_diagonal = (((matches & rises) + rises) ^ rises) | matches | falls
        rises_across = (falls | ~(same_as_diagonal | rises)) << 1 | 1
        falls_across = (rises & same_as_diagonal) << 1
        rises = (falls_across | ~(same_as_diagonal | rises_across)) & every_row
        falls = rises_across & same_as_diagonal & every_row
    return len(hypothesis) + rises.bit_count() - falls.bit_count()


def bag_distance(hypothesis: Sequence[str], reference: Sequence[str]) -> int:
    """The edits needed when moving a word is free."""
    matched = (Counter(hypothesis) & Counter(reference)).total()
    return max(len(hypothesis), len(reference)) - matched
