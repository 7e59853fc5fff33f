"""The stage after lookup: a term becomes the only unit over its words, so nothing can rival it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import regex

from metis.analysis.readings import GUESSED, VERBAL_POS, Casing, Reading, Word
from metis.base.pairs import Pair
from metis.glossary.compounds import CompoundTerms, wordings
from metis.glossary.entries import PLURAL, Entry, TermIndex, TermReader
from metis.glossary.joined_words import on_joined_words
from metis.glossary.matching import Match, Matcher, Slot, Spelling
from metis.glossary.terms import Term
from metis.lookup.compounds import Compounding
from metis.lookup.meanings import COPIED, Meaning, item_of, make_meaning
from metis.lookup.senses import GLOSSARY, Headword, Option
from metis.lookup.units import Unit, Units
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.segmentation.sentences import Sentence, Style

# The generator may part and recase these. Any other target, such as C++ or iPhone, is set whole.
_PLAIN_WORDS = regex.compile(r"\p{L}\p{Ll}*(?:(?: \p{L}|-\p{Ll})\p{Ll}*)*")
_CAPITALS_OF_A_NAME = 50  # to each time that the corpus has it in lower case
_VERB_FACTS = frozenset(("pronominal", "governs"))


class _Placed(NamedTuple):
    positions: Sequence[int]
    head: int
    meaning: Meaning


class GlossaryStage:
    def __init__(
        self,
        terms: Iterable[Term],
        pair: Pair,
        reader: TermReader,
        meaning_of: Callable[[Reading], Meaning],
        grammar: Grammar,
    ) -> None:
        self._generator, self._models, self._grammar = reader.generator, reader.models, grammar
        endings = list(pair.setting("spelling.plural_endings", dict, {}).items())
        endings += [("e" + ending, own) for ending, own in endings if ending == "s"]
        links: Sequence[tuple[str, str]] = ()
        if "compounds" in pair.settings:
            compounding = Compounding.of(pair)
            links, endings = compounding.links, [*endings, *compounding.endings[1:]]
        index = TermIndex(terms, reader)
        spelling = Spelling(endings, pair.setting("spelling.reflexive_ending", str, ""))
        self._matcher = Matcher(index, spelling, reader.readings_alone)
        self._compounds = CompoundTerms(index, self._matcher, meaning_of, links)

    def apply(
        self, sentence: Sentence, words: list[Word], units: Units
    ) -> tuple[list[Word], Units]:
        return on_joined_words(partial(self._apply, sentence), words, units)

    def _apply(
        self, sentence: Sentence, words: list[Word], units: Units
    ) -> tuple[list[Word], Units]:
        slots = self._matcher.slots(sentence, words, units)
        matches = self._matcher.matches(sentence, words, slots, units)
        placed = [self._place(sentence, words, units, match) for match in matches]
        taken = {position for match in matches for position in match.positions}
        for slot in slots:
            if taken.isdisjoint(slot.positions):
                placed += self._place_compound(slot)
        if not placed:
            return words, units
        units = Units(units.units, [*units.marks, *_absorbed_pronouns(matches, units)])
        for match in matches:
            if match.is_whole_unit and match.pos in VERBAL_POS:
                placed += _absorbed_preposition(match, units, taken)
        return self._with_terms(words, units, placed)

    def _place(
        self, sentence: Sentence, words: Sequence[Word], units: Units, match: Match
    ) -> _Placed:
        entry, positions, head, reading, pos, _ = match
        numbers = sorted({words[at].token for at in positions})
        tokens = [sentence.tokens[number] for number in numbers]
        written = " ".join("".join(token.gap + token.text for token in tokens).split())
        features = reading.features - {GUESSED, "protected", "NumForm=Digit", "modal"}
        ordinary = _ordinary_meaning(units, match)
        facts = ordinary.facts & _VERB_FACTS if ordinary and pos in VERBAL_POS else frozenset()
        classes = _classes(entry, pos)
        if not entry.term.target:
            is_whole = all(word.token not in numbers for word in _others(words, positions))
            text = written if is_whole else entry.term.source
            pos = "PROPN" if pos in ("NOUN", "PROPN") and entry.is_name else pos
            option, casing = Option(text, pos, 1.0, (COPIED, GLOSSARY), inflects=False), Casing.NONE
        else:
            is_plural = PLURAL in features and ("Number=Sing" not in features or entry.is_plural)
            is_plural |= entry.is_plural and written.lower() == entry.term.source.lower()
            target = self._target(entry, written, is_plural)
            option = self._option(target, entry.kinds[pos], is_plural and not entry.is_plural)
            if is_plural and entry.is_plural:
                option = option._replace(inflects=False)
            if entry.is_plural:
                features -= {PLURAL, "Number=Sing"}
                features |= {PLURAL if is_plural else "Number=Sing"}
            casing = _casing(sentence, numbers[0], entry, reading)
        own = Reading(entry.key, entry.key, pos, features, casing)
        meaning = make_meaning(entry.term.source, own, Headword((option,), classes, True), *facts)
        return _Placed(positions, head, _as_term(meaning))

    def _place_compound(self, slot: Slot) -> Iterator[_Placed]:
        if pieces := self._compounds.pieces(slot):
            reading = slot.readings[0][0]
            pos = "ADJ" if reading.pos == "ADJ" else "NOUN"
            is_plural = PLURAL in reading.features and "Number=Sing" not in reading.features
            targets = wordings(pieces, lambda entry, text: self._target(entry, text.lower(), False))
            options = tuple(
                self._option(target, pos, is_plural)._replace(share=1 / (rank + 1) ** 2)
                for rank, target in enumerate(targets)
            )
            own = reading._replace(pos=pos, features=reading.features - {GUESSED})
            meaning = make_meaning(slot.text, own, Headword(options, frozenset(), True))
            yield _Placed(slot.positions, slot.positions[0], _as_term(meaning))

    def _target(self, entry: Entry, written: str, is_plural: bool) -> str:
        source, target, _ = entry.term
        # Spreadsheets capitalise a cell's first letter, and some people write all in capitals.
        if target and written[0].islower() and source[0].isupper():
            is_shouted = source.isupper() and target.isupper() and not entry.is_name
            is_opened = target[1:].islower() and not self._is_name(target.split()[0])
            target = target.lower() if is_shouted or is_opened else target
        if entry.is_plural and not is_plural:
            return self._generator.singular(target)
        return target or source

    def _is_name(self, word: str) -> bool:
        lower, title = (sum(self._models.tag_counts(own).values()) for own in (word.lower(), word))
        return title > _CAPITALS_OF_A_NAME * lower

    def _option(self, target: str, pos: str, is_plural: bool) -> Option:
        """A plural is settled here, because the models might prefer the singular."""
        needs_plural = is_plural and pos == "NOUN" and self._generator.singular(target) == target
        if _PLAIN_WORDS.fullmatch(target) or pos in VERBAL_POS:
            form = "plural" if needs_plural else ""
            inflects = needs_plural or not (is_plural and pos == "NOUN")
            return Option(target, pos, 1.0, (GLOSSARY,), inflects=inflects, form=form)
        last = regex.split(r"\P{L}", target)[-1]
        if needs_plural and len(last) > 1:
            plural = self._generator.phrases(last, pos, "plural", frozenset())[0]
            target = target.removesuffix(last) + " ".join(word.form for word in plural)
        return Option(target, "NOUN", 1.0, (COPIED, GLOSSARY), inflects=False)

    def _with_terms(
        self, words: list[Word], units: Units, placed: Sequence[_Placed]
    ) -> tuple[list[Word], Units]:
        """A term's words are first brought together, where clitics or a new order parted them."""
        term_at = {position: term for term in placed for position in term.positions}
        order: list[int] = []
        for position in range(len(words)):
            term = term_at.get(position)
            if term is None:
                order.append(position)
            elif position == term.head:
                order += sorted(term.positions, key=lambda at: (words[at].token, at))
        moved = {old: new for new, old in enumerate(order)}
        kept: list[Unit] = [
            (item, moved[start], moved[start] + end - start, cost, likely)
            for item, start, end, cost, likely in units.units
            if term_at.keys().isdisjoint(range(start, end))
            and order[moved[start] : moved[start] + end - start] == list(range(start, end))
        ]
        marks = [(moved[at], fact) for at, fact in units.marks if at not in term_at]
        for positions, head, meaning in placed:
            start = min(moved[at] for at in positions)
            item = item_of(meaning, self._grammar)
            kept.append((item, start, start + len(positions), 0.0, True))
            marks += [(start, fact) for at, fact in units.marks if at == head]
        return [words[old] for old in order], Units(_all_covered(kept), marks)


