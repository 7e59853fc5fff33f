import math
import random

import pytest
from sacrebleu.metrics import BLEU, CHRF
from sacrebleu.tokenizers.tokenizer_13a import Tokenizer13a

from metis.evaluation.error_rates import edit_distance
from metis.evaluation.list_statistics import bleu_statistics, chrf_statistics
from metis.evaluation.metrics import METRICS
from metis.evaluation.words import words_of


def score(name: str, hypothesis: str, *references: str) -> float:
    metric = METRICS[name].prepare([references])
    return metric.score(metric.statistics(hypothesis, references))


def random_text(chance: random.Random) -> str:
    pieces = [*"ab1.,-'ñ😀\xa0", "a", "&amp;", "<skipped>", *"     "]
    return "".join(chance.choices(pieces, k=chance.randrange(30)))


@pytest.mark.parametrize(
    ("name", "hypothesis", "references", "expected"),
    [
        ("wer", "a b c d", ["a b c d"], 0),
        ("wer", "b a c d", ["a b c d"], 50),
        ("per", "b a c d", ["a b c d"], 0),
        ("per", "a a a x y", ["a b c d"], 100),
        ("wer", "A b.", ["a b ."], 100 / 3),
        ("wer", "a b x", ["a b c", "p q r s t"], 25),
        ("wer", "", ["a b"], 100),
        ("per", "a", [""], 100),
        ("per", "", [""], 0),
        ("nist", "a b c d", ["a b c d"], 2),  # 2 bits a word; each longer n-gram is certain
        ("nist", "a b", ["a b c"], math.log2(3) / 2),  # two thirds of the length halve the score
        ("nist", "a b", ["a b", "a c"], (1 + 2) / 2 + 1),
        ("nist", "a a", ["a b", "a c"], 1 / 2),  # clipped by the most in one reference
        ("nist", "", ["a"], 0),
        ("nist", "a", [""], 0),
    ],
)
def test_worked_examples(
    name: str, hypothesis: str, references: list[str], expected: float
) -> None:
    assert score(name, hypothesis, *references) == pytest.approx(expected)


def test_edit_distance_equals_the_full_table() -> None:
    chance = random.Random(1)
    for _ in range(300):
        first, second = (chance.choices("abc", k=chance.randrange(12)) for _ in range(2))
        row = list(range(len(second) + 1))
        for word in first:
            above, row = row, [row[0] + 1]
            for column, other in enumerate(second):
                row.append(min(row[-1] + 1, above[column + 1] + 1, above[column] + (word != other)))
        assert edit_distance(first, second) == row[-1]


def test_words_are_those_of_13a() -> None:
    chance = random.Random(2)
    for text in (random_text(chance) for _ in range(2000)):
        assert words_of(text) == Tokenizer13a()(text).split()


def test_list_statistics_equal_sacrebleus() -> None:
    chance = random.Random(3)
    for _ in range(200):
        texts = [random_text(chance) for _ in range(chance.randint(1, 6))]
        references = [random_text(chance) for _ in range(chance.randint(1, 3))]
        columns = [[reference] * len(texts) for reference in references]
        for ours, theirs in ((bleu_statistics, BLEU()), (chrf_statistics, CHRF())):
            expected = theirs._extract_corpus_statistics(texts, columns)
            assert ours(texts, references).tolist() == expected
