"""English words from senses and form names."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from metis.base import cache_sizes
from metis.generation.english.finishing import finish
from metis.generation.english.lemmatizer import inflect, lemmatize, takes_comparative_suffix
from metis.generation.english.literals import literal_word
from metis.generation.english.model_keys import NAME, model_keys, split_words
from metis.generation.english.spelling import spelling_variants
from metis.generation.english.tags import universal_pos, verb_tag
from metis.generation.models import TargetModels
from metis.generation.target import Phrase, TargetWord
from metis.rules.compiled import Split
from metis.rules.wordings import Vocabulary

_NEGATIONS = """not no never none nothing nobody nowhere neither nor without unable unless cannot
can't couldn't don't doesn't didn't isn't aren't wasn't weren't hasn't haven't hadn't won't wouldn't
shouldn't mustn't needn't"""
_FUNCTION_WORDS = """
    a an the this that these those some any no each every all both such another other
    my your his her its our their 's I you he she it we they me him us them one ones there
    mine yours hers ours theirs whole going longer anymore
    myself yourself himself herself itself ourselves yourselves themselves oneself
    who whom whose which what when where why how whether if whatever whoever
    anything anyone anybody anywhere ever either neither nor or and but so as than not
    because since while although unless until once even
    about above after against ago along among around at before behind below between by down during
    for from in into like of off on onto out over per through to towards under up upon with within
    without be have do get go let used will would shall should can could may might must
    more most less least much many very too again usually still just old order , -"""
_BE_AS_COMMAND = TargetWord("be", "be", "VBB")
_TO_AS_PREPOSITION = TargetWord("to", "to", "PRP")
_VERB_TAGS = {
    "base": "VVI",
    "imperative": "VVB",
    "gerund": "VVG",
    "participle": "VVN",
    "past": "VVD",
}
_DEGREES = {"comparative": ("AJC", "more"), "superlative": ("AJS", "most")}
_FORMS = (*_VERB_TAGS, *_DEGREES, "present", "singular", "plural", "title", "adverb")
_MODAL_PASTS = {
    **{"can": "could", "may": "might", "will": "would", "shall": "should", "must": ""},
    **{modal: modal for modal in ("could", "might", "would", "should", "ought")},
}
_OPEN_TAGS = {
    "NOUN": "NN1",
    "PROPN": "NP0",
    "ADJ": "AJ0",
    "ADV": "AV0",
    "NUM": "CRD",
    "INTJ": "ITJ",
}
_ADVERB_ENDINGS = (
    ("good", "well"),
    ("", "ly"),
    ("y", "ily"),
    ("e", "y"),
    ("", "ally"),
    ("", "y"),
    ("e", "ly"),
)
_FLAT_ADVERBS = frozenset(("hard", "late", "near", "high", "short", "just"))
_NOUN_ENDERS = frozenset(("PRP", "PRF", "TO0"))
_VOICE = frozenset(("Voice=Pass",))


