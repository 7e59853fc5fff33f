"""Joins suffixes to a stem, by Basque morphophonology. It needs no list of stems."""

import re
from collections.abc import Sequence

SINGULAR, PLURAL = "-a", "-ak"
ARTICLES = (SINGULAR, PLURAL)
# Each case after the singular article, after the plural, and with no article. A capital letter is
# a buffer: R is written after a vowel, and E after a consonant.
_CASES = {
    "-k": ("ak", "ek", "Ek"),
    "-ri": ("ari", "ei", "Ri"),
    "-ren": ("aren", "en", "Ren"),
    "-rekin": ("arekin", "ekin", "Rekin"),
    "-rentzat": ("arentzat", "entzat", "Rentzat"),
    "-gatik": ("agatik", "engatik", "Rengatik"),
    "-rengan": ("arengan", "engan", "Rengan"),
    "-rengana": ("arengana", "engana", "Rengana"),
    "-rengandik": ("arengandik", "engandik", "Rengandik"),
    "-z": ("az", "ez", "Ez"),
    "-rik": ("Rik", "Rik", "Rik"),
    "-tzat": ("tzat", "tzat", "tzat"),
    "-n": ("Ean", "etan", "Etan"),
    "-ko": ("Eko", "etako", "Etako"),
    "-tik": ("Etik", "etatik", "Etatik"),
    "-ra": ("Era", "etara", "Etara"),
    "-rako": ("Erako", "etarako", "Etarako"),
    "-raino": ("Eraino", "etaraino", "Etaraino"),
    "-rantz": ("Erantz", "etarantz", "Etarantz"),
}
CASES = tuple(_CASES)
_LOCAL = frozenset(("-n", "-ko", "-tik", "-ra", "-rako", "-raino", "-rantz"))
DEGREES = ("-ago", "-en", "-egi")
ASPECTS = ("-ten", "-te", "-go", "-ta", "-tako")
"""Imperfective, verbal noun, future, and the stative and attributive participles."""
SUBORDINATORS = ("-la", "-lako", "-en", "-nean", "-nez")
SUFFIXES = frozenset((*ARTICLES, *CASES, *DEGREES, *ASPECTS, *SUBORDINATORS))

_VOWELS = frozenset("aeiouyáéíóúàèìòùäëïöüâêîôû")
_SOFT_R = frozenset(("ur", "zur", "hur", "hor", "zer", "nor", "plater", "ezer", "inor"))
_DEMONSTRATIVES = {"hau": "hon", "hori": "horr", "hura": "har"}
_PLURAL_STEMS = {
    **{"hauek": "hau", "horiek": "hori", "haiek": "hai", "batzuk": "batzu", "zuek": "zu"},
    **{"beraiek": "berai", "zeintzuk": "zeintzu"},
}
_POSSESSIVES = {"ni": "nire", "gu": "gure", "zu": "zure"}
_PLAIN_ADVERBS = frozenset(
    (
        "gaur",
        "atzo",
        "bihar",
        "orain",
        "hemen",
        "han",
        "hor",
        "non",
        "noiz",
        "iaz",
        "aurten",
        "lehen",
    )
)
_IRREGULAR = {
    ("on", "-ago"): "hobe",
    ("on", "-en"): "onen",
    ("ondo", "-ago"): "hobeto",
    ("asko", "-ago"): "gehiago",
    ("asko", "-en"): "gehien",
    ("hura", "-k"): "hark",
    ("nor", "-k"): "nork",
    ("inor", "-k"): "inork",
    ("zer", "-k"): "zerk",
    ("hau", "-z"): "honetaz",
    ("hori", "-z"): "horretaz",
    ("hura", "-z"): "hartaz",
    ("hau", "-gatik"): "honegatik",
    ("hori", "-gatik"): "horregatik",
    ("zer", "-gatik"): "zergatik",
    ("hemen", "-ko"): "hemengo",
    ("hemen", "-ra"): "hona",
    ("han", "-ra"): "hara",
    ("non", "-ra"): "nora",
    ("gaur", "-ko"): "gaurko",
    ("orain", "-ko"): "oraingo",
}
_SPOKEN_CONSONANT = re.compile(r"(?:^|\D|[02468])[15]$|[13579][05]$|(?:^|[1-9])00$")


def radical(participle: str) -> str:
    if participle.endswith(("tu", "du")) and len(participle) > 3:
        return participle[:-2]
    if participle.endswith("rri"):
        return participle[:-2]
    if re.search(r"[szxlnr]i$", participle):
        return participle[:-1]
    return participle


def verbal_noun(participle: str) -> str:
    stem = radical(participle)
    if stem == participle and stem.endswith("n"):
        return stem[:-1] + "te"
    if stem.endswith(("s", "z", "x")):
        return re.sub(r"t([szx])$", r"\1", stem) + "te"
    return stem + "tze"


