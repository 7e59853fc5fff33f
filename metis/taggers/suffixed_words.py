"""Cuts a word into a stem and suffixes, and guesses the stems that no dictionary has."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product
from math import log10
from typing import NamedTuple

from metis._native import PackedTransducer
from metis.analysis.morphology import read_tag_map
from metis.analysis.readings import GUESSED, Casing, Reading, literal_reading
from metis.analysis.suffixes import Chain, StemRule, Suffixes, joined, may_follow, read_stem_rules
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.lookup.senses import Headword
from metis.segmentation.tokens import Kind, Token
from metis.taggers.clues import Clues

_NAME, _NUMBER, _FINITE = "name", "number", "finite"  # states in which a word may start
_LONGEST_WORD, _LONGEST_CHAIN, _SHORTEST_GUESS = 60, 18, 3
_MOST_ANALYSES, _BEAM, _MOST_RESPELLINGS = 5, 2.5, 48
_SHORTEST_PART, _COMPOUND_COST = 4, 2.5
_IMPORTED_COST = 1.0
_LETTER_COST = 0.06  # of two known stems, the longer is likelier
_RARITY_COST = 0.12
_COGNATE_COST, _GUESS_COST, _GUESSED_LETTER_COST = 2.2, 4.0, 0.25
_CAPITAL_COST = 1.2  # for a common word with a capital inside a sentence
_NUMERAL = re.compile(r"(\d(?:[\d.,:/-]*\d)?)[-.'’]?([^\W\d]*)")


class Cut(NamedTuple):
    words: tuple[Reading, ...]
    cost: float


class SuffixReader:
    def __init__(self, pair: Pair, analyser: PackedTransducer, clues: Clues) -> None:
        self._suffixes = Suffixes([*pair.files("suffixes.tsv"), *pair.files("forms.tsv")])
        self._rules: dict[str, list[StemRule]] = {}
        for rule in read_stem_rules(pair.files("stems.tsv")):
            self._rules.setdefault(rule.state, []).append(rule)
        self._analyser, self._clues = analyser, clues
        self._tags = read_tag_map(pair.files("tags.tsv"))
        self._finite_pattern = _pattern(pair.setting("finite_verbs.analysis", str))
        self._prefixes: dict[str, str] = pair.setting("finite_verbs.prefixes", dict, {})
        self._restored: list[str] = pair.setting("finite_verbs.stem_changes", list, [])
        self._guessed: dict[str, list[str]] = pair.setting("guessing.endings", dict, {})
        self._impossible = tuple(pair.setting("guessing.impossible_endings", list, []))
        self._letters: dict[str, list[str]] = pair.setting("guessing.letters", dict, {})
        self._loan_endings: dict[str, list[str]] = pair.setting("guessing.loan_endings", dict, {})
        spellings = sorted(self._letters, key=len, reverse=True)
        self._letter = re.compile("|".join([*map(re.escape, spellings), "."]))
        self._endings = lru_cache(cache_sizes.SCORES)(self._find_endings)
        self._bare_verbs = lru_cache(cache_sizes.SCORES)(lambda *key: [*self._find_verbs(*key)])
        self._entry = lru_cache(cache_sizes.WORDS)(self._weigh_entry)

    def read(self, text: str, opens: bool) -> list[Cut]:
        """Best first, and never none. `opens` says that a capital tells nothing."""
        if len(text) > _LONGEST_WORD:
            return [Cut((Reading(text, text, "X"),), 0.0)]
        cuts = list(self._numerals(text)) or self._words(text, opens)
        best: dict[tuple[Reading, ...], float] = {}
        for words, cost in sorted(cuts, key=lambda cut: cut.cost):
            best.setdefault(words, cost)
        least = min(best.values(), default=0.0)
        kept = [Cut(words, cost) for words, cost in best.items() if cost <= least + _BEAM]
        return kept[:_MOST_ANALYSES] or [Cut((Reading(text, text, "X"),), 0.0)]

    def _words(self, text: str, opens: bool) -> list[Cut]:
        form = text.lower()
        cuts = [*self._listed(form), *self._finite(form), *self._known(form, text != form)]
        if not cuts and "-" in text.strip("-"):
            return self._hyphenated(text, opens)
        if text == form:
            if not cuts or min(cut.cost for cut in cuts) > _COGNATE_COST:
                cuts += [*self._compounds(form), *self._guesses(form)]
            return cuts
        if text[:2].isupper() and not text.isupper():  # an acronym and its suffix
            cuts = [cut for cut in cuts if cut.words[0].pos == "PROPN"]
        elif not opens:
            cuts = list(map(_capitalized, cuts))
        elif not cuts:
            cuts += self._guesses(form)
        return cuts + list(self._names(text, opens))

    def _hyphenated(self, text: str, opens: bool) -> list[Cut]:
        left, _, right = text.rpartition("-")
        chains = self._suffixes.chains(_NAME, right) if right and left != left.lower() else []
        if chains:
            return [_cut(Reading(left, left, "PROPN"), chain, 0.0) for chain in chains]
        if right != right.lower() or not left.strip("-"):
            return list(self._names(text, opens))
        cuts = self.read(left, opens)
        first = next((c for c in cuts if len(c.words) == 1 and c.words[0].pos != "VERB"), cuts[0])
        return [Cut(first.words + words, cost) for words, cost in self.read(right, False)]

    def _numerals(self, text: str) -> Iterator[Cut]:
        if match := _NUMERAL.fullmatch(text):
            number = literal_reading(Token(match[1], Kind.NUMBER, 0, 0, ""))
            for chain in self._suffixes.chains(_NUMBER, match[2]):
                yield _cut(number, chain, 0.0)

    def _listed(self, form: str) -> Iterator[Cut]:
        for end in range(1, len(form) + 1):
            for state, stem in self._suffixes.listed.get(form[:end], ()):
                for chain in self._suffixes.chains(state, form[end:]):
                    if may_follow(form[:end], chain.after):
                        yield Cut(joined(stem, chain).words, stem.cost + chain.cost)

    def _finite(self, form: str) -> Iterator[Cut]:
        """The analyser knows the bare forms; what is added to them is read here."""
        for prefix, meaning in (("", ""), *self._prefixes.items()):
            start, _, initial = prefix.partition(">")
            if not form.startswith(start):
                continue
            word = initial + form[len(start) :]
            before = (
                (Reading(meaning, meaning, "SCONJ", frozenset((meaning[1:],))),) if meaning else ()
            )
            for end in range(2, len(word) + 1):
                chains = self._suffixes.chains(_FINITE, word[end:])
                for verb, cost in self._bare_verbs(word[:end], end < len(word)) if chains else ():
                    for chain in chains:
                        if may_follow(word[:end], chain.after):
                            words, own = _cut(verb, chain, cost + 0.3 * bool(prefix))
                            yield Cut((words[0], *before, *words[1:]), own)

    def _find_verbs(self, stem: str, has_suffix: bool) -> Iterator[tuple[Reading, float]]:
        for change in self._restored if has_suffix else (">",):
            ending, _, restored = change.partition(">")
            form = stem.removesuffix(ending) + restored
            for analysis in self._analyser.apply(form) if stem.endswith(ending) else ():
                if match := self._finite_pattern.fullmatch(analysis):
                    tags = [match[1], *re.findall(r"<(\w+)>", match[2])]
                    facts = {fact for tag in tags for fact in self._tags.get(tag, ())}
                    lemma = next((f[6:] for f in facts if f.startswith("lemma=")), match[1])
                    pos = "AUX" if "AUX" in facts else "VERB"
                    features = frozenset(facts - {"AUX", f"lemma={lemma}"} | {"VerbForm=Fin"})
                    cost = 0.2 * (form != stem) + 0.3 * (pos == "VERB") + 1.5 * ("rare" in facts)
                    yield Reading(form, lemma, pos, features), cost

    def _find_endings(self, text: str) -> list[tuple[StemRule, list[Chain]]]:
        return [
            (rule, chains)
            for state, rules in self._rules.items()
            if (chains := self._suffixes.chains(state, text))
            for rule in rules
            if text.startswith(rule.before)
        ]

    def _stems(self, form: str, least: int) -> Iterator[tuple[str, str, StemRule, list[Chain]]]:
        for end in range(max(least, len(form) - _LONGEST_CHAIN), len(form) + 1):
            stem = form[:end]
            for rule, chains in self._endings(form[end:]):
                if stem.endswith(rule.ending):
                    yield stem, stem.removesuffix(rule.ending) + rule.lemma_ending, rule, chains

    def _known(self, form: str, has_capital: bool) -> Iterator[Cut]:
        for stem, lemma, rule, chains in self._stems(form, 2):
            for pos in rule.tags if self._clues.has_word(lemma) else ():
                entry = self._entry(lemma, pos) if has_capital or pos != "PROPN" else None
                for chain in chains if entry else ():
                    if entry and may_follow(lemma, chain.after):
                        cost = entry[1] + rule.cost + _LETTER_COST * (len(form) - len(stem))
                        yield _cut(entry[0], chain, cost)

    def _weigh_entry(self, lemma: str, pos: str) -> tuple[Reading, float] | None:
        spelled = lemma.title() if pos == "PROPN" else lemma
        reading = Reading(spelled, spelled, pos)
        headword = self._clues.name(lemma) if pos == "PROPN" else self._clues.headword(reading)
        if headword is None or not _is_usable(headword, pos):
            return None
        rarity = 3 - log10(1 + min(self._clues.per_million(reading) or 30.0, 999.0))
        cost = _RARITY_COST * rarity + (0.0 if headword.in_lexicon else _IMPORTED_COST)
        return reading._replace(features=headword.classes - {"capitalized"}), cost

    def _compounds(self, form: str) -> Iterator[Cut]:
        for end in range(_SHORTEST_PART, len(form) - _SHORTEST_PART + 1):
            first = self._clues.has_word(form[:end]) and self._entry(form[:end], "NOUN")
            for words, cost in self._known(form[end:], False) if first else ():
                if first and words[0].pos == "NOUN" and len(words[0].lemma) >= _SHORTEST_PART:
                    yield Cut((first[0], *words), _COMPOUND_COST + first[1] + cost)

    def _guesses(self, form: str) -> Iterator[Cut]:
        """A loan is given the spelling of the target word that it matches."""
        for stem, lemma, rule, chains in self._stems(form, _SHORTEST_GUESS):
            endings = self._guessed
            pos = next((t for t in endings if lemma.endswith(tuple(endings[t]))), "NOUN")
            fitting = [chain for chain in chains if may_follow(lemma, chain.after)]
            if pos in rule.tags and fitting and (stem != form or lemma == form):
                loan = self._loan(lemma)
                cost = _COGNATE_COST if loan else _GUESS_COST + _GUESSED_LETTER_COST * len(lemma)
                cost += _GUESS_COST * (not loan and lemma.endswith(self._impossible))
                reading = Reading(loan or lemma, loan or lemma, pos, frozenset((GUESSED,)))
                for chain in fitting:
                    yield _cut(reading, chain, cost + rule.cost)

    def _loan(self, lemma: str) -> str:
        best, most = "", 0.0
        for ending, replacements in self._loan_endings.items():
            if lemma.endswith(ending) and len(lemma) > len(ending) + 2 and len(lemma) > 4:
                letters = self._letter.findall(lemma.removesuffix(ending))
                spellings = product(*(self._letters.get(own, (own,)) for own in letters))
                for stem in map("".join, islice(spellings, _MOST_RESPELLINGS)):
                    for replacement in replacements:
                        count = self._clues.target_count(stem + replacement) * 8 ** len(ending)
                        if count > most and not self._clues.is_target_name(stem + replacement):
                            best, most = stem + replacement, count
        return best

    def _names(self, text: str, opens: bool) -> Iterator[Cut]:
        """A name that the target corpus has is likelier than one that it lacks."""
        for end in range(max(1, len(text) - _LONGEST_CHAIN), len(text) + 1):
            stem = text[:end]
            chains = [
                c for c in self._suffixes.chains(_NAME, text[end:]) if may_follow(stem, c.after)
            ]
            if not chains or (end < len(text) and end < _SHORTEST_GUESS and not stem.isupper()):
                continue
            names = [stem, stem[:-1]] if stem.endswith("rr") and end < len(text) else [stem]
            name = max(reversed(names), key=self._clues.target_count)
            if count := self._clues.target_count(name):
                cost = 1.7 - 0.15 * min(log10(count), 2) + 0.1 * (len(text) - end)
            else:
                cost = 3.0 + opens * 0.6 - 0.3 * min(len(text) - end, 4)
            cost += 0.6 * opens - 1.5 * (end > 1 and stem.isupper())
            for chain in chains:
                yield _cut(Reading(name, name, "PROPN"), chain, cost)


def _pattern(text: str) -> re.Pattern[str]:
    try:
        pattern = re.compile(text)
    except re.error as error:
        raise MetisError(f"{SETTINGS_FILE}: finite_verbs.analysis: {error}") from None
    if pattern.groups < 2:
        raise MetisError(f"{SETTINGS_FILE}: finite_verbs.analysis needs two groups: lemma and tags")
    return pattern


def _is_usable(headword: Headword, pos: str) -> bool:
    """Imported dictionaries list inflected forms as small words."""
    return headword.in_lexicon or pos in ("NOUN", "VERB", "ADJ", "ADV", "PROPN")


def _cut(stem: Reading, chain: Chain, cost: float) -> Cut:
    stem = stem._replace(features=stem.features | chain.features)
    return Cut((stem, *chain.words), cost + chain.cost)


def _capitalized(cut: Cut) -> Cut:
    stem, *suffixes = cut.words
    if stem.pos == "PROPN":
        return cut
    if stem.pos in ("NOUN", "ADJ"):
        return Cut((stem._replace(casing=Casing.TITLE), *suffixes), cut.cost + _CAPITAL_COST / 2)
    return Cut(cut.words, cut.cost + _CAPITAL_COST)
