"""Finite verbs, which agree with the absolutive, the dative and the ergative."""

from typing import NamedTuple

PERSONS = ("1Sing", "3Sing", "1Plur", "2Sing", "2Plur", "3Plur")
"""2Sing is zu. The familiar hi is not generated."""
TENSES = (
    *("present", "past", "conditional", "hypothetical", "imperative"),
    *("potential", "past_potential", "hypothetical_potential", "subjunctive", "past_subjunctive"),
)


class Agreement(NamedTuple):
    absolutive: str = "3Sing"
    dative: str = ""
    ergative: str = ""


def _by_person(forms: str) -> dict[str, str]:
    return dict(zip(PERSONS, forms.replace("0", "").split(","), strict=True))


_INTRANSITIVE = {
    "present": _by_person("naiz,da,gara,zara,zarete,dira"),
    "past": _by_person("nintzen,zen,ginen,zinen,zineten,ziren"),
    "conditional": _by_person("nintzateke,litzateke,ginateke,zinateke,zinatekete,lirateke"),
    "hypothetical": _by_person("nintz,litz,gina,zina,zinete,lira"),
    "imperative": _by_person("nadin,bedi,gaitezen,zaitez,zaitezte,bitez"),
    "potential": _by_person("naiteke,daiteke,gaitezke,zaitezke,zaitezkete,daitezke"),
    "past_potential": _by_person("nintekeen,zitekeen,gintezkeen,zintezkeen,zintezketen,zitezkeen"),
    "hypothetical_potential": _by_person("ninteke,liteke,gintezke,zintezke,zintezkete,litezke"),
    "subjunctive": _by_person("nadin,dadin,gaitezen,zaitezen,zaitezten,daitezen"),
    "past_subjunctive": _by_person("nendin,zedin,gintezen,zintezen,zintezten,zitezen"),
}
# Each tense's stems and ending, around the dative's marker.
_WITH_DATIVE = {
    "present": (_by_person("natzai,zai,gatzaizki,zatzaizki,zatzaizki,zaizki"), ""),
    "past": (_by_person("nintzai,zitzai,gintzaizki,zintzaizki,zintzaizki,zitzaizki"), "n"),
    "conditional": (_by_person("nintzai,litzai,gintzaizki,zintzaizki,zintzaizki,litzaizki"), "ke"),
    "hypothetical": (_by_person("nintzai,litzai,gintzaizki,zintzaizki,zintzaizki,litzaizki"), ""),
    "potential": (_by_person("naki,daki,gakizki,zakizki,zakizki,dakizki"), "ke"),
    "subjunctive": (_by_person("naki,daki,gakizki,zakizki,zakizki,dakizki"), "n"),
}
_DATIVE = _by_person("da,o,gu,zu,zue,e")
_ERGATIVE = _by_person("da,0,gu,zu,zue,te")
_PAST_PREFIX = _by_person("n,z,gen,zen,zen,z")
_OBJECT = _by_person("nau,du,gaitu,zaitu,zaituzte,ditu")
_PAST_OBJECT = _by_person("nindu,0,gintu,zintu,zintuzte,0")
_POTENTIAL_OBJECT = _by_person("naza,deza,gaitza,zaitza,zaitzate,ditza")
_STATES = {
    "egon": (
        _by_person("nago,dago,gaude,zaude,zaudete,daude"),
        _by_person("nengoen,zegoen,geunden,zeunden,zeundeten,zeuden"),
    ),
    "joan": (
        _by_person("noa,doa,goaz,zoaz,zoazte,doaz"),
        _by_person("nindoan,zihoan,gindoazen,zindoazen,zindoazten,zihoazen"),
    ),
    "etorri": (
        _by_person("nator,dator,gatoz,zatoz,zatozte,datoz"),
        _by_person("nentorren,zetorren,gentozen,zentozen,zentozten,zetozen"),
    ),
}
# Present and past stems, with a singular and a plural object.
_TRANSITIVE_STATES = {
    "jakin": ("daki", "dakizki", "eki", "ekizki"),
    "eduki": ("dauka", "dauzka", "euka", "euzka"),
}


