"""With a translation memory: how much each engine translated, and how well."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sacrebleu.tokenizers.tokenizer_13a import Tokenizer13a

ALL = "all"


class EngineShare(NamedTuple):
    """Percentages. The engines' coverages, and their recalls, add up to those of all."""

    coverage: float  # of the translation's words, those that it wrote
    precision: float  # of those, the ones in a reference
    recall: float  # of the references' words, those that it wrote


def engine_shares(
    uses: Iterable[Sequence[Mapping[str, Any]]], references: Iterable[Sequence[str]]
) -> dict[str, EngineShare]:
    """`uses` has each segment's `Translator.memory_use`. Engines that write a word more often than
    the reference has it share the credit."""
    tokenize = Tokenizer13a()  # type: ignore[no-untyped-call]
    written: Counter[str] = Counter()
    right: dict[str, float] = defaultdict(float)
    expected = 0.0
    for sentences, own in zip(uses, references, strict=True):
        counts = [Counter(tokenize(reference).split()) for reference in own]
        expected += sum(count.total() for count in counts) / len(counts)
        spans = (span for sentence in sentences for span in sentence["spans"])
        words = [(span["engine"], w) for span in spans for w in tokenize(span["text"]).split()]
        totals = Counter(word for _, word in words)
        for engine, word in words:
            credit = min(max(count[word] for count in counts) / totals[word], 1)
            for name in (engine, ALL):
                written[name] += 1
                right[name] += credit
    return {
        name: EngineShare(
            round(100 * count / written[ALL], 2),
            round(100 * right[name] / count, 2),
            round(100 * right[name] / max(expected, 1), 2),
        )
        for name, count in written.most_common()
    }


def share_lines(shares: Mapping[str, EngineShare]) -> Iterator[str]:
    yield f"{'Engine':<12}{'Coverage':>10}{'Precision':>11}{'Recall':>8}   (unigrams, %)"
    for name, (coverage, precision, recall) in shares.items():
        yield f"{name:<12}{coverage:>10.1f}{precision:>11.1f}{recall:>8.1f}"
