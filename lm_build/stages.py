"""The stages of the default build. Each is stored when done, so a build resumes after the last."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from lm_build import distillation, recipe
from lm_build.cleaning import write_sentences
from lm_build.estimation import ORDERS, estimate_models
from lm_build.resuming import link_or_copy
from lm_build.sources import READERS
from lm_build.speech import convert_speech_model
from lm_build.tagging import tag_corpus
from metis.base import store
from metis.base.errors import DamagedModelError
from metis.base.progress import progress, tell
from metis.base.workers import process_pool
from metis.resources import Archive, announce, fetch


class Stages:
    """Each method returns its stage's folder, after building it if it is missing or damaged."""

    def __init__(self, *, jobs: int, offline: bool) -> None:
        self._jobs = max(1, jobs)
        self._offline = offline

    def text(self) -> Path:
        def build(folder: Path) -> dict[str, int]:
            archives = {name: fetch(name, self._offline) for name in recipe.CORPUS_RESOURCES}
            with process_pool(self._jobs) as pool:
                return write_sentences(_paragraphs(archives), folder, pool)

        return _ensure("text", build)

    def sample(self) -> Path:
        def build(folder: Path) -> None:
            teacher = fetch(recipe.TEACHER_RESOURCE, self._offline)
            distillation.label_sample(self.text(), teacher, folder, self._jobs)

        return _ensure("sample", build)

    def tagger(self) -> Path:
        return _ensure("tagger", lambda folder: distillation.distil(self.sample(), folder))

    def announced_tagger(self) -> Path:
        """The tagger for a user's corpus, who may not expect what making it takes."""
        if not store.is_built(recipe.stage_folder("tagger")) and not self._offline:
            tell("The English tagger is trained once, on the default corpus.")
            announce((*recipe.CORPUS_RESOURCES, recipe.TEACHER_RESOURCE, recipe.SPEECH_RESOURCE))
        return self.tagger()

    def corpus(self) -> Path:
        def build(folder: Path) -> None:
            text = self.text()
            sentences = store.open_model(text)["about"]["sentences"]
            tag_corpus(text, sentences, self.tagger(), folder, self._jobs)

        return _ensure("corpus", build)

    def speech(self) -> Path:
        def build(folder: Path) -> None:
            archive = fetch(recipe.SPEECH_RESOURCE, self._offline)
            convert_speech_model(archive.read_one("*/en-us.lm.bin"), folder)

        return _ensure("speech", build)

    def fetch_for_speech(self) -> None:
        """Downloads ahead, so that `speech` can run under a progress bar or in the background."""
        if not store.is_built(recipe.stage_folder("speech")):
            fetch(recipe.SPEECH_RESOURCE, self._offline)

    def assemble(self, folder: Path) -> dict[str, Any]:
        """Fills `folder` with the whole default model."""
        self.fetch_for_speech()
        if not store.is_built(recipe.stage_folder("tagger")):
            self.sample()
        with ExitStack() as stack:
            # Training the tagger takes one core, so the speech model is converted meanwhile.
            speech: Callable[[], Path] = self.speech
            if self._jobs > 1:
                speech = stack.enter_context(process_pool(1)).executor.submit(self.speech).result
            self.tagger()
            with progress("Converting the speech model"):
                share_files(speech(), folder)
        share_files(self.corpus(), folder)
        about = estimate_models(folder, self._jobs)
        return {"language": "en", "ngrams": [*ORDERS, "speech"], **about}


def share_files(stage: Path, folder: Path) -> None:
    """Puts a stage's files into another model, as hard links where the file system has them."""
    for name in store.open_model(stage)["files"]:
        link_or_copy(stage / name, folder / name)


def _ensure(stage: str, builder: store.Builder) -> Path:
    folder = recipe.stage_folder(stage)
    damaged = False
    if store.is_built(folder):
        try:
            store.verify(folder)
        except DamagedModelError:
            damaged = True
    return store.ensure_built(folder, recipe.stage_inputs(stage), builder, replace=damaged)


def _paragraphs(archives: dict[str, Archive]) -> Iterator[str]:
    with progress("Cleaning the English corpus", len(archives)) as advance:
        for name, archive in archives.items():
            yield from READERS[name](archive)
            advance(1)
