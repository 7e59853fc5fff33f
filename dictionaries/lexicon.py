"""Compiles a pair's own lexicon files (docs/lexicon.md) into a dictionary."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from dictionaries.collector import collector_paused
from dictionaries.lexicon_rows import Row, read_rows
from metis.lookup.dictionary import CAPITALIZED, Entry, Sense, dictionary_key, write_dictionary

# Of two files with the same entry, the later one counts this much of the earlier.
LATER_FILE_WEIGHT = 1 / 3
_MOST_ORIGINS = 20


@collector_paused()
def compile_lexicon(files: Sequence[Path], output: Path, contractions: Mapping[str, str]) -> None:
    """Rows for the same source and part of speech are merged; earlier files weigh most."""
    rows: dict[tuple[str, str, bool], list[tuple[Path, Row]]] = {}
    for path in files:
        for row in read_rows(path):
            key = dictionary_key(row.source, contractions)
            capitalized = row.source != row.source.lower()
            rows.setdefault((key, row.pos, capitalized), []).append((path, row))
    entries: dict[str, list[Entry]] = {}
    for (key, pos, capitalized), same_entry in rows.items():
        classes = [name for _, row in same_entry for name in row.classes]
        if capitalized:
            classes.append(CAPITALIZED)
        entry = Entry(pos, _merged_senses(same_entry), tuple(dict.fromkeys(classes)))
        entries.setdefault(key, []).append(entry)
    write_dictionary(output, entries)


def _merged_senses(rows: list[tuple[Path, Row]]) -> tuple[Sense, ...]:
    senses: dict[tuple[str, str], tuple[float, tuple[str, ...]]] = {}
    weight, total, previous = 1.0, 0.0, rows[0][0]
    for path, row in rows:
        if path is not previous:
            weight, previous = weight * LATER_FILE_WEIGHT, path
        total += weight
        origin = f"{path.name}:{row.line}"
        for target, pos, share in row.translations:
            so_far, origins = senses.get((target, pos), (0.0, ()))
            origins += () if origin in origins or len(origins) == _MOST_ORIGINS else (origin,)
            senses[target, pos] = (so_far + weight * share, origins)
    merged = [Sense(*sense, share / total, origins) for sense, (share, origins) in senses.items()]
    merged.sort(key=lambda sense: -sense.share)
    return tuple(merged)
