"""From a memory's units to all its tables."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from metis.base.pairs import Pair
from metis.base.progress import progress, tell
from metis.base.tables import write_table
from metis.base.workers import Workers, batches
from metis.engine import Engine
from metis.memory import stored
from metis.memory.aligning import aligned_corpus
from metis.memory.chunks import aligned_chunks
from metis.memory.clues import KINDS, has_suffixes
from metis.memory.extraction import extract_phrases
from metis.memory.phrase_table import make_phrase_table
from metis.memory.revision_tables import write_revision_tables
from metis.memory.sense_weights import SenseCounter
from metis.memory.source_analysis import Analysed, SourceAnalyser
from metis.memory.target_model import write_target_model
from metis.memory.target_text import TargetReader
from metis.memory.templates import Example, write_templates
from metis.memory.units import Unit
from metis.segmentation.sentences import MAX_TOKENS, Sentence, split_sentences
from metis.segmentation.tokens import Token, Tokenizer

_TASK_SENTENCES = 200
_MOST_LENGTH_RATIO = 2.5
_FREE_LENGTH_DIFFERENCE = 6
_MOST_DRAFTED_TOKENS = 600_000  # translating more would cost more time than it is worth


class _SentencePair(NamedTuple):
    unit: int
    source: list[Sentence]  # several where the two sides are not cut alike
    target: Sequence[Token]


def learn(
    units: Sequence[Unit],
    folder: Path,
    pair: Pair,
    engine: Engine,
    tokenizer: Tokenizer,
    jobs: int | None,
) -> dict[str, Any]:
    """Fills the folder, and returns figures about it."""
    target_tokenizer = Tokenizer()
    tokens = [(tokenizer.tokenize(u.source), target_tokenizer.tokenize(u.target)) for u in units]
    pairs = [cut for number, own in enumerate(tokens) for cut in _sentence_pairs(number, *own)]
    examples = _examples(units, [source for source, _ in tokens], pairs)
    write_templates(folder / stored.TEMPLATES_TABLE, examples, pair.source, pair.target)
    write_table(folder / stored.UNITS_TABLE, ((str(n), unit[:3]) for n, unit in enumerate(units)))
    reader = TargetReader(engine.generator, (target for _, target in tokens))
    pairs = list(filter(_is_alignable, pairs))
    targets = [reader.read(own.target, bool(own.source[0].openings)) for own in pairs]
    sources: list[Analysed] = []
    sizes = accumulate(sum(len(sentence.tokens) for sentence in own.source) for own in pairs)
    drafted = sum(size <= _MOST_DRAFTED_TOKENS for size in sizes)
    analyse = SourceAnalyser(engine, [own.source for own in pairs], drafted, has_suffixes(pair))
    with (
        progress("Analysing the memory", len(pairs)) as advance,
        Workers(analyse, jobs) as workers,
    ):
        for done in workers.map(batches(range(len(pairs)), _TASK_SENTENCES)):
            sources += done
            advance(len(done))
    if failed := [
        units[p.unit].origin for p, own in zip(pairs, sources, strict=True) if not own.keys
    ]:
        tell(f"{len(failed):,} could not be analysed and serve only whole, such as {failed[0]}.")
    kept = [bool(own.keys) for own in sources]
    numbers = [own.unit for own in compress(pairs, kept)]
    sources, targets = list(compress(sources, kept)), list(compress(targets, kept))
    del pairs, tokens, analyse
    with progress("Aligning words"):
        corpus = aligned_corpus(sources, targets, numbers)
        corpus.save(folder)
    with progress("Learning phrases and chunks"):
        counter = SenseCounter()
        for source, target in zip(sources, targets, strict=True):
            counter.add((entry for _, entry in source.entries), target.words)
        write_table(folder / stored.SENSES_TABLE, counter.weights())
        clues = np.frombuffer(b"".join(own.clues for own in sources), np.uint32).reshape(-1, KINDS)
        wordings = np.frombuffer(b"".join(own.wordings for own in sources), np.uint32)
        ranks = np.frombuffer(b"".join(own.ranks for own in sources), np.int32)
        del counter, sources, targets
        phrases, chunks = extract_phrases(corpus), aligned_chunks(corpus)
        table = make_phrase_table(corpus, phrases, chunks)
        table.save(folder, "phrases")
        make_phrase_table(corpus, phrases.where(np.zeros(0, int)), chunks).save(folder, "chunks")
        write_target_model(corpus, folder / stored.MODEL_FILE)
    figures = {"sentences": len(numbers), "phrases": len(table.examples), "chunks": len(chunks[0])}
    del phrases, table
    with progress("Learning words and their order"):
        write_revision_tables(corpus, np.column_stack([clues, wordings]), ranks, folder)
    return figures


def _examples(
    units: Sequence[Unit], sources: Sequence[list[Token]], pairs: Sequence[_SentencePair]
) -> Iterator[Example]:
    """Whole units before sentences cut from them; then the latest addition, then the commonest."""

    def rank(number: int) -> tuple[int, int, int]:
        return units[number].addition, units[number].times, number

    for number in sorted(range(len(units)), key=rank, reverse=True):
        if sources[number]:
            yield Example(sources[number], units[number].target, number)
    for number, source, target in sorted(pairs, key=lambda own: rank(own.unit), reverse=True):
        if len(source) == 1 and target and len(source[0].tokens) < len(sources[number]):
            text = units[number].target[target[0].start : target[-1].end]
            yield Example(source[0].tokens, text, number)


def _sentence_pairs(unit: int, source: list[Token], target: list[Token]) -> Iterator[_SentencePair]:
    sources, targets = list(split_sentences(source)), list(split_sentences(target))
    if len(sources) == len(targets) and all(own.ends for own in sources + targets):
        parts = [_SentencePair(unit, [s], t.tokens) for s, t in zip(sources, targets, strict=True)]
        if all(map(_is_alignable, parts)):
            yield from parts
            return
    yield _SentencePair(unit, sources, target)


def _is_alignable(pair: _SentencePair) -> bool:
    shorter, longer = sorted((sum(len(own.tokens) for own in pair.source), len(pair.target)))
    most = max(_MOST_LENGTH_RATIO * shorter, shorter + _FREE_LENGTH_DIFFERENCE)
    return shorter > 0 and longer <= min(most, MAX_TOKENS)
