"""The beam search against trying every path, on small random graphs and the real models."""

import random
from itertools import product
from typing import NamedTuple

import pytest

from metis._native import Graph, Ranker
from metis.generation.models import TargetModels

WORDS = ["the", "a", "of", "house", "white", "is", "in", "he", "was", "not", ",", "zzyzxq"]
KINDS = ("word", "speech")
OWN_FEATURES = (2, 3)


class Way(NamedTuple):
    words: tuple[str, ...]
    score: float  # without the models


class RandomGraph:
    """Built twice at once: for the search, and as the list of all its paths."""

    def __init__(self, seed: int, models: TargetModels, beam: int, threshold: float) -> None:
        self.random = random.Random(seed)
        self.models = [models.ngrams[kind] for kind in KINDS]
        self.weights = [self.random.uniform(0.1, 1), self.random.choice((0, 0.4)), 0.7, -1.2]
        self.ranker = Ranker(self.models, self.weights, beam, threshold)
        self.begin, self.end = self.random.random() < 0.8, self.random.random() < 0.8
        self.graph = Graph()
        self.made: list[tuple[int, list[Way]]] = []
        self.graph.root, self.ways = self.series(2)

    def features(self) -> tuple[list[tuple[int, float]], float]:
        chosen = [
            (f, self.random.uniform(-1, 1)) for f in OWN_FEATURES if self.random.random() < 0.5
        ]
        return chosen, sum(self.weights[feature] * value for feature, value in chosen)

    def node(self, depth: int) -> tuple[int, list[Way]]:
        if self.made and self.random.random() < 0.15:  # real graphs share nodes
            return self.random.choice(self.made)
        make = self.random.choice((self.leaf, self.series, self.choice)) if depth else self.leaf
        if len((made := make(depth - 1))[1]) <= 6:
            self.made.append(made)
        return made

    def leaf(self, _: int) -> tuple[int, list[Way]]:
        own, own_score = self.features()
        options, ways = [], []
        for _ in range(self.random.randint(1, 3)):
            forms = tuple(self.random.choices(WORDS, k=self.random.choice((0, 1, 1, 1, 2))))
            features, score = self.features()
            words = [self.ranker.word(form, [form, form.strip(",")]) for form in forms]
            options.append((words, features, forms))
            ways.append(Way(forms, own_score + score))
        return self.graph.add_leaf(self.ranker.bag(options), 0, 1, True, own), ways

    def series(self, depth: int) -> tuple[int, list[Way]]:
        nodes, ways = zip(self.node(depth), self.node(depth), strict=True)
        features, score = self.features()
        joined = [Way(a.words + b.words, a.score + b.score + score) for a, b in product(*ways)]
        return self.graph.add_and(nodes, features), joined

    def choice(self, depth: int) -> tuple[int, list[Way]]:
        nodes, ways = zip(self.node(depth), self.node(depth), strict=True)
        return self.graph.add_or(nodes), ways[0] + ways[1]

    def exhaustive(self) -> dict[tuple[str, ...], float]:
        best: dict[tuple[str, ...], float] = {}
        for words, score in self.ways:
            seen = (words, [word for word in words if word != ","])
            for model, weight, keys in zip(self.models, self.weights, seen, strict=False):
                score += weight * model.score(keys, self.begin, self.end)
            best[words] = max(score, best.get(words, score))
        return best

    def search(self, count: int) -> list[tuple[tuple[str, ...], float, list[float]]]:
        paths = self.ranker.search(self.graph, count, True, self.begin, self.end)
        return [
            (tuple(word for leaf in leaves for word in leaf[0]), score, features)
            for score, leaves, _, features in paths
        ]


@pytest.mark.parametrize("count", [1, 10, 100_000])
def test_without_pruning_the_search_is_exhaustive(english_models: TargetModels, count: int) -> None:
    for seed in range(150):
        graph = RandomGraph(seed, english_models, 100_000, 1e6)
        expected = graph.exhaustive()
        found = graph.search(count)
        best_scores = sorted(expected.values(), reverse=True)[:count]
        assert [score for _, score, _ in found] == pytest.approx(best_scores, abs=1e-3), seed
        assert len({words for words, _, _ in found}) == len(found), seed
        for words, score, _ in found:
            assert score == pytest.approx(expected[words], abs=1e-3), seed


def test_a_narrow_beam_finds_real_paths_with_their_true_features(
    english_models: TargetModels,
) -> None:
    for seed in range(150):
        graph = RandomGraph(seed, english_models, 1, 0.1)
        expected = graph.exhaustive()
        found = graph.search(5)
        assert found, seed
        for words, score, features in found:
            assert score <= expected[words] + 1e-3, seed
            weighted = sum(w * value for w, value in zip(graph.weights, features, strict=True))
            assert score == pytest.approx(weighted, abs=1e-3), seed
