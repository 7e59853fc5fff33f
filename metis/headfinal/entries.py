"""Multiword entries, found in the source's order and joined into one word.

An entry is written as in the text, except that it may begin with a suffix (`-ri buruz`) and that
its last word may be a lemma, which then keeps its own suffixes (`parte hartu`).
"""

from collections.abc import Callable, Sequence

from metis.analysis.readings import VERBAL_POS, Reading
from metis.headfinal.parts import Morph, facts_of_kinds
from metis.lookup.senses import Node, Senses
from metis.segmentation.tokens import Token

_GRAMMAR = ("VerbForm=", "Aspect=", "Tense=", "Mood=", "Abs=", "Erg=", "Dat=", "Degree=")
_NOMINAL = ("NOUN", "PROPN", "ADJ")


def join_entries(
    words: list[Morph], tokens: Sequence[Token], senses: Senses, opens: Callable[[str], bool]
) -> list[Morph]:
    """`opens` says whether some entry begins with a word."""
    texts = [token.text.lower() for token in tokens]
    starts = [len(words)] * (len(tokens) + 1)
    for at in reversed(range(len(words))):
        starts[words[at].token] = at
    joined: list[Morph] = []
    done = 0
    for at, word in enumerate(words):
        keys = [texts[word.token]] if starts[word.token] == at and opens(texts[word.token]) else []
        if word.lemma[:1] == "-" and starts[word.token + 1] == at + 1:
            keys.append(word.lemma.lower())
        if not keys or at < done:
            continue
        if (
            word.pos == "DET"
            and at
            and words[at - 1].pos in _NOMINAL
            and "indefinite" in word.facts
        ):
            continue  # it ends its own phrase
        found = None
        for key in keys:
            node, token = senses.node(key), word.token + 1
            while node and node.followers and token < len(tokens):
                stem = words[starts[token]]
                if stem.lemma.lower() in node.followers:
                    last = senses.node(f"{node.key} {stem.lemma.lower()}")
                    if entry := _entry(last, word, stem, tokens, whole=False):
                        found = entry, starts[token] + 1
                if texts[token] not in node.followers:
                    break
                node, token = senses.node(f"{node.key} {texts[token]}"), token + 1
                is_new = not found or found[1] <= starts[token - 1] or found[0].pos not in _NOMINAL
                if is_new and (entry := _entry(node, word, stem, tokens, whole=True)):
                    found = entry, starts[token]
            if found:
                break
        if found:
            found[0].absorb(words[at + 1 : found[1]])
            joined += (*words[done:at], found[0])
            done = found[1]
    return joined + words[done:]


def _entry(
    node: Node | None, first: Morph, last: Morph, tokens: Sequence[Token], *, whole: bool
) -> Morph | None:
    for (pos, capitalized), headword in node.headwords.items() if node else ():
        if not node or not (headword.in_lexicon or pos in ("NOUN", "PROPN")):
            continue
        if capitalized and tokens[first.token].text.islower():
            continue
        if pos in VERBAL_POS:
            fits = not whole and last.pos in VERBAL_POS
        else:
            fits = whole or (pos in (*_NOMINAL, "ADP", "NUM", "DET", "PRON") and last.pos != "VERB")
        if fits:
            kept = () if whole else facts_of_kinds(last.facts, _GRAMMAR)
            facts = headword.classes.union(kept) - {"capitalized"}
            key = node.key.title() if pos == "PROPN" else node.key
            return Morph(first.token, Reading(key, key, pos, facts, last.reading.casing))
    return None
