"""What a pair's dictionaries tell a tagger about a word: its translations and how common it is."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Protocol, runtime_checkable

from metis._native import HeadwordIndex
from metis.analysis.readings import FUNCTION_POS, VERBAL_POS, Reading
from metis.base import cache_sizes
from metis.generation.models import TargetModels
from metis.lookup.headword_index import open_index
from metis.lookup.senses import Headword, Option, Senses

_MILLION = 1e6


class Clues:
    def __init__(self, senses: Senses, models: TargetModels) -> None:
        self._senses = senses
        self._models = models
        self._count = lru_cache(cache_sizes.SCORES)(self._find_count)

    def index(self) -> HeadwordIndex:
        """Only for the kinds of tagger that `needs_index` names."""
        return open_index(*self._senses.paths)

    def has_word(self, word: str) -> bool:
        node = self._senses.node(word.lower())
        return bool(node and node.headwords)

    def headword(self, reading: Reading) -> Headword | None:
        """In the reading's own part of speech. The lexicon's comes before an imported one."""
        is_verb = reading.pos in VERBAL_POS
        found = None
        is_lemma = is_verb or reading.form == reading.lemma
        for key in (reading.lemma,) if is_lemma else (reading.form, reading.lemma):
            if node := self._senses.node(key.lower()):
                for pos in (reading.pos, "VERB", "AUX") if is_verb else (reading.pos,):
                    headword = node.headwords.get((pos, False))
                    if headword and headword.in_lexicon:
                        return headword
                    found = found or headword
        return found

    def name(self, word: str) -> Headword | None:
        node = self._senses.node(word.lower())
        return node.headwords.get(("PROPN", True)) if node else None

    def options(self, reading: Reading) -> Sequence[Option]:
        """Dictionaries class small words loosely, so those may come from any part of speech."""
        if headword := self.headword(reading):
            return headword.options
        if reading.pos in FUNCTION_POS - VERBAL_POS or reading.pos == "ADV":
            for key in (reading.form, reading.lemma):
                if (node := self._senses.node(key.lower())) and node.headwords:
                    return [o for headword in node.headwords.values() for o in headword.options]
        return ()

    def per_million(self, reading: Reading) -> float | None:
        """A lemma is about as common as its translations. None if it has no entry."""
        headword = self.headword(reading)
        return self.frequency(headword) if headword else None

    def frequency(self, headword: Headword) -> float:
        """Of its translations, in a million words."""
        count = 0.0
        for option in headword.options:
            count += option.share * self._count(option.target)
        return count * _MILLION / max(self._models.tokens, 1)

    def target_lemmas(self) -> Iterable[str]:
        return self._models.lemmas()

    def target_count(self, word: str) -> float:
        """How often the target corpus has this lemma."""
        return self._count(word.lower())

    def is_target_name(self, word: str) -> bool:
        return not self._models.truecase(word.title()).islower()

    def _find_count(self, target: str) -> float:
        if target.isalpha():
            return float(sum(self._models.lemma_counts(target).values()))
        counts = [sum(self._models.lemma_counts(word).values()) for word in target.split()]
        return float(min(counts, default=0) / 20 ** max(len(counts) - 1, 0))


@runtime_checkable
class ClueTaker(Protocol):
    """A tagger that is shown the dictionaries once, before its first sentence."""

    def take_clues(self, clues: Clues) -> None: ...
