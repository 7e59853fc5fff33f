"""Chooses between readings by words farther off than the tagger looks, or by their facts.

A language that sets no comma before an infinitive clause needs this to find where one begins.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

from metis.analysis.readings import VERBAL_POS, Reading, Word
from metis.base import cache_sizes
from metis.lookup.senses import Senses

_FINITE, _INFINITIVE, _MARKER = "VerbForm=Fin", "VerbForm=Inf", "PartType=Inf"
_INFINITIVAL = "infinitival"
_STOPS = frozenset(".;:?!")
_PAUSES = _STOPS | {","}
_ASKING_FORM = frozenset(("Tense=Pres", "Person=1", "Person=2"))
_PHRASE_STARTS = ("DET", "PRON", "PROPN", "NOUN", "NUM")
_LONGEST_CLAUSE = 25
_RIVAL_COST = 0.5
_END = Reading(".", ".", "PUNCT")


def settle_readings(
    words: Sequence[Word], facts_of: Callable[[Reading], frozenset[str]], senses: Senses
) -> list[Word]:
    context = _Context(words, facts_of)
    # Each with all the facts of its readings. A choice that needs another fact is not tried.
    ambiguous = [
        (at, _all_facts(*[(own.pos, own.features) for own, _ in word.readings]))
        for at, word in enumerate(words)
        if len(word.readings) > 1
    ]
    for at, facts in ambiguous:
        if _MARKER in facts:
            context.settle_marker(at)
        if "Case=Nom" in facts or "Poss=Yes" in facts:
            context.settle_pronoun(at)
        if "NOUN" in facts:
            context.settle_noun(at)
        if "complement" in facts:
            context.settle_complement(at)
        if "ADP" in facts or "NOUN" in facts:
            context.settle_particle(at, senses)
    for at, facts in reversed(ambiguous):
        if _INFINITIVAL in facts or "SCONJ" in facts:
            context.settle_opener(at)
        if "ADJ" in facts and "ADV" in facts:
            context.settle_adverb(at)
    context.supply_verbs()
    return context.words


@lru_cache(cache_sizes.PARTS)
def _all_facts(*readings: tuple[str, frozenset[str]]) -> frozenset[str]:
    return frozenset(fact for pos, features in readings for fact in (pos, *features))


class _Context:
    def __init__(self, words: Sequence[Word], facts_of: Callable[[Reading], frozenset[str]]):
        self.words = list(words)
        self._likeliest = [word.readings[0][0] for word in words]
        self._facts_of = facts_of

    def settle_marker(self, at: int) -> None:
        if self._has(at, lambda reading: _MARKER in reading.features):
            if self._keep(at + 1, _is_infinitive):
                self._keep(at, lambda reading: _MARKER in reading.features)
            elif self._best(at + 1).pos not in VERBAL_POS:
                self._keep(at, lambda reading: _MARKER not in reading.features)

    def settle_pronoun(self, at: int) -> None:
        """`Heb je bier?`: in a question, what follows the verb is its subject if it can be.
        Elsewhere, a possessive is one if its noun needs it."""
        verb = self._best(at - 1)
        is_asked = _FINITE in verb.features and self._best(len(self.words) - 1).form == "?"
        if is_asked and self._best(at).pos == "DET" and verb.features >= _ASKING_FORM:
            self._prefer(at, lambda own: own.features >= {"Case=Nom", "Person=2"})
        elif self._best(at).pos != "DET" and self._is_counted(at + 1):
            has_subject = any(map(self._is_subject, (at - 2, at - 1)))
            has_verb = any(_FINITE in self._best(own).features for own in range(at - 3, at))
            is_verbal = self._best(at).pos in VERBAL_POS
            if has_verb if is_verbal else has_subject or "copula" in verb.features:
                self._prefer(at, lambda own: "Poss=Yes" in own.features)

    def settle_noun(self, at: int) -> None:
        """No verb follows a preposition or a determiner, unless that word has another reading."""
        if at and self._best(at).pos in VERBAL_POS and "attributive" not in self._best(at).features:
            is_sure = not self._has(at - 1, lambda own: own.pos not in ("ADP", "DET", "NUM"))
            if is_sure or (self._best(at - 1).pos == "ADP" and self._best(at + 1).pos == "ADP"):
                self._prefer(at, lambda reading: reading.pos == "NOUN")

    def settle_complement(self, at: int) -> None:
        """A demonstrative directly before a subject opens a clause, unless a verb precedes it.
        So does a relative after a noun with `content`: the fact that."""
        before, following = self._best(at - 1), self._best(at + 1)
        starts_phrase = following.pos in ("DET", "PRON") or "expletive" in following.features
        is_free = before.pos not in ("PUNCT", "SCONJ", "PRON", *VERBAL_POS)
        is_content = "PronType=Rel" in self._best(at).features and before.pos == "NOUN"
        is_content = is_content and "content" in self._facts_of(before)
        if starts_phrase and (
            is_content or (is_free and "PronType=Dem" in self._best(at).features)
        ):
            self._prefer(at, lambda reading: "complement" in reading.features)

    def settle_particle(self, at: int, senses: Senses) -> None:
        """A preposition with no phrase after it belongs to the verb, if they make a word."""
        best, following = self._best(at), self._best(at + 1)
        is_bare = following.pos in ("ADP", "SCONJ", "CCONJ", "PUNCT")
        is_bare |= best.pos == "NOUN" and self._best(at - 1).pos not in ("DET", "ADJ", "ADP")
        if best.pos not in ("ADP", "NOUN") or not (is_bare or self._is_complementizer(at + 1)):
            return
        earlier = map(self._best, range(at - 1, max(-1, at - _LONGEST_CLAUSE), -1))
        verb = next((reading for reading in earlier if _FINITE in reading.features), None)
        node = senses.node(best.form + verb.lemma) if verb else None
        if node and any(headword.in_lexicon for headword in node.headwords.values()):
            self._prefer(at, lambda reading: "PartType=Vbp" in reading.features)
            if not is_bare:
                self._prefer(at + 1, lambda reading: reading.pos == "SCONJ")

    def supply_verbs(self) -> None:
        """A modal waits for an infinitive, a subordinate clause for any verb, and a subject with
        its apposition for a finite one."""
        start = 0
        for end, reading in enumerate([*self._likeliest, _END]):
            if reading.form in _PAUSES or reading.pos == "CCONJ" or _opens_clause(reading):
                self._supply_verb(start, end)
                start = end
        first = next((at for at in range(len(self.words)) if _is_verb(self._best(at))), 0)
        if self._best(first - 1).form == "," and _is_infinitive(self._best(first)):
            self._prefer(first, lambda reading: _FINITE in reading.features)

    def _supply_verb(self, start: int, end: int) -> None:
        best = self._likeliest
        verbs = [
            at for at in range(start, end) if best[at].pos in VERBAL_POS and _is_verb(best[at])
        ]
        if _opens_clause(self._best(start)):
            if not verbs and end - start > 2 and not _opens_clause(self._best(end)):
                self._prefer(end - 1, _is_verb)
        elif verbs and self._best(verbs[0]).features >= {"modal", _FINITE}:
            for at in verbs[1:]:
                if _FINITE in self._best(at).features and not self._keep(at, _is_infinitive):
                    self._prefer(at, lambda reading: not _is_verb(reading))
            if len(verbs) == 1 and end - 1 > verbs[0] and self._best(end).pos == "PUNCT":
                self._prefer(end - 1, _is_infinitive)

    def settle_opener(self, at: int) -> None:
        best = self._best(at)
        if self._has(at, lambda reading: _INFINITIVAL in reading.features):
            opens = self._meets_marker(at) and not self._is_inside_infinitive(at)
            self._keep(at, lambda reading: (_INFINITIVAL in reading.features) == opens)
        elif best.pos in ("ADV", "ADP") and self._has(at, lambda own: own.pos == "SCONJ"):
            following, before = self._best(at + 1), self._best(at - 1)
            is_subject = self._is_subject(at + 1)
            is_first = before.pos in ("PUNCT", "CCONJ") and following.pos in _PHRASE_STARTS
            if (is_first and best.pos == "ADV") or (
                is_subject and self._best(at + 2).pos != "PUNCT"
            ):
                self._prefer(at, lambda reading: reading.pos == "SCONJ")

    def settle_adverb(self, at: int) -> None:
        """An adjective that does not end its clause is an adverb, if the lexicon has it as one."""
        best, following = self._best(at), self._best(at + 1)
        if best.pos != "ADJ" or "attributive" in best.features:
            return
        grades = following.pos in ("ADJ", "ADV", "DET", "NUM", "NOUN", "PRON")
        if grades or "Polarity=Neg" in following.features or not self._has_copula(at):
            self._prefer(at, lambda reading: reading.pos == "ADV")

    def _is_complementizer(self, at: int) -> bool:
        is_followed = self._best(at + 1).pos not in ("NOUN", "ADJ")
        return is_followed and self._has(at, lambda reading: "complement" in reading.features)

    def _is_counted(self, at: int) -> bool:
        """Whether it is a noun that needs a determiner."""
        noun = self._best(at)
        is_singular = noun.pos == "NOUN" and "Number=Sing" in noun.features
        return is_singular and "mass" not in self._facts_of(noun)

    def _is_subject(self, at: int) -> bool:
        features = self._best(at).features
        return "Case=Nom" in features and "Case=Acc" not in features

    def _has_copula(self, at: int) -> bool:
        near = (self._best(other) for other in range(max(0, at - 8), at + 3))
        verbs = [self._facts_of(reading) for reading in near if reading.pos in VERBAL_POS]
        return any("copula" in facts for facts in verbs)

    def _meets_marker(self, opener: int) -> bool:
        """Whether the next verb that no later clause claims is a marked infinitive."""
        open_clauses = 0
        for at in range(opener + 1, opener + _LONGEST_CLAUSE):
            reading = self._best(at)
            if reading.form in _STOPS or _INFINITIVAL in reading.features:
                break
            if _MARKER in reading.features:
                return True
            if _opens_clause(reading):
                open_clauses += 1
            elif _FINITE in reading.features:
                if not open_clauses:
                    break
                open_clauses -= 1
            elif _is_verb(reading) and "VerbForm=Part" in reading.features and not open_clauses:
                return _MARKER in self._best(at + 1).features
        return False

    def _is_inside_infinitive(self, opener: int) -> bool:
        """A preposition takes the infinitive only if no opener or verb before it is waiting."""
        if not self._has(opener, lambda reading: "gerund" in reading.features):
            return False
        for at in range(opener - 1, max(-1, opener - _LONGEST_CLAUSE), -1):
            reading = self._best(at)
            if reading.pos == "PUNCT" or _MARKER in reading.features:
                break
            if self._has(at, lambda own: _INFINITIVAL in own.features):
                return True
            if reading.pos in VERBAL_POS:
                return "raising" in self._facts_of(reading)
        return False

    def _best(self, at: int) -> Reading:
        return self._likeliest[at] if 0 <= at < len(self._likeliest) else _END

    def _has(self, at: int, wanted: Callable[[Reading], bool]) -> bool:
        return at < len(self.words) and any(wanted(own) for own, _ in self.words[at].readings)

    def _keep(self, at: int, wanted: Callable[[Reading], bool]) -> bool:
        if at >= len(self.words):
            return False
        kept = [row for row in self.words[at].readings if wanted(row[0])]
        if kept:
            rebased = tuple((reading, cost - kept[0][1]) for reading, cost in kept)
            self.words[at] = Word(self.words[at].token, rebased)
            self._likeliest[at] = kept[0][0]
        return bool(kept)

    def _prefer(self, at: int, wanted: Callable[[Reading], bool]) -> None:
        rivals = [(r, cost + _RIVAL_COST) for r, cost in self.words[at].readings if not wanted(r)]
        if self._keep(at, wanted):
            self.words[at] = Word(self.words[at].token, (*self.words[at].readings, *rivals))


def _opens_clause(reading: Reading) -> bool:
    return reading.pos == "SCONJ" or "PronType=Rel" in reading.features


def _is_verb(reading: Reading) -> bool:
    return reading.pos in VERBAL_POS and "attributive" not in reading.features


def _is_infinitive(reading: Reading) -> bool:
    return _INFINITIVE in reading.features
