"""A tagger that decodes with tables made from a HanTa model, and keeps rival readings."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import exp, log10
from typing import Any, NamedTuple

from metis.analysis.morpheme_readings import ATTRIBUTIVE, ReadingMaker, Readings, Spelling
from metis.analysis.morphemes import Cut, MorphemeModel
from metis.analysis.readings import VERBAL_POS, Reading, Word, literal_reading
from metis.analysis.tag_trigrams import Emissions, TagTrigrams
from metis.base import cache_sizes
from metis.base.tables import Table
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token

MAX_COST = 1.5
"""Readings that cost more are left out, except those that a clause may turn out to need."""

_MOST_TAGS = 6
_LEAST_SCORE = -8.0  # below that of the best tag
_NAME_SCORE = -4.0  # a capital alone makes any word this likely to be a name
_LISTED_NOUN_SCORE = 3.5
_UNTAGGED_COST = 1.0
_POLITE = "Polite=Form"
_NO_CHANCE = 1e-9
_QUOTES = frozenset("\"'„“”‚‘’«»‹›")


class _Candidates(NamedTuple):
    emissions: Emissions
    by_tag: Mapping[int, Readings]
    untagged: Readings = ()  # from the pair's table, under none of the model's tags
    words: Sequence[Readings] = ()  # if context has nothing to decide


class MorphemeTagger:
    def __init__(
        self,
        facts: Mapping[str, Any],
        model: MorphemeModel,
        words: Table,
        trigrams: TagTrigrams,
        maker: ReadingMaker,
        spelling: Spelling,
    ) -> None:
        self._model = model
        self._words = words
        self._trigrams = trigrams
        self._maker = maker
        self._contractions = spelling.contractions
        self._clitics = spelling.clitics
        self._capitalized_nouns = spelling.capitalized_nouns
        self._priors: dict[int, float] = dict(facts["priors"])
        self._casing: dict[int, Sequence[float]] = dict(facts["casing"])
        self._name_tag: int = facts["name_tag"]
        self._candidates = lru_cache(cache_sizes.WORDS)(self._find)

    def tag(self, sentence: Sentence) -> list[Word]:
        plain, openings = sentence.style is not Style.UPPER, sentence.openings
        plain &= sentence.style is Style.PLAIN or self._capitalized_nouns
        tokens = [
            self._candidates(token.text, token.kind, plain and at not in openings)
            for at, token in enumerate(sentence.tokens)
        ]
        weights = self._trigrams.weigh([token.emissions for token in tokens])
        words = []
        for at, token in enumerate(tokens):
            if token.words:
                words += [Word(at, readings) for readings in token.words]
            else:
                words.append(Word(at, _weighed(token, weights[at])))
        return words

    def _find(self, text: str, kind: Kind, case_counts: bool) -> _Candidates:
        if kind is not Kind.WORD:
            return self._literal(Token(text, kind, 0, 0, ""))
        form = text.lower()
        for ending, clitic in self._clitics.items():
            if form.endswith(ending) and (host := self._verb_host(text[: -len(ending)])):
                return host._replace(words=[*host.words, self._maker.listed(clitic)[:1]])
        cuts = self._scored_cuts(text, case_counts)
        if form in self._contractions:
            parts = [
                self._maker.listed(part)[:1] or ((Reading(part, part, "X"), 0.0),)
                for part in self._contractions[form].split()
            ]
            return _Candidates(self._emissions(cuts[:1]), {}, (), parts)
        listed = self._maker.listed(form)
        if self._capitalized_nouns and (case_counts or text == form):  # Sie, but sie
            listed = (
                tuple(r for r in listed if (_POLITE in r[0].features) == (text != form)) or listed
            )
        by_tag = {
            cut.tag: own
            for cut in cuts
            if (own := self._maker.readings(text, cut, listed, case_counts))
        }
        if self._capitalized_nouns and case_counts and text != form:
            by_tag = {
                t: own for t, own in by_tag.items() if own[0][0].pos not in VERBAL_POS
            } or by_tag
        tagged = {reading for readings in by_tag.values() for reading, _ in readings}
        untagged = tuple(row for row in listed if row[0] not in tagged)
        if not by_tag:
            return _Candidates(self._emissions(cuts), {}, (), [untagged])
        emissions = self._emissions([cut for cut in cuts if cut.tag in by_tag])
        found = _Candidates(emissions, by_tag, untagged)
        if len(by_tag) == 1:
            return found._replace(words=[_weighed(found, dict(emissions))])
        return found

    def _verb_host(self, text: str) -> _Candidates | None:
        for cut in self._cuts(text.lower())[:1]:
            readings = self._maker.readings(text, cut, self._maker.listed(text.lower()), False)
            if readings and readings[0][0].pos in VERBAL_POS:
                return _Candidates([(cut.tag, 1.0)], {}, (), [readings])
        return None

    def _cuts(self, form: str, may_be_noun: bool = False) -> list[Cut]:
        if rows := self._words.get(form):
            return [Cut(*row) for row in rows]
        if may_be_noun and (noun := self._maker.as_long_noun(form)):
            return [noun]  # the longest words are the slowest to cut, and leave the least doubt
        return [
            cut._replace(score=cut.score + _LISTED_NOUN_SCORE)
            if self._maker.is_noun(form, cut)
            else cut
            for cut in self._model.cuts(form)
        ]

    def _scored_cuts(self, text: str, case_counts: bool) -> list[Cut]:
        form = text.lower()
        may_be_noun = self._capitalized_nouns and text != form and case_counts
        cuts = [cut for cut in self._cuts(form, may_be_noun) if cut.tag in self._priors]
        if case_counts:
            upper = text[0].isupper()
            cuts = [cut._replace(score=cut.score + self._casing[cut.tag][upper]) for cut in cuts]
        is_odd = text[1:] != form[1:] and "-" not in text and case_counts  # NATO, iPhone
        is_name = is_odd or (text != form and case_counts and not self._capitalized_nouns)
        if not cuts or (is_name and all(cut.tag != self._name_tag for cut in cuts)):
            score = max((cut.score for cut in cuts), default=0.0) + (0 if is_odd else _NAME_SCORE)
            cuts.append(Cut(self._name_tag, score, ((form, self._name_tag),)))
        cuts.sort(key=lambda cut: -cut.score)
        return [cut for cut in cuts[:_MOST_TAGS] if cut.score >= cuts[0].score + _LEAST_SCORE]

    def _emissions(self, cuts: Sequence[Cut]) -> Emissions:
        return [(cut.tag, exp(cut.score - cuts[0].score - self._priors[cut.tag])) for cut in cuts]

    def _literal(self, token: Token) -> _Candidates:
        reading = literal_reading(token)
        readings: Readings = ((reading, 0.0),)
        like = '"' if token.text in _QUOTES else token.text
        if token.kind is Kind.NUMBER:
            like = "2." if like.endswith(".") else "1990" if "year" in reading.features else "20"
            if like == "2.":  # in a date, English has the plain number
                readings = ((reading._replace(features=reading.features | {ATTRIBUTIVE}), 0.0),)
                day = literal_reading(token._replace(text=token.text[:-1]))
                readings += ((day._replace(features=day.features | {"day"}), 0.2),)
        rows = self._words.get(like) or (self._words.get("-") if reading.pos == "PUNCT" else None)
        return _Candidates([(rows[0][0] if rows else self._name_tag, 1.0)], {}, (), [readings])


def _weighed(token: _Candidates, weights: Mapping[int, float]) -> Readings:
    chances: dict[Reading, float] = {}
    best = max(weights.values())
    for tag, readings in token.by_tag.items():
        weight = weights.get(tag, 0.0) / best + _NO_CHANCE
        for reading, cost in readings:
            chances[reading] = chances.get(reading, 0.0) + (weight / 10**cost if cost else weight)
    for reading, cost in token.untagged:
        chances[reading] = 10 ** -(cost + _UNTAGGED_COST)
    if len(chances) == 1:
        return ((*chances, 0.0),)  # type: ignore[return-value]
    ranked = sorted(chances, key=chances.__getitem__, reverse=True)
    best = chances[ranked[0]]
    costed = ((reading, log10(best / chances[reading])) for reading in ranked)
    return tuple(row for row in costed if row[1] <= MAX_COST or _is_structural(row[0]))


def _is_structural(reading: Reading) -> bool:
    return reading.pos in (*VERBAL_POS, "SCONJ") or "PronType=Rel" in reading.features
