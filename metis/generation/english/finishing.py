"""Spellings that depend on the neighbours: a and an, genitives, contractions."""

import re
from collections.abc import Sequence

from metis.generation.target import TargetWord

_VOWEL_SOUND = re.compile(
    r"(?i:(?!eu|ewe|one\b|once|u[bfgklrstv][aeiou]|uni(?![mn]|de)|ukr|unanim)[aeiouáéíóú]"
    r"|hour|honest|honou?r|heir)"
    r"|(?!NA[TSF]|FIF|SAR)[FHLMNRSX](?:[A-Z\d.-]|$)|8|1[18](?:\d{2}|(?:,\d{3})*)(?!\d|,\d)"
)
_SPELLED_U = re.compile(r"U(?:[A-Z\d.-]|$)")
_NEGATIVES = {
    **{verb: (verb, "n't") for verb in ("do", "does", "did", "is", "are", "was", "were")},
    **{verb: (verb, "n't") for verb in ("have", "has", "had", "would", "could", "should")},
    **{"can": ("ca", "n't"), "will": ("wo", "n't")},
}
_SHORT_FORMS = {
    "am": ("'m", ("I",)),
    "are": ("'re", ("you", "we", "they")),
    "is": ("'s", ("it", "that")),
    "will": ("'ll", ("I", "we")),
    "have": ("'ve", ("I",)),
}
_CURRENCY_SIGNS = frozenset("$£€")
_FINISHED_TAGS = frozenset(("NN1", "NN2", "NP0", "AJ0", "PRP", "PRF", "PUN"))  # most words
_SPEAKERS = frozenset(("I", "you", "me", "my", "your", "?", "!"))
# Contractions belong to speech: to short sentences, and to those in which someone is addressed.
_LONGEST_INFORMAL = 12
_LONGEST_SPOKEN = 25


def finish(words: Sequence[TargetWord]) -> list[tuple[str, bool]]:
    finished = [(word.form, False) for word in words]
    informal = len(words) <= _LONGEST_INFORMAL or (
        len(words) <= _LONGEST_SPOKEN and any(word.form in _SPEAKERS for word in words)
    )
    for at, (form, lemma, tag) in enumerate(words):
        if tag in _FINISHED_TAGS and form != "%":
            continue
        if tag == "AT0" and lemma.lower() in ("a", "an"):
            following = next((w.form for w in words[at + 1 : at + 4] if w.form[0].isalnum()), "")
            finished[at] = (form[0] + ("n" if takes_an(following) else ""), False)
        elif not at:
            continue
        elif (tag == "CRD" and words[at - 1].form in _CURRENCY_SIGNS) or (
            form == "%" and words[at - 1].tag == "CRD"
        ):
            finished[at] = (form, True)
        elif tag == "POS":
            before = words[at - 1]
            finished[at] = (
                "'" if before.form.endswith("s") and before.tag != "NN1" else "'s",
                True,
            )
        elif form == "not" and tag == "XX0":
            verb = words[at - 1].form
            before_subject = at + 1 < len(words) and words[at + 1].tag == "PNP"
            if verb in _NEGATIVES and (informal or before_subject) and not finished[at - 1][1]:
                finished[at - 1 : at + 1] = zip(_NEGATIVES[verb], (False, True), strict=True)
            elif verb == "can":
                finished[at] = ("not", True)
        elif informal and form in _SHORT_FORMS and _may_shorten(words, at):
            finished[at] = (_SHORT_FORMS[form][0], True)
        elif form == "us" and at == 1 and words[0].form == "let":
            finished[at] = ("'s", True)
    return finished


def takes_an(word: str) -> bool:
    return bool(_VOWEL_SOUND.match(word)) and not _SPELLED_U.match(word)


def _may_shorten(words: Sequence[TargetWord], at: int) -> bool:
    form = words[at].form
    if words[at - 1].form not in _SHORT_FORMS[form][1] or at + 1 == len(words):
        return False
    if words[at - 1].tag == "CJT" or (at > 1 and words[at - 2].tag in ("PRP", "PRF")):
        return False
    after = words[at + 1]
    if form == "have":
        return after.tag[0] == "V" and after.tag[2] == "N"
    return after.tag not in ("PUN", "CJC") and (after.form != "not" or form != "will")
