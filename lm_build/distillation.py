"""Trains the fast tagger on a sample of the corpus that spaCy has labelled."""

import tempfile
from functools import partial
from itertools import islice
from pathlib import Path

from lm_build.claws import claws_tag
from lm_build.cleaning import read_sentences
from lm_build.tagger import TRAINING_PASSES, Tagger, train_tagger
from lm_build.teacher import teacher_labels, unpack_teacher
from metis.base import store
from metis.base.progress import progress
from metis.base.workers import batches, process_pool
from metis.resources import Archive

_SAMPLE_TOKENS = 450_000
_HELD_OUT_EVERY = 25
_BATCH_SENTENCES = 250
_SAMPLE_FILE = "sample.tsv"


def label_sample(text: Path, teacher: Archive, folder: Path, jobs: int) -> None:
    step = max(1, store.open_model(text)["about"]["tokens"] // _SAMPLE_TOKENS)
    sample = [line.split(" ") for line in islice(read_sentences(text), 0, None, step)]
    pieces = list(batches(sample, _BATCH_SENTENCES))
    with (
        tempfile.TemporaryDirectory(dir=folder) as scratch,
        process_pool(min(jobs, 4)) as pool,  # each holds a copy of spaCy
        progress("Tagging a sample of English with spaCy", len(sample)) as advance,
        (folder / _SAMPLE_FILE).open("w", encoding="utf-8") as file,
    ):
        label = partial(teacher_labels, unpack_teacher(teacher, Path(scratch)))
        for piece, labelled in zip(pieces, pool.map(label, pieces), strict=True):
            for words, labels in zip(piece, labelled, strict=True):
                print(" ".join(words), " ".join(labels), sep="\t", file=file)
            advance(len(piece))


def distil(sample: Path, folder: Path) -> dict[str, float]:
    """Returns how well the tagger agrees with spaCy on sentences that it was not trained on."""
    with (sample / _SAMPLE_FILE).open(encoding="utf-8") as file:
        rows = (line.split("\t") for line in file)
        examples = [(words.split(), labels.split()) for words, labels in rows]
    held_out = examples[::_HELD_OUT_EVERY]
    del examples[::_HELD_OUT_EVERY]
    with progress("Training the English tagger", TRAINING_PASSES) as advance:
        train_tagger(examples, folder, lambda: advance(1))
    tagger = Tagger(folder)
    agreements = [
        tagged.tag == claws_tag(word, label)
        for words, labels in held_out
        for word, label, tagged in zip(words, labels, tagger.tag(words), strict=True)
    ]
    return {
        "training_tokens": sum(len(words) for words, _ in examples),
        "held_out_tokens": len(agreements),
        "agreement": round(sum(agreements) / len(agreements), 4),
    }
