"""The `hanta` kind of tagger: HanTa's models of German and Dutch, decoded from tables."""

import json
from pathlib import Path
from typing import Any

from metis._native import MorphemeAnalyser, MorphemeModel, TagTrigrams
from metis.analysis.morpheme_readings import ReadingMaker, Spelling
from metis.analysis.morpheme_tagger import MorphemeTagger, is_structural
from metis.analysis.morphology import read_forms
from metis.analysis.readings import Word
from metis.analysis.tag_patterns import TagPatterns
from metis.base import store
from metis.base.errors import MetisError
from metis.base.packed_tables import open_mapped
from metis.base.pairs import Pair

VERSION = 2

_RESOURCE = "hanta"
_FACTS_FILE = "model.json"
_WORDS_FILE = "words.table"
_TRIGRAMS_FILE = "trigrams.rows"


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
    text = ""
    if resource := pair.setting("tagger.nouns.resource", str, ""):
        data = fetch(resource, offline).read_one(pair.setting("tagger.nouns.file", str))
        text = data.decode(errors="replace")
    nouns = hanta_tables.ding_nouns(text)
    (folder / _WORDS_FILE).write_bytes(hanta_tables.word_table(model, facts, nouns))
    return {"words": len(model.seen_words)}


def open_tagger(pair: Pair, folder: Path) -> MorphemeTagger:
    store.open_model(folder)
    if not (tag_files := pair.files("tags.tsv")):
        raise MetisError(f"{pair.folders[0]}: a hanta tagger needs a tags.tsv; see docs/hanta.md")
    facts = open_mapped(lambda file: json.loads(file.read()), folder / _FACTS_FILE)
    spelling = Spelling(
        pair.setting("spelling.capitalized_nouns", bool, False),
        pair.setting("spelling.contractions", dict, {}),
        pair.setting("spelling.clitics", dict, {}),
    )
    analyser = MorphemeAnalyser(
        open_mapped(lambda table: MorphemeModel(table, facts), folder / _WORDS_FILE),
        facts,
        pair.setting("spelling.verb_tag", str, ""),
        pair.setting("spelling.noun_tag", str, ""),
        [str(ending) for ending in pair.setting("spelling.noun_endings", list, [])],
        spelling.capitalized_nouns,
    )
    trigrams = open_mapped(
        lambda rows: TagTrigrams(rows, facts["size"], Word, is_structural), folder / _TRIGRAMS_FILE
    )
    forms = read_forms(pair.files("forms.tsv"))
    maker = ReadingMaker(dict(facts["names"]), TagPatterns(tag_files), forms)
    return MorphemeTagger(analyser, trigrams, maker, spelling, facts["name_tag"])
