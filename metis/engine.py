"""One sentence through every stage: analysis, lookup, structure, graph, search, generation."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from lm_build.cooccurrence_stage import counts_folder
from lm_build.default import index_folder
from metis import _native
from metis.analysis.readings import Word
from metis.base import store
from metis.base.errors import MetisError, suggestion
from metis.base.pairs import Pair
from metis.building.pair_models import DICTIONARY_FILE, PairModels
from metis.choice.cases import CaseChooser
from metis.choice.context import SenseContext
from metis.generation.models import TargetModels
from metis.generation.target import Generator, generator_for
from metis.generation.text import Placed, Written, write_sentence
from metis.graph import placeholders
from metis.graph.bags import BagMaker, Choice
from metis.headfinal.stage import HeadFinalStage
from metis.lookup.dictionary import Dictionary
from metis.lookup.loans import Loans
from metis.lookup.lookalikes import LOOKALIKES_FILE, Lookalikes
from metis.lookup.meanings import COPIED, MeaningFinder, WordForms
from metis.lookup.periphrases import PeriphrasisFinder, read_periphrases
from metis.lookup.senses import Senses
from metis.lookup.units import UnitFinder, Units
from metis.proposers.index import open_index
from metis.proposers.methods import CORPUS_METHODS, CorpusMethods
from metis.proposers.proposals import Proposal
from metis.proposers.similarity import SIMILARITY_FILE, Similarity
from metis.rules.grammar import Grammar
from metis.search.features import DEFAULT_WEIGHTS, FeatureNames, read_weights
from metis.segmentation.sentences import Sentence, split_sentences
from metis.segmentation.tokens import Token
from metis.structure.chunks import Chunk, find_chunks
from metis.structure.clauses import Clause, find_clauses
from metis.structure.roles import OPENS, likeliest_only, role_marks
from metis.taggers.clues import Clues
from metis.taggers.opening import open_tagger

if TYPE_CHECKING:
    from metis.fields.stage import FieldStage
    from metis.glossary.entries import TermReader
    from metis.glossary.stage import GlossaryStage
    from metis.glossary.terms import Term
    from metis.segmentation.tokens import Tokenizer

METHODS = ("rules", "fields", *CORPUS_METHODS)
_BEAM = 5
_THRESHOLD = 1.7
_MARGIN = 1.8
WIDE_PRUNING = 60, 30.0
_WIDE_PATHS = 400
_NO_MARGIN = 1000.0


class Stages(NamedTuple):
    """What each stage made of a sentence, up to the search."""

    sentence: Sentence
    words: list[Word]
    units: Units
    chunks: list[Chunk]
    clauses: list[Clause]
    chart: _native.Chart
    graph: _native.Graph
    proposals: Sequence[Proposal] = ()


class Path(NamedTuple):
    """One translation of a sentence. Positions count the stage's words."""

    score: float
    leaves: Sequence[tuple[Choice, int, int, bool]]  # with start, end, and whether it covers them
    rules: Sequence[tuple[int, int, int]]  # with start and end
    features: Sequence[float]


