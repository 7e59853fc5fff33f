"""Mends the tagger's readings against the lexicon, by the `[respelling]` table of pair.toml."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter

from metis.analysis.readings import POS_TAGS, Casing, Reading, Word
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import Pair
from metis.lookup.headword_index import ANY_KIND, begins_phrase, in_either_case, open_index
from metis.lookup.senses import Senses
from metis.segmentation.sentences import Sentence, Style

_LONGEST_WORD = 48
_MOST_SPELLINGS = 200
_OPEN_POS = ("NOUN", "VERB", "ADJ")
_MENDED_POS = (*_OPEN_POS, "PROPN")
_FOUND_COST = 0.9  # of a reading that the tagger did not think of
_SECOND_COST = 0.2  # of another part of speech that the lexicon has
_LONGEST_NAMESAKE = 6
_LONGEST_NAME = 12
_SHORTEST_PART = 4
_NAME_COST = 0.3
_MOST_RIVAL_COST = 2.0  # of a second finite reading
_FINITE = "VerbForm=Fin"
_ATTRIBUTIVE = "attributive"
_ORDINAL = re.compile(r"([0-9]+)([a-z]+)")
_ORDINAL_FEATURES = frozenset((_ATTRIBUTIVE, "NumForm=Digit", "NumType=Ord"))
_SINGULAR, _PLURAL = frozenset(("Number=Sing",)), frozenset(("Number=Plur",))
_INFINITIVE = frozenset(("VerbForm=Inf",))
_PRESENT_PLURAL = frozenset((_FINITE, "Tense=Pres", "Number=Plur"))
_KINDS = {pos: in_either_case(pos) for pos in POS_TAGS}

_Readings = tuple[tuple[Reading, float], ...]
_Step = list[tuple[re.Pattern[str], str]]


class Respeller:
    def __init__(self, pair: Pair, senses: Senses) -> None:
        self._index = open_index(*senses.paths)
        self._steps = {
            pos: [_step(pair, name) for name in pair.setting(f"respelling.{pos}", list, [])]
            for pos in _OPEN_POS
        }
        self._ordinal_endings = pair.setting("respelling.ordinal_endings", list, [])
        self._verb_forms = [
            (_pattern("respelling.verb_forms", ending), frozenset(str(features).split()))
            for ending, features in pair.setting("respelling.verb_forms", dict, {}).items()
        ]
        self._mended = lru_cache(cache_sizes.WORDS)(self._mend)
        self._lemma = lru_cache(cache_sizes.PARTS)(self._find_lemma)

    def mend(self, sentence: Sentence, words: Sequence[Word]) -> list[Word]:
        is_plain, openings = sentence.style is Style.PLAIN, sentence.openings
        mended, tokens = self._mended, sentence.tokens
        return [
            Word(token, mended(readings, tokens[token].text, is_plain and token not in openings))
            for token, readings in words
        ]

    def _mend(self, readings: _Readings, text: str, case_counts: bool) -> _Readings:
        best, form = readings[0][0], text.lower()
        digits = text[0].isdigit() and _ORDINAL.fullmatch(text)
        if digits and digits[2] in self._ordinal_endings:
            return ((Reading(f"{digits[1]}º", f"{digits[1]}º", "ADJ", _ORDINAL_FEATURES), 0.0),)
        if text[0] in "’‘" and text[1:].isalpha():
            return ((best._replace(form="'" + text[1:]), 0.0),)
        is_capitalized = case_counts and text[0].isupper() and text[1:2].islower()
        costs: dict[Reading, float] = {}
        for reading, cost in readings:
            if cost > _MOST_RIVAL_COST and _FINITE in reading.features and _FINITE in best.features:
                continue  # or agreement would make any noun the subject of a command
            is_open = reading.pos in _MENDED_POS and len(text) <= _LONGEST_WORD
            for found, extra in (
                self._readings(reading, not case_counts) if is_open else [(reading, 0.0)]
            ):
                costs.setdefault(found, cost + extra)
        if not is_capitalized and (better := self._unrecognized(form, best, costs)):
            costs = {better: 0.0} | {own: cost + _SECOND_COST for own, cost in costs.items()}
        bare = [own for own in costs if own.pos == "ADJ" and _ATTRIBUTIVE not in own.features]
        if bare and all(own.pos != "ADV" for own in costs) and self._is_listed(form, "ADV"):
            costs[Reading(form, form, "ADV")] = costs[bare[0]] + _SECOND_COST
        if is_capitalized:
            costs = self._with_capital(costs, text)
        elif best.pos in _OPEN_POS:
            for reading in self._overlooked(form):
                costs[reading] = min(_FOUND_COST, costs.get(reading, _FOUND_COST))
        ranked = sorted(costs.items(), key=itemgetter(1))
        least = ranked[0][1]
        return tuple([(own, cost - least) for own, cost in ranked] if least else ranked)

    def _unrecognized(
        self, form: str, best: Reading, readings: Iterable[Reading]
    ) -> Reading | None:
        """A word that no dictionary has may be a listed verb, or a noun taken for a verb."""
        if best.pos not in _OPEN_POS or len(form) > _LONGEST_WORD:
            return None
        for key in (*[own.lemma for own in readings if own.pos == best.pos], form):
            if self._index.has(key, ANY_KIND) or begins_phrase(self._index, key):
                return None
        if lemma := self._lemma(form, "VERB"):
            for ending, features in self._verb_forms:
                if ending.search(form):
                    return Reading(form, lemma, "VERB", features)
        return self._noun(form, form) if best.pos == "VERB" else None

    def _noun(self, text: str, form: str) -> Reading | None:
        """A compound, by its last part."""
        for cut in range(_SHORTEST_PART, len(form) - _SHORTEST_PART):
            if lemma := self._lemma(form[cut:], "NOUN"):
                number = _SINGULAR if lemma == form[cut:] else _PLURAL
                return Reading(text, form[:cut] + lemma, "NOUN", number)
        return None

    def _with_capital(self, costs: dict[Reading, float], text: str) -> dict[Reading, float]:
        """Inside a sentence, it marks a name, unless the lexicon has the noun or adjective."""
        kept = {}
        for reading, cost in costs.items():
            if reading.pos == "PROPN":
                kept[reading] = cost
                continue
            is_nominal = reading.pos in ("NOUN", "DET") or _ATTRIBUTIVE in reading.features
            is_known = "-" in text or self._is_listed(reading.lemma, reading.pos)
            extra = 0.0 if is_nominal and is_known else 2 * _NAME_COST
            kept[reading if "-" in text else reading._replace(casing=Casing.TITLE)] = cost + extra
        if not text.rpartition("-")[2].islower():
            name = next((r for r in kept if r.pos == "PROPN"), Reading(text, text, "PROPN"))
            kept[name] = min(_NAME_COST, kept.get(name, _NAME_COST))
        return kept

    def _overlooked(self, form: str) -> Iterator[Reading]:
        """An infinitive looks like a present plural, and often like a noun's plural."""
        if self._is_listed(form, "VERB"):
            yield Reading(form, form, "VERB", _INFINITIVE)
            yield Reading(form, form, "VERB", _PRESENT_PLURAL)
            if (lemma := self._lemma(form, "NOUN")) and lemma != form:
                yield Reading(form, lemma, "NOUN", _PLURAL)

    def _readings(self, reading: Reading, is_first: bool) -> Iterator[tuple[Reading, float]]:
        form, features = reading.form.lower(), reading.features
        if reading.pos == "PROPN":
            common = self._behind_name(reading, is_first)
            if common:
                yield common, 0.0
            if not common or not reading.form.rpartition("-")[2].islower():
                yield reading, _NAME_COST if common else 0.0
            return
        cost = 0.0
        if reading.pos == "VERB" and _ATTRIBUTIVE in features:
            if lemma := self._lemma(form, "ADJ"):
                yield Reading(form, lemma, "ADJ", frozenset((_ATTRIBUTIVE,))), 0.0
                cost = _SECOND_COST
        elif "VerbForm=Part" in features and self._is_listed(form, "ADJ"):
            yield Reading(form, form, "ADJ"), _SECOND_COST
        if features >= _INFINITIVE and reading.lemma != form:
            reading = reading._replace(lemma=form)
        is_listed = self._is_listed(reading.lemma.lower(), reading.pos)
        if not is_listed and (lemma := self._lemma(form, reading.pos)):
            yield reading._replace(lemma=lemma), cost
            if reading.pos == "VERB":  # the tagger's lemma may be half of a separable verb
                yield reading, cost + _FOUND_COST
        else:
            yield reading, cost

    def _behind_name(self, name: Reading, is_first: bool) -> Reading | None:
        """The common word, where the capital says nothing or the word is too long for chance."""
        form = name.form.lower()
        if name.form.isupper() or self._is_listed(form, "PROPN"):
            return None
        last = name.form.rpartition("-")[2]
        if is_first or last.islower() or len(last) > _LONGEST_NAMESAKE:
            for pos in ("NOUN", "ADJ"):
                if lemma := self._lemma(last.lower(), pos):
                    number = _SINGULAR if lemma == last.lower() else _PLURAL
                    features = number if pos == "NOUN" else frozenset((_ATTRIBUTIVE,))
                    return Reading(name.form, form[: -len(last)] + lemma, pos, features)
        if len(last) > _LONGEST_NAME and (compound := self._noun(name.form, form)):
            return compound
        return Reading(form, form, "NOUN", _SINGULAR) if form == name.form else None

    def _find_lemma(self, form: str, pos: str) -> str | None:
        """Each step may rewrite each spelling so far, so the least changed are tried first."""
        lists, kinds = self._index.lists, _KINDS[pos]
        if lists(form, kinds):
            return form
        spellings = {form: None}
        for step in self._steps[pos]:
            for word in list(spellings):
                for old, new in step:
                    if old.search(word) and len(spellings) < _MOST_SPELLINGS:
                        if lists(changed := old.sub(new, word, 1), kinds):
                            return changed
                        spellings[changed] = None
        return None

    def _is_listed(self, key: str, pos: str) -> bool:
        return self._index.lists(key, _KINDS[pos])


def _step(pair: Pair, name: str) -> _Step:
    key = f"respelling.steps.{name}"
    step = []
    for row in pair.setting(key, list):
        old, arrow, new = str(row).rpartition(">")
        if not arrow:
            raise MetisError(f'pair.toml: {key}: "{row}" should be written PATTERN>REPLACEMENT')
        step.append((_pattern(key, old, new), new))
    return step


def _pattern(key: str, text: str, replacement: str = "") -> re.Pattern[str]:
    try:
        pattern = re.compile(text)
        pattern.sub(replacement, "")
    except (re.error, IndexError, RecursionError, OverflowError) as error:
        raise MetisError(f'pair.toml: {key}: "{text}" cannot be read: {error}') from error
    return pattern
