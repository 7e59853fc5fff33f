"""Target words that look like a source word which no dictionary has.

How endings correspond (-zione, -tion) is learnt from the pair's own dictionary.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from os.path import commonprefix
from pathlib import Path

from metis._native import PackedTable, pack_keys
from metis.analysis.readings import Reading
from metis.base import cache_sizes
from metis.base.tables import Table, write_table
from metis.lookup.senses import Option, without_accents

LOOKALIKES_FILE = "lookalikes.lmdb"
OPEN_POS = ("NOUN", "ADJ", "VERB", "ADV")

_SHORTEST_STEM = 4
_LONGEST_ENDING = 6
_LONGEST_WORD = 30
_LEAST_EXAMPLES = 2
_MOST_OPTIONS = 3
_LEAST_SCORE = 0.02
_SURE_SCORE = 0.3
_OTHER_POS_FACTOR = 0.15
# Spellings that differ between languages where the word is the same.
_LEVELLED = {
    **{"ph": "f", "ch": "c", "qu": "c", "k": "c", "ct": "t", "pt": "t", "ou": "o", "u": "o"},
    **{"y": "i", "h": "", "x": "s", "z": "s", "j": "g", "w": "v", "m": "n", "dv": "v"},
}
_UNEVEN = re.compile("|".join(_LEVELLED))
_NEEDLESS = re.compile(r"^e(?=s[ctpf])|(.)(?=\1)|[nb](?=s[ctpf])")


def skeleton(word: str) -> str:
    plain = _UNEVEN.sub(lambda match: _LEVELLED[match[0]], without_accents(word.lower()))
    return _NEEDLESS.sub("", plain)


def write_lookalikes(
    path: Path,
    translations: Iterable[tuple[str, str, str]],
    target_words: Iterable[tuple[str, Mapping[str, int]]],
) -> None:
    """From (source, part of speech, target), and each target lemma's counts by part of speech."""
    endings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for source, pos, target in translations:
        if pos in OPEN_POS and source.isalpha() and target.isalpha():
            one, other = skeleton(source), skeleton(target)
            stem = len(commonprefix([one, other]))  # noqa: RUF071
            for cut in range(max(stem - 1, _SHORTEST_STEM), stem + 1):
                if max(len(one), len(other)) - cut <= _LONGEST_ENDING:
                    endings[f"{pos} -{one[cut:]}"][other[cut:]] += 1
    rows: dict[str, dict[str, object]] = {}
    for pos in OPEN_POS:
        endings[f"{pos} -"][""] += _LEAST_EXAMPLES
    for key, counts in endings.items():
        common = {ending: n for ending, n in counts.items() if n >= _LEAST_EXAMPLES}
        if common:
            rows[key] = {ending: n / (counts.total() + 2) for ending, n in common.items()}
    for lemma, uses in target_words:
        rows.setdefault(skeleton(lemma), {})[lemma] = uses
    write_table(path, rows.items())


class Lookalikes:
    def __init__(self, path: Path) -> None:
        self._table = Table(path)
        self._endings = lru_cache(cache_sizes.PARTS)(self._table.get)

    @cached_property
    def _keys(self) -> PackedTable:
        """Nearly all the spellings that are tried are no word."""
        return PackedTable(pack_keys(self._table.keys()))

    def options(self, reading: Reading, *, sure: bool = False) -> list[Option]:
        if reading.pos not in OPEN_POS or len(reading.lemma) > _LONGEST_WORD:
            return []
        scores: dict[tuple[str, str], float] = {}
        for target, pos, score in self._candidates(skeleton(reading.lemma), reading.pos):
            scores[target, pos] = max(score, scores.get((target, pos), 0.0))
        if not scores:
            return []
        best = sorted(scores.items(), key=lambda row: -row[1])[:_MOST_OPTIONS]
        total = sum(score for _, score in best)
        return [
            Option(target, pos, score / total / 2, ("lookalike",), imported=True)
            for (target, pos), score in best
            if score >= (_SURE_SCORE if sure else _LEAST_SCORE)
        ]

    def _candidates(self, source: str, pos: str) -> Iterator[tuple[str, str, float]]:
        for cut in range(max(_SHORTEST_STEM, len(source) - _LONGEST_ENDING), len(source) + 1):
            key = f"{pos} -{source[cut:]}"
            shares = self._endings(key) if key in self._keys else {}
            for ending in self._keys.completions(source[:cut], shares) if shares else ():
                for target, uses in self._table.get(source[:cut] + ending, {}).items():
                    score = shares[ending] * (cut / len(source)) ** 2
                    if pos in uses:
                        yield target, pos, score * uses[pos] ** 0.25
                    elif pos != "VERB":
                        yield target, max(uses, key=uses.get), score * _OTHER_POS_FACTOR
