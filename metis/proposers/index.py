"""The indexed target corpus (Carl et al. 2008, §5.1 and §5.2): its keys, and reading it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from metis._native import quickly_made
from metis.base import cache_sizes, store
from metis.base.tables import Table

NGRAMS_FILE = "index-ngrams.lmdb"
GAPS_FILE = "index-gaps.lmdb"
CHUNKS_FILE = "index-chunks.lmdb"
CLAUSES_FILE = "index-clauses.lmdb"
FUNCTION_WORDS_KEY = "function words"

ANY = "*"
"""Stands for every head or verb. Its rows are the back-off."""
SUBJECT = "subject"
MOST_CHUNKS = 8
_EXTRA_CHUNKS = 2
# An order with at least this share of the commonest order's frequency is left alone.
_USUAL_CLAUSE_SHARE = 0.04
_USUAL_CHUNK_SHARE = 0.2
_TRANSITIVE_SHARE = 0.2


class FunctionWords(NamedTuple):
    """What the methods may add to or take from a sentence in the target language."""

    optional: Mapping[str, str]  # may be inserted and deleted; with their parts of speech
    subjects: Mapping[str, Sequence[str]]  # pronouns, with the features of their verbs
    genitive: str  # the adposition that ties a noun to a noun
    possessive: str  # the particle that does so the other way round, if there is one


@quickly_made
class CorpusChunk(NamedTuple):
    frequency: int
    lemmas: Sequence[str]  # "" where the tag stands alone
    tags: Sequence[str]


@quickly_made
class Slot(NamedTuple):
    """One chunk of a clause pattern, with the usual tags and lemmas of its head."""

    label: str
    role: str
    tags: Sequence[str]
    lemmas: Sequence[str]


@quickly_made
class ClausePattern(NamedTuple):
    """All the corpus clauses that have one main verb and one series of chunks."""

    verb: str
    rank: int
    frequency: int
    slots: Sequence[Slot]


class Example(NamedTuple):
    sentence: str
    texts: Sequence[str]
    chunks: Sequence[CorpusChunk]


def word_key(lemma: str, tag: str) -> str:
    return f"{lemma}/{tag}"


def chunk_key(label: str, head: str, tags: Iterable[str]) -> str:
    return f"{label} {head} {' '.join(sorted(tags))}"


def pair_key(head: str, modifier: str) -> str:
    """Either may be a tag."""
    return f"{head}+{modifier}"


def clause_key(verb: str, chunks: int) -> str:
    return f"{verb} {chunks}"


def example_key(verb: str, chunks: int, rank: int) -> str:
    return f"{verb} {chunks} {rank}"


def order_key(kinds: Iterable[str]) -> str:
    """A chunk's kind is its role, or else its label."""
    return ">".join(kinds)


def open_index(folder: Path) -> "CorpusIndex | None":
    has_index = store.is_built(folder) and CLAUSES_FILE in store.open_model(folder)["files"]
    return CorpusIndex(folder) if has_index else None


class CorpusIndex:
    def __init__(self, folder: Path) -> None:
        self._ngrams = Table(folder / NGRAMS_FILE)
        self._gaps = Table(folder / GAPS_FILE)
        self._chunks = Table(folder / CHUNKS_FILE)
        self._clauses = Table(folder / CLAUSES_FILE)
        self.function_words = FunctionWords(*self._gaps.get(FUNCTION_WORDS_KEY))
        self.ngram = lru_cache(cache_sizes.SCORES)(self._ngram)
        self.gap = lru_cache(cache_sizes.PARTS)(self._gap)
        self.chunks = lru_cache(cache_sizes.PARTS)(self._read_chunks)
        self.clauses = lru_cache(cache_sizes.PARTS // 4)(self._read_clauses)  # these are large
        self.order_share = lru_cache(cache_sizes.SCORES)(self._order_share)
        self.takes_object = lru_cache(cache_sizes.SCORES)(self._takes_object)
        self.is_usual_chunk = lru_cache(cache_sizes.SCORES)(self._is_usual_chunk)

    def _ngram(self, *words: str) -> int:
        """How often these content words, each a `word_key` or a tag, stood in a row."""
        count: int = self._ngrams.get(" ".join(words), 0)
        return count

    def _gap(self, left: str, right: str) -> Mapping[str, float]:
        """For two tags, the log10 odds of each function word between them against no word.

        With a `word_key` on one side, what that word adds to the odds of its tag.
        """
        odds: dict[str, float] = self._gaps.get(f"{left} {right}", {})
        return odds

    def _read_chunks(self, key: str) -> Sequence[CorpusChunk]:
        """Commonest first."""
        return [CorpusChunk(*row) for row in self._chunks.get(key, ())]

    def _read_clauses(self, verb: str, chunks: int) -> Sequence[ClausePattern]:
        return [
            ClausePattern(verb, rank, frequency, [Slot(*slot) for slot in slots])
            for rank, (frequency, slots) in enumerate(
                self._clauses.get(clause_key(verb, chunks), ())
            )
        ]

    def retrieve(self, verb: str, chunks: int) -> list[ClausePattern]:
        """The verb's patterns of n to n + 2 chunks."""
        sizes = range(chunks, chunks + _EXTRA_CHUNKS + 1)
        return [pattern for size in sizes for pattern in self.clauses(verb, size)]

    def is_usual_order(self, kinds: tuple[str, ...]) -> bool:
        return self.order_share(kinds) >= _USUAL_CLAUSE_SHARE

    def _takes_object(self, verb: str) -> bool:
        """Judged by its shortest clauses. An unseen verb is taken to."""
        short = [*self.clauses(verb, 2), *self.clauses(verb, 3)]
        with_object = [p for p in short if sum(slot.label == "NP" for slot in p.slots) > 1]
        total = sum(pattern.frequency for pattern in short)
        return sum(pattern.frequency for pattern in with_object) >= _TRANSITIVE_SHARE * total

    def _is_usual_chunk(self, label: str, tags: tuple[str, ...]) -> bool:
        """Also true if the corpus has no chunk with these tags, and so no better order."""
        shapes = self.chunks(chunk_key(label, ANY, tags))
        own = sum(shape.frequency for shape in shapes if tuple(shape.tags) == tags)
        return not shapes or own >= _USUAL_CHUNK_SHARE * shapes[0].frequency

    def _order_share(self, kinds: tuple[str, ...]) -> float:
        """The frequency of clauses with this order, over that of their chunks' commonest order."""
        share: float = self._clauses.get(order_key(kinds), 0.0)
        return share

    def example(self, pattern: ClausePattern) -> Example:
        key = example_key(pattern.verb, len(pattern.slots), pattern.rank)
        sentence, texts, chunks = self._clauses.get(key)
        return Example(sentence, texts, [CorpusChunk(1, *chunk) for chunk in chunks])
