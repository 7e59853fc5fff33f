"""Learns verbs' frames and verb, adposition, head triples from a target corpus alone
(Agirre et al. 2009, section 4). The absence of an adposition counts as the marker ""."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from lm_build.corpus import TaggedWord, read_corpus
from lm_build.languages import recipe_for
from metis.base import home, store
from metis.base.tables import write_table
from metis.choice.cases import COUNTS_FILE, frames_key, triple_key
from metis.generation.tagsets import universal_pos

_VERSION = 1
_FRAMES_KEPT = 12
_MOST_COMPLEMENTS = 4
_LONGEST_LEMMA = 40
_HEADS = ("NOUN", "PROPN", "PRON")
_BREAKS = ("PUNCT", "SCONJ", "CCONJ")

_Complement = tuple[str, str]
"""Marker and head."""


def ensure_case_counts(model: Path, language: str) -> Path:
    """Built at first need, since few pairs ask for them."""
    inputs = [_VERSION, store.open_model(model)["files"]]
    folder = store.model_folder(home.built(), f"{language}-cases", inputs)
    head_final = recipe_for(language).HEAD_FINAL
    return store.ensure_built(folder, inputs, lambda own: _count(model, own, head_final))


def _count(model: Path, folder: Path, head_final: bool) -> None:
    frames: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    triples: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for sentence in read_corpus(model):
        for verb, found in verbs_with_complements(sentence, head_final):
            frames[verb][tuple(sorted(marker for marker, _ in found))] += 1
            # Only the phrase beside the verb is sure to be its own.
            marker, head = found[0]
            triples[triple_key(verb, head)][marker] += 1
    rows = [
        (frames_key(verb), [frame for frame, _ in counts.most_common(_FRAMES_KEPT)])
        for verb, counts in frames.items()
    ]
    write_table(folder / COUNTS_FILE, [*rows, *triples.items()])


def verbs_with_complements(
    sentence: Sequence[TaggedWord], head_final: bool
) -> Iterator[tuple[str, list[_Complement]]]:
    """Each verb's complements, nearest first. Read away from the verb, an adposition comes before
    its noun in both kinds of language."""
    verb, marker, previous = "", list[str](), ""
    found: list[_Complement] = []
    words = sentence[::-1] if head_final else sentence
    for _, lemma, tag in (*words, TaggedWord(".", ".", "PUNCT")):
        pos, lemma = universal_pos(tag), lemma[:_LONGEST_LEMMA]
        if pos == "VERB" or pos in _BREAKS:
            if verb and found:
                yield verb, found[:_MOST_COMPLEMENTS]
            verb, marker, found = lemma if pos == "VERB" else "", [], []
        elif pos == "ADP":
            marker.append(lemma)
        elif pos in _HEADS and previous in _HEADS and found:
            if not head_final:  # a compound's head is its last noun
                found[-1] = (found[-1][0], lemma)
        elif pos in _HEADS:
            found.append((" ".join(marker[::-1] if head_final else marker), lemma))
            marker = []
        previous = pos
