"""The stage between tagger and graph: a sentence's words in their new order, and their units."""

from collections.abc import Iterator, Sequence
from functools import partial

from metis.analysis.readings import VERBAL_POS, Reading, Word, literal_reading
from metis.headfinal.entries import join_entries
from metis.headfinal.parts import NOMINALIZED, Morph, without_kinds
from metis.headfinal.sentence import arrange
from metis.lookup.headword_index import begins_phrase, open_index
from metis.lookup.senses import Senses
from metis.lookup.units import UnitFinder, Units
from metis.segmentation.sentences import Sentence
from metis.segmentation.tokens import Kind, Token

_SILENT = ((Reading("", "", "PART", frozenset(("joined",))), 0.0),)
_VALENCY_KEYS = {"transitive": " -tr", "intransitive": " -intr"}
_NEGATED_KEY = " -neg"
_AGREEMENT = ("Abs=", "Erg=", "Dat=")


class HeadFinalStage:
    def __init__(self, senses: Senses, units: UnitFinder) -> None:
        self._senses = senses
        self._units = units
        self._opens = partial(begins_phrase, open_index(*senses.paths))

    def as_written(self, sentence: Sentence, words: Sequence[Word]) -> Sentence:
        """A preposition may come before a number that opens the sentence, and takes its capital."""
        if sentence.begins and sentence.tokens[0].text[0].isdigit():
            return sentence._replace(openings=sentence.openings | {0})
        return sentence

    def arrange(self, sentence: Sentence, words: Sequence[Word]) -> tuple[list[Word], Units]:
        """Every token stays. A word that another stands for follows it, inside the same unit."""
        morphs = [Morph(token, readings[0][0]) for token, readings in words]
        morphs = join_entries(morphs, sentence.tokens, self._senses, self._opens)
        if [morph for morph in morphs if morph.pos == "NUM" or morph.lemma[-1:].isdecimal()]:
            morphs = _with_whole_numbers(morphs, sentence.tokens)
            morphs = list(_without_ordinal_stops(morphs, sentence.tokens))
        spoken: list[Word] = []
        placed: list[Word] = []
        starts = []
        for morph in arrange(morphs):
            reading = morph.reading
            if morph.facts is not reading.features or morph.pos in VERBAL_POS:
                reading = self._reading(morph)
            starts.append(len(placed))
            placed.append(Word(morph.token, ((reading, 0.0),)))
            spoken.append(placed[-1])
            if morph.silent:
                silent = sorted({*morph.silent} - {morph.token})
                placed += [Word(token, _SILENT) for token in silent]
        units, marks = self._units.find(spoken)
        if len(placed) == len(spoken):
            return placed, Units(units, marks)
        starts.append(len(placed))
        return placed, Units(
            [
                (item, starts[at], starts[end], cost, likely)
                for item, at, end, cost, likely in units
            ],
            [(starts[at], fact) for at, fact in marks],
        )

    def _reading(self, morph: Morph) -> Reading:
        """Without the facts that only the ordering needs, so that more lookups are shared."""
        form, lemma, facts = morph.reading.form, morph.lemma, morph.facts
        pos = morph.reading.pos if NOMINALIZED in facts else morph.pos
        if pos in VERBAL_POS:
            facts = without_kinds(facts, _AGREEMENT)
            for fact, ending in _VALENCY_KEYS.items() if pos == "VERB" else ():
                if fact in facts and self._senses.node(lemma + ending):
                    lemma, facts = lemma + ending, facts - {"Voice=Pass"}
            form = lemma
        elif "negated" in facts and self._senses.node(lemma + _NEGATED_KEY):
            form = lemma = lemma + _NEGATED_KEY
        return Reading(form, lemma, pos, facts, morph.reading.casing)


def _without_ordinal_stops(words: list[Morph], tokens: Sequence[Token]) -> Iterator[Morph]:
    """A stop between a number and a small letter marks an ordinal, and ends nothing."""
    for at, word in enumerate(words):
        is_inside = word.lemma == "." and 0 < at < len(words) - 1
        if is_inside and words[at - 1].pos == "NUM" and tokens[word.token + 1].text.islower():
            words[at - 1].absorb([word])
        else:
            yield word


def _with_whole_numbers(words: list[Morph], tokens: Sequence[Token]) -> list[Morph]:
    """The tokenizer cuts ranges and scores (2-4), and times that have a suffix (04:00etan)."""
    joined: list[Morph] = []
    for word in words:
        first, mark = joined[-2:] if len(joined) > 1 else (word, word)
        is_between = (
            mark.lemma in (":", "-", "–") and (first.lemma[-1:] + word.lemma[:1]).isdecimal()
        )
        if is_between and not (tokens[mark.token].gap or tokens[word.token].gap):
            whole = Token(first.lemma + mark.lemma + word.lemma, Kind.NUMBER, 0, 0, "")
            joined[-2:] = [Morph(first.token, literal_reading(whole))]
            joined[-1].absorb([first, mark, word])
        else:
            joined.append(word)
    return joined
