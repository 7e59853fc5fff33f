"""Word-to-word translation probabilities, counted from the links."""

from typing import NamedTuple

import numpy as np

from metis.memory.corpus import Array


class WordProbabilities(NamedTuple):
    of_links: Array  # p(word | the word that it is linked to), for each link
    of_words: Array  # for each word, the mean over its links, or p(word | nothing)


def word_probabilities(words: Array, others: Array, own: Array, other: Array) -> WordProbabilities:
    """`own` and `other` are the links' positions in `words` and in `others`."""
    given = others[other]
    _, kinds, counts = np.unique(
        given.astype(np.int64) << 32 | words[own], return_inverse=True, return_counts=True
    )
    others_loose = np.bincount(other, minlength=len(others)) == 0
    totals = np.bincount(np.concatenate([given, others[others_loose]]))
    of_links = counts[kinds] / totals[given]
    link_counts = np.bincount(own, minlength=len(words))
    of_words = np.bincount(own, of_links, len(words)) / np.maximum(link_counts, 1)
    loose = words[link_counts == 0]
    of_words[link_counts == 0] = np.bincount(loose)[loose] / (len(loose) + 1)
    return WordProbabilities(of_links, of_words)
