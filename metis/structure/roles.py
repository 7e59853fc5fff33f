"""What chunks and clauses tell rules, for pairs that transfer by structure."""

from collections.abc import Iterable, Iterator

from metis.lookup.units import Unit, Units
from metis.structure.chunks import Chunk
from metis.structure.clauses import Clause

OPENS = "opens"


def likeliest_only(units: Units) -> Units:
    """One way through the sentence: each word's best reading, or the phrase that holds it."""
    longest: dict[int, Unit] = {}
    for unit in units.units:
        if unit[4] and (unit[1] not in longest or unit[2] > longest[unit[1]][2]):
            longest[unit[1]] = unit
    kept, reached = [], 0
    for start in sorted(longest):
        if start >= reached:
            kept.append(longest[start])
            reached = longest[start][2]
    return Units(kept, units.marks)


def role_marks(chunks: Iterable[Chunk], clauses: Iterable[Clause]) -> Iterator[tuple[int, str]]:
    for chunk in chunks:
        yield chunk.start, OPENS
        yield chunk.head_start, f"Head={chunk.label}"
    for clause in clauses:
        if clause.subject and any(chunk is clause.subject for chunk in clause.chunks):
            yield clause.subject.head_start, "Role=Subject"
