"""From Basque paragraphs to a corpus of morphemes and its models."""

import html
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lm_build import cleaning
from lm_build.basque.segmenter import Segmenter
from lm_build.corpus import shard_path, write_shard
from lm_build.estimation import estimate_models
from lm_build.languages import check_size
from metis.base.progress import progress
from metis.base.workers import batches, process_pool
from metis.generation.basque.model_keys import model_keys
from metis.generation.basque.stems import Stems
from metis.resources import Archive

_SHARD_SENTENCES = 5_000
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
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        text = Path(scratch)
        with process_pool(jobs) as pool, progress("Reading the Basque corpus"):
            size = cleaning.write_sentences(paragraphs, text, pool)
        check_size(size["tokens"], was_cleaned=True)
        forms = Counter(word for line in cleaning.read_sentences(text) for word in line.split(" "))
        segmenter = Segmenter(Stems(folder), forms)
        with progress("Splitting words into morphemes", size["sentences"]) as advance:
            for number, lines in enumerate(
                batches(cleaning.read_sentences(text), _SHARD_SENTENCES)
            ):
                sentences = (segmenter.sentence(line.split(" ")) for line in lines)
                write_shard(shard_path(folder, number), sentences)
                advance(len(lines))
    return estimate_models(folder, jobs, model_keys)