def _as_term(meaning: Meaning) -> Meaning:
    """Rules and corpus methods may drop or replace a function word, so a term is never one."""
    return meaning._replace(facts=(meaning.facts - {FUNCTION_WORD}) | {GLOSSARY})


def _others(words: Sequence[Word], positions: Sequence[int]) -> Iterator[Word]:
    return (word for at, word in enumerate(words) if at not in positions)


def _classes(entry: Entry, pos: str) -> frozenset[str]:
    """A verb's classes say how its usual translations behave, which another need not."""
    for headword in entry.ordinary:
        if pos not in VERBAL_POS or any(o.target == entry.term.target for o in headword.options):
            return headword.classes
    return frozenset()


def _casing(sentence: Sentence, token: int, entry: Entry, reading: Reading) -> Casing:
    if not entry.term.target.islower() or entry.is_name:
        return Casing.NONE
    is_in_name = reading.pos == "PROPN" and sentence.tokens[token].text.istitle()
    if is_in_name and entry.term.source.islower() and sentence.style is Style.PLAIN:
        return Casing.TITLE
    return reading.casing if entry.term.source.islower() else Casing.NONE


def _ordinary_meaning(units: Units, match: Match) -> Meaning | None:
    span = (min(match.positions), max(match.positions) + 1)
    own = [unit for unit in units.units if unit[1:3] == span]
    is_term = [unit for unit in own if unit[0].meaning.source == match.entry.key]
    fitting = is_term if match.is_whole_unit else [u for u in own if u[0].meaning.length == 1]
    best = min(fitting, key=lambda unit: not unit[4], default=None)
    return best[0].meaning if best else None


