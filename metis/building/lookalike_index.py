"""Builds the index of `metis.lookup.lookalikes` from a compiled dictionary and the target corpus."""

from collections.abc import Iterator
from pathlib import Path

from dictionaries.target_words import TargetWords
from metis.base.tables import Table
from metis.generation.models import LEMMAS_FILE, TargetModels
from metis.lookup.lookalikes import OPEN_POS, write_lookalikes

_LEAST_COUNT = 2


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
