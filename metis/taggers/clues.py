"""What a pair's dictionaries tell a tagger about a word: its translations and how common it is."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol, runtime_checkable

from metis.analysis.readings import FUNCTION_POS, VERBAL_POS, Reading
from metis.base import cache_sizes
from metis.generation.models import TargetModels
from metis.lookup.senses import Headword, Option, Senses

_MILLION = 1e6


class Clues:
    def __init__(self, senses: Senses, models: TargetModels) -> None:
        self._senses = senses
        self._models = models
        self._count = lru_cache(cache_sizes.SCORES)(self._find_count)

    def has_word(self, word: str) -> bool:
        node = self._senses.node(word.lower())
        return bool(node and node.headwords)

    def headword(self, reading: Reading) -> Headword | None:
        """In the reading's own part of speech. The lexicon's comes before an imported one."""
        is_verb = reading.pos in VERBAL_POS
        found = [
            headword
            for key in ((reading.lemma,) if is_verb else (reading.form, reading.lemma))
            if (node := self._senses.node(key.lower()))
            for pos in ((reading.pos, "VERB", "AUX") if is_verb else (reading.pos,))
            if (headword := node.headwords.get((pos, False)))
        ]
        return max(found, key=lambda headword: headword.in_lexicon, default=None)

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
        if (headword := self.headword(reading)) is None:
            return None
        count = sum(option.share * self._count(option.target) for option in headword.options)
        return count * _MILLION / max(self._models.tokens, 1)

    def target_count(self, word: str) -> float:
        """How often the target corpus has this lemma."""
        return self._count(word.lower())

    def is_target_name(self, word: str) -> bool:
        return not self._models.truecase(word.title()).islower()

    def _find_count(self, target: str) -> float:
        counts = [sum(self._models.lemma_counts(word).values()) for word in target.split()]
        return float(min(counts, default=0) / 20 ** max(len(counts) - 1, 0))


@runtime_checkable
class ClueTaker(Protocol):
    """A tagger that is shown the dictionaries once, before its first sentence."""

    def take_clues(self, clues: Clues) -> None: ...
