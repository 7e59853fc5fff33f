"""Lemma and part-of-speech accuracy of a pair's tagger on a Universal Dependencies treebank.

    python tests/benchmarks/tagger_accuracy.py es-en TREEBANK.conllu [--sentences N]

The tagger gets each sentence's raw text. Every syntactic word of the treebank that has a letter
counts, and is wrong if Metis has no word for it. Lemmas are compared in lower case.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from metis import Translator
from metis.analysis.readings import Word
from metis.base.pairs import open_pair
from metis.building.pair_models import DICTIONARY_FILE, ensure_models
from metis.generation.models import TargetModels
from metis.lookup.dictionary import Dictionary
from metis.lookup.senses import Senses
from metis.taggers.clues import Clues, ClueTaker
from metis.taggers.kinds import kind_of

Gold = tuple[int, str, str]  # where its token begins (in letters), lemma, tag

_OPEN_CLASSES = ("NOUN", "VERB", "ADJ", "ADV")


def treebank(path: Path) -> Iterator[tuple[str, list[Gold]]]:
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        text, words, start, covered = "", [], 0, 0
        for line in block.splitlines():
            if line.startswith("#") or "." in (cells := line.split("\t"))[0]:
                continue
            first, _, last = cells[0].partition("-")
            if int(first) > covered:
                covered, start = int(last or first), len("".join(text.split()))
                text += cells[1] + ("" if "SpaceAfter=No" in cells[9] else " ")
            if not last and any(map(str.isalpha, cells[1])):
                words.append((start, cells[2].lower(), cells[3]))
        yield text, words


def own_words(text: str, tagged: list[tuple[list, list[Word]]]) -> dict[int, list[Word]]:
    """For each letter of the text, the words of the token that it is in."""
    by_letter: dict[int, list[Word]] = {}
    for tokens, words in tagged:
        for index, token in enumerate(tokens):
            start, end = (len("".join(text[:at].split())) for at in (token.start, token.end))
            own = [word for word in words if word.token == index]
            by_letter |= dict.fromkeys(range(start, end), own)  # one list, used up in order
    return by_letter


def count(gold: list[Gold], by_letter: dict[int, list[Word]], counts: Counter[str]) -> None:
    """The words of one token are paired with the treebank's in order."""
    for start, lemma, pos in gold:
        is_open = pos in _OPEN_CLASSES
        counts.update(words=1, open_words=is_open)
        if waiting := by_letter.get(start):
            readings = [reading for reading, _ in waiting.pop(0).readings]
            same = [reading.lemma.lower() == lemma for reading in readings]
            fits = [r.pos.replace("AUX", "VERB") == pos.replace("AUX", "VERB") for r in readings]
            counts.update(lemma=same[0], tag=fits[0], open_lemma=is_open and same[0])
            counts.update(lemma_offered=any(same), tag_offered=any(fits))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pair")
    parser.add_argument("treebank", type=Path)
    parser.add_argument("--sentences", type=int)
    options = parser.parse_args()
    pair = open_pair(options.pair)
    folders = ensure_models(pair)
    tagger = kind_of(pair).open_tagger(pair, folders.tagger)
    if isinstance(tagger, ClueTaker):
        tables = (Dictionary(f / DICTIONARY_FILE) for f in (folders.lexicon, folders.dictionary))
        tagger.take_clues(Clues(Senses(*tables), TargetModels(folders.target)))
    split = Translator(options.pair)._sentences
    counts: Counter[str] = Counter()
    started = time.process_time()
    for text, gold in islice(treebank(options.treebank), options.sentences):
        tagged = [(list(sentence.tokens), tagger.tag(sentence)) for sentence in split(text)]
        count(gold, own_words(text, tagged), counts)
    print(f"{counts['words']:,} words, in {time.process_time() - started:.1f} CPU seconds")
    for label, part, whole in (
        ("lemma", "lemma", "words"),
        ("lemma of nouns, verbs, adjectives and adverbs", "open_lemma", "open_words"),
        ("part of speech (AUX as VERB)", "tag", "words"),
        ("lemma among the readings", "lemma_offered", "words"),
        ("part of speech among the readings", "tag_offered", "words"),
    ):
        print(f"{counts[part] / counts[whole]:6.1%}  {label}")


if __name__ == "__main__":
    main()