def subordinated(verb: str, suffix: str) -> str:
    """A finite verb with -la, -lako, -en, -nean or -nez."""
    ending = "n" if suffix == "-en" else suffix[1:]
    if verb.endswith("n"):
        stem = verb[:-1]
    elif verb.endswith("t"):
        stem = verb[:-1] + "da"
    elif verb in ("da", "dira", "gara", "zara", "bada", "badira"):
        stem = verb[:-1] + "e"
    elif verb.endswith(("gu", "zu", "io", "a", "te", "de", "ie", "ue")):
        stem = verb
    else:
        stem = verb + ("re" if verb.endswith("r") else "e")
    return stem + ending


def attach(stem: str, pos: str, suffixes: Sequence[str], *, soft_r: bool = False) -> str:
    """`pos` is AUX for any finite verb. A suffix that cannot follow those before it is left out."""
    article, is_closed = "", False
    for suffix in suffixes:
        if suffix in ARTICLES:
            if is_closed and stem.endswith(("ko", "go", "en")):  # etxeko-a
                is_closed, pos = False, "NOUN"
            article = "" if is_closed or _is_determined(stem) else article or suffix
        elif suffix in _CASES:
            if not is_closed:
                stem = _declined(stem, pos, article, suffix, soft_r)
            elif suffix == "-ko" and not stem.endswith(("ko", "ren")):  # -rekiko, -tiko
                stem = re.sub(r"(?<=i)[nk]$", "", stem) + "ko"
            article, is_closed = "", True
        elif pos == "AUX" and suffix in SUBORDINATORS:
            stem, pos = subordinated(stem, suffix), "NOUN"
        elif suffix in ASPECTS:
            stem, pos = _with_aspect(stem, suffix), "NOUN"
        elif suffix in DEGREES and not is_closed:
            stem = _IRREGULAR.get((stem, suffix)) or _joined(stem, suffix[1:], pos, soft_r)
    return _joined(stem, article[1:], pos, soft_r) if article else stem


def _is_determined(stem: str) -> bool:
    return stem in _DEMONSTRATIVES or stem in _PLURAL_STEMS or stem in _POSSESSIVES


def _with_aspect(participle: str, suffix: str) -> str:
    if suffix in ("-te", "-ten"):
        return verbal_noun(participle) + suffix[3:]
    if suffix == "-go":
        return participle + ("go" if participle.endswith("n") else "ko")
    is_voiced = participle.endswith(("n", "l"))
    return participle + ("d" if is_voiced else "t") + suffix[2:]


def _declined(stem: str, pos: str, article: str, case: str, soft_r: bool) -> str:
    if irregular := _IRREGULAR.get((stem.lower(), case)):
        return stem[0] + irregular[1:]
    if pos == "ADP" and case == "-ko":  # artean, arteko
        return re.sub("(?<=[^aeiou][ei])an$|(?<=[aeo])n$", "", stem) + "ko"
    singular, plural, bare = _CASES[case]
    if stem in _PLURAL_STEMS:
        return _PLURAL_STEMS[stem] + plural.replace("R", "etar")
    if stem in _POSSESSIVES and bare.startswith("Re"):
        return _POSSESSIVES[stem] + bare[2:].removeprefix("n")
    if stem in _DEMONSTRATIVES:
        buffer = "" if stem == "hura" else "e"
        return _DEMONSTRATIVES[stem] + bare.replace("R", "").replace("E", buffer)
    if article:
        return _joined(stem, singular if article == SINGULAR else plural, pos, soft_r)
    if case not in _LOCAL:
        return _joined(stem, bare, pos, soft_r)
    if pos == "PROPN" or pos == "ADV" or stem in _PLAIN_ADVERBS:
        return _at_place(stem, case, soft_r) if pos == "PROPN" or case != "-n" else stem
    is_singular = stem in ("bat", "bera", "zeina", "dena") or stem.endswith(("te", "tze"))
    is_singular = is_singular and (pos != "NOUN" or stem.endswith(("te", "tze")))
    return _joined(stem, singular if is_singular else bare, pos, soft_r)


def _at_place(name: str, case: str, soft_r: bool) -> str:
    """Names take the local cases with no -ta-: Bilbon, Parisen, Irungo."""
    ending = case[1:]
    if case in ("-ko", "-tik") and name[-1] in "nl":
        return name + ("go" if case == "-ko" else "dik")
    if case in ("-ko", "-tik") and name[-1] in "szr":
        return name + ending
    return _joined(name, "E" + ending, "PROPN", soft_r)


def _joined(stem: str, ending: str, pos: str, soft_r: bool) -> str:
    last = stem[-1]
    if last.isdigit():
        is_consonant = bool(_SPOKEN_CONSONANT.search(stem))
    else:
        is_consonant = last.lower() not in _VOWELS and not last.isupper() and last != "."
    if ending[0] == "R":
        ending = ending[1:] if is_consonant else "r" + ending[1:]
    elif ending[0] == "E":
        ending = "e" + ending[1:] if is_consonant else ending[1:]
    if ending[0] in "ae" and last == "a":
        return stem[:-1] + ending
    is_foreign = pos == "PROPN" and stem.endswith("er")
    if last == "r" and ending[0] in "aei" and not (soft_r or is_foreign or stem in _SOFT_R):
        return stem + "r" + ending
    return stem + ending