def _absorbed_pronouns(matches: Sequence[Match], units: Units) -> Iterator[tuple[int, str]]:
    """The pronoun of a term such as "loguearse" is part of it, and is not translated."""
    bound = [at for at, fact in units.marks if fact == "reflexive"]
    pronoun_of = dict(zip(bound[1::2], bound[::2], strict=False))
    for match in matches:
        word, lemma = match.entry.words[0].text, match.reading.lemma
        is_longer = match.is_whole_unit or (word != lemma and word.startswith(lemma))
        is_pronominal = is_longer and not word.endswith(match.reading.form) and " " not in lemma
        if match.head in pronoun_of and match.pos in VERBAL_POS and is_pronominal:
            yield pronoun_of[match.head], "pronominal"


def _absorbed_preposition(match: Match, units: Units, taken: set[int]) -> Iterator[_Placed]:
    """A term such as "warten auf" is written whole at its verb, wherever its preposition is."""
    last = match.entry.key.rpartition(" ")[2]
    apart = [
        (start, item.meaning)
        for item, start, *_ in units.units
        if "governed" in item.meaning.facts and start > match.head and start not in taken
        if last in (item.meaning.source, item.meaning.reading.lemma)
    ]
    for start, meaning in sorted(apart, key=lambda pair: pair[0])[:1]:
        taken.add(start)
        yield _Placed([start], start, meaning._replace(options=(Option("", "ADP", 1.0, ("-",)),)))


def _all_covered(units: list[Unit]) -> list[Unit]:
    """Words of a phrase that a term has broken up take their own best readings again."""
    covered = {at for _, start, end, _, likely in units if likely for at in range(start, end)}
    repaired = []
    for item, start, end, cost, likely in sorted(units, key=lambda u: (u[2] - u[1], u[1], u[3])):
        if end == start + 1 and start not in covered:
            covered.add(start)
            cost, likely = 0.0, True
        repaired.append((item, start, end, cost, likely))
    return repaired
