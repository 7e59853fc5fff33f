"""Which engine, and which stored example, is behind each span of a translation."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from metis.engine import Engine, Path, Stages
from metis.generation.text import Written
from metis.lookup.senses import GLOSSARY
from metis.memory.engine import FittedStages, MemoryEngine
from metis.memory.fit import LEVELS
from metis.memory.learned_words import Learned
from metis.memory.recalled import Recalled
from metis.reasons import source_text
from metis.segmentation.sentences import Sentence

_DIGITS = 3


def describe(engine: Engine, sentence: Sentence) -> dict[str, Any]:
    """As JSON can hold it. Spans are in the translation's order."""
    assert isinstance(engine, MemoryEngine)
    stages = engine.stages(sentence)
    path = engine.search(stages, with_features=True)[0]
    fitted = stages if isinstance(stages, FittedStages) else None
    return {
        "name": engine.memory.name,
        "fit": fitted and round(fitted.fit, _DIGITS),
        "say": fitted and fitted.level / LEVELS,
        "spans": list(_spans(engine, stages, path, engine.write(stages, path))),
    }


def _spans(
    engine: MemoryEngine, stages: Stages, path: Path, written: Sequence[Written]
) -> Iterator[dict[str, Any]]:
    def origin(word: Written) -> tuple[str, tuple[int, int] | None]:
        choice = path.leaves[word.leaf][0]
        if isinstance(choice, Learned):
            return choice.engine, choice.phrase_span
        if choice.sense and GLOSSARY in choice.sense.origins:
            return GLOSSARY, None
        is_alone = isinstance(stages, FittedStages) and stages.is_alone
        return "copy" if is_alone else "dictionary", None

    for (name, span), group in groupby(written, origin):
        words = list(group)
        leaves = [path.leaves[word.leaf] for word in words]
        start, end = span or (min(leaf[1] for leaf in leaves), max(leaf[2] for leaf in leaves))
        example = None
        if isinstance(stages.sentence, Recalled):
            example = engine.memory.unit(stages.sentence.recollection.unit)
        elif isinstance(first := leaves[0][0], Learned):
            example = engine.memory.unit(engine.memory.corpus.unit_at(first.target_start))
        yield {
            "engine": name,
            "text": "".join(word.gap + word.text for word in words).strip(),
            "source": source_text(stages, start, end),
            "start": start,
            "end": end,
            "example": example and dict(zip(("source", "target", "origin"), example, strict=False)),
        }
