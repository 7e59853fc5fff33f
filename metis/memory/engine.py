"""What all engines with a memory share: templates, and the memory's model beside the pair's."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import cast

from metis import _native
from metis.base.pairs import Pair
from metis.building.pair_models import PairModels
from metis.engine import Engine, Path, Stages
from metis.generation.models import TargetModels
from metis.generation.target import Generator
from metis.generation.text import Written
from metis.graph.bags import Choice
from metis.lookup.senses import GLOSSARY
from metis.lookup.units import Units
from metis.memory import stored
from metis.memory.flags import UNSEEN
from metis.memory.generator import MODEL, MemoryGenerator
from metis.memory.learned_words import WordCutter
from metis.memory.plans import REVISION, Plan
from metis.memory.recalled import Recalled, holds_terms, recalled, stem
from metis.memory.source_text import source_keys
from metis.memory.templates import Templates
from metis.search.features import FeatureNames
from metis.segmentation.sentences import Sentence, Style, split_sentences
from metis.segmentation.tokens import Token, Tokenizer

_CACHED = 40_000


class FittedStages(Stages):
    """With how well the sentence fits the memory, and the level of say that this gives it."""

    fit: float
    level: int
    is_alone = False


class MemoryEngine(Engine):
    own_features: Sequence[str]

    def __init__(
        self,
        pair: Pair,
        folders: PairModels,
        without: Collection[str],
        weights: Mapping[str, float],
        memory: stored.Memory,
        plan: Plan,
        tokenizer: Tokenizer,
    ) -> None:
        self.memory, self.plan, self._tokenizer = memory, plan, tokenizer
        weights = {**plan.weights(), **weights}
        # The dictionary's bags know nothing of the memory, so a sentence that does not fit it is
        # translated as it would be without one.
        super().__init__(pair, folders, without, {**weights, "memory_model": 0.0})
        if "memory_model" not in without and plan.engine not in ("", "weights", REVISION):
            self.weights["memory_model"] = weights["memory_model"]
        self._decimal_mark = mark = pair.setting("spelling.decimal_mark", str, ".")
        self._numbers = {key: number for number, key in enumerate(memory.source_words)}
        self._phrase_table = cache(memory.phrase_table)
        self._cutter = WordCutter(memory, self.generator, mark)
        self._templates = Templates(
            memory.folder / stored.TEMPLATES_TABLE,
            *(tokenizer, self.generator, mark, lru_cache(_CACHED)(self._translate_name)),
            lru_cache(_CACHED)(lambda word: self.knows(split_sentences(tokenizer.tokenize(word)))),
        )
        self._open_engines()

    def _open_engines(self) -> None:
        raise NotImplementedError

    def _open_target(
        self, pair: Pair, folders: PairModels
    ) -> tuple[TargetModels, Generator, FeatureNames]:
        models, generator, _ = super()._open_target(pair, folders)
        self._general = list(models.ngrams.values())
        models.ngrams[MODEL] = _native.NgramModel(str(self.memory.folder / stored.MODEL_FILE))
        features = FeatureNames(models.ngrams)
        self._feature = {name: features.add(name) for name in self.own_features}
        return models, cast(Generator, MemoryGenerator(generator)), features

    def sentences(self, tokens: Sequence[Token]) -> Iterator[Sentence]:
        """A stored paragraph is looked for whole, before its sentences are."""
        sentences = list(split_sentences(tokens))
        if not self.plan.has_templates:
            yield from sentences
        elif len(sentences) > 1 and (whole := self._recall(tokens, sentences)):
            yield whole
        else:
            yield from (self._recall(own.tokens, [own]) or own for own in sentences)

    def stages_of_all(self, sentences: Sequence[Sentence]) -> list[Stages]:
        others = iter(super().stages_of_all([s for s in sentences if not isinstance(s, Recalled)]))
        return [self._stand_in(s) if isinstance(s, Recalled) else next(others) for s in sentences]

    def translate_all(
        self, sentences: Sequence[Sentence], *, mark_unknown: bool = False
    ) -> Iterator[str]:
        rest = [own for own in sentences if not isinstance(own, Recalled)]
        others = super().translate_all(rest, mark_unknown=mark_unknown)
        return (s.recollection.text if isinstance(s, Recalled) else next(others) for s in sentences)

    def search(
        self, stages: Stages, count: int = 1, *, with_features: bool = False, wide: bool = False
    ) -> list[Path]:
        sentence = stages.sentence
        if isinstance(sentence, Recalled):
            leaves = sentence.leaves(self._word_translations(sentence))
            return [Path(0.0, leaves, [], [0.0] * len(self.weights))]
        return super().search(stages, count, with_features=with_features, wide=wide)

    def write(self, stages: Stages, path: Path, *, mark_unknown: bool = False) -> list[Written]:
        if isinstance(stages.sentence, Recalled):
            return stages.sentence.written()
        return super().write(stages, path, mark_unknown=mark_unknown)

    def write_all(
        self, stages: Stages, paths: Sequence[Path], *, mark_unknown: bool = False
    ) -> Iterator[list[Written]]:
        if isinstance(stages.sentence, Recalled):
            return iter([stages.sentence.written()])
        return super().write_all(stages, paths, mark_unknown=mark_unknown)

    def _bag_of(self, choice: Choice) -> _native.Bag:
        words, features = self._bags.compiled(choice.words)
        return self._ranker.bag([(words, features, choice)])

    def _recall(self, tokens: Sequence[Token], sentences: Sequence[Sentence]) -> Recalled | None:
        for found in self._templates.recall(tokens):
            target = self._templates.target_tokenizer.tokenize(found.text)
            looked_up = self.look_up_all(sentences) if self._glossary else ()
            meanings = [unit[0].meaning for *_, units in looked_up for unit in units.units]
            if target and (not meanings or holds_terms(meanings, target, self.generator)):
                return recalled(tokens, found, target)
        return None

    def _translate_name(self, name: str) -> str:
        sentence = Sentence(self._tokenizer.tokenize(name), Style.PLAIN, frozenset(), False, False)
        text = next(self.translate_all([sentence]))
        return text[0].upper() + text[1:]

    def _stand_in(self, sentence: Recalled) -> Stages:
        """Nothing is analysed, and the graph has one leaf."""
        graph = _native.Graph()
        chart = _native.Chart(self.grammar.native, 1, [(_native.Item([], None), 0, 1, 0.0, True)])
        words = tuple(word for leaf in sentence.leaves({}) for word in leaf[0].words)
        bag = self._bag_of(Choice(words, "", None, "memory", []))
        graph.root = graph.add_leaf(bag, 0, len(sentence.tokens))
        return Stages(sentence, sentence.words(), Units([], []), [], [], chart, graph)

    def _word_translations(self, whole: Recalled) -> dict[int, set[str]]:
        """By token, what the dictionary and the memory make of it, to place a document's tags."""
        found: dict[int, set[str]] = {}
        offset, table, corpus = 0, self._phrase_table(), self.memory.corpus
        for sentence, words, units in self.look_up_all(list(split_sentences(whole.tokens))):
            own = [found.setdefault(offset + word.token, set()) for word in words]
            for item, start, *_ in units.units:
                own[start].update(
                    stem(w) for o in item.meaning.options[:3] for w in o.target.split()
                )
            numbers = [self._numbers.get(key, UNSEEN) for key in source_keys(sentence, words)]
            for start, end, number in table.matches(numbers):
                first, last = table.first_rows[number : number + 2] if end == start + 1 else (0, 0)
                for _, left, right in table.examples[first:last][:2]:
                    written = (corpus.target_words[n].form for n in corpus.target[left:right])
                    own[start].update(map(stem, written))
            offset += len(sentence.tokens)
        return found


def term_positions(units: Units) -> list[int]:
    terms = (unit for unit in units.units if GLOSSARY in unit[0].meaning.facts)
    return [at for _, start, end, *_ in terms for at in range(start, end)]
