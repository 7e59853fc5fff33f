"""The `suffixes` kind of tagger, for agglutinating languages: each morpheme becomes a word."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from metis._native import Options, PackedTransducer
from metis.analysis.lttoolbox import open_transducers, transducer_file
from metis.analysis.neighbours import read_plain_neighbours
from metis.analysis.readings import Word, literal_reading
from metis.base import cache_sizes, store
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token
from metis.taggers.clues import Clues
from metis.taggers.suffixed_words import SuffixReader

VERSION = 1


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
    analyser = read_transducer(data, place["file"])
    if tag := pair.setting("tagger.verb_tag", str, ""):
        if f"<{tag}>" not in analyser.tags:
            raise MetisError(f'{SETTINGS_FILE}: tagger.verb_tag: the analyser has no tag "{tag}"')
        analyser = analyser.with_tag(f"<{tag}>")
    (folder / transducer_file(0)).write_bytes(analyser.pack())


def open_tagger(pair: Pair, folder: Path) -> "SuffixTagger":
    store.open_model(folder)
    return SuffixTagger(pair, open_transducers(pair, folder)[0])


class SuffixTagger:
    """Chooses one cut for each token, by its own cost and those of `neighbours.tsv`."""

    def __init__(self, pair: Pair, analyser: PackedTransducer) -> None:
        self._pair, self._analyser = pair, analyser
        self._neighbours = read_plain_neighbours(pair.files("neighbours.tsv"))
        self._options = lru_cache(cache_sizes.WORDS)(self._find_options)

    def take_clues(self, clues: Clues) -> None:
        self._reader = SuffixReader(self._pair, self._analyser, clues)

    def tag(self, sentence: Sentence) -> list[Word]:
        styled, shouted = sentence.style is not Style.PLAIN, sentence.style is Style.UPPER
        options, openings = self._options, sentence.openings
        tokens = [
            options(token.text, token.kind, styled or at in openings, shouted)
            for at, token in enumerate(sentence.tokens)
        ]
        return self._neighbours.cheapest(tokens)

    def _find_options(self, text: str, kind: Kind, opens: bool, shouted: bool) -> Options:
        if kind is not Kind.WORD:
            reading = literal_reading(Token(text, kind, 0, 0, ""))
            return self._neighbours.options([((reading,), 0.0)])
        return self._neighbours.options(self._reader.read(text.title() if shouted else text, opens))
