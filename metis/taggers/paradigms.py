"""The `paradigms` kind of tagger: tables of endings, checked against the pair's dictionaries."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from metis._native import Options
from metis.analysis.neighbours import MAX_COST, read_agreeing_neighbours
from metis.analysis.readings import Word, literal_reading
from metis.analysis.transliteration import Transliteration
from metis.base import cache_sizes, store
from metis.base.pairs import Pair
from metis.base.tables import Table, write_table
from metis.generation.models import FORMS_FILE
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token
from metis.taggers.clues import Clues
from metis.taggers.inflected_words import WordReader

VERSION = 2

_NAMES_FILE = "names.lmdb"


def resources(pair: Pair) -> Sequence[str]:
    return ()


def input_files(pair: Pair) -> Sequence[Path]:
    """The other tables are read at every start, so an edit needs no build."""
    return pair.files("transliteration.tsv")


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> Mapping[str, Any]:
    """Files the target corpus's names by their sound."""
    from lm_build.default import default_model_folder

    forms = Table(default_model_folder(pair.target) / FORMS_FILE)
    counts = {form: sum(tags.values()) for form, tags in forms.items() if form.isalpha()}
    names = [
        (form, count)
        for form, count in counts.items()
        if form[0].isupper() and not form.isupper() and count > counts.get(form.lower(), 0)
    ]
    write_table(folder / _NAMES_FILE, Transliteration(input_files(pair)).index(names))
    return {"names": len(names)}


def open_tagger(pair: Pair, folder: Path) -> "ParadigmTagger":
    store.open_model(folder)
    return ParadigmTagger(pair, Table(folder / _NAMES_FILE))


class ParadigmTagger:
    def __init__(self, pair: Pair, names: Table) -> None:
        self._reader = WordReader(pair, names)
        self._neighbours = read_agreeing_neighbours(pair.files("neighbours.tsv"))
        self._options = lru_cache(cache_sizes.WORDS)(self._find_options)

    def take_clues(self, clues: Clues) -> None:
        self._reader.take_clues(clues)

    def tag(self, sentence: Sentence) -> list[Word]:
        styled = sentence.style is not Style.PLAIN
        shouted = sentence.style is Style.UPPER
        options, openings = self._options, sentence.openings
        tokens = [
            options(token.text, token.kind, styled or at in openings, shouted)
            for at, token in enumerate(sentence.tokens)
        ]
        return self._neighbours.weighed(tokens, MAX_COST)

    def _find_options(self, text: str, kind: Kind, opens: bool, shouted: bool) -> list[Options]:
        if kind is Kind.WORD:
            return list(map(self._neighbours.options, self._reader.read(text, opens, shouted)))
        reading = literal_reading(Token(text, kind, 0, 0, ""))
        return [self._neighbours.options([(reading, 0.0)])]
