"""How often each method puts shuffled English back in order, beside the word model alone.

The text is the English of FLORES-200 dev, not in the default corpus. Each noun or prepositional
chunk of 2 to 5 words has its words shuffled, and each clause of 3 to 5 chunks its chunks, always
into a wrong order. The matchers see lemmas, tags, labels and heads; the word model sees the
written forms, and tries every order between the true neighbours.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations

from bench import Bench, Figures
from pages import table

from lm_build.cleaning import clean_sentences
from lm_build.default import build_default_index, build_default_model
from lm_build.index.clauses import clauses_of
from lm_build.index.english import ENGLISH
from lm_build.index.syntax import Chunker, TargetChunk, Token
from lm_build.stages import Stages
from lm_build.tagger import Tagger
from metis.base.workers import core_count
from metis.generation.english.model_keys import model_keys
from metis.generation.models import TargetModels
from metis.proposers.bag_matcher import BagMatcher
from metis.proposers.constituents import Constituent
from metis.proposers.elements import Element, Group, make_term
from metis.proposers.index import SUBJECT, CorpusIndex
from metis.proposers.pattern_matcher import PatternMatcher
from metis.proposers.similarity import Similarity

MOST_PARTS = 5
CONTEXT = 3
Order = Sequence[int]
Orders = dict[str, Order]


class Restorer:
    def __init__(self) -> None:
        self.models = TargetModels(build_default_model("en", jobs=core_count(), offline=False))
        index = CorpusIndex(build_default_index(jobs=core_count()))
        self._bags = BagMatcher(index)
        self._patterns = PatternMatcher(index, Similarity())

    def by_word_model(self, keys: Sequence[str], spans: Sequence[tuple[int, int]]) -> Order:
        start, end = min(spans)[0], max(spans)[1]
        before, after = keys[max(0, start - CONTEXT) : start], keys[end : end + CONTEXT]

        def score(order: Order) -> float:
            words = [word for at in order for word in keys[slice(*spans[at])]]
            return self.models.ngrams["word"].score(
                [*before, *words, *after], start <= CONTEXT, end + CONTEXT >= len(keys)
            )

        return max(permutations(range(len(spans))), key=score)

    def words(self, tokens: Sequence[Token], chunk: TargetChunk, places: Order) -> Orders:
        elements = [element(tokens[at]) for at in places]
        tags = tuple(own.term.tag for own in elements)
        group = Group(chunk.label, 0, len(places), elements, places.index(chunk.head), tags)
        given = range(len(places))
        match = self._patterns.match_words(group)
        return {
            "bags": self._bags.order(group)[0],
            "patterns": sorted(given, key=match.places.__getitem__) if match else given,
        }

    def chunks(
        self, tokens: Sequence[Token], chunks: Sequence[TargetChunk], subject: TargetChunk | None
    ) -> Orders:
        clause = [
            Constituent(
                c.label, SUBJECT if c == subject else "", element(tokens[c.head]), [c[1:3]], []
            )
            for c in chunks
        ]
        given = range(len(clause))
        by_bags, by_patterns = self._bags.match_clause(clause), self._patterns.best_match(clause)
        return {
            "bags": by_bags.order if by_bags else given,
            "patterns": by_patterns[0].order if by_patterns else given,
        }


def element(token: Token) -> Element:
    return Element(0, 0, 0, make_term(token.tag, [token.lemma]))


def trials(
    restorer: Restorer, lines: Sequence[str], shuffled: Callable[[Sequence[int]], list[int]]
) -> Iterator[tuple[str, list[str], Orders, list[str]]]:
    """The task, the shuffled parts, each method's order of them, and the parts as they were."""
    tagger, chunker = Tagger(Stages(jobs=core_count(), offline=False).tagger()), Chunker(ENGLISH)
    for words in (words for line in lines for words in clean_sentences(line)):
        tagged = tagger.tag(words)
        tagged[0] = tagged[0]._replace(form=restorer.models.truecase(tagged[0].form))
        keys = [model_keys(*word).word for word in tagged]
        tokens = list(map(chunker.token, tagged))
        chunks = chunker.chunks(tokens)
        for chunk in chunks:
            if chunk.label in ("NP", "PP") and 2 <= chunk.end - chunk.start <= MOST_PARTS:
                places = shuffled(range(chunk.start, chunk.end))
                orders = restorer.words(tokens, chunk, places)
                orders["model"] = restorer.by_word_model(keys, [(at, at + 1) for at in places])
                parts = [keys[at] for at in places]
                yield "Words of a chunk", parts, orders, keys[chunk.start : chunk.end]
        for _, clause, kinds in clauses_of(tokens, chunks, ENGLISH):
            if 3 <= len(clause) <= MOST_PARTS:
                mixed = [clause[at] for at in shuffled(range(len(clause)))]
                parts, truth = (
                    [" ".join(keys[c.start : c.end]) for c in own] for own in (mixed, clause)
                )
                model = {"model": restorer.by_word_model(keys, [c[1:3] for c in mixed])}
                for task, subject in (
                    ("Chunks of a clause", None),
                    (
                        "Chunks of a clause, subject known to the matchers",
                        clause[kinds.index(SUBJECT)],
                    ),
                ):
                    yield task, parts, restorer.chunks(tokens, mixed, subject) | model, truth


def measure(bench: Bench) -> Figures:
    chance = random.Random(1)

    def shuffled(places: Sequence[int]) -> list[int]:
        while (order := chance.sample(places, len(places))) == list(places):
            pass
        return order

    totals: Counter[str] = Counter()
    restored: Counter[tuple[str, str]] = Counter()
    lines = bench.lines("check/flores-dev/en.txt")
    for task, parts, orders, truth in trials(Restorer(), lines, shuffled):
        totals[task] += 1
        for method, order in orders.items():
            restored[task, method] += [parts[at] for at in order] == truth
    methods = {"bags": "Bag matcher", "patterns": "Pattern matcher", "model": "Word model alone"}
    rows = (
        [task, f"{total:,}", *(f"{restored[task, method] / total:.1%}" for method in methods)]
        for task, total in totals.items()
    )
    yield "shuffled", table(["Shuffled", "Cases", *methods.values()], rows)
