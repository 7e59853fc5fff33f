"""A pair's tagger, joined to its dictionaries."""

from pathlib import Path

from metis.analysis.readings import Tagger
from metis.base.pairs import Pair
from metis.taggers.clues import Clues, ClueTaker
from metis.taggers.kinds import kind_of


def open_tagger(pair: Pair, folder: Path, clues: Clues) -> Tagger:
    tagger = kind_of(pair).open_tagger(pair, folder)
    if isinstance(tagger, ClueTaker):
        tagger.take_clues(clues)
    if not pair.setting("guess_classes", bool, False):
        return tagger
    from metis.taggers.glossed import GlossedTagger

    return GlossedTagger(tagger, clues, pair.shared_file(f"classes-{pair.target}.tsv"))
