"""The Universal Dependencies tags, and the names that dictionaries give them."""

import re
from functools import cache

from metis.base.errors import suggestion

_ALIASES = {
    "NOUN": "n nn nm nf s m f mf fpl mpl npl",
    "PROPN": "np pn name proper",
    "VERB": "v vb vt vi vti vr vblex",
    "AUX": "auxiliary vaux vbmod vbser vbhaver",
    "ADJ": "adjective",
    "ADV": "adverb preadv",
    "ADP": "pr prep preposition post postposition",
    "DET": "art article determiner predet",
    "PRON": "prn pronoun rel",
    "NUM": "numeral number",
    "CCONJ": "cnjcoo",
    "SCONJ": "cnjsub cnjadv",
    "PART": "particle",
    "INTJ": "ij int interj interjection",
    "PUNCT": "punctuation",
    "SYM": "symbol",
    "X": "",
}
TAGS = tuple(_ALIASES)
_TAG_BY_NAME = {
    name: tag for tag, aliases in _ALIASES.items() for name in (tag.lower(), *aliases.split())
}
# Labels that only other people's dictionaries use, in English and in their own languages.
_LABELS = {
    "NOUN": "subst sust sost substantive substantiv sustantivo substantivo sostantivo nom nombre "
    "nome sm sf znw",
    "PROPN": "prop",
    "VERB": "verbo verbe ww",
    "ADJ": "a agg aggettivo adjetivo adjectif adjektiv adjectiu bn",
    "ADV": "avv avverbio adverbio adverbe adverbi bw",
    "ADP": "postp circumpos adposition preposizione preposición préposition präposition",
    "SCONJ": "conj conjunction subordinating",
    "CCONJ": "coordinating",
    "DET": "demonstrative",
}
_TAG_BY_LABEL = _TAG_BY_NAME | {x: tag for tag, names in _LABELS.items() for x in names.split()}
# Wiktextract's and FieldWorks's labels whose words mislead.
_WHOLE_LABELS = {"prep_phrase": "ADV", "pro-form": "PRON", "connective": "SCONJ"}
_WORD = re.compile(r"[^\W\d_]+")


@cache
def universal_tag(name: str) -> str | None:
    """NOUN for 'NOUN', 'noun' and 'n.'; None for a name that is unknown."""
    return _TAG_BY_NAME.get(name.strip().rstrip(".").lower())


def tag_suggestion(name: str) -> str:
    """A wrong letter is likelier than an extra one: NOUM is NOUN, not NUM."""
    return suggestion(name, [tag for tag in TAGS if len(tag) >= len(name)]) or suggestion(
        name, TAGS
    )


def tag_of_label(label: str) -> str:
    """Also for 'n.m.', 'Transitive verb' and 'conj'; "" for a label that is unknown."""
    if label.lower() in _WHOLE_LABELS:
        return _WHOLE_LABELS[label.lower()]
    words = _WORD.findall(label.lower()) if len(label) < 40 else []
    # A letter is a label only at the start of a short one: not in "a dog" or "king's".
    known = (x for x in words if len(x) > 1 or all(len(word) < 3 for word in words) or "." in label)
    return next((_TAG_BY_LABEL[word] for word in known if word in _TAG_BY_LABEL), "")
