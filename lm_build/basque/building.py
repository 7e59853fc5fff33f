"""From Basque paragraphs to a corpus of morphemes and its models."""

import html
import re
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lm_build import cleaning
from lm_build.corpus import SHARD_SENTENCES, TaggedWord, shard_path, write_shard
from lm_build.estimation import estimate_models
from lm_build.languages import check_size
from lm_build.resuming import step
from metis.base.progress import progress, tell
from metis.base.workers import batches
from metis.generation.basque.model_keys import model_keys
from metis.generation.basque.segmenter import Segmenter
from metis.generation.basque.stems import Stems
from metis.resources import Archive

_PARAGRAPH = re.compile(r"<p\b[^>]*>(.*?)</p>", re.DOTALL)
_TAG = re.compile(r"<[^>]*>")
_FEWEST_WORDS = 4


def manual_paragraphs(archive: Archive) -> Iterator[str]:
    """Whole sentences only, since the rest are menus, code and cells of tables."""
    for name in archive.names("*/help/eu/text/*.html"):
        for paragraph in _PARAGRAPH.findall(archive.read(name).decode(errors="replace")):
            text = html.unescape(_TAG.sub("", paragraph)).strip()
            if text.endswith((".", ":", "?")) and text.count(" ") >= _FEWEST_WORDS - 1:
                yield text


def build_models(paragraphs: Iterable[str], folder: Path, jobs: int) -> dict[str, Any]:
    step(folder, "morphemes", lambda: _write_corpus(paragraphs, folder, jobs))
    shutil.rmtree(folder / cleaning.TEXT_FOLDER, ignore_errors=True)
    return estimate_models(folder, jobs, model_keys)


def _write_corpus(paragraphs: Iterable[str], folder: Path, jobs: int) -> None:
    tell("Reading the Basque corpus ...")
    text, size = cleaning.store_sentences(paragraphs, folder, jobs)
    check_size(size["tokens"], was_cleaned=True)
    forms = Counter(word for line in cleaning.read_sentences(text) for word in line.split(" "))
    segmenter = Segmenter(Stems(folder), forms)
    with progress("Splitting words into morphemes", size["sentences"]) as advance:
        for number, lines in enumerate(batches(cleaning.read_sentences(text), SHARD_SENTENCES)):
            if not (path := shard_path(folder, number)).exists():
                sentences = (segmenter.sentence(line.split(" ")) for line in lines)
                write_shard(path, (list(map(TaggedWord._make, own)) for own in sentences))
            advance(len(lines))
