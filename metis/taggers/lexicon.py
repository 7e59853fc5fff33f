"""The `lexicon` kind: a table of every form, with its lemma, part of speech and features."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from metis.analysis import lttoolbox
from metis.analysis.readings import Tagger
from metis.base import store
from metis.base.errors import MetisError
from metis.base.pairs import Pair
from metis.base.progress import tell
from metis.base.tables import Table, write_table
from metis.taggers.own_files import copy_into
from metis.taggers.untaught import open_untaught, write_guesser

VERSION = 1

_FORMS_FILE = "forms.lmdb"
_COLUMNS = (
    ("form", "word", "wordform", "word form", "token"),
    ("lemma", "base", "base form", "headword"),
    ("pos", "upos", "tag", "part of speech"),
    ("features", "feats", "morphology", "morph"),
)
_LONGEST_PREAMBLE = 6
_SAMPLED_FORMS = 100_000
_FEATURE = re.compile(r"(\w+)=([\w,]*\w)(?![\w=])|(\w+)")


def declare(what: str, folder: Path) -> dict[str, Any]:
    return {"file": copy_into(folder, what)}


def resources(pair: Pair) -> list[str]:
    return []


def input_files(pair: Pair) -> list[Path]:
    return [pair.own_path(pair.setting("tagger.file", str)), *pair.files("tags.tsv")]


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    analyses: dict[str, dict[str, None]] = {}
    for form, analysis in _rows(input_files(pair)[0]):
        analyses.setdefault(form, {})[analysis] = None
    write_table(folder / _FORMS_FILE, ((form, list(found)) for form, found in analyses.items()))
    morphology = lttoolbox.morphology_of(pair, [_FormTable(folder)], {})
    write_guesser(morphology, list(analyses)[:: len(analyses) // _SAMPLED_FORMS + 1], folder)
    return {"forms": len(analyses)}


def open_tagger(pair: Pair, folder: Path) -> Tagger:
    store.open_model(folder)
    return open_untaught(pair, folder, [_FormTable(folder)])


class _FormTable:
    """Answers as a transducer does."""

    def __init__(self, folder: Path) -> None:
        self._table = Table(folder / _FORMS_FILE)

    def apply(self, text: str, /) -> Sequence[str]:
        analyses: list[str] = self._table.get(text, [])
        return analyses


def _rows(path: Path) -> Iterator[tuple[str, str]]:
    from dictionaries.parts_of_speech import tag_of_label, tag_suggestion, universal_tag
    from dictionaries.skipped_rows import SkippedRows
    from metis.base.spreadsheets import read_table

    rows = [row for row in read_table(path) if not row.cell(0).startswith("#")]
    columns: list[int | None] = [0, 1, 2, 3]
    for index, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        headings = [cell.lower() for cell in row.cells]
        found = [next((i for i, h in enumerate(headings) if h in c), None) for c in _COLUMNS]
        if None not in found[:3]:
            columns, rows = found, rows[index + 1 :]
            break
        if sum(column is not None for column in found) > 1:
            raise MetisError(f"{row.place(path.name)}: the header must name form, lemma and pos")
    skipped, usable = SkippedRows(), False
    for row in rows:
        form, lemma, label, features = map(row.cell, columns)
        if not (form and lemma and label):
            skipped.add(row.place(path.name), "expected a form, a lemma and a part of speech")
        elif not (pos := universal_tag(label) or tag_of_label(label)):
            cause = f'unknown part of speech "{label}"{tag_suggestion(label)}'
            skipped.add(row.place(path.name), cause)
        elif "<" in lemma:
            skipped.add(row.place(path.name), "a lemma cannot hold <")
        else:
            usable = True
            tags = "".join(f"<{tag}>" for tag in (pos, *_features(features)))
            form = form.replace("’", "'")
            yield form if pos == "PROPN" else form.lower(), lemma + tags
    report = "\n".join(skipped.report())
    if not usable:
        raise MetisError(f"{path.name} has no rows of form, lemma and part of speech. {report}")
    if report:
        tell(f"{path.name}: {report}")


def _features(cell: str) -> Iterator[str]:
    """`Case=Acc,Dat|Number=Plur`, or tags such as `m.pl` that tags.tsv explains."""
    for name, values, tag in _FEATURE.findall(cell):
        yield from (f"{name}={value}" for value in values.split(",")) if name else (tag,)
