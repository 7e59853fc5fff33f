"""Compiles each shipped pair's imported dictionary, and compares that of es-en with its lexicon.

The weights were chosen on the half of the lexicon's words whose CRC-32 is even, so only the odd
half is scored.
"""

import json
import resource
import sys
import tempfile
import time
import zlib
from pathlib import Path
from typing import Any

from bench import Bench, Figures, machine, python_output, shipped_pairs
from pages import paragraphs, table

import dictionaries
from dictionaries.compile import compile_sources
from dictionaries.lexicon_rows import read_rows
from metis.base.pairs import open_pair
from metis.base.workers import process_pool
from metis.building.pair_models import ensure_models
from metis.generation.english.spelling import spelling_variants
from metis.generation.models import TargetModels
from metis.lookup.dictionary import Dictionary, dictionary_key

PAIR = Path(dictionaries.__file__).parent / "es-en"
FILES = ("nouns-common.tsv", "nouns-rarer.tsv", "adjectives.tsv", "verbs.tsv")
CONTRACTIONS = {"del": "de el", "al": "a el"}


def agreement(dictionary: Dictionary) -> dict[str, float]:
    rows = present = same_favourite = covered = 0.0
    for row in (row for name in FILES for row in read_rows(PAIR / "lexicon" / name)):
        key = dictionary_key(row.source, CONTRACTIONS)
        if zlib.crc32(key.encode()) % 2 == 0:
            continue
        rows += 1
        entries, _ = dictionary.get(key) or ((), ())
        senses = [sense for entry in entries if entry.pos == row.pos for sense in entry.senses]
        if not senses:
            continue
        offered = [{sense.target, *spelling_variants(sense.target)} for sense in senses]
        present += 1
        same_favourite += max(row.translations, key=lambda sense: sense[2])[0] in offered[0]
        covered += sum(
            share for word, _, share in row.translations if word in set().union(*offered)
        )
    return {
        "lexicon_rows": rows,
        "with_an_entry": present / rows,
        "same_favourite": same_favourite / present,
        "share_on_offer": covered / present,
    }


def compiled(name: str) -> dict[str, Any]:
    pair = open_pair(name)
    models = TargetModels(ensure_models(pair).target)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "dictionary"
        start = time.process_time()
        facts = compile_sources(
            pair.own_path("sources.toml"),
            output,
            contractions=pair.setting("spelling.contractions", dict, {}),
            models=models,
            languages=(pair.source, pair.target),
            offline=False,
        )
        facts["seconds"] = time.process_time() - start
        facts["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        return facts | agreement(Dictionary(output)) if name == PAIR.name else facts


def measure(bench: Bench) -> Figures:
    circumstances, rows = machine(), []
    for name in shipped_pairs()[: 1 if bench.is_trial else None]:
        python_output("-m", "metis", "build", "--pair", name)
        with process_pool(1) as pool:  # a new process, for its peak memory
            (facts,) = pool.map(compiled, [name])
        sizes = (f"{facts[kind]:,}" for kind in ("keys", "multiword_keys", "senses"))
        rows.append([name, *sizes, f"{facts['seconds']:.0f} s, {facts['megabytes']:.0f} MB"])
        if name == PAIR.name:
            found = f"{facts['with_an_entry']:.1%} of {facts['lexicon_rows']:,.0f}"
            shares = [
                ["Lexicon rows that have an imported entry", found],
                ["Of those: same first translation", f"{facts['same_favourite']:.1%}"],
                [
                    "Of those: the lexicon's share that is on offer",
                    f"{facts['share_on_offer']:.1%}",
                ],
            ]
            yield "dictionary-agreement", table(["es-en", "Share"], shares)
    headings = ["Pair", "Headwords", "Of which phrases", "Senses", "Compiling"]
    yield "dictionaries", paragraphs(table(headings, rows), circumstances)


if __name__ == "__main__":
    print(json.dumps(compiled(sys.argv[1] if len(sys.argv) > 1 else PAIR.name), indent=1))
