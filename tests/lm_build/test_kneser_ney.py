import gzip
import random
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from lm_build import ngram_counts
from lm_build.arpa import compile_binary
from lm_build.kneser_ney import Estimation, estimate
from lm_build.ngram_counts import MARKERS, row_keys
from metis._native import NgramModel
from metis.base.workers import Pool

CORPUS = Path(__file__).parents[3] / "shared/data/corpus"


def estimated(
    lines: Iterable[str], order: int, prune_from: int | None = None, part_tokens: int = 20_000
) -> str:
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    words = (word for line in lines for word in ("<s>", *line.split(), "</s>"))
    stream = np.array([numbers.setdefault(word, len(numbers)) for word in words], np.int32)
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(1) as executor:
        scratch = Path(name)
        stream.tofile(scratch / "stream")
        task = Estimation(scratch / "stream", order, prune_from, part_tokens, scratch)
        estimate(task, list(numbers), np.bincount(stream), scratch / "arpa", Pool(executor, 1))
        return (scratch / "arpa").read_text(encoding="utf-8")


def random_lines(generator: random.Random) -> list[str]:
    words = [f"w{n}" for n in range(generator.choice([3, 40]))]
    shares = [1 / (rank + 1) for rank in range(len(words))]
    return [
        " ".join(generator.choices(words, shares, k=generator.randint(1, 8)))
        for _ in range(generator.choice([2, 300]))
    ]


def weights(arpa: str) -> dict[str, list[float]]:
    rows = (line.split("\t") for line in arpa.splitlines() if "\t" in line)
    return {row[1]: [float(row[0]), *map(float, row[2:])] for row in rows}


@pytest.mark.skipif(not CORPUS.exists(), reason="needs ../shared/data/corpus")
def test_agrees_with_lmplz() -> None:
    lines = (CORPUS / "kneser-ney.txt").read_text(encoding="utf-8").splitlines()
    ours = weights(estimated(lines, 3))
    theirs = weights(gzip.decompress((CORPUS / "kneser-ney.3.arpa.gz").read_bytes()).decode())
    assert ours.keys() == theirs.keys()
    worst = max(abs(a - b) for key in ours for a, b in zip(ours[key], theirs[key], strict=True))
    print(f"{len(ours)} n-grams, largest difference {worst:.6f}")
    assert worst < 0.001


def test_worked_example() -> None:
    model = weights(estimated(["a b", "a"], 2))
    # Different words before a, b and </s>: 1, 1, 2. Discounts 0.5, 0.5, 1 free half the mass.
    unigram_b = 0.5 / 4 + 0.5 / 4
    assert 10 ** model["b"][0] == pytest.approx(unigram_b, rel=1e-4)
    assert 10 ** model["a b"][0] == pytest.approx(0.5 / 2 + 0.5 * unigram_b, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_every_context_sums_to_one_in_kenlm(seed: int, tmp_path: Path) -> None:
    generator = random.Random(seed)
    lines = random_lines(generator)
    text = estimated(lines, generator.randint(2, 5), generator.choice([None, 2, 3]))
    vocabulary = [ngram for ngram in weights(text) if " " not in ngram]
    (tmp_path / "text").write_text(text)
    compile_binary(tmp_path / "text", tmp_path / "model")
    model = NgramModel(str(tmp_path / "model"))
    for line in lines[:10]:
        context = line.split()[: generator.randrange(6)]
        scores = [model.score([*context, word], end=False) for word in vocabulary if word != "<s>"]
        total = sum(10 ** (score - model.score(context, end=False)) for score in scores)
        assert total == pytest.approx(1, abs=1e-3)


def test_pruning_drops_just_the_singletons() -> None:
    ngrams = weights(estimated(["a b c", "a b d"], 3, prune_from=3))
    assert sum(ngram.count(" ") == 1 for ngram in ngrams) == 6
    assert [ngram for ngram in ngrams if ngram.count(" ") == 2] == ["<s> a b"]


@pytest.mark.parametrize("seed", range(8))
def test_parts_and_blocks_change_nothing(seed: int, monkeypatch: pytest.MonkeyPatch) -> None:
    generator = random.Random(seed)
    lines, order = random_lines(generator), generator.randint(2, 5)
    whole = estimated(lines, order, 3)
    monkeypatch.setattr(ngram_counts, "_BLOCK_TOKENS", generator.choice([1, 7, 100]))
    assert estimated(lines, order, 3, part_tokens=len(lines)) == whole


def test_keys_of_a_large_vocabulary_do_not_overflow() -> None:
    rows = np.random.default_rng(0).choice([0, 5, 2**31 - 1], (5, 500)).astype(np.int32)
    by_key = np.argsort(row_keys(rows), kind="stable")
    assert by_key.tolist() == np.lexsort(rows[::-1]).tolist()
