"""Cuts a word into morphemes, with a trigram model of their tags (Wartena 2019, HanTa)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

NO_TAG, START, END = 0, 1, 2
"""The model's own numbers. A word's tag is the negative of the last state of its morphemes."""

Morphemes = Sequence[tuple[str, int]]
MorphemeLookup = Callable[[str], Sequence[tuple[int, float]] | None]
"""A morpheme's tags with their log probabilities: none for a mere prefix, None for neither."""

_BEAM = 9.0
_LONGEST_WORD = 48
_LONGEST_MORPHEME = 24
_LONGEST_ENDING = 4
_UNCUT_WORD_COST = 4.6

_Paths = dict[tuple[int, int], tuple[float, tuple[tuple[str, int], ...]]]


class Cut(NamedTuple):
    tag: int  # of the whole word
    score: float  # the natural logarithm of P(word, tag)
    morphemes: Morphemes


class MorphemeModel:
    def __init__(self, model: Mapping[str, Any], lookup: MorphemeLookup) -> None:
        self.names: dict[int, str] = dict(model["names"])
        self._lookup = lookup
        self._following = {(a, b): dict(tags) for a, b, tags in model["transitions"]}
        self._endings = {
            state: [(-tag, score) for tag, score in tags.items() if tag < 0]
            for state, tags in self._following.items()
        }
        self._open_tags = model["open_tags"]
        self._stems: dict[int, dict[str, str]] = dict(model["stems"])
        self._inflections = {tag: set(others) for tag, others in model["inflections"].items()}
        self._lemma_endings = model["lemma_endings"]

    def cuts(self, word: str, *, guess: bool = True) -> list[Cut]:
        """The best for each tag, best first. With `guess`, the first morpheme may be a new one."""
        if len(word) > _LONGEST_WORD:
            return []
        rows: list[_Paths] = [{} for _ in range(len(word) + 1)]
        rows[0][NO_TAG, START] = (0.0, ())
        for start, row in enumerate(rows):
            is_guessed = guess and (start > 2 or start == len(word))
            known = list(self._morphemes_at(word, start)) if row or is_guessed else []
            # A guess ends before an ending or a real stem, not at any letter that may be a link.
            is_near_end = len(word) - start <= _LONGEST_ENDING
            if is_guessed and (
                start == len(word) or (known and (is_near_end or known[-1][0] - start > 3))
            ):
                self._extend(rows[0], word[:start], self._guesses(word, start), row)
            if len(row) > 1:
                least = max(score for score, _ in row.values()) - _BEAM
                row = {state: path for state, path in row.items() if path[0] >= least}
            for end, tags in known:
                self._extend(row, word[start:end], tags, rows[end])
        best: dict[int, Cut] = {}
        for state, (score, morphemes) in rows[-1].items():
            for tag, last in self._endings.get(state, ()):
                if tag not in best or best[tag].score < score + last:
                    best[tag] = Cut(tag, score + last, morphemes)
        return sorted(best.values(), key=lambda cut: -cut.score)

    def lemma(self, morphemes: Morphemes, tag: str) -> str:
        tag = tag.partition("(")[0]
        inflections = self._inflections.get(tag, ())
        *first, (last, last_tag) = [m for m in morphemes if m[1] not in inflections] or morphemes
        stem = "".join(text for text, _ in first) + self._stems.get(last_tag, {}).get(last, last)
        if endings := self._lemma_endings.get(tag):
            marked = "#" + stem
            for start in range(len(marked)):
                if marked[start:] in endings:
                    return stem + str(endings[marked[start:]])
        return stem

    def _morphemes_at(
        self, word: str, start: int
    ) -> Iterator[tuple[int, Sequence[tuple[int, float]]]]:
        for end in range(start + 1, len(word) + 1):
            tags = self._lookup(word[start:end])
            if tags is None:
                return
            if tags:
                yield end, tags

    def _guesses(self, word: str, length: int) -> list[tuple[int, float]]:
        endings = [
            word[length - n : length] for n in range(min(_LONGEST_ENDING, length - 1), -1, -1)
        ]
        cost = _UNCUT_WORD_COST if length == len(word) else 0.0
        guesses = []
        for tag, by_length, by_ending in self._open_tags:
            for ending in endings:
                if ending in by_ending:
                    score = by_length[min(length, _LONGEST_MORPHEME)] + by_ending[ending]
                    if score > -inf:
                        guesses.append((tag, score - cost))
                    break
        return guesses

    def _extend(
        self, paths: _Paths, text: str, tags: Sequence[tuple[int, float]], longer: _Paths
    ) -> None:
        for state, (score, morphemes) in paths.items():
            following = self._following.get(state, {})
            for tag, own in tags:
                if tag in following:
                    total = score + following[tag] + own
                    rival = longer.get((state[1], tag))
                    if rival is None or rival[0] < total:
                        longer[state[1], tag] = (total, (*morphemes, (text, tag)))
