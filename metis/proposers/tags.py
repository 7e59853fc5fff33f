"""The tags in which source and target are compared: universal ones, with verbs split by form."""

from collections.abc import Collection

FINITE, INFINITIVE, PARTICIPLE, GERUND = "FIN", "INF", "PTCP", "GER"
VERBS = frozenset((FINITE, INFINITIVE, PARTICIPLE, GERUND))
NOMINALS = frozenset(("NOUN", "PROPN"))
CONTENT = NOMINALS | VERBS | {"ADJ", "ADV", "NUM"}
EDGE = "EDGE"
"""The tag of a sentence's start."""

_VERB_FORMS = {"VerbForm=Inf": INFINITIVE, "VerbForm=Part": PARTICIPLE, "VerbForm=Ger": GERUND}
_MERGED = {"X": "PROPN", "SYM": "NOUN"}


def shared_tag(pos: str, features: Collection[str]) -> str:
    if pos in ("VERB", "AUX"):
        return next((tag for form, tag in _VERB_FORMS.items() if form in features), FINITE)
    return _MERGED.get(pos, pos)


def gap_tag(tag: str, features: Collection[str]) -> str:
    """Which function words a noun needs depends on its number too."""
    return "NOUNS" if tag == "NOUN" and "Number=Plur" in features else tag
