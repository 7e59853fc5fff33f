"""Learns how words are written inside a sentence, and takes off capitals that only start one."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from lm_build.corpus import TaggedWord

_MIN_SPELLING_SHARE = 0.05


class Truecaser:
    def __init__(self, inner_counts: Iterable[tuple[TaggedWord, int]]) -> None:
        """`inner_counts` says how often each word stood elsewhere than at a sentence's start."""
        self._spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._as_common_word: Counter[str] = Counter()
        for word, count in inner_counts:
            if count:
                self._spellings[word.form.lower()][word.form] += count
                if word.tag != "NP0":
                    self._as_common_word[word.form] += count

    def first_word(self, word: TaggedWord) -> str:
        """The true form of a word that starts a sentence or a quotation."""
        form, lower = word.form, word.form.lower()
        if form[1:] != lower[1:]:  # NATO, McCain
            return form
        spellings = self._spellings.get(lower, Counter())
        if word.tag == "NP0":
            # The tagger takes many first words for names that never are names elsewhere.
            return lower if spellings[lower] > 10 * spellings[form] else form
        if not spellings[lower] and spellings[form]:
            return form
        return form if self._as_common_word[form] > self._as_common_word[lower] else lower

    def spellings(self) -> Iterable[tuple[str, dict[str, int]]]:
        """For each word in lower case, the counts of its usual spellings."""
        for lower, counts in self._spellings.items():
            floor = _MIN_SPELLING_SHARE * counts.total()
            yield lower, {form: count for form, count in counts.items() if count >= floor}
