"""Meanings for a language that writes compounds as one word: a word's own, or its parts'."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from metis.analysis.readings import Reading
from metis.base import cache_sizes
from metis.base.errors import MetisError
from metis.base.pairs import Pair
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

_SHORTEST_PART = 3
_LONGEST_WORD = 64
_SENSES_OF_A_PART = 3
_MOST_SENSES = 8
_IMPORTED_PART_COST = 0.7
_WEIGHT_BESIDE_IMPORTED = 0.5
_INVERTED_SHARE = 0.12
_GRADED = ("Degree=Cmp", "Degree=Sup")
_MODIFIER_POS = ("NOUN", "PROPN", "ADJ", "NUM", "ADV", "VERB")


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


class _Piece(NamedTuple):
    cost: float  # the number of parts, and more for those that only imported dictionaries have
    headword: Headword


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
        self._meaning = lru_cache(cache_sizes.PARTS)(self._find)
        self._modifier = lru_cache(cache_sizes.PARTS)(self._find_modifier)

    def meaning(self, reading: Reading) -> Meaning:
        return self._meaning(reading)

    def _find(self, written: Reading) -> Meaning:
        if written.form[:1].isdigit() and (numbered := self._numbered(written)):
            return numbered
        if written.pos not in ("NOUN", "ADJ", "VERB", "ADV") or "NumForm=Digit" in written.features:
            return super().meaning(written)
        reading = written._replace(form=written.form.lower())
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
        built = self._compound(written)
        if built is None or (not is_unknown and built.cost > 2):
            return self._loanword(written) if UNKNOWN in own.facts else own
        weighted = [] if is_unknown else [(own.options, 1.0)]
        weighted.append((built.headword.options, 1.0 if is_unknown else _WEIGHT_BESIDE_IMPORTED))
        headword = built.headword._replace(options=blend(weighted), in_lexicon=False)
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
        headword = self.headword(form, pos)
        if headword is None or not headword.in_lexicon:
            return None
        return make_meaning(form, Reading(form, form, pos), headword)

    def _respelled(self, reading: Reading, is_unknown: bool) -> Meaning | None:
        for old, new in self._compounding.respellings.items():
            headword = self.headword(key := reading.lemma.replace(old, new), reading.pos)
            if headword and key != reading.lemma and (is_unknown or headword.in_lexicon):
                return make_meaning(key, reading, headword)
        for key in self._spellings(reading) if is_unknown and reading.pos != "VERB" else ():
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

    def _spellings(self, reading: Reading) -> Iterator[str]:
        yield reading.lemma
        form = reading.form.lower()
        for old, new in self._compounding.endings:
            if form.endswith(old):
                yield form.removesuffix(old) + new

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

    def _compound(self, reading: Reading) -> _Piece | None:
        """The cut with the fewest and best-known parts; of equals, that with the longest head."""
        if len(reading.form) > _LONGEST_WORD:
            return None
        best = None
        hyphen = reading.form.rfind("-", 0, -1) + 1
        for word in islice(dict.fromkeys(self._spellings(reading)), 4):
            for cut in range(hyphen or _SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
                head = self.headword(word[cut:], reading.pos)
                if head is None:
                    continue
                is_same = reading.form.lower().startswith(word[:cut])
                if modifier := self._modifier(reading.form[:cut] if is_same else word[:cut]):
                    cost = modifier.cost + _cost(word[cut:], head)
                    if best is None or cost < best[0]:
                        best = (cost, modifier.headword, head)
            if best:
                inversion = self._compounding.inversion if reading.pos == "NOUN" else ""
                return _Piece(best[0], _joined(best[1], best[2], inversion))
        return None

    def _find_modifier(self, text: str) -> _Piece | None:
        if text.endswith("-"):
            text = text[:-1]
            found = self._modifier(text) if text and not text.isupper() else None
            if found and found.cost <= 2:
                return found
            name = super().meaning(Reading(text, text, "PROPN")).options
            options = tuple(option._replace(origins=(COMPOUND,)) for option in name)
            return _Piece(1.0, Headword(options, frozenset(), False)) if text else None
        word = text.lower()
        pieces = [
            _Piece(_cost(key, headword) + rank / 100, headword)
            for rank, (old, new) in enumerate(self._compounding.links)
            if word.endswith(old) and len(key := word.removesuffix(old) + new) >= _SHORTEST_PART
            if (headword := self._as_modifier(key))
        ]
        if not pieces and len(word) > _SHORTEST_PART + 1 and self._is_target_word(word):
            loan = Option(word, "NOUN", 1.0, ("cognate",))
            pieces.append(_Piece(1 + _IMPORTED_PART_COST, Headword((loan,), frozenset(), False)))
        if not pieces or min(piece.cost for piece in pieces) > 2:
            hyphen = text.rfind("-") + 1
            for cut in range(hyphen or _SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
                first = self._modifier(text[:cut])
                if first and (last := self._modifier(text[cut:])) and last.cost < 2:
                    joined = _joined(first.headword, last.headword, "")
                    pieces.append(_Piece(first.cost + last.cost, joined))
        return min(pieces, key=lambda piece: piece.cost, default=None)

    def _as_modifier(self, key: str) -> Headword | None:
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
        return max(own, key=lambda headword: headword.in_lexicon, default=None)


def _cost(word: str, headword: Headword) -> float:
    if headword.in_lexicon:
        return 1.0
    return 1.0 + _IMPORTED_PART_COST + (len(word) <= _SHORTEST_PART + 1)


def _joined(modifier: Headword, head: Headword, inversion: str) -> Headword:
    options: list[Option] = []
    for first in modifier.options[:_SENSES_OF_A_PART]:
        for last in head.options[:_SENSES_OF_A_PART]:
            share = first.share * last.share
            both = Option(f"{first.target} {last.target}".strip(), last.pos, share, (COMPOUND,))
            options.append(both._replace(target=both.target.replace("- ", "-").replace(" -", "-")))
            if inversion and first.pos in ("NOUN", "PROPN") and first.target:
                target = f"{last.target} {inversion} {first.target}"
                options.append(both._replace(target=target, share=share * _INVERTED_SHARE))
    options.sort(key=lambda option: -option.share)
    return head._replace(options=blend([(options[:_MOST_SENSES], 1.0)]))
