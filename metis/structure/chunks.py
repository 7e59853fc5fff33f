"""Chunks: a sentence's flat phrases, found by the grammar's `chunk` patterns."""

from collections.abc import Sequence
from typing import NamedTuple

from metis._native import Chart, quickly_made
from metis.lookup.meanings import Meaning
from metis.lookup.units import Unit


@quickly_made
class Chunk(NamedTuple):
    label: str  # NP, PP, VG, InP, AJP, or the part of speech of a word that stands alone
    start: int
    end: int
    head_start: int
    head: Meaning


def find_chunks(chart: Chart, units: Sequence[Unit], labels: Sequence[str]) -> list[Chunk]:
    chunks = []
    for rule, start, end, head in chart.chunks():
        unit = units[head]
        meaning = unit[0].meaning
        label = labels[rule] if rule >= 0 else meaning.reading.pos
        chunks.append(Chunk(label, start, end, unit[1], meaning))
    return chunks
