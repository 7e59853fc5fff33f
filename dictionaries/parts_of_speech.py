"""The Universal Dependencies tags, and the names that dictionaries give them."""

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


@cache
def universal_tag(name: str) -> str | None:
    """NOUN for 'NOUN', 'noun' and 'n.'; None for a name that is unknown."""
    return _TAG_BY_NAME.get(name.strip().rstrip(".").lower())


def tag_suggestion(name: str) -> str:
    """A wrong letter is likelier than an extra one: NOUM is NOUN, not NUM."""
    return suggestion(name, [tag for tag in TAGS if len(tag) >= len(name)]) or suggestion(
        name, TAGS
    )
