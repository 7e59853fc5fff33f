"""What one reading means: its headword, found under the best key that the dictionaries have."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from metis._native import Item, quickly_made
from metis.analysis.readings import (
    FUNCTION_POS,
    GUESSED,
    PERSON_NAME,
    PLACE_NAME,
    RESPELLED,
    UNLISTED,
    VERBAL_POS,
    Reading,
)
from metis.base import cache_sizes
from metis.lookup.loans import Loans
from metis.lookup.lookalikes import Lookalikes
from metis.lookup.senses import Headword, Option, Senses, blend, without_accents
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.rules.patterns import word_fact

COPIED = "copied"
"""The origin of a word that is taken over as it is."""
UNKNOWN = "unknown"

_COPIED_ALONE = (COPIED,)
_MARKS = frozenset(("PUNCT", "SYM"))
_NO_CLASSES: frozenset[str] = frozenset()
_LOOKALIKE_WEIGHT = 0.3
_LEMMA_WEIGHT_BESIDE_FORM = 0.25
_COPY_SHARE_BESIDE_TRANSLATION = 0.1
# Where a reading's own part of speech has no entry.
_STAND_INS = {
    "AUX": ("VERB",),
    "VERB": ("AUX",),
    "NOUN": ("ADJ", "NUM"),
    "ADJ": ("NOUN", "DET", "NUM", "ADV"),
    "ADV": ("ADJ", "ADP", "SCONJ", "INTJ"),
    "NUM": ("DET", "NOUN", "ADJ"),
    "DET": ("ADJ", "PRON"),
    "PRON": ("DET", "ADJ"),
}


@quickly_made
class Meaning(NamedTuple):
    source: str  # the key that was found, or the word itself
    reading: Reading
    options: tuple[Option, ...]
    facts: frozenset[str]  # all that rules can test, but its spellings; a mark has those too
    length: int = 1  # in words
    in_lexicon: bool = True


class WordForms(NamedTuple):
    """What a pair says of its source language's spelling."""

    plural_endings: Sequence[tuple[str, str]] = ()
    reflexive_ending: str = ""
    raising_verbs: frozenset[str] = frozenset()  # which take the clitics of the verb they govern
    cognate_endings: Mapping[str, Sequence[str]] = {}
    prefixes: Mapping[str, str] = {}
    lookalikes: Lookalikes | None = None
    loans: Loans | None = None


def make_meaning(
    source: str, reading: Reading, headword: Headword, *facts: str, length: int = 1
) -> Meaning:
    form, lemma, pos, features, casing = reading
    options, classes, in_lexicon = headword
    if pos in _MARKS:
        facts += tuple(word_fact(word.lower()) for word in (source, form, lemma))
    shared = _shared_facts(pos, features, classes, casing, facts)
    return Meaning(source, reading, options, shared, length, in_lexicon)


@lru_cache(cache_sizes.PARTS)
def _shared_facts(
    pos: str, features: frozenset[str], classes: frozenset[str], casing: str, more: tuple[str, ...]
) -> frozenset[str]:
    known = {pos, *features, *classes, *more}
    if pos in FUNCTION_POS:
        known.add(FUNCTION_WORD)
    if casing:
        known.add("capitalized")
    return frozenset(known)


def fact_numbers(meaning: Meaning, grammar: Grammar) -> list[int]:
    """Of all that the grammar tests of it."""
    numbers = list(grammar.shared_numbers(meaning.facts))
    for word in (meaning.source, *meaning.reading[:2]):
        if (number := grammar.word_numbers.get(word.lower())) is not None:
            numbers.append(number)
    return numbers


def item_of(meaning: Meaning, grammar: Grammar) -> Item:
    return Item(fact_numbers(meaning, grammar), meaning)


def as_written(options: Sequence[Option]) -> tuple[Option, ...]:
    return tuple([Option(*option[:6], False, option.form) for option in options])


