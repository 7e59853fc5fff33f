"""The corpus clause that each clause matches, and the assignment, as plain data."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from metis.lookup.units import Unit
from metis.proposers.constituents import Constituent, main_verb, matchable_clauses
from metis.proposers.index import ANY, CorpusChunk
from metis.proposers.methods import CorpusMethods
from metis.proposers.pattern_matcher import PatternMatcher
from metis.proposers.proposals import Proposals
from metis.structure.chunks import Chunk
from metis.structure.clauses import Clause

_Source = Callable[[int, int], str]
_DIGITS = 3


def describe_matches(
    methods: CorpusMethods,
    units: Sequence[Unit],
    chunks: Sequence[Chunk],
    clauses: Sequence[Clause],
    source: _Source,
) -> list[dict[str, Any]]:
    """Also for clauses in a usual order, which translating does not trouble to match."""
    if "patterns" not in methods.enabled:
        return []
    groups = methods.groups.find(units, chunks)
    found = matchable_clauses(groups, clauses, methods.index)
    return [_describe(methods.patterns, clause, source) for clause in found]


def _describe(
    matcher: PatternMatcher, clause: Sequence[Constituent], source: _Source
) -> dict[str, Any]:
    verb = source(*main_verb(clause)[:2])
    best = matcher.best_match(clause)
    if best is None:
        return {"verb": verb, "assignment": []}
    match = best[0]
    pattern = match.pattern
    example = matcher.index.example(pattern)
    matcher.propose(clause, proposals := Proposals())
    return {
        "verb": verb,
        "corpus_verb": None if pattern.verb == ANY else pattern.verb,
        "clause": " ".join(example.texts),
        "sentence": example.sentence,
        "frequency": pattern.frequency,
        "score": round(match.score, _DIGITS),
        "proposed": any("rearranged" in own.features for own in proposals.orders.values()),
        "assignment": [
            {
                "source": _text(own, source),
                "place": slot,
                "label": pattern.slots[slot].label,
                "corpus": example.texts[slot],
                "score": round(score, _DIGITS),
                "words": _words(matcher, own, example.chunks[slot], source),
            }
            for own, slot, score in zip(clause, match.slots, match.chunk_scores, strict=True)
        ],
    }


def _text(own: Constituent, source: _Source) -> str:
    if own.spans and all(a[1] == b[0] for a, b in pairwise(own.spans)):
        return source(own.spans[0][0], own.spans[-1][1])
    return " ".join(source(*span) for span in own.spans)


def _words(
    matcher: PatternMatcher, own: Constituent, chunk: CorpusChunk, source: _Source
) -> list[dict[str, Any]]:
    """Places count within each of the constituent's chunks."""
    return [
        {"source": source(element.start, element.end), "place": place}
        for group in own.groups
        if len(group.elements) > 1 and (match := matcher.match_words(group, chunk))
        for element, place in zip(group.elements, match.places, strict=True)
    ]
