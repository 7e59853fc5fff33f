"""Cuts a word into a stem and suffixes, and guesses the stems that no dictionary has."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from math import log10
from operator import itemgetter
from typing import NamedTuple

from metis._native import LoanSpeller, PackedTable, PackedTransducer, pack_keys, quickly_made
from metis.analysis.morphology import read_tag_map
from metis.analysis.readings import GUESSED, Casing, Reading, literal_reading
from metis.analysis.suffixes import (
    Chain,
    Suffixes,
    joined,
    may_follow,
    read_stem_rules,
    with_features,
)
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.lookup.headword_index import kind_bits, lemma_bits
from metis.lookup.senses import Headword
from metis.segmentation.tokens import Kind, Token
from metis.taggers.clues import Clues

_NAME, _NUMBER, _FINITE = "name", "number", "finite"  # states in which a word may start
_LONGEST_WORD, _LONGEST_CHAIN, _SHORTEST_GUESS = 60, 18, 3
_MOST_ANALYSES, _BEAM = 5, 2.5
_SHORTEST_PART, _COMPOUND_COST = 4, 2.5
_IMPORTED_COST = 1.0
_LETTER_COST = 0.06  # of two known stems, the longer is likelier
_RARITY_COST = 0.12
_COGNATE_COST, _GUESS_COST, _GUESSED_LETTER_COST = 2.2, 4.0, 0.25
_CAPITAL_COST = 1.2  # for a common word with a capital inside a sentence
_NUMERAL = re.compile(r"(\d(?:[\d.,:/-]*\d)?)[-.'’]?([^\W\d]*)")
_GUESSED = frozenset((GUESSED,))
_NOUNS = kind_bits("NOUN")


@quickly_made
class Cut(NamedTuple):
    words: tuple[Reading, ...]
    cost: float


class SuffixReader:
    def __init__(self, pair: Pair, analyser: PackedTransducer, clues: Clues) -> None:
        self._suffixes = Suffixes([*pair.files("suffixes.tsv"), *pair.files("forms.tsv")])
        rules = list(read_stem_rules(pair.files("stems.tsv")))
        states = dict.fromkeys(rule.state for rule in rules if rule.state in self._suffixes.numbers)
        self._rules = [rule for state in states for rule in rules if rule.state == state]
        self._automaton = self._suffixes.automaton(self._rules, lemma_bits)
        self._listed_starts = {
            stem[:end] for stem in self._suffixes.listed for end in range(1, len(stem) + 1)
        }
        self._analyser, self._clues, self._index = analyser, clues, clues.index()
        self._tags = read_tag_map(pair.files("tags.tsv"))
        self._finite_pattern = _pattern(pair.setting("finite_verbs.analysis", str))
        prefixes: dict[str, str] = pair.setting("finite_verbs.prefixes", dict, {})
        self._prefixes = [
            (*prefix.partition(">")[::2], _prefix_words(meaning), 0.3 * bool(prefix))
            for prefix, meaning in (("", ""), *prefixes.items())
        ]
        changes: list[str] = pair.setting("finite_verbs.stem_changes", list, [])
        self._restored = [change.partition(">")[::2] for change in changes]
        self._longest_change = max((len(ending) for ending, _ in self._restored), default=0)
        endings: dict[str, list[str]] = pair.setting("guessing.endings", dict, {})
        self._guessed = [(pos, tuple(own)) for pos, own in endings.items()]
        self._impossible = tuple(pair.setting("guessing.impossible_endings", list, []))
        self._letters: dict[str, list[str]] = pair.setting("guessing.letters", dict, {})
        self._loan_endings: dict[str, list[str]] = pair.setting("guessing.loan_endings", dict, {})
        self._bare_verbs = lru_cache(cache_sizes.WORDS)(self._find_verbs)
        self._loan = lru_cache(cache_sizes.PARTS)(self._find_loan)
        self._entry = lru_cache(cache_sizes.WORDS)(self._weigh_entry)

    def read(self, text: str, opens: bool) -> list[Cut]:
        """Best first, and never none. `opens` says that a capital tells nothing."""
        if len(text) > _LONGEST_WORD:
            return [Cut((Reading(text, text, "X"),), 0.0)]
        cuts = (list(self._numerals(text)) if text[:1].isdigit() else ()) or self._words(
            text, opens
        )
        if len(cuts) < 2:
            return cuts or [Cut((Reading(text, text, "X"),), 0.0)]
        cuts.sort(key=itemgetter(1))
        best: dict[tuple[Reading, ...], Cut] = {}
        for cut in cuts:
            if cut.cost > cuts[0].cost + _BEAM or len(best) == _MOST_ANALYSES:
                break
            best.setdefault(cut.words, cut)
        return list(best.values())

    def _words(self, text: str, opens: bool) -> list[Cut]:
        form = text.lower()
        cuts = self._listed(form) + self._finite(form) + self._known(form, text != form)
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

    def _starts(self, word: str, state: str) -> Sequence[int]:
        number = self._suffixes.numbers.get(state)
        return self._automaton.starts(word, number) if number else ()

    def _listed(self, form: str) -> list[Cut]:
        cuts = []
        for end in range(1, len(form) + 1):
            if (start := form[:end]) not in self._listed_starts:
                break
            for state, stem in self._suffixes.listed.get(start, ()):
                for chain in self._suffixes.chains(state, form[end:]):
                    if may_follow(start, chain.after):
                        cuts.append(Cut(joined(stem, chain).words, stem.cost + chain.cost))
        return cuts

    def _finite(self, form: str) -> list[Cut]:
        """The analyser knows the bare forms; what is added to them is read here."""
        cuts = []
        for start, initial, before, extra in self._prefixes:
            if start and not form.startswith(start):
                continue
            word = initial + form[len(start) :]
            longest = self._analyser.reach(word) + self._longest_change
            for end in self._starts(word, _FINITE):
                if end > longest:
                    break
                for verb, cost in self._bare_verbs(word[:end], end < len(word)) if end > 1 else ():
                    for chain in self._suffixes.chains(_FINITE, word[end:]):
                        if may_follow(word[:end], chain.after):
                            words, own = _cut(verb, chain, cost + extra)
                            cuts.append(Cut((words[0], *before, *words[1:]), own))
        return cuts

    def _find_verbs(self, stem: str, has_suffix: bool) -> list[tuple[Reading, float]]:
        verbs = []
        for ending, restored in self._restored if has_suffix else (("", ""),):
            if not stem.endswith(ending):
                continue
            form = stem.removesuffix(ending) + restored
            for analysis in self._analyser.apply(form):
                if match := self._finite_pattern.fullmatch(analysis):
                    tags = [match[1], *re.findall(r"<(\w+)>", match[2])]
                    facts = {fact for tag in tags for fact in self._tags.get(tag, ())}
                    lemma = next((f[6:] for f in facts if f.startswith("lemma=")), match[1])
                    pos = "AUX" if "AUX" in facts else "VERB"
                    features = frozenset(facts - {"AUX", f"lemma={lemma}"} | {"VerbForm=Fin"})
                    cost = 0.2 * (form != stem) + 0.3 * (pos == "VERB") + 1.5 * ("rare" in facts)
                    verbs.append((Reading(form, lemma, pos, features), cost))
        return verbs

    def _known(self, form: str, has_capital: bool) -> list[Cut]:
        cuts = []
        for end, lemma, number in self._automaton.stems(form, 2, self._index):
            rule = self._rules[number]
            for pos in rule.tags:
                if (has_capital or pos != "PROPN") and (entry := self._entry(lemma, pos)):
                    cost = entry[1] + rule.cost + _LETTER_COST * (len(form) - end)
                    for chain in self._suffixes.chains(rule.state, form[end:]):
                        if not chain.after or may_follow(lemma, chain.after):
                            cuts.append(_cut(entry[0], chain, cost))
        return cuts

    def _weigh_entry(self, lemma: str, pos: str) -> tuple[Reading, float] | None:
        spelled = lemma.title() if pos == "PROPN" else lemma
        reading = Reading(spelled, spelled, pos)
        headword = self._clues.name(lemma) if pos == "PROPN" else self._clues.headword(reading)
        if headword is None or not _is_usable(headword, pos):
            return None
        count = (
            self._clues.per_million(reading) if pos == "PROPN" else self._clues.frequency(headword)
        )
        rarity = 3 - log10(1 + min(count or 30.0, 999.0))
        cost = _RARITY_COST * rarity + (0.0 if headword.in_lexicon else _IMPORTED_COST)
        classes = headword.classes
        features = classes - {"capitalized"} if "capitalized" in classes else classes
        return Reading(spelled, spelled, pos, features), cost

    def _compounds(self, form: str) -> Iterator[Cut]:
        for end in range(_SHORTEST_PART, len(form) - _SHORTEST_PART + 1):
            first = self._index.has(form[:end], _NOUNS) and self._entry(form[:end], "NOUN")
            for words, cost in self._known(form[end:], False) if first else ():
                if first and words[0].pos == "NOUN" and len(words[0].lemma) >= _SHORTEST_PART:
                    yield Cut((first[0], *words), _COMPOUND_COST + first[1] + cost)

    def _guesses(self, form: str) -> Iterator[Cut]:
        """A loan is given the spelling of the target word that it matches."""
        for end, lemma, number in self._automaton.stems(form, _SHORTEST_GUESS, None):
            rule, pos = self._rules[number], "NOUN"
            for own, endings in self._guessed:
                if lemma.endswith(endings):
                    pos = own
                    break
            if pos not in rule.tags or (end == len(form) and lemma != form):
                continue
            chains = self._suffixes.chains(rule.state, form[end:])
            if fitting := [chain for chain in chains if may_follow(lemma, chain.after)]:
                loan = self._loan(lemma)
                cost = _COGNATE_COST if loan else _GUESS_COST + _GUESSED_LETTER_COST * len(lemma)
                cost += _GUESS_COST * (not loan and lemma.endswith(self._impossible))
                reading = Reading(loan or lemma, loan or lemma, pos, _GUESSED)
                for chain in fitting:
                    yield _cut(reading, chain, cost + rule.cost)

    @cached_property
    def _target_keys(self) -> bytes:
        return pack_keys(self._clues.target_lemmas())

    @cached_property
    def _target_lemmas(self) -> PackedTable:
        return PackedTable(self._target_keys)

    def _name_count(self, name: str) -> float:
        return self._clues.target_count(name) if name.lower() in self._target_lemmas else 0.0

    @cached_property
    def _loan_speller(self) -> LoanSpeller:
        letters = sorted(self._letters.items(), key=lambda row: -len(row[0]))
        return LoanSpeller(letters, list(self._loan_endings.items()), self._target_keys)

    def _find_loan(self, lemma: str) -> str:
        best, most = "", 0.0
        for spelling, replaced in self._loan_speller.spellings(lemma):
            count = self._clues.target_count(spelling) * 8**replaced
            if count > most and not self._clues.is_target_name(spelling):
                best, most = spelling, count
        return best

    def _names(self, text: str, opens: bool) -> Iterator[Cut]:
        """A name that the target corpus has is likelier than one that it lacks."""
        for end in self._starts(text, _NAME):
            if end < max(1, len(text) - _LONGEST_CHAIN):
                continue
            stem = text[:end]
            chains = [
                c for c in self._suffixes.chains(_NAME, text[end:]) if may_follow(stem, c.after)
            ]
            if not chains or (end < len(text) and end < _SHORTEST_GUESS and not stem.isupper()):
                continue
            name, count = stem, self._name_count(stem)
            if stem.endswith("rr") and end < len(text) and self._name_count(stem[:-1]) >= count:
                name, count = stem[:-1], self._name_count(stem[:-1])
            if count:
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


def _prefix_words(meaning: str) -> tuple[Reading, ...]:
    return (Reading(meaning, meaning, "SCONJ", frozenset((meaning[1:],))),) if meaning else ()


def _is_usable(headword: Headword, pos: str) -> bool:
    """Imported dictionaries list inflected forms as small words."""
    return headword.in_lexicon or pos in ("NOUN", "VERB", "ADJ", "ADV", "PROPN")


def _cut(stem: Reading, chain: Chain, cost: float) -> Cut:
    if chain.features:
        stem = with_features(stem, chain.features)
    return Cut((stem, *chain.words), cost + chain.cost)


def _capitalized(cut: Cut) -> Cut:
    stem, *suffixes = cut.words
    if stem.pos == "PROPN":
        return cut
    if stem.pos in ("NOUN", "ADJ"):
        return Cut((Reading(*stem[:4], Casing.TITLE), *suffixes), cut.cost + _CAPITAL_COST / 2)
    return Cut(cut.words, cut.cost + _CAPITAL_COST)
