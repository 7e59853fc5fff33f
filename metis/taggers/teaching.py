"""Trains an analyser's disambiguator on a teacher's tags."""

import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from metis._native import context_features
from metis.analysis import lttoolbox
from metis.analysis.candidates import CandidateFinder, Candidates, label_of
from metis.analysis.guesser import learn_endings
from metis.analysis.morphology import Morphology
from metis.analysis.readings import Reading
from metis.base.crf_training import train_crf
from metis.base.pairs import Pair
from metis.base.progress import progress
from metis.base.tables import write_table
from metis.base.workers import ordered_map
from metis.resources import fetch
from metis.segmentation.sentences import Sentence, Style, split_sentences
from metis.segmentation.tokens import Kind, Tokenizer
from metis.taggers.source_text import paragraphs

_BATCH_SENTENCES = 250
_TRAINING = {"c1": 0.05, "c2": 1.0, "max_iterations": 60, "feature.minfreq": 2}
# When the teacher's label is not among a word's own, the nearest that is.
_NEAREST = {
    "PROPN": ("NOUN", "ADJ"),
    "NOUN": ("ADJ", "PROPN", "NUM"),
    "ADJ": ("VerbForm=Part", "DET", "NOUN"),
    "VerbForm=Part": ("ADJ",),
    "DET": ("ADJ", "PRON", "NUM"),
    "PRON": ("DET", "NUM"),
    "ADV": ("PART", "SCONJ", "PRON"),
    "SCONJ": ("ADP", "ADV"),
    "CCONJ": ("SCONJ",),
    "ADP": ("SCONJ",),
    "NUM": ("DET", "PRON"),
}


def train_disambiguator(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    """`folder` already holds the packed analysers."""
    morphology = lttoolbox.open_morphology(pair, folder)
    sentences = list(_sentences(pair, offline))
    _learn_word_statistics(sentences, morphology, folder)
    finder = lttoolbox.open_finder(pair, folder, morphology)
    taught = _teacher_labels(pair, sentences, jobs, offline)
    _train(finder, sentences, taught, folder / lttoolbox.CRF_FILE)
    return {"tokens": sum(len(sentence.tokens) for sentence in sentences)}


def _sentences(pair: Pair, offline: bool) -> Iterator[Sentence]:
    tokenizer = Tokenizer(pair.setting("spelling.abbreviations", list, []))
    for text in pair.setting("tagger.texts", list):
        tokens_left = text["tokens"]
        for paragraph in paragraphs(text, offline):
            tokens = tokenizer.tokenize(paragraph)
            yield from (s for s in split_sentences(tokens) if s.style is Style.PLAIN)
            if (tokens_left := tokens_left - len(tokens)) <= 0:
                break


def _learn_word_statistics(
    sentences: Sequence[Sentence], morphology: Morphology, folder: Path
) -> None:
    """Lemmas are counted where a form leaves no doubt; endings over all distinct forms."""
    forms = Counter(t.text.lower() for s in sentences for t in s.tokens if t.kind is Kind.WORD)
    lemmas: Counter[str] = Counter()
    readings: list[Reading] = []
    for form, count in forms.items():
        found = [a.parts[0] for a in morphology.analyses(form) if len(a.parts) == 1]
        readings += found
        for label in {label_of(reading) for reading in found}:
            rivals = {f"{r.lemma} {r.pos}" for r in found if label_of(r) == label}
            if len(rivals) == 1 and len({reading.pos for reading in found}) == 1:
                lemmas[rivals.pop()] += count
    write_table(folder / lttoolbox.LEMMAS_FILE, lemmas.items())
    write_table(folder / lttoolbox.ENDINGS_FILE, learn_endings(readings))


def _teacher_labels(
    pair: Pair, sentences: Sequence[Sentence], jobs: int, offline: bool
) -> list[list[str]]:
    import spacy
    from spacy.tokens import Doc

    archive = fetch(pair.setting("tagger.teacher", str), offline)
    prefix = archive.names("*/config.cfg")[0].removesuffix("config.cfg")
    with tempfile.TemporaryDirectory() as unpacked, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the model is from an earlier spaCy
        unused = ["parser", "senter", "ner", "lemmatizer"]
        teacher = spacy.load(archive.extract(prefix, Path(unpacked)), exclude=unused)

    def label_batch(start: int) -> list[list[str]]:
        batch = sentences[start : start + _BATCH_SENTENCES]
        texts = (Doc(teacher.vocab, [token.text for token in s.tokens]) for s in batch)
        return [[_label(t.pos_, str(t.morph)) for t in text] for text in teacher.pipe(texts)]

    labels: list[list[str]] = []
    with progress(f"Tagging {pair.source} text to learn from", len(sentences)) as advance:
        for batch in ordered_map(
            label_batch, range(0, len(sentences), _BATCH_SENTENCES), jobs=jobs
        ):
            labels += batch
            advance(len(batch))
    return labels


def _label(pos: str, features: str) -> str:
    pos = "VERB" if "VerbForm=Part" in features else pos
    return label_of(Reading("", "", pos, frozenset(features.split("|"))))


def _own_label(token: Candidates, taught: str) -> str:
    nearest = (label for label in (taught, *_NEAREST.get(taught, ())) if label in token.by_label)
    return next(nearest, next(iter(token.by_label)))


def _train(
    finder: CandidateFinder, sentences: Sequence[Sentence], taught: Sequence[list[str]], model: Path
) -> None:
    examples = (
        (context_features(tokens), list(map(_own_label, tokens, labels)))
        for tokens, labels in zip(map(finder.for_sentence, sentences), taught, strict=True)
    )
    with progress("Training the disambiguator", float(_TRAINING["max_iterations"])) as advance:
        train_crf(examples, model, "lbfgs", _TRAINING, lambda: advance(1))
