import gzip
import random
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pytest

from lm_build.arpa import Ngrams, write_arpa, write_binary
from lm_build.kneser_ney import MARKERS, estimate
from metis._native import NgramModel

CORPUS = Path(__file__).parents[3] / "shared/data/corpus"


def estimated(
    lines: Iterable[str], order: int, prune_from: int | None = None
) -> tuple[list[str], list[Ngrams]]:
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    words = (word for line in lines for word in ("<s>", *line.split(), "</s>"))
    stream = np.array([numbers.setdefault(word, len(numbers)) for word in words], np.int32)
    return list(numbers), estimate(stream, len(numbers), order, prune_from=prune_from)


def weights(arpa: str) -> dict[str, list[float]]:
    rows = (line.split("\t") for line in arpa.splitlines() if "\t" in line)
    return {row[1]: [float(row[0]), *map(float, row[2:])] for row in rows}


@pytest.mark.skipif(not CORPUS.exists(), reason="needs ../shared/data/corpus")
def test_agrees_with_lmplz(tmp_path: Path) -> None:
    lines = (CORPUS / "kneser-ney.txt").read_text(encoding="utf-8").splitlines()
    write_arpa(tmp_path / "ours", *estimated(lines, 3))
    ours = weights((tmp_path / "ours").read_text(encoding="utf-8"))
    theirs = weights(gzip.decompress((CORPUS / "kneser-ney.3.arpa.gz").read_bytes()).decode())
    assert ours.keys() == theirs.keys()
    worst = max(abs(a - b) for key in ours for a, b in zip(ours[key], theirs[key], strict=True))
    print(f"{len(ours)} n-grams, largest difference {worst:.6f}")
    assert worst < 0.001


def test_worked_example() -> None:
    vocabulary, (unigrams, bigrams) = estimated(["a b", "a"], 2)
    # Different words before a, b and </s>: 1, 1, 2. Discounts 0.5, 0.5, 1 free half the mass.
    unigram_b = 0.5 / 4 + 0.5 / 4
    assert 10 ** unigrams.probabilities[vocabulary.index("b")] == pytest.approx(unigram_b)
    row = bigrams.words.tolist().index([vocabulary.index("a"), vocabulary.index("b")])
    assert 10 ** bigrams.probabilities[row] == pytest.approx(0.5 / 2 + 0.5 * unigram_b)


@pytest.mark.parametrize("seed", range(12))
def test_every_context_sums_to_one_in_kenlm(seed: int, tmp_path: Path) -> None:
    generator = random.Random(seed)
    words = [f"w{n}" for n in range(generator.choice([3, 40]))]
    shares = [1 / (rank + 1) for rank in range(len(words))]
    lines = [
        " ".join(generator.choices(words, shares, k=generator.randint(1, 8)))
        for _ in range(generator.choice([2, 300]))
    ]
    vocabulary, orders = estimated(lines, generator.randint(2, 5), generator.choice([None, 2, 3]))
    write_binary(tmp_path / "model", vocabulary, orders)
    model = NgramModel(str(tmp_path / "model"))
    for line in lines[:10]:
        context = line.split()[: generator.randrange(6)]
        scores = [model.score([*context, word], end=False) for word in vocabulary if word != "<s>"]
        total = sum(10 ** (score - model.score(context, end=False)) for score in scores)
        assert total == pytest.approx(1, abs=1e-3)


def test_pruning_drops_just_the_singletons() -> None:
    vocabulary, orders = estimated(["a b c", "a b d"], 3, prune_from=3)
    assert len(orders[1].words) == 6
    assert [[vocabulary[n] for n in row] for row in orders[2].words] == [["<s>", "a", "b"]]