class EnglishGenerator:
    vocabulary = Vocabulary(
        _FORMS, frozenset(_FUNCTION_WORDS.split()), frozenset(_NEGATIONS.split())
    )
    inflecting_facts: Sequence[str] = (
        "Person=1",
        "Person=2",
        "Person=3",
        "Number=Plur",
        "Voice=Pass",
    )

    def __init__(self, models: TargetModels) -> None:
        self._models = models
        self._word_model = models.ngrams["word"]
        self._word = lru_cache(cache_sizes.PARTS)(self._tagged)

    def relevant_facts(self, form: str, facts: frozenset[str]) -> frozenset[str]:
        return facts if form in ("present", "past", "imperative") else facts & _VOICE

    def phrases(self, target: str, pos: str, form: str, facts: frozenset[str]) -> Sequence[Phrase]:
        words = [target] if target.isalpha() else _words(target)
        if not words:
            return [()]
        if form == "title":
            words = [word[0].upper() + word[1:] if len(word) > 3 else word for word in words]
        if pos in ("VERB", "AUX"):
            return self._verb(words, form, facts)
        if form in _DEGREES and pos in ("ADJ", "ADV"):
            return [self._graded(words, pos, *_DEGREES[form])]
        if form == "adverb" and pos == "ADJ":
            return [self._as_written([*words[:-1], self._adverb(words[-1])], "ADV")]
        phrase = self._as_written(words, pos)
        if form == "plural" and pos == "NOUN":
            return [_plural(phrase)]
        if words[-1] == "a":  # the models know which words follow each
            return [phrase, (*phrase[:-1], TargetWord("an", "a", "AT0"))]
        return [phrase]

    def literal(self, text: str, pos: str, decimal_mark: str) -> Phrase:
        return (literal_word(text, pos, decimal_mark) or self._word(text, pos),)

    def read(self, word: str) -> Phrase:
        return (self._word(word, ""),)

    def singular(self, noun: str) -> str:
        words = noun.split(" ")
        enders = (at for at, w in enumerate(words) if at and self._word(w, "").tag in _NOUN_ENDERS)
        at = next(enders, len(words)) - 1
        counts = self._models.tag_counts(words[at].lower())
        if not words[at] or (counts and counts.get("NN2", 0) <= counts.get("NN1", 0)):
            return noun
        lemma = lemmatize(words[at].lower(), "NN2").lemma
        kept = sum(words[at].lower().startswith(lemma[: end + 1]) for end in range(len(lemma)))
        return " ".join([*words[:at], words[at][:kept] + lemma[kept:], *words[at + 1 :]])

    def parts_of_speech(self, target: str) -> Sequence[str]:
        first, *rest = target.split(" ")
        counts: Counter[str] = Counter()
        for tag, count in self._models.lemma_counts(first).items():
            counts[universal_pos(tag)] += count
        usual = [pos for pos, _ in counts.most_common()] or ["NOUN", "VERB"]
        if not rest or usual[0] == "ADP":
            return usual
        return ["NOUN", "VERB"] if "VERB" in usual else ["NOUN"]

    def spellings(self, target: str) -> Sequence[str]:
        return spelling_variants(target)

    def split(
        self, phrase: Phrase, pos: str, split: Split, facts: frozenset[str]
    ) -> tuple[Phrase, Phrase]:
        if not phrase or not _is_finite(verb := phrase[0]):
            return (), phrase
        rest = phrase[1:]
        is_perfect = rest[0].tag.endswith("N") if rest else pos == "AUX"
        is_be = verb.lemma == "be" and verb != _BE_AS_COMMAND  # do not be
        if verb.tag == "VM0" or is_be or (verb.lemma == "have" and is_perfect):
            return (verb,), rest
        if split is Split.AFTER_AUXILIARY:
            return (), phrase
        return (_verb_word("do", verb.tag),), (_verb_word(verb.lemma, "VVI"), *rest)

    def model_keys(self, word: TargetWord) -> Mapping[str, str]:
        form, lemma, tag, speech = model_keys(*word)
        if self._models.lowercase:
            form = form.lower()
        elif not form.islower() and not self._word_model.index(form):
            if word.tag != "NP0" and self._word_model.index(form.lower()):
                form = form.lower()
            elif word.tag == "NP0":
                form = lemma = NAME
        return {"word": form, "lemma": lemma, "tag": tag, "speech": speech}

    def finish(self, words: Sequence[TargetWord]) -> list[tuple[str, bool]]:
        return finish(words)

    def _tagged(self, form: str, pos: str) -> TargetWord:
        """With the corpus's commonest tag for the form, of that part of speech if there is one."""
        as_written = counts = self._models.tag_counts(form)
        if not counts and not form.islower():
            counts = self._models.tag_counts(form.lower())
        fitting = [tag for tag in counts if universal_pos(tag) == pos]
        if pos == "PROPN" and not fitting and not as_written:
            return TargetWord(form, form, "NP0")
        if not fitting and (pos in ("NOUN", "ADJ") or not counts):
            return TargetWord(form, form, _OPEN_TAGS.get(pos, "NN1"))
        tag = max(fitting or counts, key=counts.__getitem__)
        is_inflected = tag == "NN2" or tag[0] == "V" or tag in ("AJC", "AJS")
        return TargetWord(form, lemmatize(form, tag).lemma if is_inflected else form, tag)

    def _as_written(self, words: Sequence[str], pos: str) -> Phrase:
        if len(words) == 1:
            return (self._word(words[0], pos),)
        tagged = [self._word(word, "NOUN" if pos == "NOUN" else "") for word in words]
        for index, word in enumerate(words):
            usual = self._word(word, "ADP" if word == "to" and pos == "ADP" else "")
            if usual.tag[0] != "V":  # inside a noun, what is mostly a verb is a noun
                tagged[index] = usual
        return tuple(tagged)

    def _adverb(self, adjective: str) -> str:
        """The adjective itself, unless the corpus has an adverb that is made from it."""
        for ending, replacement in _ADVERB_ENDINGS:
            adverb = adjective.removesuffix(ending) + replacement
            if adjective.endswith(ending) and "AV0" in self._models.tag_counts(adverb):
                return adjective if adjective in _FLAT_ADVERBS else adverb
        return adjective

    def _graded(self, words: Sequence[str], pos: str, tag: str, adverb: str) -> Phrase:
        if len(words) == 1 and takes_comparative_suffix(words[0]):
            return (TargetWord(inflect(words[0], tag), words[0], tag if pos == "ADJ" else "AV0"),)
        return (TargetWord(adverb, adverb, "AV0"), *self._as_written(words, pos))

    def _verb(self, words: Sequence[str], form: str, facts: frozenset[str]) -> list[Phrase]:
        lemma = words[0]
        rest: Phrase = ()
        if len(words) > 1:
            rest = _own_reflexives(tuple([self._word(word, "") for word in words[1:]]), facts)
            if rest[0].tag == "VVD":  # "be based"
                rest = (rest[0]._replace(tag="VVN"), *rest[1:])
        if lemma in _MODAL_PASTS:
            modal = {"present": lemma, "": lemma, "past": _MODAL_PASTS[lemma]}.get(form)
            return [(TargetWord(modal, modal, "VM0"), *rest)] if modal else []
        if "Voice=Pass" in facts and lemma != "be":
            lemma, rest = "be", (_verb_word(lemma, "VVN"), *rest)
        if lemma == "be" and form == "imperative":
            return [(_BE_AS_COMMAND, *rest)]
        phrases = []
        for head in _verb_forms(lemma, form, facts):
            phrases.append((head, *rest))
            if rest and rest[-1].form == "to":  # "try to" or "belong to"
                phrases.append((head, *rest[:-1], _TO_AS_PREPOSITION))
        return phrases


