"""Noun and prepositional chunks, by label and head and by head and modifier (§5.2).

Of verb groups only the order of tags is kept.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from lm_build.index.syntax import Chunker, Share, TargetChunk
from metis.proposers.index import ANY, chunk_key, pair_key
from metis.proposers.tags import CONTENT, NOMINALS

_Words = tuple[tuple[str, ...], tuple[str, ...]]  # lemmas and tags
_Index = defaultdict[str, dict[_Words, int]]

_MOST_WORDS = 7
_MOST_CONTENT_WORDS = 4
_CHUNKS_PER_KEY = 4
_LEAST_FOR_HEAD = 3


def chunk_rows(chunker: Chunker, shards: Sequence[Path], share: Share) -> Iterator[tuple[str, Any]]:
    shapes: Counter[tuple[str, str, tuple[str, ...]]] = Counter()
    groups: Counter[tuple[int, _Words]] = Counter()
    for tokens in chunker.sentences(shards):
        _, lemmas, tags, _, _ = zip(*tokens, strict=True)
        before = None
        for chunk in chunker.chunks(tokens):
            label, start, end, head = chunk
            if label in ("NP", "PP", "VG") and end - start <= _MOST_WORDS:
                if end - start > 1 and share.has(label):
                    shapes[label, lemmas[head], tags[start:end]] += 1
                if tags[head] in NOMINALS:
                    for group in _groups(lemmas, tags, chunk, before):
                        if share.of == 1 or _has_keys(share, *group):
                            groups[group] = groups.get(group, 0) + 1
                    before = chunk
    index: _Index = defaultdict(dict)
    _add_shapes(index, shapes)
    del shapes
    _add_groups(index, groups, share)
    del groups
    while index:  # the rows take the place of the counts
        key, own = index.popitem()
        yield key, _commonest(own)


def _has_keys(share: Share, head: int, words: _Words) -> bool:
    """A key is in the share of its first lemma."""
    lemmas, tags = words
    others = _modifiers(head, tags)
    return share.has(lemmas[head]) or (len(others) == 1 and share.has(lemmas[others[0]]))


def _modifiers(head: int, tags: Sequence[str]) -> list[int]:
    return [at for at, tag in enumerate(tags) if at != head and tag in CONTENT]


def _groups(
    lemmas: Sequence[str], tags: Sequence[str], chunk: TargetChunk, before: TargetChunk | None
) -> Iterator[tuple[int, _Words]]:
    """Words that belong with a head, and its place among them. A group of two chunks has their
    heads only, and the word that links them."""
    head = chunk.head
    inside = range(chunk.start, chunk.end)
    if before and before.end == chunk.start and chunk.label == "PP":
        yield _group(lemmas, tags, (before.head, chunk.start, head), before.head)
    for at in inside:
        if tags[at] == "PART" and at < head:  # a possessive
            yield _group(lemmas, tags, (at - 1, at, head), head)
            inside = range(at + 1, chunk.end)
    content = [at for at in inside if tags[at] in CONTENT]
    if 1 < len(content) <= _MOST_CONTENT_WORDS:
        yield _group(lemmas, tags, content, head)


def _group(
    lemmas: Sequence[str], tags: Sequence[str], places: Sequence[int], head: int
) -> tuple[int, _Words]:
    take = itemgetter(*places)
    return places.index(head), (take(lemmas), take(tags))


def _add_shapes(index: _Index, shapes: Counter[tuple[str, str, tuple[str, ...]]]) -> None:
    for (label, head, tags), count in shapes.items():
        blank = ("",) * len(tags), tags
        _add(index, chunk_key(label, ANY, tags), blank, count)
        if count >= _LEAST_FOR_HEAD:
            _add(index, chunk_key(label, head, tags), blank, count)


def _add_groups(index: _Index, groups: Counter[tuple[int, _Words]], share: Share) -> None:
    backoff: _Index = defaultdict(dict)
    for (head, words), count in groups.items():
        lemmas, tags = words
        others = _modifiers(head, tags)
        if share.has(lemmas[head]):
            for other in others:
                _add(index, pair_key(lemmas[head], lemmas[other]), words, count)
        if len(others) == 1:
            other = others[0]
            for key, named, blank in (
                (pair_key(lemmas[head], tags[other]), head, other),
                (pair_key(tags[head], lemmas[other]), other, head),
            ):
                if share.has(lemmas[named]):
                    _add(backoff, key, ((*lemmas[:blank], "", *lemmas[blank + 1 :]), tags), count)
    index.update((key, own) for key, own in backoff.items() if sum(own.values()) >= _LEAST_FOR_HEAD)


def _add(index: _Index, key: str, words: _Words, count: int) -> None:
    own = index[key]
    own[words] = own.get(words, 0) + count


def _commonest(chunks: dict[_Words, int]) -> list[tuple[int, tuple[str, ...], tuple[str, ...]]]:
    ranked = sorted(chunks.items(), key=itemgetter(1), reverse=True)
    return [(count, *words) for words, count in ranked[:_CHUNKS_PER_KEY]]