class MeaningFinder:
    def __init__(
        self, senses: Senses, forms: WordForms, is_target_word: Callable[[str], bool]
    ) -> None:
        self._senses = senses
        self._forms = forms
        self._is_target_word = is_target_word

    def singular(self, reading: Reading) -> str:
        """A plural's singular in its own gender, which the lemma may not be."""
        if "Number=Plur" in reading.features and reading.pos not in VERBAL_POS:
            if reading.form.startswith(reading.lemma):
                return reading.lemma
            for plural, singular in self._forms.plural_endings:
                if reading.form.endswith(plural):
                    return reading.form.removesuffix(plural) + singular
        return reading.form

    def headword(self, key: str, pos: str, capitalized: bool = False) -> Headword | None:
        node = self._senses.node(key)
        return node.headwords.get((pos, capitalized)) if node else None

    def meaning(self, reading: Reading) -> Meaning:
        if reading.pos == "PROPN":
            return self._name(reading)
        if "NumForm=Digit" in reading.features or "protected" in reading.features:
            return _copied(reading)
        if reading.pos == "NOUN" and len(reading.form) == 1 and reading.form.islower():
            # A letter's name, or a variable. Imported dictionaries take it for slang.
            headword = self.headword(reading.form, "NOUN")
            if headword is None or not headword.in_lexicon:
                return _copied(reading)
        for pos in (reading.pos, *_STAND_INS.get(reading.pos, ())):
            if found := self._under_best_key(reading, pos):
                return make_meaning(found[0], reading, self._with_lookalike(reading, found[1]))
        if reading.pos in _MARKS:
            return _copied(reading)
        return self._under_any_pos(reading) or self._derived(reading) or _copied(reading, UNKNOWN)

    def pronominal(self, reading: Reading) -> Meaning | None:
        """The verb's meaning together with its reflexive pronoun, if it has one of its own."""
        key = reading.lemma + self._forms.reflexive_ending
        headword = self.headword(key, "VERB") if self._forms.reflexive_ending else None
        if headword is None or not (headword.in_lexicon or self._lacks_lexicon_entry(reading)):
            return None
        return make_meaning(key, reading, headword, "pronominal")

    def interjection(self, reading: Reading) -> Meaning | None:
        """Analysers know few interjections, so the lexicon's are offered too."""
        headword = self.headword(reading.form, "INTJ") if reading.pos != "INTJ" else None
        if headword is None or not headword.in_lexicon:
            return None
        return make_meaning(reading.form, Reading(reading.form, reading.form, "INTJ"), headword)

    def _lacks_lexicon_entry(self, reading: Reading) -> bool:
        headword = self.headword(reading.lemma, "VERB")
        return headword is None or not headword.in_lexicon

    def _under_best_key(self, reading: Reading, pos: str) -> tuple[str, Headword] | None:
        form, lemma = reading.form, reading.lemma.lower()
        if pos in VERBAL_POS:
            keys: Iterable[str] = lemma, lemma + self._forms.reflexive_ending
            is_plural = False
        else:
            singular = self.singular(reading)
            keys, is_plural = dict.fromkeys((form, singular, lemma)), singular != form
        own: list[tuple[str, Headword]] = []
        imported: list[tuple[str, Headword]] = []
        for key in keys:
            if headword := self.headword(key, pos):
                (own if headword.in_lexicon else imported).append((key, headword))
                if own and not is_plural:
                    break
        if not (found := own or imported):
            return None
        key, headword = found[0]
        if not (pos == "NOUN" and is_plural and key == form):
            return key, headword
        weighted = [(as_written(headword.options), 1.0)]
        weighted += [(other.options, _LEMMA_WEIGHT_BESIDE_FORM) for _, other in found[1:2]]
        return key, headword._replace(options=blend(weighted))

    def _with_lookalike(self, reading: Reading, headword: Headword) -> Headword:
        """A small dictionary often lacks the obvious sense."""
        if headword.in_lexicon or not self._forms.lookalikes:
            return headword
        best = self._forms.lookalikes.options(reading, sure=True)[:1]
        if not best:
            return headword
        options = blend([(headword.options, 1 - _LOOKALIKE_WEIGHT), (best, _LOOKALIKE_WEIGHT)])
        return headword._replace(options=options)

    def _under_any_pos(self, reading: Reading) -> Meaning | None:
        node = self._senses.node(reading.form)
        if UNLISTED in reading.features and reading.pos in ("DET", "PRON", "ADJ", "NOUN"):
            node = node if node and node.headwords else self._senses.node(reading.lemma)
        for (pos, capitalized), headword in node.headwords.items() if node else ():
            if not capitalized:
                headword = headword._replace(options=as_written(headword.options))
                if UNLISTED in reading.features and reading.pos in FUNCTION_POS:
                    pos = reading.pos  # the shared rules know better than the dictionary
                return make_meaning(reading.form, reading._replace(pos=pos), headword)
        return None

    def _derived(self, reading: Reading) -> Meaning | None:
        options = tuple(self._derived_options(reading))
        if not options and self._forms.lookalikes:
            options = tuple(self._forms.lookalikes.options(reading))
        if not options and self._forms.loans and GUESSED not in reading.features:
            loan = self._forms.loans.borrowed(reading.lemma, reading.pos)
            options = (Option(loan, reading.pos, 0.5, ("loan",), imported=True),) if loan else ()
        return (
            make_meaning(reading.lemma, reading, Headword(options, frozenset(), False))
            if options
            else None
        )

    def _derived_options(self, reading: Reading) -> Iterator[Option]:
        """A cognate that the target corpus has, or a known word with a prefix."""
        plain = without_accents(reading.lemma)
        for ending, replacements in self._forms.cognate_endings.items():
            if reading.lemma.endswith(ending) and len(plain) > len(ending) + 2:
                for replacement in replacements:
                    target = plain[: len(plain) - len(ending)] + replacement
                    if self._is_target_word(target):
                        yield Option(target, reading.pos, 0.5, ("cognate",), imported=True)
        for prefix, translation in self._forms.prefixes.items():
            rest = reading.lemma.removeprefix(prefix).lstrip("-")
            if (
                len(rest) > 3
                and rest != reading.lemma
                and (base := self.headword(rest, reading.pos))
            ):
                for option in base.options[:3]:
                    if " " not in option.target:
                        yield option._replace(
                            target=translation + option.target, share=option.share / 2
                        )

    def _name(self, reading: Reading) -> Meaning:
        """Copied, unless the dictionaries know it as something other than a person's name."""
        if RESPELLED in reading.features:
            if headword := self.headword(reading.lemma.lower(), "PROPN", True):
                headword = headword._replace(options=as_written(headword.options))
                return make_meaning(reading.lemma, reading, headword)
            return _copied(reading._replace(form=reading.lemma))
        node = self._senses.node(reading.form.lower())
        is_person = PERSON_NAME in reading.features and PLACE_NAME not in reading.features
        for (pos, capitalized), headword in node.headwords.items() if node else ():
            if capitalized and (headword.in_lexicon or not is_person):
                copy = Option(reading.form, "PROPN", 1.0, (COPIED,))
                copy_share = _COPY_SHARE_BESIDE_TRANSLATION if headword.in_lexicon else 1.0
                options = blend([(as_written(headword.options), 1.0), ([copy], copy_share)])
                named = reading if pos == "PROPN" else reading._replace(pos=pos)
                return make_meaning(reading.form, named, headword._replace(options=options))
        return _copied(reading)


def _copied(reading: Reading, *facts: str) -> Meaning:
    form, lemma, pos, features, casing = reading
    option = Option(form, pos, 1.0, (COPIED, *facts) if facts else _COPIED_ALONE, 0.0, False, False)
    if casing or GUESSED in features:
        reading = Reading(form, lemma, pos, features - {GUESSED})
    return make_meaning(form, reading, Headword((option,), _NO_CLASSES, True), *facts)
