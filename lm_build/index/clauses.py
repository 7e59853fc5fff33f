"""Clauses by main verb and number of chunks (§5.2). Those with the same chunks make one pattern."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lm_build.index.syntax import Chunker, Share, Syntax, TargetChunk, Token
from metis.proposers.index import (
    ANY,
    MOST_CHUNKS,
    SUBJECT,
    Slot,
    clause_key,
    example_key,
    order_key,
)

_Kinds = tuple[str, ...]

# These bound the work for be and have, in building and in translating.
_CLAUSES_SAMPLED = 300
_PATTERNS_PER_KEY = 5
_BACKOFF_PATTERNS = 60
_LEMMAS_PER_SLOT = 10
_LEAST_FREQUENCY = 2
_LEAST_TAG_SHARE = 0.15


@dataclass(slots=True)
class _Pattern:
    tokens: Sequence[Token]  # of the example
    chunks: Sequence[TargetChunk]
    frequency: int = 0
    heads: list[Sequence[Token]] = field(default_factory=list)


def clause_rows(chunker: Chunker, shards: Sequence[Path], share: Share) -> list[tuple[str, Any]]:
    patterns: dict[tuple[str, _Kinds], _Pattern] = {}
    for tokens in chunker.sentences(shards):
        for verb, chunks, kinds in clauses_of(tokens, chunker.chunks(tokens), chunker.syntax):
            heads = [tokens[chunk.head] for chunk in chunks]
            for key in ((verb, kinds), (ANY, kinds)):
                if not share.has(key[0]):
                    continue
                pattern = patterns.get(key) or patterns.setdefault(key, _Pattern(tokens, chunks))
                pattern.frequency += 1
                if pattern.frequency <= _CLAUSES_SAMPLED:
                    pattern.heads.append(heads)
                    if len(tokens) < len(pattern.tokens):
                        pattern.tokens, pattern.chunks = tokens, chunks
    return [*_pattern_rows(patterns), *_order_rows(patterns)]


def clauses_of(
    tokens: Sequence[Token], chunks: Sequence[TargetChunk], syntax: Syntax
) -> Iterator[tuple[str, list[TargetChunk], _Kinds]]:
    """Main verb, chunks and kinds of each unbroken run of chunks with a subject and one verb."""
    for run in _runs(tokens, chunks, syntax.function_words.genitive):
        kinds = [chunk.label for chunk in run]
        if "VG" in kinds and len(run) <= MOST_CHUNKS:
            verb = kinds.index("VG")
            if nouns := [at for at in range(verb) if kinds[at] == "NP"]:
                kinds[nouns[syntax.subject_side]] = SUBJECT
                yield tokens[run[verb].head].lemma, run, tuple(kinds)


def _runs(
    tokens: Sequence[Token], chunks: Sequence[TargetChunk], genitive: str
) -> Iterator[list[TargetChunk]]:
    """A genitive joins the noun chunk before it, and prepositional chunks in a row count as one."""
    run: list[TargetChunk] = []
    has_verb = False
    for chunk in chunks:
        if run and run[-1].end != chunk.start:
            yield run
            run, has_verb = [], False
        if chunk.label == "VG":
            if has_verb:  # a clause with no conjunction takes its subject from the one before
                subject = [run.pop()] if run[-1].label == "NP" else []
                yield run
                run = subject
            has_verb = True
        last = run[-1].label if run else ""
        if chunk.label == "PP" and (
            last == "PP" or (last == "NP" and tokens[chunk.start].lemma == genitive)
        ):
            run[-1] = TargetChunk(last, run[-1].start, chunk.end, run[-1].head)
        else:
            run.append(chunk)
    yield run


def _pattern_rows(patterns: dict[tuple[str, _Kinds], _Pattern]) -> Iterator[tuple[str, Any]]:
    by_key: defaultdict[tuple[str, int], list[tuple[_Kinds, _Pattern]]] = defaultdict(list)
    for (verb, kinds), pattern in patterns.items():
        if pattern.frequency >= _LEAST_FREQUENCY:
            by_key[verb, len(kinds)].append((kinds, pattern))
    for (verb, size), found in by_key.items():
        found.sort(key=lambda entry: -entry[1].frequency)
        del found[_BACKOFF_PATTERNS if verb == ANY else _PATTERNS_PER_KEY :]
        yield clause_key(verb, size), [(p.frequency, _slots(verb, kinds, p)) for kinds, p in found]
        for rank, (_, pattern) in enumerate(found):
            yield example_key(verb, size, rank), _example(pattern)


def _slots(verb: str, kinds: _Kinds, pattern: _Pattern) -> list[Slot]:
    slots = []
    for kind, chunk, heads in zip(
        kinds, pattern.chunks, zip(*pattern.heads, strict=True), strict=True
    ):
        tags = Counter(head.tag for head in heads)
        usual = [tag for tag, count in tags.most_common() if count >= _LEAST_TAG_SHARE * len(heads)]
        lemmas = Counter(head.lemma for head in heads if verb != ANY).most_common(_LEMMAS_PER_SLOT)
        role = kind if kind == SUBJECT else ""
        slots.append(Slot(chunk.label, role, usual, [lemma for lemma, _ in lemmas]))
    return slots


def _example(pattern: _Pattern) -> tuple[str, list[str], list[tuple[list[str], list[str]]]]:
    chunks = [pattern.tokens[chunk.start : chunk.end] for chunk in pattern.chunks]
    return (
        " ".join(token.form for token in pattern.tokens),
        [" ".join(token.form for token in chunk) for chunk in chunks],
        [([token.lemma for token in chunk], [token.tag for token in chunk]) for chunk in chunks],
    )


def _order_rows(patterns: dict[tuple[str, _Kinds], _Pattern]) -> Iterator[tuple[str, float]]:
    orders = {kinds: p.frequency for (verb, kinds), p in patterns.items() if verb == ANY}
    commonest: Counter[_Kinds] = Counter()
    for kinds, frequency in orders.items():
        commonest[tuple(sorted(kinds))] = max(commonest[tuple(sorted(kinds))], frequency)
    for kinds, frequency in orders.items():
        yield order_key(kinds), round(frequency / commonest[tuple(sorted(kinds))], 3)
