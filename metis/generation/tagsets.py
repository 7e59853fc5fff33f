"""A target corpus is tagged with Universal Dependencies parts of speech, or with CLAWS5."""

from metis.generation.english import tags as claws

NAME_TAGS = frozenset(("PROPN", "NP0"))
_UNIVERSAL = frozenset(map(claws.universal_pos, claws.TAGS))


def universal_pos(tag: str) -> str:
    return tag if tag in _UNIVERSAL else claws.universal_pos(tag)
