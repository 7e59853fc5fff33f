"""CLAWS5, the tag set of the British National Corpus."""

_TAGS_BY_UNIVERSAL_POS = {
    "ADJ": "AJ0 AJC AJS ORD",
    "ADP": "AVP PRF PRP",
    "ADV": "AV0 AVQ",
    "AUX": "VBB VBD VBG VBI VBN VBZ VM0",
    "CCONJ": "CJC",
    "DET": "AT0 DPS DT0 DTQ",
    "INTJ": "ITJ",
    "NOUN": "NN0 NN1 NN2",
    "NUM": "CRD",
    "PART": "POS TO0 XX0",
    "PRON": "EX0 PNI PNP PNQ PNX",
    "PROPN": "NP0",
    "PUNCT": "PUL PUN PUQ PUR",
    "SCONJ": "CJS CJT",
    "VERB": "VDB VDD VDG VDI VDN VDZ VHB VHD VHG VHI VHN VHZ VVB VVD VVG VVI VVN VVZ",
    "X": "UNC ZZ0",
}
_UNIVERSAL_POS = {tag: pos for pos, tags in _TAGS_BY_UNIVERSAL_POS.items() for tag in tags.split()}
_VERB_FAMILIES = {"be": "VB", "do": "VD", "have": "VH"}

TAGS = frozenset(_UNIVERSAL_POS)


def universal_pos(claws_tag: str) -> str:
    """Of a doubtful tag such as AJ0-VVN, the first counts. An unknown tag gives X."""
    return _UNIVERSAL_POS.get(claws_tag[:3], "X")


def is_inflected_verb(tag: str) -> bool:
    """True of every verb tag but the modals' VM0."""
    return tag.startswith(("VV", "VB", "VH", "VD"))


def verb_tag(lemma: str, tag: str) -> str:
    """The tag in the verb's own family: VBZ for (be, VVZ). Other tags are returned unchanged."""
    return _VERB_FAMILIES.get(lemma, "VV") + tag[2:] if is_inflected_verb(tag) else tag
