"""Learned phrases as leaves of the graph, and as words once the search has chosen them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import mul

from metis._native import Bag, Ranker
from metis.analysis.readings import Word, literal_reading
from metis.generation.target import Generator, TargetWord
from metis.graph.bags import BagMaker, Choice, Features
from metis.lookup.meanings import COPIED, UNKNOWN
from metis.lookup.senses import Option
from metis.memory.corpus import GLUED, NO_LINK, PUNCTUATION, VARIABLE, Corpus
from metis.memory.generator import GluedWord, SpacedWord
from metis.memory.phrase_table import EVIDENCE, PhraseTable
from metis.search.features import FeatureNames
from metis.segmentation.tokens import Kind, Token

MEMORY = "memory"
"""The origin of words that come from a memory."""

Leaf = tuple[Choice, int, int, bool]

_CACHED = 60_000
_MARGIN = 1.0  # how far behind a phrase's best translation another may score


class Learned(Choice):
    """Words from the example that starts at these places in the corpus."""

    engine: str
    source_start: int
    target_start: int
    phrase_span: tuple[int, int] | None = None  # set on the single words that it is cut into


def learned(
    words: Iterable[TargetWord], features: Features, engine: str, source: int, target: int
) -> Learned:
    choice = tuple.__new__(Learned, (tuple(words), "", None, MEMORY, features, False))
    choice.engine, choice.source_start, choice.target_start = engine, source, target
    return choice


def copied(token: Token, text: str, generator: Generator, decimal_mark: str) -> Choice:
    """A source word, taken over as the dictionary engine would."""
    is_word = token.kind is Kind.WORD
    pos = "PROPN" if is_word else literal_reading(token).pos
    sense = Option(text, pos, 1.0, (COPIED, UNKNOWN) if is_word else (COPIED,), inflects=False)
    return Choice(generator.literal(text, pos, decimal_mark), text, sense, "", [])


class PhraseBags:
    def __init__(
        self,
        corpus: Corpus,
        table: PhraseTable,
        bags: BagMaker,
        ranker: Ranker,
        features: FeatureNames,
        weights: Sequence[float],
    ) -> None:
        self.table = table
        self._corpus, self._ranker = corpus, ranker
        self._evidence = [features.index(name) for name in EVIDENCE]
        self._weights = [weights[number] for number in self._evidence]
        # A few numbers at a time come much faster from a memoryview than from an array.
        arrays = table.first_rows, table.examples, table.evidence, corpus.target
        self._first_rows, self._examples, self._values, self._target = (
            own.reshape(-1).data for own in arrays
        )
        self._word = lru_cache(_CACHED)(lambda n: bags.compiled((corpus.target_words[n],)))
        self.bag = lru_cache(_CACHED)(self._make_bag)

    def _make_bag(self, number: int) -> Bag:
        examples, width, target_words = self._examples, len(EVIDENCE), self._corpus.target_words
        options, floor = [], None
        for row in range(self._first_rows[number], self._first_rows[number + 1]):
            values = self._values[row * width : (row + 1) * width].tolist()
            score = sum(map(mul, self._weights, values))
            floor = score - _MARGIN if floor is None else floor
            if score < floor:
                continue
            source_start, start, end = examples[3 * row : 3 * row + 3]
            numbers = self._target[start:end].tolist()
            features: Features = list(zip(self._evidence, values, strict=False))
            words = []
            for compiled, counts in map(self._word, numbers):
                words += compiled
                features += counts
            engine = "chunks" if values[-1] else "phrases"
            own = map(target_words.__getitem__, numbers)
            options.append((words, features, learned(own, features, engine, source_start, start)))
        return self._ranker.bag(options)


class WordCutter:
    """Gives each word of a phrase a leaf of its own, over the source word that it is linked to."""

    def __init__(self, corpus: Corpus, generator: Generator, decimal_mark: str) -> None:
        self._corpus, self._generator, self._decimal_mark = corpus, generator, decimal_mark

    def leaves(self, tokens: Sequence[Token], words: Sequence[Word], leaf: Leaf) -> Iterator[Leaf]:
        phrase, start, end, _ = leaf
        assert isinstance(phrase, Learned)
        places = slice(phrase.target_start, phrase.target_start + len(phrase.words))
        flags, origins = self._corpus.target_flags[places], self._corpus.origins[places]
        rows = zip(phrase.words, flags.tolist(), origins.tolist(), strict=True)
        for number, (word, flag, origin) in enumerate(rows):
            at = start + origin - phrase.source_start
            token = tokens[words[at].token] if origin != NO_LINK and start <= at < end else None
            sense = None
            if token and (flag & VARIABLE or (flag & PUNCTUATION and token.text == word.form)):
                taken = copied(token, token.text, self._generator, self._decimal_mark)
                word, sense = taken.words[0], taken.sense
            elif token and (flag & PUNCTUATION > 0) != (token.kind is Kind.PUNCTUATION):
                token = None
            word = (GluedWord if flag & GLUED and number else SpacedWord)._make(word)
            choice = Learned((word,), "", sense, MEMORY, [] if number else phrase.features)
            choice.__dict__.update(phrase.__dict__, phrase_span=(start, end))
            yield (choice, at, at + 1, True) if token else (choice, start, end, False)
