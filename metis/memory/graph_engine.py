"""The engines that search the pair's graph with a memory's phrases in it, or those alone."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, cast

from metis import _native
from metis.analysis.readings import Word
from metis.base.tables import Table
from metis.engine import WIDE_PRUNING, Path, Stages
from metis.graph.bags import Features
from metis.graph.placeholders import unnumbered_places
from metis.lookup.units import Units
from metis.memory import stored
from metis.memory.engine import FittedStages, MemoryEngine, term_positions
from metis.memory.extraction import MAX_SOURCE_WORDS
from metis.memory.fit import LEVELS, fit, level_of, scaled_ranker, word_bonus
from metis.memory.flags import UNSEEN
from metis.memory.lattice import Edge, phrase_lattice
from metis.memory.learned_words import Leaf, Learned, copied, learned
from metis.memory.phrase_table import EVIDENCE
from metis.memory.phrases import PhraseBags
from metis.memory.pieces import OWN_SEARCH, Piece, open_engine
from metis.memory.sense_weights import entry_key
from metis.memory.source_text import source_flags, source_keys
from metis.segmentation.sentences import Sentence
from metis.segmentation.tokens import Kind

FEATURES = (
    *("memory_words", "memory_general", "memory_sense", "memory_phrase", "memory_covered"),
    *("memory_misfit", "memory_swap", "memory_copied", *EVIDENCE),
)
_PRUNING = 6, 2.2
_CACHED = 40_000
_SENTENCES_TO_TRUST = 2
_LEAST_CONFIDENCE = -0.35  # log10 p(target | source) for each source word


class GraphEngine(MemoryEngine):
    own_features = FEATURES

    def _open_engines(self) -> None:
        memory, plan = self.memory, self.plan
        if not self.weights["memory_model"]:
            self.weights["memory_general"] = self.weights["memory_words"] = 0.0
        model_file = str(memory.folder / stored.MODEL_FILE)
        self._model = _native.NgramModel(model_file, word_bonus(self.weights))
        self._by_length = cache(self._make_features_by_length)
        self._rankers = cache(self._make_ranker)
        self._phrases = self._phrase_bags("phrases")
        self._chunks = self._phrase_bags("chunks") if plan.engine == "chunks" else None
        self._sense_table = Table(memory.folder / stored.SENSES_TABLE)
        self._sense_weights = lru_cache(_CACHED)(self._read_sense_weights)
        self._own_search = open_engine(plan.engine, memory) if plan.engine in OWN_SEARCH else None

    def search(
        self, stages: Stages, count: int = 1, *, with_features: bool = False, wide: bool = False
    ) -> list[Path]:
        sentence = stages.sentence
        paths = super().search(stages, count, with_features=with_features, wide=wide)
        cut: dict[int, list[Leaf]] = {}
        for path in paths:
            for leaf in path.leaves:
                if isinstance(leaf[0], Learned) and not leaf[0].phrase_span and id(leaf) not in cut:
                    cut[id(leaf)] = self._cutter.leaves(sentence.tokens, stages.words, leaf)
        return [
            path._replace(leaves=[own for leaf in path.leaves for own in cut.get(id(leaf), [leaf])])
            for path in paths
        ]

    def _found(self, stages: Stages, count: int, with_features: bool, wide: bool) -> list[Path]:
        """Reports features so that a path's score is still their weighted sum."""
        paths = super()._found(stages, count, with_features, wide)
        if not with_features or not isinstance(stages, FittedStages):
            return paths
        say, own, index = stages.level / LEVELS, len(self._general), self.features.index
        weights = list(self.weights.values())[:own]
        bonus = word_bonus(self.weights) if stages.level else 0.0
        for features in (cast(list[float], path.features) for path in paths):
            scored = (
                features[index("words")] + features[index("punctuation")] + stages.sentence.ends
            )
            features[own] = say * (features[own] - bonus * scored)
            features[index("memory_words")] = say * scored
            features[index("memory_general")] = say * sum(map(float.__mul__, weights, features))
        return paths

    def _ranker_for(self, stages: Stages, wide: bool) -> _native.Ranker:
        if isinstance(stages, FittedStages) and stages.level:
            return self._rankers(stages.level, wide)
        return super()._ranker_for(stages, wide)

    def _make_ranker(self, level: int, wide: bool) -> _native.Ranker:
        pruning = WIDE_PRUNING if wide else _PRUNING
        return scaled_ranker(self._general, self._model, self.weights, level / LEVELS, pruning)

    def _phrase_bags(self, name: str) -> PhraseBags:
        table, ranker = self.memory.phrase_table(name), self._rankers(LEVELS, False)
        weights = list(self.weights.values())
        return PhraseBags(self.memory.corpus, table, self._bags, ranker, self.features, weights)

    def _staged(self, sentence: Sentence, words: list[Word], units: Units, *rest: Any) -> Stages:
        if not self.plan.engine:
            return super()._staged(sentence, words, units, *rest)
        chart, chunks, clauses, _ = rest
        keys = source_keys(sentence, words)
        numbers = [self._numbers.get(key, UNSEEN) for key in keys]
        flags, tokens = source_flags(sentence, words, keys), [word.token for word in words]
        own_fit = fit(numbers, flags, tokens, self._phrases.table.has_bigrams(numbers))
        level = level_of(own_fit)
        # No phrase may cover a term, or a placeholder that has to keep its turn.
        terms = term_positions(units) if self._glossary else []
        for at in (*terms, *unnumbered_places(sentence.tokens, words)):
            numbers[at] = UNSEEN
        if self.plan.is_alone and not terms:
            graph = self._graph_alone(sentence, words, keys, numbers)
            stages = FittedStages(sentence, words, units, chunks, clauses, chart, graph)
            stages.fit, stages.level, stages.is_alone = own_fit, LEVELS, True
            if self.plan.engine != "hierarchy" or self._is_confident(stages):
                return stages
        if level:
            self._weigh_senses(chart, units, level / LEVELS)
        if self.plan.engine == "weights" or (self.plan.engine == "hierarchy" and not terms):
            level = 0
        for start, end, bag, features in (
            self._edges(self._phrases, numbers, level) if level else ()
        ):
            chart.propose(start, end, [(start, end, bag)], features, -1, False, True)
        stages = FittedStages(*super()._staged(sentence, words, units, *rest))
        stages.fit, stages.level = own_fit, level
        return stages

    def _edges(self, bags: PhraseBags, numbers: Sequence[int], level: int) -> list[Edge]:
        features, bag = self._by_length(level), bags.bag
        found = bags.table.matches(numbers)
        return [(start, end, bag(number), features[end - start]) for start, end, number in found]

    def _make_features_by_length(self, level: int) -> list[Features]:
        phrase, covered, misfit = (
            self._feature[name] for name in ("memory_phrase", "memory_covered", "memory_misfit")
        )
        doubt = 1 - level / LEVELS
        lengths = range(MAX_SOURCE_WORDS + 1)
        return [[(phrase, 1.0), (covered, n), (misfit, doubt * n)] for n in lengths]

    def _weigh_senses(self, chart: _native.Chart, units: Units, say: float) -> None:
        feature = self._feature["memory_sense"]
        for number, unit in enumerate(units.units):
            for target, weight in self._sense_weights(unit[0]):
                chart.add_sense_feature(number, target, feature, say * weight)

    def _read_sense_weights(self, item: _native.Item) -> list[tuple[str, float]]:
        count, weights = self._sense_table.get(entry_key(item.meaning), (0, {}))
        trust = count / (count + _SENTENCES_TO_TRUST)
        return [(target, trust * weight) for target, weight in weights.items()]

    def _graph_alone(
        self, sentence: Sentence, words: Sequence[Word], keys: Sequence[str], numbers: Sequence[int]
    ) -> _native.Graph:
        def copy(at: int) -> Edge:
            token = sentence.tokens[words[at].token]
            is_whole = token.kind is not Kind.WORD or token.text.lower() == keys[at].lower()
            text = token.text if is_whole else keys[at]
            choice = copied(token, text, self.generator, self._decimal_mark)
            return at, at + 1, self._bag_of(choice), [(self._feature["memory_copied"], 1.0)]

        if self._own_search:
            return self._chain(self._own_search.translate(numbers), copy)
        edges = self._edges(self._phrases, numbers, LEVELS)
        if self._chunks:  # with the word links' single words
            edges = [edge for edge in edges if edge[1] == edge[0] + 1]
            edges += self._edges(self._chunks, numbers, LEVELS)
        return phrase_lattice(len(words), edges, copy, [(self._feature["memory_swap"], 1.0)])

    def _chain(self, pieces: Sequence[Piece | int], copy: Callable[[int], Edge]) -> _native.Graph:
        graph, corpus, leaves = _native.Graph(), self.memory.corpus, []
        for piece in pieces:
            if isinstance(piece, int):
                start, end, bag, _ = copy(piece)
            else:
                start, end, source, first, last = piece
                own = [corpus.target_words[number] for number in corpus.target[first:last].tolist()]
                bag = self._bag_of(learned(own, [], self.plan.engine, source, first))
            leaves.append(graph.add_leaf(bag, start, end))
        graph.root = graph.add_and(leaves)
        return graph

    def _is_confident(self, stages: Stages) -> bool:
        path = self._found(stages, 1, True, False)[0]
        tokens, words = stages.sentence.tokens, stages.words
        has_unknown = any(
            c.sense and tokens[words[at].token].text.islower() for c, at, *_ in path.leaves
        )
        confidence = path.features[self._feature["memory_forward"]] / len(words)
        return not has_unknown and confidence >= _LEAST_CONFIDENCE
