"""From Penn Treebank tags to CLAWS5, by way of the labels that the fast tagger learns.

A label is a CLAWS5 tag, less the distinctions that the word alone settles (VBZ or VVZ, PRF or
PRP). Tagging time grows with the square of the number of labels.
"""

from metis.generation.english.lemmatizer import lemmatize
from metis.generation.english.tags import verb_tag

_PENN_TAGS_BY_LABEL = {
    "AJ0": "JJ AFX",
    "AJC": "JJR",
    "AJS": "JJS",
    "AV0": "RB RBR RBS",
    "AVP": "RP",
    "AVQ": "WRB",
    "CJC": "CC",
    "CRD": "CD",
    "DPS": "PRP$",
    "DT0": "DT PDT",
    "DTQ": "WDT WP WP$",
    "EX0": "EX",
    "ITJ": "UH",
    "NN1": "NN",
    "NN2": "NNS NNPS",
    "NP0": "NNP",
    "PNP": "PRP",
    "POS": "POS",
    "PRP": "IN",
    "TO0": "TO",
    "VM0": "MD",
    "VVB": "VBP",
    "VVD": "VBD",
    "VVG": "VBG",
    "VVI": "VB",
    "VVN": "VBN",
    "VVZ": "VBZ",
}
_WORDS_BY_TAG = {
    "AT0": "the a an every",
    "PRF": "of",
    "XX0": "not",
    "PNQ": "who whom whoever",
    "PNI": "anybody anyone anything everybody everyone everything nobody none no-one nothing "
    "somebody someone something",
    "PNX": "myself yourself himself herself itself oneself ourselves yourselves themselves",
    "ORD": "first third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
    "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
    "NN0": "% $ £ € ¥ percent people police aircraft series species sheep data",
    "CJC": "&",
    "PUL": "( [",
    "PUR": ") ]",
    "PUQ": '"',
}
_QUANTIFIERS = "many much more most few fewer less least several such same own former latter"
_LABELS = {penn: label for label, tags in _PENN_TAGS_BY_LABEL.items() for penn in tags.split()}
_FIXED_TAGS = {word: tag for tag, words in _WORDS_BY_TAG.items() for word in words.split()}
_TAGS_BY_WORD_AND_LABEL = {
    (word, label): tag
    for words, labels, tag in (
        (_QUANTIFIERS, "AJ0 AJC AJS", "DT0"),
        ("second last next", "AJ0 AV0", "ORD"),
        ("no", "DT0", "AT0"),
        ("one", "NN1 PNP", "PNI"),
        ("that", "PRP CJS DTQ", "CJT"),
        ("if because although though unless whether whereas while", "PRP", "CJS"),
    )
    for word in words.split()
    for label in labels.split()
}


def label_of(word: str, penn_tag: str, previous_penn_tag: str, dependency: str) -> str:
    """The label for a word that spaCy has tagged and parsed."""
    if not any(character.isalnum() for character in word) and word not in "%$£€¥&":
        return "PUN"
    if penn_tag == "IN" and dependency == "mark" and word.lower() != "for":
        return "CJS"
    if penn_tag == "NNPS" and previous_penn_tag == "NNP":  # the United States, but the Americans
        return "NP0"
    if penn_tag == "VB" and dependency == "ROOT" and not previous_penn_tag:  # an imperative
        return "VVB"
    return _LABELS.get(penn_tag, "UNC")


def claws_tag(word: str, label: str) -> str:
    lower = word.lower()
    if lower in _FIXED_TAGS and (label != "NP0" or not word[0].isupper()):
        return _FIXED_TAGS[lower]
    if not any(character.isalnum() for character in word):
        return "PUN"
    if word[0].isdigit() and lower.rstrip("stndrh").isdigit() and lower[-2:].isalpha():
        return "ORD"
    if label.startswith("VV"):
        return verb_tag(lemmatize(word, label).lemma if word != "'s" else "be", label)
    return _TAGS_BY_WORD_AND_LABEL.get((lower, label), "UNC" if label == "PUN" else label)
