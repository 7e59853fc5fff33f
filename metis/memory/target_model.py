"""The n-gram model of a memory's target side."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from lm_build.arpa import compile_binary
from lm_build.kneser_ney import Estimation, estimate
from lm_build.ngram_counts import MARKERS, SENTENCE_END, SENTENCE_START
from metis.base.workers import Pool
from metis.memory.corpus import Corpus
from metis.memory.target_text import model_key

_ORDER = 5
_PART_TOKENS = 2_000_000


def write_target_model(corpus: Corpus, path: Path) -> None:
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    keys = [numbers.setdefault(model_key(word), len(numbers)) for word in corpus.target_words]
    seams = corpus.target_starts[1:-1]
    words = np.array(keys, np.int32)[corpus.target]
    inner = np.insert(words, seams.repeat(2), [SENTENCE_END, SENTENCE_START] * len(seams))
    stream = np.concatenate([[SENTENCE_START], inner, [SENTENCE_END]]).astype(np.int32)
    order = min(_ORDER, int(np.diff(corpus.target_starts).max(initial=0)) + 2)
    with tempfile.TemporaryDirectory(dir=path.parent) as name, ThreadPoolExecutor(1) as executor:
        scratch = Path(name)
        stream.tofile(scratch / "stream")
        task = Estimation(scratch / "stream", order, None, _PART_TOKENS, scratch)
        estimate(task, list(numbers), np.bincount(stream), scratch / "arpa", Pool(executor, 1))
        compile_binary(scratch / "arpa", path)
