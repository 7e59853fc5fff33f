"""Bags: all the ways to put one unit into target words, each with its features."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from metis._native import Bag, Ranker, quickly_made
from metis.analysis.readings import Casing
from metis.base import cache_sizes
from metis.generation.models import TargetModels
from metis.generation.target import Generator, Phrase, TargetWord
from metis.graph.evidence import Evidence, Features, Weighed
from metis.lookup.meanings import COPIED, Meaning
from metis.lookup.senses import Option
from metis.rules.compiled import Split
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.rules.wordings import SENSE, Part

_NO_FACTS: frozenset[str] = frozenset()
_NO_SENSES = Weighed("", [])
_SMALL_WORD = 3

_ByHead = Mapping[Phrase, Bag]
"""Options by the words that stand before a split; without a split, all are under ()."""


@quickly_made
class Choice(NamedTuple):
    """Words of a translation, and where they came from."""

    words: Phrase
    entry: str  # "" for words that a rule wrote
    sense: Option | None
    place: str  # of the rule that wrote them
    features: Sequence[tuple[int, float]]
    is_extra: bool = False  # written beside a sense, like the will of a future


class BagMaker:
    def __init__(
        self,
        grammar: Grammar,
        generator: Generator,
        models: TargetModels,
        ranker: Ranker,
        weights: Mapping[str, float],
        margin: float,
        decimal_mark: str,
    ) -> None:
        self._grammar = grammar
        self._generator = generator
        self._ngrams = models.ngrams
        self._ranker = ranker
        self._index = {name: number for number, name in enumerate(weights)}
        self._evidence = Evidence(generator, models, weights, margin)
        self._margin = margin
        self._counted = cache(lambda *names: [(self._index[name], 1.0) for name in names])
        self._wording_weight = weights["wording"]
        self._decimal_mark = decimal_mark
        self._named = lru_cache(cache_sizes.SCORES)(self._name_facts)
        self._word = lru_cache(cache_sizes.SCORES)(self._make_word)
        self._sense_words = lru_cache(cache_sizes.PARTS)(self._make_sense_words)
        self._senses = lru_cache(cache_sizes.PARTS)(self._make_senses)
        self._function_word = lru_cache(cache_sizes.PARTS)(self._make_function_word)
        self.fixed_bag = lru_cache(cache_sizes.PARTS)(self._make_fixed_bag)

    def realize(
        self, meaning: Meaning | None, row: int, split: int, fact_numbers: tuple[int, ...]
    ) -> list[tuple[Bag | None, Bag]]:
        """The bag, or with a split a pair of bags for each auxiliary that may come first."""
        index = self._index
        place, wordings = self._grammar.rows[row]
        is_function_word = meaning is None or FUNCTION_WORD in meaning.facts
        by_head: dict[Phrase, list[tuple[list[Bag], Features]]] = {}
        senses = own_senses = _NO_SENSES
        if meaning:
            senses = self._evidence.weigh(
                meaning.source, meaning.options, meaning.length, is_function_word
            )
        best_share = max([wording.log_share for wording in wordings])
        for parts, log_share, has_sense in wordings:
            if has_sense:
                room = self._margin - self._wording_weight * (best_share - log_share)
                own_senses = senses if is_function_word else senses.within(room)
                features = [(index["wording"], log_share)] if log_share else []
            elif is_function_word:
                kind = "inserted" if parts else "dropped"
                features = [(index["function_share"], log_share), (index[kind], 1.0)]
            else:
                continue
            series: list[_ByHead] = []
            for part in parts:
                facts = self._named(fact_numbers, part.form)
                own_split = 0 if series else split
                if meaning and part.word == SENSE:
                    casing = meaning.reading.casing
                    series.append(self._senses(own_senses, casing, part.form, facts, own_split))
                else:
                    is_extra = has_sense or bool(series)
                    series.append(self._function_word(part, facts, own_split, place, is_extra))
            first, *rest = series or [{(): self.fixed_bag((), place)}]
            if all(rest):
                for head, bag in first.items():
                    by_head.setdefault(head, []).append(([bag, *(p[()] for p in rest)], features))
        if meaning and not by_head and not split:  # no sense has such a form, as must has no past
            plain = self._senses(senses, meaning.reading.casing, "", _NO_FACTS, 0)
            return [(None, bag) for bag in plain.values()]
        return [
            (self.fixed_bag(head, place) if head else None, self._joined(alternatives))
            for head, alternatives in by_head.items()
        ]

    def rivals(self, meaning: Meaning, chosen: Choice) -> list[Choice]:
        """The meaning's senses in the form that the chosen one has; none if that is unclear."""
        is_function_word = FUNCTION_WORD in meaning.facts
        senses = self._evidence.weigh(
            meaning.source, meaning.options, meaning.length, is_function_word
        )
        wordings = (wording for _, own in self._grammar.rows for wording in own)
        for form in sorted({p.form for own in wordings for p in own.parts if p.word == SENSE}):
            facts = self._generator.relevant_facts(form, meaning.facts)
            bags = self._senses(senses, meaning.reading.casing, form, facts, 0).values()
            choices = [choice for bag in bags for option in bag.choices for choice in option]
            if any(own.words == chosen.words for own in choices):
                return choices
        return []

    def _joined(self, alternatives: list[tuple[list[Bag], Features]]) -> Bag:
        series, features = alternatives[0]
        if len(alternatives) == 1 and len(series) == 1 and not features:
            return series[0]
        return self._ranker.join(alternatives)

    def _name_facts(self, numbers: tuple[int, ...], form: str) -> frozenset[str]:
        facts = frozenset(self._grammar.fact_names[number] for number in numbers)
        return self._generator.relevant_facts(form, facts)

    def _make_fixed_bag(self, phrase: Phrase, place: str) -> Bag:
        return self._by_head([Choice(phrase, "", None, place, [])], "", _NO_FACTS, 0)[()]

    def _make_function_word(
        self, part: Part, facts: frozenset[str], split: int, place: str, is_extra: bool
    ) -> _ByHead:
        pos = "AUX" if part.form else part.pos
        phrases = self._generator.phrases(part.word, pos, part.form, facts - {"Voice=Pass"})
        choices = [Choice(phrase, "", None, place, [], is_extra) for phrase in phrases]
        return self._by_head(choices, "AUX", facts, split)

    def _make_senses(
        self,
        entry: Weighed,
        casing: Casing,
        form: str,
        facts: frozenset[str],
        split: int,
    ) -> _ByHead:
        if split or casing:
            return self._by_head(self._cased_choices(entry, casing, form, facts), "", facts, split)
        # The usual case, in short.
        source = entry.source
        options, senses = [], []
        for sense, target, evidence, _ in entry.senses:
            for phrase, words, counts in self._words_of(sense, target, form, facts):
                features = (*evidence, *counts)
                options.append((words, features, Choice(phrase, source, sense, "", features)))
                senses.append(sense.target)
        return {(): self._ranker.bag(options, senses)} if options else {}

    def _cased_choices(
        self,
        entry: Weighed,
        casing: Casing,
        form: str,
        facts: frozenset[str],
    ) -> Iterator[Choice]:
        for sense, target, evidence, _ in entry.senses:
            for phrase, _, _ in self._words_of(sense, target, form, facts):
                cased = _cased(phrase, casing) if casing else phrase
                yield Choice(cased, entry.source, sense, "", evidence)
                if cased != phrase and casing is Casing.TITLE:
                    lowered = [*evidence, (self._index["lowered"], 1.0)]
                    yield Choice(phrase, entry.source, sense, "", lowered)

    def _by_head(
        self, choices: Iterable[Choice], pos: str, facts: frozenset[str], split: int
    ) -> _ByHead:
        options: dict[Phrase, list[tuple[list[bytes], Features, Choice]]] = {}
        for choice in choices:
            head: Phrase = ()
            tail = choice.words
            if split:
                pos = choice.sense.pos if choice.sense else pos
                head, tail = self._generator.split(tail, pos, Split(split), facts)
            words, counts = self.compiled(tail)
            features = [*choice.features, *counts]
            choice = Choice(
                tail, choice.entry, choice.sense, choice.place, features, choice.is_extra
            )
            options.setdefault(head, []).append((words, features, choice))
        return {
            head: self._ranker.bag(own, [choice.sense.target for *_, choice in own if choice.sense])
            for head, own in options.items()
        }

    def _words_of(
        self, sense: Option, target: str, form: str, facts: frozenset[str]
    ) -> list[tuple[Phrase, list[bytes], Features]]:
        if sense.origins[0] == COPIED:
            phrase = self._generator.literal(target, sense.pos, self._decimal_mark)
            return [(phrase, *self.compiled(phrase))]
        form = (sense.form or form) if sense.inflects and form else ""
        return self._sense_words(target, sense.pos, form, facts)

    def _make_sense_words(
        self, target: str, pos: str, form: str, facts: frozenset[str]
    ) -> list[tuple[Phrase, list[bytes], Features]]:
        phrases = self._generator.phrases(target, pos, form, facts)
        return [(phrase, *self.compiled(phrase)) for phrase in phrases]

    def compiled(self, phrase: Phrase) -> tuple[list[bytes], Features]:
        words = []
        counts: Features = []
        for word in phrase:
            compiled, features = self._word(word)
            words.append(compiled)
            counts += features
        return words, counts

    def _make_word(self, word: TargetWord) -> tuple[bytes, Features]:
        ngrams = self._ngrams
        keys = self._generator.model_keys(word)
        compiled = self._ranker.word(word.form, [keys[kind] for kind in ngrams])
        counted = ["words" if keys["speech"] else "punctuation"]
        if not ngrams["word"].index(keys["word"]):
            counted.append("unknown_words")
        if keys["speech"] and "speech" in ngrams and not ngrams["speech"].index(keys["speech"]):
            counted.append("unspoken_words")
        return compiled, self._counted(*counted)


def _cased(phrase: Phrase, casing: Casing) -> Phrase:
    if casing is Casing.UPPER:
        return tuple(word._replace(form=word.form.upper()) for word in phrase)
    return tuple(
        word._replace(form=word.form[0].upper() + word.form[1:])
        if len(word.form) > _SMALL_WORD or len(phrase) == 1 or word.tag.startswith(("N", "AJ"))
        else word
        for word in phrase
    )