def auxiliary(tense: str, agreement: Agreement) -> str:
    """izan and *edin without an ergative; *edun and *ezan with one."""
    absolutive, dative, ergative = agreement
    if not ergative:
        if not dative or tense not in _WITH_DATIVE:
            return _INTRANSITIVE[tense][absolutive]
        stems, ending = _WITH_DATIVE[tense]
        return _closed(stems[absolutive] + _DATIVE[dative] + ending)
    if tense in ("present", "past", "conditional", "hypothetical"):
        return _closed(_edun(tense, absolutive, dative, ergative))
    return _closed(_ezan(tense, absolutive, dative, ergative))


def synthetic(lemma: str, is_past: bool, agreement: Agreement) -> str | None:
    """The one-word present or imperfect, which few verbs have."""
    absolutive, _, ergative = agreement
    if lemma in ("izan", "ukan"):
        return auxiliary("past" if is_past else "present", agreement)
    if lemma in _STATES:
        return _STATES[lemma][is_past][ergative or absolutive]
    if lemma not in _TRANSITIVE_STATES or not ergative or absolutive[0] != "3":
        return None
    stem = _TRANSITIVE_STATES[lemma][2 * is_past + (absolutive == "3Plur")]
    if not is_past:
        return _closed(stem + _ERGATIVE[ergative])
    plural = "te" if ergative in ("2Plur", "3Plur") else "e" if stem[-1] == "i" else ""
    return _PAST_PREFIX[ergative] + stem + plural + "n"


def _closed(form: str) -> str:
    """The first person's -da is -t at the end of a word."""
    return form[:-2] + "t" if form.endswith("da") else form


def _edun(tense: str, absolutive: str, dative: str, ergative: str) -> str:
    plural = absolutive == "3Plur"
    indirect = "i" + "zki" * plural + _DATIVE[dative] if dative else ""
    if tense == "present":
        return _with_ergative("d" + indirect if dative else _OBJECT[absolutive], ergative)
    if absolutive[0] == "3" or dative:
        # With a third-person object, the ergative is the prefix.
        prefix = _PAST_PREFIX[ergative]
        prefix = "l" if prefix == "z" and tense != "past" else prefix
        stem = prefix + (indirect or ("itu" if plural else "u"))
        ergative = "3Plur" if ergative in ("2Plur", "3Plur") else "3Sing"
    else:
        stem = _PAST_OBJECT[absolutive]
    if tense == "conditional":
        stem += "zke" if stem.endswith("tu") else "ke"
    form = _with_ergative(stem, ergative)
    if tense != "past":
        return form
    return form + ("en" if form == stem and form[-1] == "u" and not dative else "n")


def _with_ergative(stem: str, ergative: str) -> str:
    return stem + ("zte" if ergative == "3Plur" and stem.endswith("tu") else _ERGATIVE[ergative])


def _ezan(tense: str, absolutive: str, dative: str, ergative: str) -> str:
    plural = absolutive == "3Plur"
    stem = "dieza" + "zki" * plural + _DATIVE[dative] if dative else _POTENTIAL_OBJECT[absolutive]
    suffix = _ERGATIVE[ergative]
    if tense == "imperative" and ergative[0] == "2":
        return stem.removeprefix("d") + suffix
    if tense.startswith(("past", "hypothetical")) and stem[0] == "d":
        prefix = _PAST_PREFIX[ergative]
        stem = ("l" if prefix == "z" and tense[0] == "h" else prefix) + stem[1:]
        suffix = "te" if ergative in ("2Plur", "3Plur") else ""
    if tense == "past_potential":
        return stem + "ke" + (suffix or "e") + "n"
    return stem + "ke" + suffix if tense.endswith("potential") else stem + suffix + "n"
