"""The stage between tagger and graph: a sentence's words in their new order, and their units."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import count

from metis._native import Item
from metis.analysis.readings import Reading, Word
from metis.base import cache_sizes
from metis.base.pairs import Pair
from metis.fields.atoms import AtomFinder
from metis.fields.clauses import ClauseFinder
from metis.fields.context import settle_readings
from metis.fields.entries import EntryFinder
from metis.fields.order import ClauseOrder, PlacedEntry
from metis.fields.parts import Draft, Part
from metis.fields.phrases import find_phrases
from metis.fields.repairs import repair_readings
from metis.fields.respelling import Respeller
from metis.lookup.meanings import Meaning, item_of, make_meaning
from metis.lookup.phrases import PHRASE
from metis.lookup.senses import Headword, Option, Senses, blend
from metis.lookup.units import Unit, UnitFinder, Units
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind

_MOST_COST = 1.5
_WORD_BY_WORD_COST = 0.8  # beside an entry of the lexicon
_OWN_PREPOSITION_COST = 0.6


class FieldStage:
    def __init__(
        self,
        pair: Pair,
        senses: Senses,
        units: UnitFinder,
        grammar: Grammar,
        target_function_words: Collection[str],
    ) -> None:
        self._head_last = pair.setting("fields.head_last", bool, False)
        self._settles = pair.setting("fields.settle_readings", bool, False)
        self._respeller = Respeller(pair, senses) if "respelling" in pair.settings else None
        self._senses = senses
        self._units = units
        self._grammar = grammar
        self._function_words = target_function_words
        self._atoms = AtomFinder(senses, units.meaning_of)
        self._facts_of = self._atoms.facts_of
        self._entries = EntryFinder(
            senses,
            pair.setting("fields.reflexive", str, ""),
            pair.setting("fields.dative", str, ""),
        )
        self._capitalized_nouns = pair.setting("spelling.capitalized_nouns", bool, False)
        self._items = lru_cache(cache_sizes.WORDS)(self._make_items)

    def arrange(self, sentence: Sentence, words: Sequence[Word]) -> tuple[list[Word], Units]:
        """Every word stays, exactly once, and keeps the number of its token."""
        if self._respeller:
            words = self._respeller.mend(sentence, words)
        if self._settles:
            words = settle_readings(words, self._facts_of, self._senses)
        draft = Draft(words, self._facts_of)
        repair_readings(draft)
        order = ClauseOrder(draft, self._entries, self._head_last)
        clauses = ClauseFinder(draft, order.order, self._head_last)

        def arranged(atoms: list[Part]) -> list[int]:
            return clauses.arrange(find_phrases(draft, atoms))

        positions = arranged(self._atoms.atoms(draft, sentence.tokens, arranged))
        moved = dict(zip(positions, count()))
        ordered = [
            word if word.readings[-1][1] <= _MOST_COST else _without_unlikely(word)
            for word in map(draft.words.__getitem__, positions)
        ]
        units, marks = self._units.find(ordered)
        for placed in order.placed:
            units = self._with_entry(units, placed, draft, moved)
        return ordered, Units(units, marks + [(moved[old], fact) for old, fact in draft.marks])

    def as_written(self, sentence: Sentence, words: Sequence[Word]) -> Sentence:
        """Without the capitals that nouns always have, and that the translation should not copy."""
        openings = set(sentence.openings)
        if sentence.begins and sentence.tokens[0].kind is Kind.NUMBER:
            openings.add(0)  # a preposition may come before it
        if not self._capitalized_nouns:
            return sentence._replace(openings=frozenset(openings))
        for token, readings in words if max(openings, default=0) > 1 else ():
            is_noun = token in openings and token > 1 and readings[0][0].pos == "NOUN"
            if is_noun and sentence.tokens[token - 2].kind is not Kind.PUNCTUATION:
                openings.remove(token)
        style = Style.PLAIN if sentence.style is Style.TITLE else sentence.style
        return sentence._replace(openings=frozenset(openings), style=style)

    def _with_entry(
        self, units: list[Unit], placed: PlacedEntry, draft: Draft, moved: dict[int, int]
    ) -> list[Unit]:
        entry, positions, apart = placed
        start = moved[positions[0]]
        end = start + len(positions)
        verb, preposition = self._items(
            entry.key,
            entry.headword,
            draft.reading(positions[0]),
            len(positions),
            draft.reading(apart) if apart >= 0 else None,
            entry.governed is not None,
        )
        if not entry.headword.in_lexicon:
            return [*units, (verb, start, end, 0.0, False)]
        costs = {start: _WORD_BY_WORD_COST}
        added: list[Unit] = [(verb, start, end, 0.0, True)]
        if preposition:
            costs[moved[apart]] = _OWN_PREPOSITION_COST
            added.append((preposition, moved[apart], moved[apart] + 1, 0.0, True))
        return added + [
            (item, first, last, cost + costs.get(first, 0.0), False)
            if first in costs or start < first < end
            else (item, first, last, cost, likely)
            for item, first, last, cost, likely in units
        ]

    def _make_items(
        self,
        key: str,
        headword: Headword,
        verb: Reading,
        length: int,
        preposition: Reading | None,
        governs: bool,
    ) -> tuple[Item, Item | None]:
        """Where the preposition stands apart, it takes over the last word of each translation."""
        reading = Reading(key, key, "VERB", verb.features - {"modal"})
        apart = None
        if preposition:
            halves = [self._split(option) for option in headword.options]
            headword = headword._replace(options=blend([([half[0] for half in halves], 1.0)]))
            own = Headword(blend([([half[1] for half in halves], 1.0)]), frozenset(), True)
            facts = (FUNCTION_WORD, "governed")
            apart = self._item(make_meaning(preposition.form, preposition, own, *facts))
        meaning = make_meaning(
            key, reading, headword, PHRASE, *["governs"] * (governs and not apart)
        )
        return self._item(meaning._replace(length=max(length, 2))), apart

    def _split(self, option: Option) -> tuple[Option, Option]:
        rest, _, last = option.target.rpartition(" ")
        if not rest or last not in self._function_words:
            rest, last = option.target, ""
        return option._replace(target=rest), option._replace(target=last, pos="ADP")

    def _item(self, meaning: Meaning) -> Item:
        return item_of(meaning, self._grammar)


def _without_unlikely(word: Word) -> Word:
    """The tagger keeps every form of a verb, for its clause to choose from."""
    return Word(word.token, tuple([row for row in word.readings if row[1] <= _MOST_COST]))
