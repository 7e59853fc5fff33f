"""The `suffixes` kind of tagger, for agglutinating languages: each morpheme becomes a word."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from metis._native import PackedTransducer
from metis.analysis.lttoolbox import open_transducers, transducer_file
from metis.analysis.morphology import table_rows
from metis.analysis.readings import Reading, Word, literal_reading
from metis.analysis.suffixes import parse_cost
from metis.base import cache_sizes, store
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token
from metis.taggers.clues import Clues
from metis.taggers.suffixed_words import Cut, SuffixReader

VERSION = 1

_EDGE = frozenset(("PUNCT",))

_Option = tuple[tuple[Reading, ...], float, frozenset[str], frozenset[str]]
"""Words, cost, and the facts that the tokens to the left and to the right see."""


def _analyser(pair: Pair) -> dict[str, str]:
    places = pair.setting("tagger.analysers", list)
    if len(places) != 1 or not isinstance(places[0], dict) or {*places[0]} != {"resource", "file"}:
        raise MetisError(f"{SETTINGS_FILE}: tagger.analysers must hold one {{ resource, file }}")
    return places[0]


def resources(pair: Pair) -> Sequence[str]:
    return (_analyser(pair)["resource"],)


def input_files(pair: Pair) -> Sequence[Path]:
    """The tables are read at every start, so an edit needs no build."""
    return ()


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> None:
    from metis.analysis.transducer import read_transducer
    from metis.resources import fetch

    place = _analyser(pair)
    data = fetch(place["resource"], offline).read_one(place["file"])
    (folder / transducer_file(0)).write_bytes(read_transducer(data, place["file"]).pack())


def open_tagger(pair: Pair, folder: Path) -> "SuffixTagger":
    store.open_model(folder)
    return SuffixTagger(pair, open_transducers(pair, folder)[0])


class SuffixTagger:
    """Chooses one cut for each token, by its own cost and those of `neighbours.tsv`."""

    def __init__(self, pair: Pair, analyser: PackedTransducer) -> None:
        self._pair, self._analyser = pair, analyser
        self._neighbours = [
            (frozenset(left.split()), frozenset(right.split()), parse_cost(cost, place))
            for path in pair.files("neighbours.tsv")
            for place, (left, right, cost) in table_rows(path, 3)
        ]
        self._tested = frozenset(f for left, right, _ in self._neighbours for f in left | right)
        self._options = lru_cache(cache_sizes.WORDS)(self._find_options)
        self._between = lru_cache(cache_sizes.SCORES)(self._cost_between)

    def take_clues(self, clues: Clues) -> None:
        self._reader = SuffixReader(self._pair, self._analyser, clues)

    def tag(self, sentence: Sentence) -> list[Word]:
        styled, shouted = sentence.style is not Style.PLAIN, sentence.style is Style.UPPER
        between = self._between
        paths: list[tuple[float, frozenset[str], tuple[tuple[Reading, ...], ...]]]
        paths = [(0.0, _EDGE, ())]
        for at, token in enumerate(sentence.tokens):
            text = token.text.title() if shouted and token.kind is Kind.WORD else token.text
            opens = styled or at in sentence.openings
            longer = []
            for words, own, first, last in self._options(text, token.kind, opens):
                costs = [cost + between(left, first) for cost, left, _ in paths]
                least = min(costs)
                longer.append((least + own, last, (*paths[costs.index(least)][2], words)))
            paths = longer
        cuts = min(paths, key=lambda path: path[0] + between(path[1], _EDGE))[2]
        return [Word(at, ((word, 0.0),)) for at, words in enumerate(cuts) for word in words]

    def _find_options(self, text: str, kind: Kind, opens: bool) -> list[_Option]:
        if kind is Kind.WORD:
            cuts = self._reader.read(text, opens)
        else:
            cuts = [Cut((literal_reading(Token(text, kind, 0, 0, "")),), 0.0)]
        return [
            (words, cost, self._facts(words[0]), self._facts(words[-1])) for words, cost in cuts
        ]

    def _facts(self, word: Reading) -> frozenset[str]:
        return self._tested & {word.pos, word.lemma, *word.features}

    def _cost_between(self, left: frozenset[str], right: frozenset[str]) -> float:
        return sum(cost for one, other, cost in self._neighbours if one <= left and other <= right)
