"""Bags: all the ways to put one unit into target words, each with its features."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import log10
from typing import NamedTuple

from metis._native import Bag, Ranker, Word
from metis.analysis.readings import Casing
from metis.generation.models import TargetModels
from metis.generation.target import Generator, Phrase, TargetWord
from metis.lookup.meanings import COPIED, Meaning
from metis.lookup.senses import Option, likeness
from metis.rules.compiled import Split
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.rules.wordings import SENSE, Part, Row, Wording
from metis.search.features import FeatureNames

Features = list[tuple[int, float]]

_CACHED = 40_000
_LEAST_LOG_SHARE = -2.5  # of a sense and a wording together, below the best
_USUAL_LOG_FREQUENCY = -4.0
_NO_FACTS: frozenset[str] = frozenset()
_SMALL_WORD = 3


class Choice(NamedTuple):
    """One option of a bag."""

    words: Phrase
    meaning: Meaning | None  # None for words that a rule wrote
    sense: Option | None
    wording: str  # where the rules say how to word it
    features: Sequence[tuple[int, float]]


class _Scored(NamedTuple):
    words: Phrase
    native: list[Word]
    features: Features


class BagMaker:
    def __init__(
        self,
        grammar: Grammar,
        generator: Generator,
        models: TargetModels,
        ranker: Ranker,
        features: FeatureNames,
        decimal_mark: str,
    ) -> None:
        self._grammar = grammar
        self._generator = generator
        self._models = models
        self._ranker = ranker
        self._index = {name: features.index(name) for name in features.names()}
        self._decimal_mark = decimal_mark
        self._word = lru_cache(_CACHED)(self._make_word)
        self._scored = lru_cache(_CACHED)(self._score)
        self._phrases = lru_cache(_CACHED)(generator.phrases)
        self._senses = lru_cache(_CACHED)(self._weigh_senses)
        self._frequency = lru_cache(_CACHED)(self._log_frequency)

    def realize(
        self, meaning: Meaning | None, row: int, split: int, facts: tuple[int, ...]
    ) -> list[tuple[Bag | None, Bag]]:
        """The bag, or with a split a pair of bags for each auxiliary that may come first."""
        named = frozenset(self._grammar.fact_names[fact] for fact in facts)
        rules = self._grammar.rows[row]
        by_head: dict[Phrase, list[tuple[list[Word], Features, Choice]]] = {}
        for phrase, sense, features in self._options(meaning, rules, named):
            head: Phrase = ()
            if split:
                pos = sense.pos if sense else "AUX"
                head, phrase = self._generator.split(phrase, pos, Split(split), named)
            _, native, counts = self._scored(phrase)
            features = features + counts
            choice = Choice(phrase, meaning, sense, rules.place, features)
            by_head.setdefault(head, []).append((native, features, choice))
        return [
            (
                self.fixed_bag(head, meaning, rules.place) if head else None,
                self._ranker.bag(options),
            )
            for head, options in by_head.items()
        ]

    def fixed_bag(self, phrase: Phrase, meaning: Meaning | None, wording: str) -> Bag:
        _, native, counts = self._scored(phrase)
        return self._ranker.bag([(native, counts, Choice(phrase, meaning, None, wording, counts))])

    def _options(
        self, meaning: Meaning | None, row: Row, facts: frozenset[str]
    ) -> Iterator[tuple[Phrase, Option | None, Features]]:
        index = self._index
        replaceable = meaning is None or FUNCTION_WORD in meaning.facts
        best = max(wording.log_share for wording in row.wordings)
        for wording in row.wordings:
            if not wording.has_sense:
                if replaceable:
                    features = [(index["function_share"], wording.log_share)]
                    features.append((index["inserted" if wording.parts else "dropped"], 1.0))
                    for phrase in self._worded(wording, None, "", facts):
                        yield phrase, None, features
                continue
            assert meaning
            casing = meaning.reading.casing
            own = [(index["wording"], wording.log_share)] if wording.log_share else []
            for sense, target, below_best, evidence in self._senses(
                meaning.source, meaning.options, meaning.length, replaceable
            ):
                if below_best + wording.log_share - best < _LEAST_LOG_SHARE:
                    continue
                for phrase in self._worded(wording, sense, target, facts):
                    if casing and (cased := _cased(phrase, casing)) != phrase:
                        yield cased, sense, evidence + own
                        if casing is Casing.TITLE:
                            yield phrase, sense, [*evidence, *own, (index["lowered"], 1.0)]
                    else:
                        yield phrase, sense, evidence + own

    def _worded(
        self, wording: Wording, sense: Option | None, target: str, facts: frozenset[str]
    ) -> Sequence[Phrase]:
        if len(wording.parts) == 1:
            return self._part(wording.parts[0], sense, target, facts)
        phrases: list[Phrase] = [()]
        for part in wording.parts:
            endings = self._part(part, sense, target, facts)
            phrases = [phrase + ending for phrase in phrases for ending in endings]
        return phrases

    def _part(
        self, part: Part, sense: Option | None, target: str, facts: frozenset[str]
    ) -> Sequence[Phrase]:
        if part.word != SENSE:
            if part.form:
                return self._phrases(part.word, "AUX", part.form, facts - {"Voice=Pass"})
            return self._phrases(part.word, part.pos, "", _NO_FACTS)
        assert sense
        if sense.origins[0] == COPIED:
            return [self._generator.literal(target, sense.pos, self._decimal_mark)]
        agreeing = facts if sense.pos in ("VERB", "AUX") else _NO_FACTS
        return self._phrases(target, sense.pos, part.form if sense.inflects else "", agreeing)

    def _weigh_senses(
        self, source: str, senses: tuple[Option, ...], length: int, is_function_word: bool
    ) -> list[tuple[Option, str, float, Features]]:
        """Each sense in each spelling, how far its share is below the best, and its features."""
        index = self._index
        best = log10(max(sense.share for sense in senses))
        weighed = []
        for sense in senses:
            target, share = sense.target, log10(sense.share)
            if not target and not is_function_word:
                continue
            features = [(index["function_share" if is_function_word else "share"], share)]
            if sense.imported:
                features.append((index["imported" if length == 1 else "imported_phrase"], 1.0))
            elif length > 1:
                features.append((index["phrase"], 1.0))
                if length > 2:
                    features.append((index["long_phrase"], length - 2.0))
            is_copy = sense.origins[0] == COPIED
            if is_copy:
                if sense.pos == "PROPN":
                    features.append((index["copied_name"], 1.0))
            elif not target:
                features.append((index["dropped"], 1.0))
            elif not is_function_word and length == 1:
                features.append((index["agreement"], sense.agreement))
                features.append((index["cognate"], likeness(source, target)))
                features.append((index["frequency"], self._frequency(target)))
            weighed.append((sense, target, share - best, features))
            if not (is_copy or is_function_word or sense.imported):
                for spelling in self._generator.spellings(target):
                    variant = [*features, (index["spelling_variant"], 1.0)]
                    weighed.append((sense, spelling, share - best, variant))
        return weighed

    def _log_frequency(self, target: str) -> float:
        """The models favour common words; a negative weight on this evens that out."""
        if not self._models.tokens:
            return 0.0
        count = min(sum(self._models.lemma_counts(word).values()) for word in target.split())
        return log10((count + 3) / self._models.tokens) - _USUAL_LOG_FREQUENCY

    def _score(self, phrase: Phrase) -> _Scored:
        native = []
        counts: dict[int, float] = {}
        for word in phrase:
            compiled, features = self._word(word)
            native.append(compiled)
            for feature in features:
                counts[feature] = counts.get(feature, 0.0) + 1.0
        return _Scored(phrase, native, list(counts.items()))

    def _make_word(self, word: TargetWord) -> tuple[Word, list[int]]:
        ngrams = self._models.ngrams
        keys = self._generator.model_keys(word)
        names = ["words" if keys["speech"] else "punctuation"]
        if not ngrams["word"].index(keys["word"]):
            names.append("unknown_words")
        if keys["speech"] and "speech" in ngrams and not ngrams["speech"].index(keys["speech"]):
            names.append("unspoken_words")
        compiled = self._ranker.word(word.form, [keys[kind] for kind in ngrams])
        return compiled, [self._index[name] for name in names]


def _cased(phrase: Phrase, casing: Casing) -> Phrase:
    if casing is Casing.UPPER:
        return tuple(word._replace(form=word.form.upper()) for word in phrase)
    return tuple(
        word._replace(form=word.form[0].upper() + word.form[1:])
        if len(word.form) > _SMALL_WORD or len(phrase) == 1 or word.tag.startswith(("N", "AJ"))
        else word
        for word in phrase
    )