@lru_cache(cache_sizes.PARTS)
def _words(target: str) -> Sequence[str]:
    return split_words(target)


def _verb_forms(lemma: str, form: str, facts: frozenset[str]) -> Iterable[TargetWord]:
    """Several if the source verb may be of several persons."""
    if lemma != "be" and form != "present":
        return (_verb_word(lemma, _VERB_TAGS.get(form, "VVI")),)
    plural = "Number=Plur" in facts
    persons = [person for person in (3, 1, 2) if f"Person={person}" in facts] or [3]
    return dict.fromkeys(
        _verb_word(lemma, _VERB_TAGS.get(form) or _other_tag(form, person, plural), person, plural)
        for person in persons
    )


def _other_tag(form: str, person: int, plural: bool) -> str:
    if form != "present":
        return "VVI"
    return "VVZ" if person == 3 and not plural else "VVB"


def _verb_word(lemma: str, tag: str, person: int = 3, plural: bool = False) -> TargetWord:
    if lemma == "be":
        return TargetWord(
            inflect(lemma, tag, person=person, plural=plural), lemma, verb_tag(lemma, tag)
        )
    return TargetWord(inflect(lemma, tag), lemma, verb_tag(lemma, tag))


def _is_finite(word: TargetWord) -> bool:
    return word.tag == "VM0" or (word.tag[0] == "V" and word.tag[2] in "BZD")


def _own_reflexives(words: Phrase, facts: frozenset[str]) -> Phrase:
    """Dictionaries write "enjoy oneself" and "make one's way"."""
    if not any(word.form in ("oneself", "one") for word in words):
        return words
    plural = "Number=Plur" in facts
    if "Person=2" in facts:
        reflexive, possessive = "yourself", "your"
    elif "Person=1" in facts and "Person=3" not in facts:
        reflexive, possessive = ("ourselves", "our") if plural else ("myself", "my")
    else:
        reflexive, possessive = ("themselves", "their") if plural else ("himself", "his")
    own: list[TargetWord] = []
    for word in words:
        if word.form == "'s" and own and own[-1].form == "one":
            own[-1] = TargetWord(possessive, possessive, "DPS")
        else:
            own.append(TargetWord(reflexive, reflexive, "PNX") if word.form == "oneself" else word)
    return tuple(own)


def _plural(phrase: Phrase) -> Phrase:
    at = 0
    while at + 1 < len(phrase) and phrase[at + 1].tag not in _NOUN_ENDERS:
        at += 1
    head = phrase[at]
    if head.tag == "NN2":
        return phrase
    plural = TargetWord(inflect(head.form, "NN2"), head.lemma, "NN2")
    return (*phrase[:at], plural, *phrase[at + 1 :])