class Engine:
    """`metis.memory.engine` extends it, and overrides some of its private methods."""

    def __init__(
        self,
        pair: Pair,
        folders: PairModels,
        without: Collection[str],
        weights: Mapping[str, float],
    ) -> None:
        self.models, self.generator, self.features = self._open_target(pair, folders)
        models = self.models
        self.grammar = Grammar(
            pair.rule_files(),
            self.generator.vocabulary,
            self.generator.inflecting_facts,
            self.features,
            with_rules="rules" not in without,
        )
        self.cases = _case_chooser(pair, folders, self.grammar, self.features)
        self._is_one_reading = pair.setting("search.one_reading", bool, False)
        self.weights = _weights(pair, self.features, without, weights)
        self._ranker = _native.Ranker(
            list(models.ngrams.values()),
            list(self.weights.values()),
            pair.setting("search.beam", int, _BEAM),
            pair.setting("search.threshold", float, _THRESHOLD),
        )
        self._wide_ranker = _native.Ranker(
            list(models.ngrams.values()), list(self.weights.values()), *WIDE_PRUNING
        )
        self._context = SenseContext(counts_folder(folders.target), self.features)
        self._pair = pair
        self.senses = senses = _senses(folders)
        self._glossary: GlossaryStage | None = None
        self._term_reader: TermReader | None = None
        self._tagger = open_tagger(pair, folders.tagger, Clues(senses, models))
        self._units = _unit_finder(pair, folders, senses, models, self.grammar)
        periphrases = read_periphrases(pair)
        self._periphrases = (
            PeriphrasisFinder(periphrases, self._units.find) if periphrases else None
        )
        self._fields: FieldStage | HeadFinalStage | None = None
        if "fields" in pair.settings and "fields" not in without:
            from metis.fields import stage

            function_words = self.generator.vocabulary.function_words
            self._fields = stage.FieldStage(pair, senses, self._units, self.grammar, function_words)
        elif pair.setting("order.head_final", bool, False):
            self._fields = HeadFinalStage(senses, self._units)
        margin = pair.setting("search.margin", float, _MARGIN)
        decimal_mark = pair.setting("spelling.decimal_mark", str, ".")
        bags = partial(BagMaker, self.grammar, self.generator, models, self._ranker, self.weights)
        self._bags = bags(margin, decimal_mark)
        self.unpruned_bags = bags(_NO_MARGIN, decimal_mark)  # to explain a choice
        index = open_index(index_folder(folders.target))
        is_ordered = self._fields is not None and "rules" not in without
        if is_ordered and not pair.setting("fields.corpus_methods", bool, True):
            without = [*without, *CORPUS_METHODS]
        beside_rules = bool(self.grammar.rule_names) and "rules" not in without
        if beside_rules:
            helpful = pair.setting("search.beside_rules", list, CORPUS_METHODS)
            without = [*without, *(method for method in CORPUS_METHODS if method not in helpful)]
        self.corpus = index and CorpusMethods(
            index,
            Similarity(reversed(pair.files(SIMILARITY_FILE))),
            without,
            generator=self.generator,
            bags=self._bags,
            ranker=self._ranker,
            features=self.features,
            beside_rules=beside_rules,
        )

    def _open_target(
        self, pair: Pair, folders: PairModels
    ) -> tuple[TargetModels, Generator, FeatureNames]:
        models = TargetModels(folders.target)
        return models, generator_for(pair.target, models), FeatureNames(models.ngrams)

    def sentences(self, tokens: Sequence[Token]) -> Iterator[Sentence]:
        return split_sentences(tokens)

    def with_glossary(self, terms: Sequence["Term"], tokenizer: "Tokenizer") -> "Engine":
        """The same engine, caches included, with these terms in the place of any it had."""
        from metis.glossary.entries import TermReader
        from metis.glossary.stage import GlossaryStage

        contractions = self._pair.setting("spelling.contractions", dict, {})
        reader = self._term_reader = self._term_reader or TermReader(
            tokenizer, self._tagger, self.senses, self.generator, self.models, contractions
        )
        engine = copy(self)
        stage = GlossaryStage(terms, self._pair, reader, self._units.meaning_of, self.grammar)
        engine._glossary = stage if terms else None
        return engine

    def knows(self, sentences: Iterable[Sentence]) -> bool:
        """Whether the dictionaries have every word's lemma."""
        words = [word for sentence in sentences for word in self._tagger.tag(sentence)]
        nodes = (self.senses.node(word.readings[0][0].lemma.lower()) for word in words)
        return all(node and node.headwords for node in nodes)

    def stages(self, sentence: Sentence) -> Stages:
        return self.stages_of_all([sentence])[0]

    def stages_of_all(self, sentences: Sequence[Sentence]) -> list[Stages]:
        """Each stage takes all the sentences before the next begins. Its tables then stay in the
        processor's cache, which saves almost a third of the time."""
        looked_up = self.look_up_all(sentences)
        charted = [self.chart(words, units) for _, words, units in looked_up]
        proposed = [
            self._propose(units, *own) for (*_, units), own in zip(looked_up, charted, strict=True)
        ]
        return [
            self._staged(*first, *second, third)
            for first, second, third in zip(looked_up, charted, proposed, strict=True)
        ]

    def look_up_all(
        self, sentences: Sequence[Sentence]
    ) -> list[tuple[Sentence, list[Word], Units]]:
        """The stages before the chart."""
        tagged = list(map(self._tagger.tag, sentences))
        if self._fields:
            sentences = list(map(self._fields.as_written, sentences, tagged))
        looked_up = list(map(self._look_up, sentences, tagged))
        if glossary := self._glossary:
            looked_up = [
                glossary.apply(s, *own) for s, own in zip(sentences, looked_up, strict=True)
            ]
        if self._is_one_reading:
            looked_up = [(words, likeliest_only(units)) for words, units in looked_up]
        return [(sentence, *own) for sentence, own in zip(sentences, looked_up, strict=True)]

    def _staged(
        self,
        sentence: Sentence,
        words: list[Word],
        units: Units,
        chart: _native.Chart,
        chunks: list[Chunk],
        clauses: list[Clause],
        proposals: Sequence[Proposal],
    ) -> Stages:
        graph = chart.graph(self._bags)
        return Stages(sentence, words, units, chunks, clauses, chart, graph, proposals)

    def translate_all(
        self, sentences: Sequence[Sentence], *, mark_unknown: bool = False
    ) -> Iterator[str]:
        staged = self.stages_of_all(sentences)
        best = [self.search(stages)[0] for stages in staged]
        for stages, path in zip(staged, best, strict=True):
            written = self.write(stages, path, mark_unknown=mark_unknown)
            yield "".join([gap + text for gap, text, _ in written])

    def _look_up(self, sentence: Sentence, words: list[Word]) -> tuple[list[Word], Units]:
        if self._fields:
            return self._fields.arrange(sentence, words)
        return words, (self._periphrases or self._units).find(words)

    def chart(
        self, words: Sequence[Word], units: Units
    ) -> tuple[_native.Chart, list[Chunk], list[Clause]]:
        chart = _native.Chart(self.grammar.native, len(words), units.units)
        chunks = find_chunks(chart, units.units, self.grammar.chunk_labels)
        clauses, clause_marks = find_clauses(chunks)
        numbers = self.grammar.fact_numbers
        if OPENS in numbers:
            clause_marks += role_marks(chunks, clauses)
        chart.add_facts([(at, numbers[f]) for at, f in units.marks + clause_marks if f in numbers])
        chart.apply_marks()
        return chart, chunks, clauses

    def _propose(
        self, units: Units, chart: _native.Chart, chunks: list[Chunk], clauses: list[Clause]
    ) -> Sequence[Proposal]:
        self._context.add_features(chart, clauses)
        if self.cases:
            self.cases.choose(chart, units.units, clauses)
        if not self.corpus:
            return ()
        return self.corpus.propose(
            chart, units.units, chunks, clauses, len(self.grammar.rule_names)
        )

    def labels(self, stages: Stages) -> list[str]:
        """The names of the rules and proposals that a graph's labels and a path's rules number."""
        proposed = (f"{' + '.join(own.methods)} (corpus)" for own in stages.proposals)
        return [*self.grammar.rule_names, *proposed]

    def search(
        self, stages: Stages, count: int = 1, *, with_features: bool = False, wide: bool = False
    ) -> list[Path]:
        """A `wide` search is slower, and keeps paths that are far behind the best."""
        sentence = stages.sentence
        places = placeholders.unnumbered_places(sentence.tokens, stages.words)
        wanted = max(count, _WIDE_PATHS) if wide and places else count
        paths = self._found(stages, wanted, with_features, wide)
        if not places:
            return paths
        if kept := [path for path in paths if placeholders.is_in_order(path.leaves, places)]:
            if wide or kept[0] is paths[0]:
                return kept[:count]
        elif wide:
            return [paths[0]._replace(leaves=placeholders.put_in_order(paths[0].leaves, places))]
        return self.search(stages, count, with_features=with_features, wide=True)

    def _found(self, stages: Stages, count: int, with_features: bool, wide: bool) -> list[Path]:
        ranker, sentence = self._ranker_for(stages, wide), stages.sentence
        found = ranker.search(stages.graph, count, with_features, sentence.begins, sentence.ends)
        return [Path(*path) for path in found]

    def _ranker_for(self, stages: Stages, wide: bool) -> _native.Ranker:
        return self._wide_ranker if wide else self._ranker

    def write(self, stages: Stages, path: Path, *, mark_unknown: bool = False) -> list[Written]:
        placed = _placed(stages.words, path.leaves)
        return self._written(stages, path, placed, mark_unknown)

    def write_all(
        self, stages: Stages, paths: Sequence[Path], *, mark_unknown: bool = False
    ) -> Iterator[list[Written]]:
        """For the paths of one search, which share most of their leaves."""
        leaves = {id(leaf): leaf for path in paths for leaf in path.leaves}
        known = dict(zip(leaves, _placed(stages.words, leaves.values()), strict=True))
        for path in paths:
            placed = list(map(known.__getitem__, map(id, path.leaves)))
            yield self._written(stages, path, placed, mark_unknown)

    def best_steps(self, stages: Stages) -> list[tuple[int, int]]:
        """The graph's nodes on the best path, each with its option or -1."""
        ranker = self._ranker_for(stages, False)
        return ranker.best_steps(stages.graph, stages.sentence.begins, stages.sentence.ends)

    def _written(
        self, stages: Stages, path: Path, placed: Sequence[Placed], mark_unknown: bool
    ) -> list[Written]:
        unknown = [
            number
            for number, (choice, start, *_) in enumerate(path.leaves if mark_unknown else ())
            if choice.sense and self._units.is_unknown(choice.sense, stages.words[start])
        ]
        return write_sentence(stages.sentence, placed, self.generator, unknown)


