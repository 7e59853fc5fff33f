"""Terms inside longer words: after a hyphen, or in a compound that is written as one word."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from metis.analysis.readings import FUNCTION_POS, Reading
from metis.glossary.entries import NOMINAL_POS, Entry, TermIndex, unaccented, word_key
from metis.glossary.matching import Matcher, Slot, has_capitals_of
from metis.lookup.meanings import UNKNOWN, Meaning

_SHORTEST_PART = 3
_LONGEST_WORD = 64
_SENSES_OF_A_PART = 2
_MOST_WORDINGS = 4


class Piece(NamedTuple):
    text: str
    entry: Entry | None
    senses: Sequence[str] = ()  # of a piece that is no term
    cost: float = 1.0


class CompoundTerms:
    def __init__(
        self,
        index: TermIndex,
        matcher: Matcher,
        meaning_of: Callable[[Reading], Meaning],
        links: Sequence[tuple[str, str]],
    ) -> None:
        """`links` are what a first part may end in. Without any, only hyphens part a word."""
        self._index, self._matcher, self._meaning_of = index, matcher, meaning_of
        self._links = links

    def pieces(self, slot: Slot) -> list[Piece]:
        """None, unless the word holds a term and means what its parts do."""
        reading = slot.readings[0][0]
        text = slot.text
        if reading.pos not in NOMINAL_POS or len(text) > _LONGEST_WORD:
            return []
        if "-" not in text and not (self._links and reading.pos == "NOUN"):
            return []
        parts = [part for part in text.split("-") if part]
        pieces: list[Piece] = []
        for number, part in enumerate(parts, 1):
            is_last = number == len(parts) and not text.endswith("-")
            lemma = reading.lemma.rpartition("-")[2] if is_last else ""
            cuts = (self._cut(own, is_last) for own in dict.fromkeys((lemma, part)) if own)
            whole = self._term(part, is_last) or (lemma and self._term(lemma, is_last))
            found = [whole] if whole else next(filter(None, cuts), None)
            pieces += found or [self._word(part, is_last) or Piece(part, None, [part])]
        terms = [piece for piece in pieces if piece.entry]
        is_listed = slot.meaning.in_lexicon and UNKNOWN not in slot.meaning.facts
        if is_listed and "-" not in text:
            cuts_found = [cut for term in terms if (cut := _in_translation(slot.meaning, term))]
            return pieces if len(cuts_found) > 1 else next(iter(cuts_found), [])
        return pieces if terms else []

    def _cut(self, text: str, is_last: bool) -> list[Piece] | None:
        """The cheapest way to part the text into terms and known words, with at least one term."""
        if not self._links or len(text) < 2 * _SHORTEST_PART:
            return None
        ends = range(_SHORTEST_PART, len(text) + 1)
        ways: list[list[Piece]] = []
        for start in range(len(text) - _SHORTEST_PART + 1):
            if 0 < start < _SHORTEST_PART or not self._index.may_start(word_key(text[start:])):
                continue
            for end in ends[start:]:
                is_whole = end == len(text)
                if (start or not is_whole) and (
                    term := self._term(text[start:end], is_last and is_whole)
                ):
                    before = self._rest(text[:start], False)
                    after = self._rest(text[end:], is_last) if before is not None else None
                    if before is not None and after is not None:
                        ways.append([*before, term, *after])
        return min(ways, key=lambda way: sum(piece.cost for piece in way), default=None)

    def _rest(self, text: str, is_last: bool) -> list[Piece] | None:
        if len(text) < _SHORTEST_PART:
            return None if text else []
        if piece := self._term(text, is_last):
            return [piece]
        word = self._word(text, is_last)
        if word and word.cost == 1:
            return [word]
        return (len(text) <= _LONGEST_WORD // 3 and self._cut(text, is_last)) or (word and [word])

    def _keys(self, text: str, is_last: bool) -> Iterator[str]:
        key = text.lower()
        yield key
        if is_last:
            yield from self._matcher.uninflected(key)
        else:
            yield from (
                key.removesuffix(old) + new for old, new in self._links if key.endswith(old)
            )

    def _term(self, text: str, is_last: bool) -> Piece | None:
        keys = list(self._keys(text, is_last))
        if not is_last:  # a link may follow an ending
            keys += [own for key in keys[1:] for own in self._matcher.uninflected(key)]
        for key in map(word_key, keys):
            for entry in self._index.entries(key):
                word = entry.words[0]
                is_same = key in (word.text, *word.lemmas) or (
                    key != word_key(text) and unaccented(key) == unaccented(word.text)
                )
                fits = len(entry.words) == 1 and not NOMINAL_POS.isdisjoint(entry.kinds)
                if is_same and fits and has_capitals_of(entry, [text]):
                    return Piece(text, entry, cost=0.9 - len(word.text) / 1000)
        return None

    def _word(self, text: str, is_last: bool) -> Piece | None:
        if text.isupper() and len(text) <= _SHORTEST_PART + 1:
            return None
        pieces = []
        for pos, key in product(
            ("NOUN",) if is_last else ("NOUN", "VERB"), self._keys(text, is_last)
        ):
            meaning = self._meaning_of(Reading(key, key, pos))
            is_sure = meaning.in_lexicon or len(key) > _SHORTEST_PART + 1
            is_sure &= meaning.reading.pos not in FUNCTION_POS
            if UNKNOWN not in meaning.facts and is_sure and len(key) >= _SHORTEST_PART:
                senses = [o.target for o in meaning.options[:_SENSES_OF_A_PART] if o.target]
                pieces.append(Piece(text, None, senses, 1.0 if meaning.in_lexicon else 1.7))
        return min((p for p in pieces if p.senses), key=lambda piece: piece.cost, default=None)


def wordings(pieces: Sequence[Piece], target_of: Callable[[Entry, str], str]) -> list[str]:
    choices = [[target_of(p.entry, p.text)] if p.entry else p.senses for p in pieces]
    ways = zip(product(*choices), range(_MOST_WORDINGS), strict=False)
    return [" ".join(words) for words, _ in ways]


def _in_translation(whole: Meaning, term: Piece) -> list[Piece]:
    """The word's own translation, cut where the term's usual one stands in it. A "Parkbank" is a
    park bench, but there is no bank or bench in a "Datenbank"."""
    usual = term.entry.ordinary if term.entry else ()
    senses = [option.target for headword in usual for option in headword.options if option.target]
    for option, sense in product(whole.options, senses):
        before, found, after = f" {option.target.replace('-', ' ')} ".partition(f" {sense} ")
        if found and not option.imported and (before.strip() or after.strip()):
            first, last = (Piece("", None, [words.strip()]) for words in (before, after))
            return [piece for piece in (first, term, last) if piece.entry or piece.senses[0]]
    return []
