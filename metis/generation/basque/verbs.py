"""Verb chains: the main verb with its aspect, modal words, negation and the finite verb."""

from metis.generation.basque.auxiliaries import PERSONS, Agreement, auxiliary, synthetic
from metis.generation.basque.suffixes import radical
from metis.generation.target import Phrase, TargetWord

FINITE_FORMS = (
    *("present", "past", "imperfect", "perfect", "future", "conditional", "hypothetical"),
    *("subjunctive", "imperative"),
)
NONFINITE_FORMS = {
    "participle": "",
    "imperfective": "-ten",
    "verbal_noun": "-te",
    "stative": "-ta",
    "attributive": "-tako",
}
_CLAUSE_ENDINGS = {
    "Clause=That": ("-la",),
    "Clause=Relative": ("-en",),
    "Clause=Nominal": ("-en", "-a"),
    "Clause=Because": ("-lako",),
    "Clause=When": ("-nean",),
    "Clause=As": ("-nez",),
    "Clause=Although": ("-en", "arren"),
    "Clause=While": ("-en", "bitartean"),
    "Clause=Like": ("-en", "bezala"),
}
_MODALS = {
    "Modal=Must": "behar",
    "Modal=Want": "nahi",
    "Modal=Habit": "ohi",
    "Modal=Just": "berri",
    "Modal=Can": "ahal",
}
# These go with izan as nouns, and have no aspect of their own in the present: uste dut.
_STATE_WORDS = frozenset(
    ("nahi", "behar", "uste", "ahal", "bizi", "espero", "balio", "maite", "nahiago", "merezi")
) | {"falta", "ari", "ohi", "axola"}
FACTS = (
    *("Person=1", "Person=2", "Person=3", "Number=Plur", "ergative", "Polarity=Neg"),
    *(f"{role}={person}" for role in ("Object", "Dative") for person in PERSONS),
    *_CLAUSE_ENDINGS,
    *_MODALS,
    *("Clause=If", "Modal=Ongoing"),
)
_NOT, _CANNOT = TargetWord("ez", "ez", "PART"), TargetWord("ezin", "ezin", "PART")


def suffix_word(suffix: str) -> TargetWord:
    return TargetWord(suffix, suffix, "PART")


def nonfinite(lemma: str, form: str) -> Phrase:
    verb = TargetWord("izan" if lemma == "ukan" else lemma, lemma, "VERB")
    suffix = NONFINITE_FORMS.get(form)
    return (verb, suffix_word(suffix)) if suffix else (verb,)


def agreement_of(facts: frozenset[str]) -> Agreement:
    person = next((number for number in "312" if f"Person={number}" in facts), "3")
    subject = person + ("Plur" if "Number=Plur" in facts else "Sing")
    dative, direct = (
        next((own for own in PERSONS if f"{role}={own}" in facts), "")
        for role in ("Dative", "Object")
    )
    if "ergative" not in facts:
        return Agreement(subject, dative)
    # No form has one person twice, or a dative beside an object of the first or second person.
    if dative[:1] == person != "3":
        dative = ""
    if not direct or (direct[0] != "3" and (dative or direct[0] == person)):
        direct = "3Sing"
    return Agreement(direct, dative, subject)


def finite(before: Phrase, lemma: str, form: str, facts: frozenset[str]) -> Phrase:
    """`before` is the rest of a verb of several words: parte hartu."""
    main, verb = _chain(before, lemma, form, facts)
    is_negative = "Polarity=Neg" in facts
    if "Clause=If" in facts:
        verb = "ba" + verb
    ending = next((own for fact, own in _CLAUSE_ENDINGS.items() if fact in facts), ())
    inflected = (TargetWord(verb, verb, "AUX"), *map(suffix_word, ending))
    if not is_negative:
        return (*main, *inflected)
    negation = _CANNOT if "Modal=Can" in facts else _NOT
    if "Clause=That" in facts or not (ending or "Clause=If" in facts):
        return (negation, *inflected, *main)
    return (*main, negation, *inflected)


def _chain(before: Phrase, lemma: str, form: str, facts: frozenset[str]) -> tuple[Phrase, str]:
    agreement = agreement_of(facts)
    is_past = form in ("past", "imperfect")
    tense = "past" if is_past else form if form in ("conditional", "hypothetical") else "present"
    participle = (*before, *nonfinite(lemma, "participle"))
    stem = (*before, TargetWord(radical(participle[-1].form), lemma, "VERB"))
    if form in ("subjunctive", "imperative"):
        return stem, auxiliary(form, agreement)
    if "Modal=Can" in facts:
        if "Polarity=Neg" in facts:
            return participle, auxiliary(tense, agreement)
        if form in ("present", "conditional", "hypothetical"):
            return stem, auxiliary("potential", agreement)
        if form == "imperfect":
            return stem, auxiliary("past_potential", agreement)
    modal = next((word for fact, word in _MODALS.items() if fact in facts), "")
    if "Modal=Ongoing" in facts and lemma not in ("izan", "ukan", "egon"):
        participle, modal = (*before, *nonfinite(lemma, "imperfective")), "ari"
    if modal:
        before, lemma = (*participle, TargetWord(modal, modal, "PART")), "izan"
    is_state = lemma in ("izan", "ukan") and bool(modal or _is_state(before))
    if form in ("present", "imperfect") or (form == "past" and is_state and modal != "ahal"):
        if verb := synthetic(lemma, is_past, agreement):
            return before, verb
        return (*before, *nonfinite(lemma, "imperfective")), auxiliary(tense, agreement)
    main = (*before, *nonfinite(lemma, "participle"))
    if form in ("future", "conditional", "hypothetical"):
        main = (*(before if is_state and modal != "ahal" else main), suffix_word("-go"))
    return main, auxiliary(tense, agreement)


def _is_state(before: Phrase) -> bool:
    return bool(before) and before[-1].form in _STATE_WORDS
