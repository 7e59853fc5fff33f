"""Gives words the classes that shared rules test, judging by their translations.

A new pair has no lexicon to say that a word negates, or names a month. Its dictionary does say
that it means "not" or "May", and shared/classes-TARGET.tsv says what follows from that.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from metis.analysis.morphology import table_rows
from metis.analysis.readings import POS_TAGS, UNLISTED, VERBAL_POS, Reading, Tagger, Word
from metis.base import cache_sizes
from metis.segmentation.sentences import Sentence
from metis.taggers.clues import Clues

_PERSONS = frozenset(("Person=1", "Person=2", "Person=3"))
_NOT_PERSONAL = frozenset(("Poss=Yes", "PronType=Rel", "PronType=Dem", "PronType=Int", "pointing"))
_SURELY_SUBJECT = frozenset(("Case=Nom", "subject_form"))
_NO_TRANSLATION = "?"
_LONGEST_PARTICLE = 2


class _Row(NamedTuple):
    tests: frozenset[str]
    translations: frozenset[str]
    least_share: float  # of the likeliest translation's
    facts: Sequence[str]


class GlossedTagger:
    def __init__(self, tagger: Tagger, clues: Clues, classes: Path) -> None:
        self._tagger = tagger
        self._clues = clues
        self._rows = [
            _Row(frozenset(tests.split()), frozenset(words.split("|")), float(least), facts.split())
            for _, (tests, words, least, facts) in table_rows(classes, 4)
        ]
        self._glossed = lru_cache(cache_sizes.WORDS)(self._gloss)

    def tag(self, sentence: Sentence) -> list[Word]:
        glossed = self._glossed
        words = [
            Word(token, tuple([(glossed(reading), cost) for reading, cost in readings]))
            for token, readings in self._tagger.tag(sentence)
        ]
        return _with_clitics(words)

    def _gloss(self, reading: Reading) -> Reading:
        if reading.pos in ("PUNCT", "SYM", "PROPN", "X"):
            return reading
        headword = self._clues.headword(reading)
        is_listed = bool(headword and headword.in_lexicon)
        shares: dict[str, float] = {}
        for option in self._clues.options(reading):
            shares[option.target] = max(option.share, shares.get(option.target, 0.0))
        if not shares and len(reading.lemma) <= _LONGEST_PARTICLE:
            shares[_NO_TRANSLATION] = 1.0
        pos, features = reading.pos, set(reading.features)
        features.update(_implied(reading), () if is_listed else (UNLISTED,))
        best = max(shares.values(), default=0.0)
        for row in self._rows:
            share = max((shares[word] for word in row.translations & shares.keys()), default=0.0)
            fits = not any(row.translations) or (share and share >= row.least_share * best)
            if fits and row.tests <= {pos, *features}:
                for fact in row.facts:
                    if fact in POS_TAGS:
                        pos = fact if not is_listed else pos
                    elif fact.startswith("!"):
                        features.discard(fact[1:])
                    else:
                        features.add(fact)
        return reading._replace(pos=pos, features=frozenset(features))


def _implied(reading: Reading) -> Iterator[str]:
    """What taggers leave unsaid, but the rules need."""
    features = reading.features
    if reading.pos in VERBAL_POS:
        has_form = any(feature.startswith("VerbForm=") for feature in features)
        is_finite = "VerbForm=Fin" in features or not has_form
        if is_finite:
            yield "VerbForm=Fin"
            if _PERSONS.isdisjoint(features):
                yield from (*_PERSONS, "uninflected")
        elif {"VerbForm=Part", "Tense=Pres"} <= features:
            yield "present_participle"
    elif reading.pos == "PRON" and _PERSONS & features and _NOT_PERSONAL.isdisjoint(features):
        yield "PronType=Prs"


def _with_clitics(words: list[Word]) -> list[Word]:
    """Universal Dependencies has no mark for clitics: they are object pronouns before a verb."""
    before_verb = False
    for index in range(len(words) - 1, -1, -1):
        reading = words[index].readings[0][0]
        features = reading.features
        if before_verb and reading.pos == "PRON" and len(words[index].readings) == 1:
            previous = words[index - 1].readings[0][0] if index else None
            if "clitic" not in features and _is_object(features, previous):
                features |= {"clitic"}
                words[index] = Word(words[index].token, ((reading._replace(features=features), 0),))
        before_verb = reading.pos in VERBAL_POS or (before_verb and "clitic" in features)
    return words


def _is_object(features: frozenset[str], previous: Reading | None) -> bool:
    if "PronType=Prs" not in features or (previous and previous.pos == "ADP"):
        return "Reflex=Yes" in features
    if not features.isdisjoint(("Case=Acc", "Case=Dat", "Reflex=Yes")):
        return "Case=Nom" not in features
    if previous and previous.pos == "VERB" and "Person=3" not in features:
        return True
    if _SURELY_SUBJECT.isdisjoint(features):
        return previous is not None and previous.pos in ("PRON", "NOUN", "PROPN", "PART")
    return (
        previous is not None and "subject_form" in previous.features and "Person=3" not in features
    )