def _placed(words: list[Word], leaves: Iterable[tuple[Choice, int, int, bool]]) -> list[Placed]:
    return _native.placed_leaves(words, leaves, Placed, COPIED)


def _weights(
    pair: Pair, features: FeatureNames, without: Collection[str], given: Mapping[str, float]
) -> dict[str, float]:
    known = [*METHODS, *features.names()]
    for name in (*without, *given):
        if name not in known:
            hint = suggestion(name, known) or f"; the choices are {', '.join(known)}"
            raise MetisError(f'unknown method or feature "{name}"{hint}')
    weights = dict(DEFAULT_WEIGHTS)
    for path in (pair.shared_file("weights.toml"), *reversed(pair.files("weights.toml"))):
        weights |= read_weights(path)
    weights |= given
    return {name: 0.0 if name in without else weights.get(name, 0.0) for name in features.names()}


def _case_chooser(
    pair: Pair, folders: PairModels, grammar: Grammar, features: FeatureNames
) -> CaseChooser | None:
    if "cases" not in pair.settings:
        return None
    from lm_build.case_counts import ensure_case_counts

    return CaseChooser(pair, ensure_case_counts(folders.target, pair.target), grammar, features)


def _senses(folders: PairModels) -> Senses:
    for folder in (folders.lexicon, folders.dictionary):
        store.open_model(folder)
    return Senses(
        Dictionary(folders.lexicon / DICTIONARY_FILE),
        Dictionary(folders.dictionary / DICTIONARY_FILE),
    )


