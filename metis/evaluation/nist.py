"""The NIST score (Doddington 2002), as `mteval-v13a.pl -c` computes it."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import or_

from metis.evaluation.testset import References
from metis.evaluation.words import words_of

_ORDER = 5
# The penalty is one half for a translation two thirds as long as the references.
_BREVITY = math.log(0.5) / math.log(2 / 3) ** 2

_Ngram = tuple[str, ...]


class Nist:
    """Matched n-grams count by their information, estimated on all of `references`."""

    def __init__(self, references: References) -> None:
        self.signature = f"nrefs:{len(references[0])}|case:mixed|tok:13a|order:{_ORDER}"
        self._counts: Counter[_Ngram] = Counter()
        for segment in references:
            for words in map(words_of, segment):
                self._counts.update(_ngrams(words))
                self._counts[()] += len(words)

    def statistics(self, hypothesis: str, references: Sequence[str]) -> list[float]:
        """The mean reference length, then information matched and n-grams, for each order."""
        words = words_of(hypothesis)
        reference_words = [words_of(reference) for reference in references]
        allowed = reduce(or_, (Counter(_ngrams(reference)) for reference in reference_words))
        information = [0.0] * _ORDER
        for ngram, count in (Counter(_ngrams(words)) & allowed).items():
            bits = math.log2(self._counts[ngram[:-1]] / self._counts[ngram])
            information[len(ngram) - 1] += count * bits
        mean_length = sum(map(len, reference_words)) / len(references)
        return [mean_length, *information, *(max(len(words) - n, 0) for n in range(_ORDER))]

    def score(self, totals: Sequence[float]) -> float:
        reference_length, information, ngrams = totals[0], totals[1:-_ORDER], totals[-_ORDER:]
        if not reference_length or not ngrams[0]:
            return 0.0
        penalty = math.exp(_BREVITY * math.log(min(ngrams[0] / reference_length, 1)) ** 2)
        return penalty * sum(bits / max(n, 1) for bits, n in zip(information, ngrams, strict=True))


def _ngrams(words: Sequence[str]) -> list[_Ngram]:
    return [
        tuple(words[start : start + n])
        for n in range(1, _ORDER + 1)
        for start in range(len(words) - n + 1)
    ]
