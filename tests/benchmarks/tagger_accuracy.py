"""Lemma and part-of-speech accuracy of the pairs' taggers on Universal Dependencies treebanks.

The tagger gets each sentence's raw text. Every syntactic word of the treebank that has a letter
counts, and is wrong if Metis has no word for it. Lemmas are compared in lower case.
"""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from bench import Bench, Figures, shipped_pairs
from pages import table

from metis import Translator
from metis.analysis.readings import Word
from metis.base.errors import MetisError
from metis.base.pairs import open_pair
from metis.base.workers import ordered_map
from metis.building.pair_models import DICTIONARY_FILE, ensure_models
from metis.generation.models import TargetModels
from metis.lookup.dictionary import Dictionary
from metis.lookup.senses import Senses
from metis.taggers.clues import Clues, ClueTaker
from metis.taggers.kinds import kind_of

Gold = tuple[int, str, str]  # where its token begins (in letters), lemma, tag

_OPEN_CLASSES = ("NOUN", "VERB", "ADJ", "ADV")
_COLUMNS = {
    "Lemma": ("lemma", "words"),
    "Lemma, open classes": ("open_lemma", "open_words"),
    "Tag": ("tag", "words"),
    "Tag on offer": ("tag_offered", "words"),
}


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
            joined = readings[0].lemma.lower() == lemma.replace("_", "")
            counts.update(tag_offered=any(fits), joined_lemma=joined)


def tagger_counts(name: str, sentences: Iterable[tuple[str, list[Gold]]]) -> Counter[str]:
    pair = open_pair(name)
    folders = ensure_models(pair)
    tagger = kind_of(pair).open_tagger(pair, folders.tagger)
    if isinstance(tagger, ClueTaker):
        tables = (Dictionary(f / DICTIONARY_FILE) for f in (folders.lexicon, folders.dictionary))
        tagger.take_clues(Clues(Senses(*tables), TargetModels(folders.target)))
    split = Translator(name)._sentences
    counts: Counter[str] = Counter()
    for text, gold in sentences:
        tagged = [(list(sentence.tokens), tagger.tag(sentence)) for sentence in split(text)]
        count(gold, own_words(text, tagged), counts)
    return counts


def accuracy_table(results: Mapping[tuple[str, Path], Counter[str]]) -> str:
    rows = []
    for (name, path), counts in results.items():
        pair = open_pair(name)
        kind = f"`{pair.setting('tagger.kind', str)}`"
        shares = (f"{counts[part] / counts[whole]:.1%}" for part, whole in _COLUMNS.values())
        rows.append([f"`{pair.name}`", kind, path.parent.name, f"{counts['words']:,}", *shares])
    return table(["Pair", "Kind", "Treebank", "Words", *_COLUMNS], rows)


def accuracies(bench: Bench, pairs: Iterable[str]) -> dict[tuple[str, Path], Counter[str]]:
    """By pair and treebank, for the pairs that have one."""
    runs = [(name, path) for name in pairs if (path := bench.treebank(open_pair(name).source))]
    for name, _ in runs:
        ensure_models(open_pair(name))
    counts = ordered_map(
        lambda run: tagger_counts(run[0], bench.sample(treebank(run[1]))), runs, jobs=None
    )
    return dict(zip(runs, counts, strict=True))


def measure(bench: Bench) -> Figures:
    results = accuracies(bench, (pair for pair in shipped_pairs() if pair.endswith("-en")))
    if not (dutch := results.get(("nl-en", bench.treebank("nl")))):
        raise MetisError(f"{bench.data / 'treebanks'} has no Dutch treebank")
    yield "accuracy", accuracy_table(results)
    text = (
        "With the `_` that Alpino puts inside compounds removed, "
        f"{dutch['joined_lemma'] / dutch['words']:.1%} of lemmas are right."
    )
    yield "dutch-lemmas", text


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: tagger_accuracy.py PAIR TREEBANK.conllu")
    path = Path(sys.argv[2])
    print(accuracy_table({(sys.argv[1], path): tagger_counts(sys.argv[1], treebank(path))}))
