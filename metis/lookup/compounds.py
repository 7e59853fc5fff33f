"""Meanings for a language that writes compounds as one word: a word's own, or its parts'."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from metis._native import CompoundCutter
from metis.analysis.readings import Reading
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import Pair
from metis.lookup.headword_index import ANY_KIND, in_either_case, kind_bits, open_index
from metis.lookup.meanings import (
    UNKNOWN,
    Meaning,
    MeaningFinder,
    WordForms,
    as_written,
    make_meaning,
)
from metis.lookup.senses import Headword, Option, Senses, blend

COMPOUND = "compound"

_LONGEST_WORD = 64
_SENSES_OF_A_PART = 3
_MOST_SENSES = 8
_MOST_SPELLINGS = 4
_MOST_COST_BESIDE_IMPORTED = 2  # two parts that the lexicon has
_WEIGHT_BESIDE_IMPORTED = 0.5
_INVERTED_SHARE = 0.12
_GRADED = ("Degree=Cmp", "Degree=Sup")
_MODIFIER_POS = ("NOUN", "PROPN", "ADJ", "NUM", "ADV", "VERB")
_OPEN_KINDS = {pos: kind_bits(pos) for pos in ("NOUN", "ADJ", "VERB", "ADV")}
_ORIGINS = (COMPOUND,)


class Compounding(NamedTuple):
    """The `[compounds]` table of pair.toml."""

    links: Sequence[tuple[str, str]]  # what a first part ends in, and what its lemma has instead
    endings: Sequence[tuple[str, str]]  # the same for a whole word whose lemma is not found
    particles: Mapping[str, str]  # of separable verbs, with their translations
    inversion: str  # the target's word between head and modifier
    respellings: Mapping[str, str]  # tried on a word that no dictionary has
    numbered: Sequence[tuple[re.Pattern[str], str]]  # words made from digits, and translations

    @classmethod
    def of(cls, pair: Pair) -> "Compounding":
        def changes(key: str) -> list[tuple[str, str]]:
            rows = ["", *pair.setting(f"compounds.{key}", list, [])]
            return [(old, new) for old, _, new in (str(row).partition(">") for row in rows)]

        try:
            numbered = [
                (re.compile(pattern), str(targets))
                for pattern, targets in pair.setting("compounds.numbered", dict, {}).items()
            ]
            for pattern, targets in numbered:
                pattern.sub(targets, "")
        except (re.error, IndexError) as error:
            raise MetisError(f"{pair.name}: compounds.numbered in pair.toml: {error}") from error
        return cls(
            changes("links"),
            changes("endings"),
            pair.setting("compounds.particles", dict, {}),
            pair.setting("compounds.inversion", str, ""),
            pair.setting("compounds.respellings", dict, {}),
            numbered,
        )


class CompoundMeanings(MeaningFinder):
    def __init__(
        self,
        senses: Senses,
        forms: WordForms,
        is_target_word: Callable[[str], bool],
        compounding: Compounding,
    ) -> None:
        super().__init__(senses, forms, is_target_word)
        self._compounding = compounding
        self._index = open_index(*senses.paths)
        self._cutter = CompoundCutter(
            self._index, compounding.links, in_either_case(*_MODIFIER_POS), is_target_word
        )
        self._meaning = lru_cache(cache_sizes.PARTS)(self._find)
        self._modifier = lru_cache(cache_sizes.PARTS)(self._find_modifier)

    def meaning(self, reading: Reading) -> Meaning:
        return self._meaning(reading)

    def _find(self, written: Reading) -> Meaning:
        if written.form[:1].isdigit() and (numbered := self._numbered(written)):
            return numbered
        if written.pos not in _OPEN_KINDS or "NumForm=Digit" in written.features:
            return super().meaning(written)
        form = written.form.lower()
        reading = written if form == written.form else Reading(form, *written[1:])
        # Taggers call "wirklich" an adjective everywhere, and "verrückt" a participle.
        is_plain_adjective = reading.pos == "ADJ" and "attributive" not in reading.features
        if is_plain_adjective and (adverb := self._listed_as(reading.form, "ADV")):
            return adverb
        own = super().meaning(reading)
        if own.source != reading.lemma and not reading.features.isdisjoint(_GRADED):
            own = own._replace(options=as_written(own.options))
        if own.in_lexicon and UNKNOWN not in own.facts:
            return own
        is_participle = "VerbForm=Part" in reading.features
        if is_participle and (adjective := self._listed_as(reading.form, "ADJ")):
            return adjective
        is_unknown = UNKNOWN in own.facts or "cognate" in own.options[0].origins
        if respelled := self._respelled(reading, is_unknown):
            return respelled
        if reading.pos == "VERB":
            return (self._with_particle(reading) if is_unknown else None) or own
        cut = self._best_cut(written)
        if cut is None or (not is_unknown and cut[0] > _MOST_COST_BESIDE_IMPORTED):
            return self._loanword(written) if UNKNOWN in own.facts else own
        head = self.headword(cut[2], reading.pos)
        assert head
        inversion = self._compounding.inversion if reading.pos == "NOUN" else ""
        options = _joined(self._modifier(cut[1]), head.options, inversion)
        if not is_unknown:
            options = blend([(own.options, 1.0), (options, _WEIGHT_BESIDE_IMPORTED)])
        headword = Headword(options, head.classes, False)
        return make_meaning(reading.lemma, reading, headword, COMPOUND)

    def _numbered(self, reading: Reading) -> Meaning | None:
        for pattern, targets in self._compounding.numbered:
            if match := pattern.fullmatch(reading.form.lower()):
                options = (
                    Option(target.strip(), "ADJ", 1 / rank**2, (COMPOUND,), inflects=False)
                    for rank, target in enumerate(match.expand(targets).split("|"), 1)
                )
                headword = Headword(tuple(options), frozenset(("numbered",)), False)
                return make_meaning(reading.form, reading, headword)
        return None

    def _listed_as(self, form: str, pos: str) -> Meaning | None:
        headword = self._index.lists(form, _OPEN_KINDS[pos]) and self.headword(form, pos)
        return make_meaning(form, Reading(form, form, pos), headword) if headword else None

    def _respelled(self, reading: Reading, is_unknown: bool) -> Meaning | None:
        for old, new in self._compounding.respellings.items():
            key = reading.lemma.replace(old, new)
            headword = key != reading.lemma and self.headword(key, reading.pos)
            if headword and (is_unknown or headword.in_lexicon):
                return make_meaning(key, reading, headword)
        for key in self._spellings(reading) if is_unknown and reading.pos != "VERB" else ():
            if " " not in key and not self._index.has(key, ANY_KIND):
                continue
            for pos in (reading.pos, "ADJ"):
                if headword := self.headword(key, pos):
                    return make_meaning(key, reading, headword)
            if reading.casing and (place := self.headword(key, "PROPN", True)):  # Prager
                return make_meaning(key, reading, place)
        return None

    def _loanword(self, reading: Reading) -> Meaning:
        """Copied, but without the capital of a noun if the target language has the word too."""
        copied = super().meaning(reading)
        if reading.pos != "NOUN" or not self._is_target_word(reading.lemma):
            return copied
        loan = Option(reading.lemma, "NOUN", 1.0, ("cognate",))
        options = (loan, *(option._replace(share=_INVERTED_SHARE) for option in copied.options))
        return make_meaning(reading.lemma, reading, Headword(options, frozenset(), False))

    def _spellings(self, reading: Reading) -> list[str]:
        form, endings = reading.form.lower(), self._compounding.endings
        bare = [form.removesuffix(old) + new for old, new in endings if form.endswith(old)]
        return list(dict.fromkeys([reading.lemma, *bare]))

    def _with_particle(self, reading: Reading) -> Meaning | None:
        for particle, translation in self._compounding.particles.items():
            rest = reading.lemma.removeprefix(particle)
            if rest != reading.lemma and (base := self.headword(rest, "VERB")):
                options = tuple(
                    option._replace(target=f"{option.target} {translation}".strip())
                    for option in base.options[:_SENSES_OF_A_PART]
                )
                return make_meaning(reading.lemma, reading, base._replace(options=options))
        return None

    def _best_cut(self, reading: Reading) -> tuple[float, tuple[Any, ...], str] | None:
        if len(reading.form) > _LONGEST_WORD:
            return None
        spellings = self._spellings(reading)[:_MOST_SPELLINGS]
        return self._cutter.best_cut(reading.form, spellings, _OPEN_KINDS[reading.pos])

    def _find_modifier(self, modifier: tuple[Any, ...]) -> Sequence[Option]:
        kind, first, *last = modifier
        if kind == "joined":
            return _joined(self._modifier(first), self._modifier(last[0]), "")
        if kind == "name":
            return super().meaning(Reading(first, first, "PROPN")).options
        if kind == "loan":
            return (Option(first, "NOUN", 1.0, ("cognate",)),)
        return self._as_modifier(first).options

    def _as_modifier(self, key: str) -> Headword:
        """An entry such as `bundes-` says what a word means as the first part of a compound."""
        node = self._senses.node(key + "-")
        own = (
            [headword for headword in node.headwords.values() if headword.in_lexicon]
            if node
            else []
        )
        if not own and (node := self._senses.node(key)):
            kinds = ((pos, capital) for pos in _MODIFIER_POS for capital in (False, True))
            own = [node.headwords[kind] for kind in kinds if kind in node.headwords]
        return max(own, key=lambda headword: headword.in_lexicon)


def _joined(
    modifier: Sequence[Option], head: Sequence[Option], inversion: str
) -> tuple[Option, ...]:
    senses = []
    for first in modifier[:_SENSES_OF_A_PART]:
        inverts = inversion and first.pos in ("NOUN", "PROPN") and first.target
        for last in head[:_SENSES_OF_A_PART]:
            share = first.share * last.share
            both = f"{first.target} {last.target}".strip()
            if "-" in both:
                both = both.replace("- ", "-").replace(" -", "-")
            senses.append((share, both, last.pos))
            if inverts:
                inverted = f"{last.target} {inversion} {first.target}"
                senses.append((share * _INVERTED_SHARE, inverted, last.pos))
    senses.sort(key=itemgetter(0), reverse=True)
    options: dict[str, Option] = {}
    for share, target, pos in senses[:_MOST_SENSES]:
        if same := options.get(target):
            share, pos = share + same.share, same.pos
        options[target] = Option(target, pos, share, _ORIGINS)
    return tuple(options.values())