def _unit_finder(
    pair: Pair, folders: PairModels, senses: Senses, models: TargetModels, grammar: Grammar
) -> UnitFinder:
    has_lookalikes = pair.setting("derivation.lookalikes", bool, False)
    forms = WordForms(
        list(pair.setting("spelling.plural_endings", dict, {}).items()),
        pair.setting("spelling.reflexive_ending", str, ""),
        frozenset(pair.setting("spelling.raising_verbs", list, [])),
        pair.setting("derivation.cognates", dict, {}),
        pair.setting("derivation.prefixes", dict, {}),
        lookalikes=Lookalikes(folders.dictionary / LOOKALIKES_FILE) if has_lookalikes else None,
        loans=Loans(loans) if (loans := pair.setting("derivation.loans", dict, {})) else None,
    )

    def is_target_word(word: str) -> bool:
        return bool(models.lemma_counts(word))

    def is_common_word(word: str) -> bool:
        """Written in lower case more than once, as names are not."""
        return sum(models.tag_counts(word).values()) > 1

    meanings = MeaningFinder(senses, forms, is_target_word)
    if "compounds" in pair.settings:
        from metis.lookup.compounds import Compounding, CompoundMeanings

        meanings = CompoundMeanings(senses, forms, is_common_word, Compounding.of(pair))
    return UnitFinder(senses, meanings, grammar, forms)
