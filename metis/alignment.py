"""A translation whose every word names its source. Positions count characters."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any

from metis.engine import Engine, Path, Stages
from metis.generation.text import Written
from metis.reasons import Reasons, reasons_for_leaves
from metis.segmentation.sentences import Sentence

_BATCH_SENTENCES = 32


@dataclass(frozen=True, slots=True)
class AlignedWord:
    """A word or a mark. An inserted word's source is the words that called for it."""

    text: str
    start: int
    end: int
    source: str
    source_start: int
    source_end: int
    inserted: bool
    reasons: Reasons | None = None


@dataclass(frozen=True, slots=True)
class Translation:
    source: str
    text: str
    words: list[AlignedWord]  # in the order of `text`; only white space lies between them

    def as_data(self) -> dict[str, Any]:
        """As JSON can hold it."""
        return asdict(self)


def align(
    engine: Engine,
    source: str,
    sentences: Iterable[tuple[int, Sentence]],
    with_reasons: bool,
    mark_unknown: bool,
) -> Translation:
    """Each sentence comes with the place of its line in `source`."""
    parts: list[str] = []
    words = []
    length = reached = 0
    for offset, stages in _staged(engine, iter(sentences)):
        tokens = stages.sentence.tokens
        parts.append(source[reached : offset + tokens[0].start])
        length += len(parts[-1])
        reached = offset + tokens[-1].end
        path = engine.search(stages, with_features=with_reasons)[0]
        written = engine.write(stages, path, mark_unknown=mark_unknown)
        reasons = reasons_for_leaves(engine, stages, path) if with_reasons else None
        sources = _source_tokens(engine, stages, path, written)
        for (gap, text, leaf), (first, last) in zip(written, sources, strict=True):
            parts += gap, text
            length += len(gap) + len(text)
            start, end = offset + tokens[first].start, offset + tokens[last].end
            words.append(
                AlignedWord(
                    *(text, length - len(text), length, source[start:end], start, end),
                    inserted=not path.leaves[leaf][3],
                    reasons=reasons[leaf] if reasons else None,
                )
            )
    return Translation(source, "".join(parts) + source[reached:], words)


def _staged(
    engine: Engine, sentences: Iterator[tuple[int, Sentence]]
) -> Iterator[tuple[int, Stages]]:
    while batch := list(islice(sentences, _BATCH_SENTENCES)):
        offsets, own = zip(*batch, strict=True)
        yield from zip(offsets, engine.stages_of_all(own), strict=True)


def _source_tokens(
    engine: Engine, stages: Stages, path: Path, written: Sequence[Written]
) -> list[tuple[int, int]]:
    """The first and last source token of each written word."""
    words = stages.words
    finished = engine.generator.finish([word for leaf in path.leaves for word in leaf[0].words])
    if not any(text for text, _ in finished):  # the source was copied whole
        return [(0, len(stages.sentence.tokens) - 1)]
    spans = []
    for choice, start, end, covers in path.leaves:
        tokens = [word.token for word in words[start:end]] or [words[start - 1].token]
        if covers and len(choice.words) > 1 and min(tokens) < max(tokens):
            spans += _within_phrase(stages, [word.lemma for word in choice.words], start, end)
        else:
            span = _first_run(tokens) if covers else (min(tokens), max(tokens))
            spans += [span] * len(choice.words)
    spans = [span for span, (text, _) in zip(spans, finished, strict=True) if text]
    last = len(stages.sentence.tokens) - 1
    return spans + [(last, last)] * (len(written) - len(spans))  # an abbreviation's stop


def _within_phrase(
    stages: Stages, lemmas: Sequence[str], start: int, end: int
) -> list[tuple[int, int]]:
    """A word of a multiword entry goes with the source word that has it as a sense, if any."""
    token_of = {
        sense.target.lower(): stages.words[first].token
        for item, first, stop, _, _ in stages.units.units
        if start <= first < end and stop == first + 1
        for sense in item.meaning.options
    }
    found = [token_of.get(lemma.lower()) for lemma in lemmas]
    tokens = {word.token for word in stages.words[start:end]}
    rest = tokens.difference(found) or tokens
    return [_first_run(rest) if token is None else (token, token) for token in found]


def _first_run(tokens: Collection[int]) -> tuple[int, int]:
    """A verb and its far-off particle do not stand for the words between them."""
    first = last = min(tokens)
    while last + 1 in tokens:
        last += 1
    return first, last
