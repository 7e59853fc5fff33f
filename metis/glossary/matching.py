"""Finding terms in a sentence, in any inflection."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from metis.analysis.readings import COMPOUNDED, FUNCTION_POS, GUESSED, VERBAL_POS, Reading, Word
from metis.glossary.entries import (
    NOMINAL_POS,
    Entry,
    TermIndex,
    TermWord,
    spelled_words,
    stems,
    unaccented,
    word_key,
)
from metis.lookup.meanings import UNKNOWN, Meaning
from metis.lookup.units import Units
from metis.segmentation.sentences import Sentence, Style

# A rival reading counts if it is this close to the best: closer, when only its lemma is the term.
_MOST_COST_AS_WRITTEN = 2.0
_MOST_COST_INFLECTED = 0.7
_LONGEST_NOUN_ENDING = 3
_LONGEST_VERB_ENDING = 6


class Match(NamedTuple):
    entry: Entry
    positions: Sequence[int]  # among the words
    head: int
    reading: Reading  # the head's
    pos: str
    is_whole_unit: bool = False  # the dictionaries have an entry for the same words


class Spelling(NamedTuple):
    """What a pair says of its source language."""

    endings: Sequence[tuple[str, str]]  # of nouns, each with what the lemma has instead
    reflexive_ending: str


class Slot(NamedTuple):
    """One token of the sentence."""

    text: str
    positions: list[int]  # of its words; clitics and contractions make several
    readings: Sequence[tuple[Reading, float]]  # of the first of those
    meaning: Meaning  # what that would mean without the glossary
    keys: dict[str, None]  # all that a term's word may be
    stems: frozenset[str]  # if no dictionary knows it


class Matcher:
    def __init__(
        self, index: TermIndex, spelling: Spelling, readings_alone: Callable[[str], list[Reading]]
    ) -> None:
        self._index, self._spelling, self._readings_alone = index, spelling, readings_alone

    def slots(self, sentence: Sentence, words: Sequence[Word], units: Units) -> list[Slot]:
        """In the order of the words, which may no longer be that of the tokens."""
        meanings: dict[int, Meaning] = {}
        for item, start, end, *_ in sorted(units.units, key=lambda u: (u[2] - u[1], not u[4])):
            meanings.setdefault(start if end - start == 1 else -1, item.meaning)
        reflexive = {at for at, fact in units.marks if fact == "reflexive"}
        slots = []
        for text, own in spelled_words(sentence.tokens, words):
            token, readings = words[own[0]]
            meaning, best = meanings[own[0]], readings[0][0]
            spellings = [text, *(form for r, _ in readings for form in (r.form, r.lemma))]
            if own[0] in reflexive:
                spellings += [r.lemma + self._spelling.reflexive_ending for r, _ in readings]
            is_guessed = not meaning.in_lexicon and (GUESSED in best.features or _is_guess(meaning))
            is_unknown = UNKNOWN in meaning.facts or is_guessed
            is_unknown |= best.pos == "PROPN" and token in sentence.openings
            keys = dict.fromkeys(map(word_key, spellings))
            if is_unknown or best.pos == "PROPN":
                keys |= dict.fromkeys(self.uninflected(word_key(text)))
            own_stems = _own_stems(word_key(text)) if is_unknown else frozenset()
            slots.append(Slot(text, own, readings, meaning, keys, own_stems))
        return slots

    def uninflected(self, key: str) -> Iterator[str]:
        for ending, replacement in self._spelling.endings:
            if key.endswith(ending) and len(key) > len(ending) + 2:
                yield key.removesuffix(ending) + replacement

    def matches(
        self, sentence: Sentence, words: Sequence[Word], slots: Sequence[Slot], units: Units
    ) -> list[Match]:
        """Where terms overlap, the longer wins, and then the earlier."""
        found = list(self._in_units(sentence, words, units))
        as_written = sorted(slots, key=lambda slot: words[slot.positions[0]].token)
        for order in (as_written,) if as_written == slots else (as_written, slots):
            for start, slot in enumerate(order):
                for entry in self._candidates(slot):
                    own = order[start : start + len(entry.words)]
                    if match := self._match(sentence, words, entry, own):
                        found.append(match)
        taken: set[int] = set()
        chosen = []
        for match in sorted(found, key=lambda match: _precedence(sentence, words, match)):
            if taken.isdisjoint(match.positions):
                taken.update(match.positions)
                chosen.append(match)
        return chosen

    def _candidates(self, slot: Slot) -> Iterator[Entry]:
        found = (entry for key in (*slot.keys, *slot.stems) for entry in self._index.entries(key))
        return iter({id(entry): entry for entry in found}.values())

    def _in_units(self, sentence: Sentence, words: Sequence[Word], units: Units) -> Iterator[Match]:
        """The dictionaries' own entries, whose words may have stood far apart."""
        for item, start, end, cost, _ in units.units:
            meaning: Meaning = item.meaning
            key, pos = word_key(meaning.source), meaning.reading.pos
            if cost <= _MOST_COST_INFLECTED and (" " in key or "pronominal" in meaning.facts):
                text = sentence.tokens[words[start].token].text
                for entry in self._index.entries(key.partition(" ")[0]):
                    is_same = word_key(entry.key) == key and pos in entry.kinds
                    if is_same and has_capitals_of(entry, [text]):
                        yield Match(entry, range(start, end), start, meaning.reading, pos, True)

    def _match(
        self, sentence: Sentence, words: Sequence[Word], entry: Entry, slots: Sequence[Slot]
    ) -> Match | None:
        if len(slots) < len(entry.words) or not has_capitals_of(entry, [s.text for s in slots]):
            return None
        if len(slots) == 1:
            return self._single(sentence, entry, slots[0])
        orders = [entry.words]
        if "VERB" in entry.kinds:  # a verb that is named last stands first in a main clause
            orders.append((entry.words[-1], *entry.words[:-1]))
        for term_words in orders:
            parts = [
                _covered(words, entry, word, slot, place, len(slots))
                for place, (word, slot) in enumerate(zip(term_words, slots, strict=True))
            ]
            if all(parts):
                return _with_head(words, entry, [at for part in parts for at in part])
        return None

    def _single(self, sentence: Sentence, entry: Entry, slot: Slot) -> Match | None:
        word, head = entry.words[0], slot.positions[0]
        best = slot.readings[0][0]
        key = word_key(slot.text)
        # Capitals are often written without their accents.
        is_loose = slot.text.isupper() or bool(slot.stems)
        as_written = key == word.text or (is_loose and unaccented(key) == unaccented(word.text))
        wanted = {word.text, *word.lemmas}
        for reading, cost in slot.readings:
            if not as_written and reading.pos == "PROPN" and not entry.is_name:
                continue  # taggers do not find the number of a name
            pos = _fitting_pos(entry, reading.pos)
            lemma = word_key(reading.lemma)
            lemmas = {lemma, lemma + self._spelling.reflexive_ending} & slot.keys.keys()
            if pos and (as_written or word_key(reading.form) == word.text):
                if cost <= _MOST_COST_AS_WRITTEN:
                    return Match(
                        entry, slot.positions if as_written else [head], head, reading, pos
                    )
            elif pos and wanted & lemmas and not _is_other_word(entry, reading, slot.meaning):
                is_participle = "VerbForm=Part" in reading.features and best.pos == "ADJ"
                if cost <= _MOST_COST_INFLECTED or is_participle:
                    return Match(entry, [head], head, reading, pos)
        pos = next(iter(entry.kinds))
        if as_written and not _is_surely_another(sentence, entry, slot):
            return Match(entry, slot.positions, head, _recast(best, pos, False), pos)
        is_untagged = bool(slot.stems) or best.pos == "PROPN"
        if not as_written and is_untagged and _is_form_of(entry, word, slot):
            guesses = [reading for reading, _ in slot.readings] + self._readings_alone(
                slot.text.lower()
            )
            best = next((own for own in guesses if own.pos == pos == "VERB"), best)
            is_plural = "Case=Gen" not in best.features and not entry.is_name
            return Match(entry, slot.positions, head, _recast(best, pos, is_plural), pos)
        return None


