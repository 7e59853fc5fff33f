"""The `hanta` kind of tagger: HanTa's models of German and Dutch, decoded from tables."""

import json
import mmap
from functools import lru_cache
from pathlib import Path
from typing import Any

from metis.analysis.morpheme_readings import ReadingMaker, Spelling
from metis.analysis.morpheme_tagger import MorphemeTagger
from metis.analysis.morphemes import MorphemeModel
from metis.analysis.morphology import read_forms
from metis.analysis.tag_patterns import TagPatterns
from metis.analysis.tag_trigrams import TagTrigrams
from metis.base import cache_sizes, store
from metis.base.errors import DamagedModelError, MetisError
from metis.base.mapped_pages import PageReleaser
from metis.base.pairs import Pair
from metis.base.tables import Table, write_table

VERSION = 1

_RESOURCE = "hanta"
_FACTS_FILE = "model.json"
_MORPHEMES_FILE = "morphemes.lmdb"
_WORDS_FILE = "words.lmdb"
_NOUNS_FILE = "nouns.lmdb"
_SENTENCES_BETWEEN_RELEASES = 4
_TRIGRAMS_FILE = "trigrams.f32"


def resources(pair: Pair) -> list[str]:
    nouns = pair.setting("tagger.nouns.resource", str, "")
    return [_RESOURCE, *([nouns] if nouns else [])]


def input_files(pair: Pair) -> list[Path]:
    return []  # tags.tsv and forms.tsv are read at each start


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    from metis.resources import fetch
    from metis.taggers import hanta_tables

    name = f"morphmodel_{pair.setting('tagger.model', str)}.pgz"
    model = hanta_tables.read_model(fetch(_RESOURCE, offline).read_one(f"*/{name}"), name)
    hanta_tables.respell(model, pair.setting("tagger.respellings", dict, {}))
    facts = hanta_tables.model_facts(model)
    (folder / _FACTS_FILE).write_text(json.dumps(facts), encoding="utf-8")
    (folder / _TRIGRAMS_FILE).write_bytes(hanta_tables.trigram_bytes(model, facts["size"]))
    morphemes = hanta_tables.morpheme_rows(model)
    write_table(folder / _MORPHEMES_FILE, morphemes.items())
    cutter = MorphemeModel(facts, morphemes.get)
    write_table(folder / _WORDS_FILE, hanta_tables.word_rows(model, cutter))
    text = ""
    if resource := pair.setting("tagger.nouns.resource", str, ""):
        data = fetch(resource, offline).read_one(pair.setting("tagger.nouns.file", str))
        text = data.decode(errors="replace")
    write_table(folder / _NOUNS_FILE, hanta_tables.ding_nouns(text).items())
    return {"words": len(model.seen_words)}


def open_tagger(pair: Pair, folder: Path) -> MorphemeTagger:
    store.open_model(folder)
    try:
        facts = json.loads((folder / _FACTS_FILE).read_bytes())
        with (folder / _TRIGRAMS_FILE).open("rb") as file:
            trigrams = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)).cast("f")
    except (ValueError, TypeError, FileNotFoundError) as error:
        raise DamagedModelError.at(folder, error) from error
    if not (tag_files := pair.files("tags.tsv")):
        raise MetisError(f"{pair.folders[0]}: a hanta tagger needs a tags.tsv; see docs/hanta.md")
    model = MorphemeModel(facts, lru_cache(cache_sizes.SCORES)(Table(folder / _MORPHEMES_FILE).get))
    spelling = Spelling(
        pair.setting("spelling.verb_tag", str, ""),
        pair.setting("spelling.noun_tag", str, ""),
        pair.setting("spelling.noun_endings", list, []),
        pair.setting("spelling.capitalized_nouns", bool, False),
        pair.setting("spelling.contractions", dict, {}),
        pair.setting("spelling.clitics", dict, {}),
    )
    forms, nouns = read_forms(pair.files("forms.tsv")), Table(folder / _NOUNS_FILE)
    return MorphemeTagger(
        facts,
        model,
        Table(folder / _WORDS_FILE),
        TagTrigrams(
            trigrams,
            facts["size"],
            PageReleaser(folder / _TRIGRAMS_FILE, _SENTENCES_BETWEEN_RELEASES),
        ),
        ReadingMaker(model, TagPatterns(tag_files), forms, nouns, spelling),
        spelling,
    )
