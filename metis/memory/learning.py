"""From a memory's units to all its tables."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from metis.analysis.readings import Word
from metis.base.pairs import Pair
from metis.base.progress import progress, tell
from metis.base.tables import write_table
from metis.base.workers import Workers, batches
from metis.engine import Engine, Stages
from metis.generation.target import TargetWord
from metis.lookup.units import Units
from metis.memory import stored
from metis.memory.chunks import aligned_chunks
from metis.memory.clues import KINDS, draft_of, has_suffixes, source_clues
from metis.memory.corpus import Array, Corpus
from metis.memory.extraction import extract_phrases
from metis.memory.flags import NO_LINK, VARIABLE
from metis.memory.lexical import word_probabilities
from metis.memory.phrase_table import make_phrase_table
from metis.memory.revision_tables import write_revision_tables
from metis.memory.sense_weights import Entry, SenseCounter, entry_key
from metis.memory.source_text import source_flags, source_keys, variable_value
from metis.memory.target_model import write_target_model
from metis.memory.target_text import TargetReader, TargetSentence
from metis.memory.templates import Example, write_templates
from metis.memory.units import Unit
from metis.memory.word_alignment import Links, align_words
from metis.segmentation.sentences import MAX_TOKENS, Sentence, split_sentences
from metis.segmentation.tokens import Token, Tokenizer

_TASK_SENTENCES = 200
_MOST_LENGTH_RATIO = 2.5
_FREE_LENGTH_DIFFERENCE = 6
_MOST_DRAFTED_TOKENS = 600_000  # translating more would cost more time than it is worth
_BATCH_SENTENCES = 32


class _SentencePair(NamedTuple):
    unit: int
    source: list[Sentence]  # several where the two sides are not cut alike
    target: Sequence[Token]


class _Analysed(NamedTuple):
    keys: list[str]
    lemmas: list[str]
    flags: list[int]
    values: dict[int, str]  # of the variables, by position
    entries: list[tuple[int, Entry]]  # with the word that each is of, or -1 for a phrase
    clues: bytearray
    ranks: "array[int]"  # in the order of the dictionary engine's draft; -1 if it made none
    wordings: "array[int]"  # hashes of the draft's words


def _nothing() -> _Analysed:
    return _Analysed([], [], [], {}, [], bytearray(), array("i"), array("I"))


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
    sources: list[_Analysed] = []
    sizes = accumulate(sum(len(sentence.tokens) for sentence in own.source) for own in pairs)
    drafted = sum(size <= _MOST_DRAFTED_TOKENS for size in sizes)
    analyse = _Analyser(engine, pairs, drafted, has_suffixes(pair))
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
        corpus = _aligned_corpus(sources, targets, numbers)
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


class _Analyser:
    def __init__(
        self, engine: Engine, pairs: Sequence[_SentencePair], drafted: int, has_suffixes: bool
    ) -> None:
        """The first `drafted` pairs are also translated."""
        self._engine, self._pairs = engine, pairs
        self._drafted, self._has_suffixes = drafted, has_suffixes
        self._entries: dict[Any, Entry] = {}

    def __call__(self, numbers: list[int]) -> list[_Analysed]:
        return [own for batch in batches(numbers, _BATCH_SENTENCES) for own in self._safely(batch)]

    def _safely(self, numbers: list[int]) -> list[_Analysed]:
        """A sentence that the analysis fails on gets no words, and must not cost the memory."""
        try:
            return list(self._analysed(numbers))
        except (LookupError, ValueError):
            if len(numbers) == 1:
                return [_nothing()]
            return [own for number in numbers for own in self._safely([number])]

    def _analysed(self, numbers: list[int]) -> Iterator[_Analysed]:
        engine = self._engine
        sentences = [own for number in numbers for own in self._pairs[number].source]
        is_drafted = numbers[0] < self._drafted
        staged = iter((engine.stages_of_all if is_drafted else engine.look_up_all)(sentences))
        for number in numbers:
            own = _nothing()
            for _, stages in zip(self._pairs[number].source, staged, strict=False):
                if isinstance(stages, Stages):
                    draft = draft_of(engine, stages, self._has_suffixes)
                    own.ranks.extend([len(own.keys) + rank for rank in draft.ranks])
                    own.wordings.extend(draft.wordings)
                else:
                    own.ranks.extend([-1] * len(stages[1]))
                    own.wordings.extend([0] * len(stages[1]))
                self._add(own, *stages[:3])
            yield own

    def _add(self, own: _Analysed, sentence: Sentence, words: list[Word], units: Units) -> None:
        offset, keys = len(own.keys), source_keys(sentence, words)
        own.keys.extend(keys)
        own.flags.extend(source_flags(sentence, words, keys))
        own.clues.extend(source_clues(sentence, words, keys))
        for at, (word, key) in enumerate(zip(words, keys, strict=True), offset):
            if is_variable := own.flags[at] & VARIABLE:
                own.values[at] = variable_value(sentence.tokens[word.token])
            own.lemmas.append(key if is_variable else word.readings[0][0].lemma.lower())
        known = self._entries
        for item, start, end, _, is_likely in units.units:
            if is_likely and not own.flags[offset + start] & VARIABLE:
                if item not in known:
                    meaning = item.meaning
                    known[item] = entry_key(meaning), tuple(o.target for o in meaning.options)
                own.entries.append((offset + start if end == start + 1 else -1, known[item]))


def _aligned_corpus(
    sources: Sequence[_Analysed], targets: Sequence[TargetSentence], units: Sequence[int]
) -> Corpus:
    source_numbers: dict[str, int] = {}
    target_numbers: dict[TargetWord, int] = {}
    source = [source_numbers.setdefault(k, len(source_numbers)) for s in sources for k in s.keys]
    target = [target_numbers.setdefault(w, len(target_numbers)) for t in targets for w in t.words]
    source_starts = np.cumsum([0, *(len(own.keys) for own in sources)])
    target_starts = np.cumsum([0, *(len(own.words) for own in targets)])
    lemma_of = {w: w.form if w.form[0] == "<" else w.lemma.lower() for w in target_numbers}
    lemmas = [[lemma_of[word] for word in own.words] for own in targets]
    hints = {hint for both in zip(sources, lemmas, strict=True) for hint in _hints(*both)}
    # The aligner expects few jumps, so it is given the source in the draft's order.
    orders = [sorted(range(len(own.keys)), key=own.ranks.__getitem__) for own in sources]
    drafted = ([own.lemmas[at] for at in order] for own, order in zip(sources, orders, strict=True))
    aligned = align_words(list(zip(drafted, lemmas, strict=True)), sorted(hints))
    found = (
        {(order[at], to) for at, to in own} for own, order in zip(aligned, orders, strict=True)
    )
    starts = source_starts.tolist(), target_starts.tolist()
    links = [
        (left + at, start + to)
        for own, one, other, left, start in zip(found, sources, targets, *starts, strict=False)
        for at, to in sorted(_with_variables_linked(own, one.values, other.values))
    ]
    words = np.array(source, np.int32), np.array(target, np.int32)
    link_array = np.array(links, np.int32).reshape(-1, 2)
    return Corpus(
        list(source_numbers),
        list(target_numbers),
        *words,
        np.fromiter(chain.from_iterable(own.flags for own in sources), np.uint8),
        np.fromiter(chain.from_iterable(own.flags for own in targets), np.uint8),
        source_starts,
        target_starts,
        np.array(units, np.int32),
        link_array,
        _origins(*words, link_array),
    )


def _hints(source: _Analysed, target: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Words that are spelled alike, or that the dictionary relates."""
    present = set(target)
    yield from ((word, word) for word in present.intersection(source.lemmas))
    for at, (_, senses) in source.entries:
        for sense in senses if at >= 0 else ():
            if present.issuperset(words := sense.lower().split()):
                yield from ((source.lemmas[at], word) for word in words)


def _with_variables_linked(links: Links, source: dict[int, str], target: dict[int, str]) -> Links:
    """A variable is linked to one of equal value, and to nothing else."""
    if not source and not target:
        return links
    free = defaultdict(list)
    for to, value in target.items():
        free[value].append(to)
    kept = {(at, to) for at, to in links if at not in source and to not in target}
    for at, value in source.items():
        if free[value]:
            to = next((to for to in free[value] if (at, to) in links), free[value][0])
            free[value].remove(to)
            kept.add((at, to))
    return kept


def _origins(source: Array, target: Array, links: Array) -> Array:
    at, to = links.T
    likely_first = np.lexsort((-word_probabilities(source, target, at, to).of_links, to))
    linked, first = np.unique(to[likely_first], return_index=True)
    origins = np.full(len(target), NO_LINK, np.int32)
    origins[linked] = at[likely_first[first]]
    return origins
