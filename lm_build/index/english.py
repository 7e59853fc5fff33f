"""The syntax of English, over CLAWS5 tags."""

from collections.abc import Sequence

from lm_build.corpus import TaggedWord
from lm_build.index.syntax import Syntax
from metis.generation.english.tags import is_inflected_verb, universal_pos
from metis.proposers.index import FunctionWords

_TAGS_BY_LETTER = {
    "d": "AT0 DPS DT0",
    "n": "NN0 NN1 NN2 NP0 UNC ZZ0",
    "a": "AJ0 AJC AJS ORD",
    "r": "AV0",
    "c": "CRD",
    "p": "PRP PRF",
    "u": "AVP",
    "s": "POS",
    "o": "PNP PNI PNX EX0",
    "t": "TO0",
    "x": "XX0",
    "f": "VM0",
}
_LETTERS = {tag: letter for letter, tags in _TAGS_BY_LETTER.items() for tag in tags.split()}
_NONFINITE = {"I": ("i", "VerbForm=Inf"), "N": ("e", "VerbForm=Part"), "G": ("g", "VerbForm=Ger")}

# Repeats are bounded so that a long list of words cannot make matching slow.
_NOUN_GROUP = "(?:r?a|[nc]){0,6}n"
_NOUN_CHUNK = f"(?:(?:d{{1,3}}[eg]?)?{_NOUN_GROUP}(?:s{_NOUN_GROUP})?|d{{0,3}}c{{1,3}}|o|dr?a|d)"
_VERB_CHAIN = "(?:r?[ieg]){0,4}u?"


def _describe(word: TaggedWord) -> tuple[str, str, Sequence[str]]:
    tag = word.tag
    if is_inflected_verb(tag):
        letter, form = _NONFINITE.get(tag[2:], ("f", "VerbForm=Fin"))
        return letter, "VERB", (form,)
    return _LETTERS.get(tag, "."), universal_pos(tag), ("Number=Plur",) if tag == "NN2" else ()


ENGLISH = Syntax(
    _describe,
    chunks={
        "PP": f"p{{1,2}}{_NOUN_CHUNK}",
        "NP": _NOUN_CHUNK,
        "VG": f"fx?{_VERB_CHAIN}",
        "InP": f"(?:tr?i|p?g){_VERB_CHAIN}",
        "AJP": "r{0,2}[ae]",
        "ADV": "r{1,3}",
    },
    heads={"PP": "no", "NP": "no", "VG": "fieg", "InP": "ieg", "AJP": "ae", "ADV": "r"},
    subject_side=-1,
    function_words=FunctionWords(
        optional={
            **dict.fromkeys(("the", "a"), "DET"),
            **dict.fromkeys(("of", "to", "for", "in", "on", "at"), "ADP"),
            "that": "SCONJ",
        },
        subjects={
            "I": ("Person=1", "Number=Sing"),
            "we": ("Person=1", "Number=Plur"),
            "you": ("Person=2",),
            **dict.fromkeys(("he", "she", "it"), ("Person=3", "Number=Sing")),
            "they": ("Person=3", "Number=Plur"),
        },
        genitive="of",
        possessive="'s",
    ),
)