def has_capitals_of(entry: Entry, texts: Sequence[str]) -> bool:
    """A name or an acronym needs its capitals. Other terms match in any case."""
    if not entry.is_name:
        return True
    if entry.term.source.isupper():
        return not any(text.islower() or (text.istitle() and len(text) > 1) for text in texts)
    return not all(text == text.lower() for text in texts)


def _is_guess(meaning: Meaning) -> bool:
    return all(o.origins[0] in ("cognate", "lookalike", "compound") for o in meaning.options)


def _own_stems(key: str) -> frozenset[str]:
    plain = unaccented(key)
    return frozenset(plain[: len(plain) - cut] for cut in range(_LONGEST_VERB_ENDING + 1)) - {""}


def _fitting_pos(entry: Entry, pos: str) -> str:
    if pos in entry.kinds:
        return pos
    for group in (NOMINAL_POS, VERBAL_POS, FUNCTION_POS - VERBAL_POS, ("ADJ", "ADV")):
        if pos in group and (kind := next((kind for kind in entry.kinds if kind in group), "")):
            return kind
    return ""


def _is_other_word(entry: Entry, reading: Reading, meaning: Meaning) -> bool:
    """A daughter has the lemma of a son, but a sense of her own."""
    if reading.pos != "NOUN" or "Gender=Fem" not in reading.features or not entry.ordinary:
        return False
    if word_key(meaning.source) in (entry.words[0].text, *entry.words[0].lemmas):
        return False
    usual = {headword.options[0].target for headword in entry.ordinary if headword.options}
    is_plural_entry = not meaning.options[0].inflects
    return meaning.in_lexicon and not is_plural_entry and meaning.options[0].target not in usual


