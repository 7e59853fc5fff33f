"""Compiles a shipped pair's imported dictionary: es-en, or the pair named as the argument.

That of es-en is also compared with the model-written lexicon.
Run `metis build --pair es-en` first. The weights were chosen on the half of the lexicon's words
whose CRC-32 is even, so only the odd half is scored.
"""

import json
import resource
import sys
import tempfile
import time
import zlib
from pathlib import Path

import dictionaries
from dictionaries.compile import compile_sources
from dictionaries.lexicon_rows import read_rows
from lm_build.default import default_model_folder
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


def main() -> None:
    pair = PAIR.with_name(sys.argv[1]) if len(sys.argv) > 1 else PAIR
    contractions = CONTRACTIONS if pair == PAIR else {}
    models = TargetModels(default_model_folder("en"))
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "dictionary"
        start = time.process_time()
        facts = compile_sources(
            pair / "sources.toml", output, contractions=contractions, models=models, offline=True
        )
        facts["processor_seconds"] = time.process_time() - start
        facts["peak_megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        if pair == PAIR:
            facts |= agreement(Dictionary(output))
        print(json.dumps(facts, indent=1))


if __name__ == "__main__":
    main()
