"""What the target corpus says about a translation: how common it is, and as what."""

from collections import Counter
from functools import cache
from typing import Protocol

from metis.generation.tagsets import NAME_TAGS, universal_pos

_FURTHER_WORD_DISCOUNT = 0.05  # a phrase is this much rarer than its rarest word, for each word
_WELL_ATTESTED = 10
_RARE_USE = 0.03
_COMMON_PART = 20  # occurrences that each part of a run-together word needs
_CONTENT = ("NOUN", "VERB", "ADJ", "ADV")
_CATEGORY_CHANGES = {"ADJ": ("NOUN", "ADV"), "NOUN": ("ADJ",)}
# Participles serve as adjectives and gerunds as nouns, but the tagger calls them verbs.
_ALSO_SERVES_AS = {"VVN": ("ADJ",), "VVG": ("ADJ", "NOUN"), "NP0": ("NOUN",)}


class CorpusCounts(Protocol):
    """The part of `TargetModels` that compiling needs."""

    def lemma_counts(self, lemma: str) -> dict[str, int]: ...
    def tag_counts(self, word: str) -> dict[str, int]: ...


class TargetWords:
    def __init__(self, models: CorpusCounts) -> None:
        self._models = models
        self.uses = cache(self._uses)
        self.frequency = cache(self._frequency)

    def _uses(self, word: str) -> Counter[str]:
        """By part of speech: occurrences of the word as a lemma or, if more, as it is written."""
        as_lemma: Counter[str] = Counter()
        for tag, count in self._models.lemma_counts(word).items():
            if tag not in NAME_TAGS or not word.islower():  # Bush is no evidence for bush
                as_lemma[universal_pos(tag).replace("AUX", "VERB")] += count
        as_form: Counter[str] = Counter()
        for tag, count in self._models.tag_counts(word).items():
            for pos in _ALSO_SERVES_AS.get(tag) or (universal_pos(tag),):
                if pos != "VERB":  # a verb must be given in its base form
                    as_form[pos] += count
        return as_lemma | as_form

    def _frequency(self, target: str, pos: str) -> float:
        """Occurrences in that part of speech; estimated for a phrase. 0 if a word never occurs."""
        words = target.replace("-", " ").split()
        if len(words) > 1 and not self.uses(target):
            rarest = min(self.uses(word).total() for word in words)
            return rarest * _FURTHER_WORD_DISCOUNT ** (len(words) - 1)
        uses = self.uses(target)
        if pos not in _CONTENT:
            return uses.total()
        return uses[pos] + _RARE_USE * (uses.total() - uses[pos])  # the tagger may have erred

    def checked_pos(self, target: str, pos: str) -> str | None:
        """The part of speech that the corpus bears out: `pos`, a change of category, or None."""
        uses = self.uses(target.split()[0] if pos == "VERB" else target)
        if pos not in _CONTENT or uses.total() < _WELL_ATTESTED:
            return pos
        usual = uses.most_common(1)[0][0]
        is_rare = uses[pos] < min(_RARE_USE * uses.total(), _WELL_ATTESTED)
        if is_rare and usual in _CATEGORY_CHANGES.get(pos, ()):
            return usual if pos == "ADJ" or not uses[pos] else pos
        return pos if uses[pos] or (pos != "VERB" and usual not in _CONTENT) else None

    def usual_case(self, target: str) -> str:
        """'Spanish' for 'spanish'. A word is not capitalized just because a name is like it."""
        if not target.islower():
            return target
        capitalized = self._models.tag_counts(target.title())
        common = sum(count for tag, count in capitalized.items() if tag not in NAME_TAGS)
        plain = sum(self._models.tag_counts(target).values())
        is_usual = (
            common >= 3 and plain < _RARE_USE * common and 2 * common > sum(capitalized.values())
        )
        return target.title() if is_usual else target

    def is_usually_lower_case(self, target: str) -> bool:
        first = target.split()[0]
        count = self._models.tag_counts
        return sum(count(first.lower()).values()) > sum(count(first).values())

    def separated(self, target: str) -> str:
        """'have got' for 'havegot'; unchanged unless it is unknown and made of common words."""
        if not (target.isalpha() and target.islower()) or self.uses(target):
            return target
        return " ".join(self._parts(target, 3) or [target])

    def _parts(self, text: str, most: int) -> list[str] | None:
        if (len(text) > 1 or text == "a") and self.uses(text).total() >= _COMMON_PART:
            return [text]
        for cut in range(len(text) - 2, 0, -1) if most > 1 else ():
            if self._parts(text[:cut], 1) and (rest := self._parts(text[cut:], most - 1)):
                return [text[:cut], *rest]
        return None
