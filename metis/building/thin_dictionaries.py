"""Makes the most of a compiled dictionary, for a pair that has no lexicon to lean on."""

from collections.abc import Iterator
from pathlib import Path

from dictionaries.target_words import TargetWords
from metis.base.tables import Table
from metis.generation.models import LEMMAS_FILE, TargetModels
from metis.lookup.dictionary import Dictionary, Entry, write_dictionary
from metis.lookup.lookalikes import OPEN_POS, write_lookalikes

_LEAST_COUNT = 2
_LEAST_USE = 0.1
# What the translation of a small word must be able to serve as.
_FITTING_POS = {
    "ADP": ("ADP", "SCONJ"),
    "SCONJ": ("SCONJ", "ADP", "CCONJ", "ADV", "PRON"),
    "CCONJ": ("CCONJ", "SCONJ", "ADP", "ADV"),
    "DET": ("DET", "PRON", "ADJ", "NUM"),
}


def drop_misfits(path: Path, models: TargetModels) -> None:
    """Rewrites the dictionary without such senses of small words as `dans`, "a"."""
    words, dictionary = TargetWords(models), Dictionary(path)
    entries = {
        key: [fitting for entry in found[0] if (fitting := _fitting(entry, words)).senses]
        for key, _ in Table(path).items()
        if (found := dictionary.get(key))
    }
    cleaned = path.with_suffix(".new")
    write_dictionary(cleaned, {key: own for key, own in entries.items() if own})
    cleaned.replace(path)


def _fitting(entry: Entry, words: TargetWords) -> Entry:
    if entry.pos not in _FITTING_POS:
        return entry
    kept = []
    for sense in entry.senses:
        uses = words.uses(sense.target.split()[-1])
        if sum(uses[pos] for pos in _FITTING_POS[entry.pos]) > _LEAST_USE * uses.total():
            kept.append(sense)
    total = sum(sense.share for sense in kept)
    return entry._replace(senses=tuple(s._replace(share=s.share / total) for s in kept))


def build_lookalikes(dictionary: Path, models: TargetModels, output: Path) -> None:
    translations = (
        (source, pos, sense[0])
        for source, (entries, _) in Table(dictionary).items()
        for pos, senses, _ in entries
        for sense in senses
    )
    write_lookalikes(output, translations, _target_words(models))


def _target_words(models: TargetModels) -> Iterator[tuple[str, dict[str, int]]]:
    words = TargetWords(models)
    for lemma, counts in Table(models.folder / LEMMAS_FILE).items():
        if lemma.isalpha() and lemma.isascii() and sum(counts.values()) >= _LEAST_COUNT:
            spelled = words.usual_case(lemma)
            uses = words.uses(spelled)
            if common := {pos: uses[pos] for pos in OPEN_POS if uses[pos] >= _LEAST_COUNT}:
                yield spelled, common