def _is_surely_another(sentence: Sentence, entry: Entry, slot: Slot) -> bool:
    """A common word that is only spelled like the term: "vino" is wine, but also came."""
    best = slot.readings[0][0]
    if entry.is_name or not entry.is_known or not slot.meaning.in_lexicon or slot.stems:
        return False
    if len(slot.positions) > 1 and best.pos not in VERBAL_POS:  # a contraction
        return False
    if sentence.style is not Style.PLAIN and best.pos not in FUNCTION_POS:
        return False
    if "VERB" in entry.kinds or entry.term.pos:
        return best.pos != "PROPN"
    return best.pos in FUNCTION_POS or (best.pos == "VERB" and "Mood=Imp" not in best.features)


def _is_form_of(entry: Entry, word: TermWord, slot: Slot) -> bool:
    if not slot.keys.keys().isdisjoint((word.text, *word.lemmas)):
        return True
    if entry.is_known or entry.is_name:
        return False
    is_verb = "VERB" in entry.kinds
    longest = _LONGEST_VERB_ENDING if is_verb else _LONGEST_NOUN_ENDING
    own = stems(word.text)[: None if is_verb else 2]
    return any(stem in slot.stems and len(slot.text) - len(stem) <= longest for stem in own)


def _recast(reading: Reading, pos: str, is_inflected: bool) -> Reading:
    """What the tagger said holds only as far as it found the right part of speech."""
    if reading.pos == pos != "NOUN" or {reading.pos, pos} <= VERBAL_POS:
        return reading
    if reading.pos == pos and not is_inflected:
        return reading
    features = ["Number=Plur" if is_inflected else "Number=Sing"] if pos == "NOUN" else []
    if pos == "VERB":
        features = ["VerbForm=Fin", "Tense=Pres"] if is_inflected else ["VerbForm=Inf"]
    kept_pos = "PROPN" if reading.pos == "PROPN" else pos
    return reading._replace(pos=kept_pos, features=frozenset(features))


def _covered(
    words: Sequence[Word], entry: Entry, word: TermWord, slot: Slot, place: int, length: int
) -> list[int]:
    """The token's words that one word of a longer term stands for; none if it does not match."""
    key = word_key(slot.text)
    if key == word.text or (slot.text.isupper() and unaccented(key) == unaccented(word.text)):
        return slot.positions
    if not word.is_small:
        return slot.positions[:1] if _is_form_of(entry, word, slot) else []
    # A term may begin or end inside a contraction.
    edge = slot.positions[-1:] if place == 0 else slot.positions[:1] * (place == length - 1)
    return [at for at in edge if word_key(words[at].readings[0][0].form) == word.text]


def _with_head(words: Sequence[Word], entry: Entry, positions: Sequence[int]) -> Match:
    pos = next(iter(entry.kinds))
    wanted = VERBAL_POS if pos in VERBAL_POS else (pos,)
    for at in positions:
        if words[at].readings[0][0].pos == "ADP" and at != positions[0] and pos == "NOUN":
            break
        readings = [reading for reading, _ in words[at].readings if reading.pos in wanted]
        is_modifier = (
            pos == "NOUN"
            and words[at].readings[0][0].pos == "ADJ"
            and any(
                words[later].readings[0][0].pos == "NOUN" for later in positions[1:2] if later != at
            )
        )
        is_modifier |= at != positions[-1] and COMPOUNDED in words[at].readings[0][0].features
        if readings and not is_modifier:
            return Match(entry, positions, at, readings[0], pos)
    first = words[positions[0]].readings[0][0]
    is_inflected = word_key(first.form) != entry.words[0].text and not entry.words[0].is_small
    reading = _recast(first, pos, is_inflected or entry.is_plural)
    return Match(entry, positions, positions[0], reading, pos)


def _precedence(sentence: Sentence, words: Sequence[Word], match: Match) -> tuple[int, ...]:
    """Of terms for the same words, that which is spelled most like them, capitals included."""
    first = min(words[at].token for at in match.positions)
    text, source = sentence.tokens[first].text, match.entry.term.source
    written = word_key(text) == match.entry.words[0].text
    same_case = text[0].isupper() == source[0].isupper() and first not in sentence.openings
    return (
        -len(match.positions),
        -len(match.entry.key.split()),
        first,
        not match.is_whole_unit,
        match.pos != match.reading.pos or match.reading != words[match.head].readings[0][0],
        not written,
        not same_case and not source.islower(),
        -len(source),
        not same_case,
    )
