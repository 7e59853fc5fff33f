"""Which single words the dictionaries have, and as what. Cutting compounds and undoing inflection
try many spellings for each one that exists, and the index refuses the others at once."""

from collections.abc import Iterator
from pathlib import Path

from metis._native import HeadwordIndex, pack_table
from metis.analysis.readings import POS_TAGS, VERBAL_POS
from metis.base.packed_tables import open_mapped
from metis.base.pairs import Pair
from metis.base.tables import Table
from metis.lookup.dictionary import CAPITALIZED

INDEX_VERSION = "index 1"

_BITS = {pos: 1 << number for number, pos in enumerate(sorted(POS_TAGS))}
_CAPITALIZED_SHIFT = 32
_SUFFIX = ".index"


def kind_bits(*tags: str, capitalized: bool = False) -> int:
    """How the index is asked for these parts of speech."""
    return sum({_BITS.get(pos, _BITS["X"]) for pos in tags}) << _CAPITALIZED_SHIFT * capitalized


def in_either_case(*tags: str) -> int:
    return kind_bits(*tags) | kind_bits(*tags, capitalized=True)


def lemma_bits(pos: str) -> int:
    """The headwords that a tagger accepts as lemmas of this part of speech."""
    tags = VERBAL_POS if pos in VERBAL_POS else (pos,)
    return kind_bits(*tags, capitalized=pos == "PROPN")


ANY_KIND = in_either_case(*POS_TAGS)


def begins_phrase(index: HeadwordIndex, word: str) -> bool:
    return index.has(word + " ", ANY_KIND)


def needs_index(pair: Pair) -> bool:
    is_tabular = pair.setting("tagger.kind", str) in ("paradigms", "suffixes")
    is_head_final = pair.setting("order.head_final", bool, False)
    return (
        is_tabular or is_head_final or "compounds" in pair.settings or "respelling" in pair.settings
    )


def write_index(dictionary: Path) -> None:
    dictionary.with_suffix(_SUFFIX).write_bytes(pack_table(_rows(Table(dictionary))))


def open_index(lexicon: Path, imported: Path) -> HeadwordIndex:
    return open_mapped(HeadwordIndex, lexicon.with_suffix(_SUFFIX), imported.with_suffix(_SUFFIX))


def _rows(table: Table) -> Iterator[tuple[str, list[int]]]:
    for key, (entries, followers) in table.items():
        if followers and " " not in key:
            yield key + " ", [kind_bits("X"), 0]
        if entries and " " not in key:
            kinds = [0, 0]
            for pos, _, classes in entries:
                kinds[CAPITALIZED in classes] |= kind_bits(pos)
            yield key, kinds
