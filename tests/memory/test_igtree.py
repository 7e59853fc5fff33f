import random
import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest

from metis.memory.igtree import ARRAYS, IGTree, gain_ratio, grow

needs_timbl = pytest.mark.skipif(not shutil.which("timbl"), reason="needs Debian's timbl")


def tree_of(rows, **options):
    *features, classes = np.array(rows, np.int64).T
    return IGTree(grow(features, classes, **options))


def noisy_rows(seed, count, spread=0):
    """The class follows some of the features, most of the time."""
    shape, chance = random.Random(seed), random.Random(f"{seed} {count}")
    sizes = [shape.randint(2, 9) for _ in range(shape.randint(2, 5))]
    rows = []
    for _ in range(count):
        row = [chance.randrange(size + spread) for size in sizes]
        follows = chance.random() < 0.7
        rows.append([*row, (row[-1] + row[0] // 3) % 6 if follows else chance.randrange(6)])
    return rows


def run_timbl(folder, train, test):
    for name, rows in (("train", train), ("test", test)):
        lines = (" ".join(f"v{value}" for value in row) + "\n" for row in rows)
        (folder / name).write_text("".join(lines))
    command = "timbl -a 1 +D +v db -F Columns -f train -t test -o out -W weights"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    answers = []
    for line in (folder / "out").read_text().splitlines():
        decided, votes = line.split("{")
        counts = {int(name): float(n) for name, n in re.findall(r"v(\d+) ([\d.]+)", votes)}
        answers.append((int(decided.split()[-1][1:]), counts))
    ratios = (folder / "weights").read_text().split("# gr\n")[1].split("\n#\n")[0]
    return answers, [float(ratio) for ratio in re.findall(r"^\d+\s+(\S+)", ratios, re.M)]


@needs_timbl
@pytest.mark.parametrize("seed", range(20))
def test_classes_votes_and_gain_ratios_are_timbls(seed, tmp_path):
    train, test = noisy_rows(seed, 30 + 60 * seed), noisy_rows(seed, 200, spread=1)
    answers, ratios = run_timbl(tmp_path, train, test)
    *features, classes = np.array(train, np.int64).T
    assert [gain_ratio(own, classes) for own in features] == pytest.approx(ratios, abs=1e-9)
    tree = tree_of(train)
    assert [(votes[0][0], dict(votes)) for votes in map(tree.classify, test)] == answers


@pytest.mark.parametrize("seed", range(10))
def test_a_stored_example_gets_a_commonest_class_of_its_equals(seed):
    rows = noisy_rows(seed, 300)
    tree = tree_of(rows)
    for *example, _ in rows:
        equals = Counter(row[-1] for row in rows if row[:-1] == example)
        assert equals[tree.classify(example)[0][0]] == max(equals.values())


ROWS = [[0, 0, 7], [1, 0, 7], [2, 0, 7], [0, 1, 8], [1, 1, 8], [2, 1, 9]]


def test_the_most_telling_feature_comes_first_and_idle_nodes_go():
    tree = tree_of(ROWS)
    assert (tree.order, len(tree)) == ([1, 0], 3)
    assert tree.classify([2, 1]) == [(9, 1)]


@pytest.mark.parametrize("unseen", [5, -1])
def test_an_unseen_value_stops_at_the_last_node_that_matched(unseen):
    assert tree_of(ROWS).classify([unseen, 1]) == [(8, 2), (9, 1)]
    assert tree_of(ROWS).classify([2, unseen]) == [(7, 3), (8, 2), (9, 1)]


def test_a_leading_feature_is_tested_first_and_keeps_its_nodes():
    tree = tree_of([*ROWS, [3, 0, 7]], leading=1)
    assert tree.order == [0, 1]
    assert tree.classify([3, 1]) == [(7, 1)]


def test_a_tree_without_examples_has_no_votes():
    nothing = np.zeros(0, np.int64)
    assert IGTree(grow([nothing, nothing], nothing)).classify([0, 0]) == []


def test_mapped_arrays_give_the_same_votes(tmp_path):
    rows = noisy_rows(1, 200)
    *features, classes = np.array(rows, np.int64).T
    for name, array in grow(features, classes).items():
        np.save(tmp_path / name, array)
    mapped = IGTree({name: np.load(tmp_path / f"{name}.npy", mmap_mode="r") for name in ARRAYS})
    assert list(map(mapped.classify, rows)) == list(map(tree_of(rows).classify, rows))
