"""The `spacy` kind: a spaCy pipeline, from the pair's folder or from a recipe."""

import shutil
import threading
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from metis.analysis.readings import Tagger, Word
from metis.base import store
from metis.base.errors import MetisError
from metis.base.pairs import Pair
from metis.resources import Archive, all_recipes, fetch
from metis.segmentation.sentences import Sentence
from metis.taggers.aligning import Tagged, aligned_words, plain_line, universal_reading
from metis.taggers.own_files import TAGGER_FOLDER

if TYPE_CHECKING:
    from spacy.language import Language

VERSION = 1

_CONFIG = "config.cfg"
_UNPACKED = "model"
_UNUSED = ("parser", "senter", "ner", "entity_linker", "textcat")


def declare(what: str, folder: Path) -> dict[str, Any]:
    """`what` is a pipeline's folder or wheel, an installed pipeline, or a recipe."""
    own = f"{TAGGER_FOLDER}/{_UNPACKED}"
    path = Path(what).expanduser()
    if path.is_file():
        _unpack(Archive(path), folder / own)
    elif model := _model_under(path) or _installed(what):
        shutil.copytree(model, folder / own)
    elif (name := what.replace("_", "-")) in all_recipes():
        return {"resource": name}
    elif path.is_dir():
        raise MetisError(f"{what} is not a spaCy pipeline: it has no {_CONFIG}")
    else:
        raise MetisError(
            f'the spaCy pipeline "{what}" is not installed; install it with '
            f"`python -m spacy download {what}`, or give the path of its folder or wheel"
        )
    return {"model": own}


def resources(pair: Pair) -> list[str]:
    name = pair.setting("tagger.resource", str, "")
    return [name] if name else []


def input_files(pair: Pair) -> list[Path]:
    """A pipeline in the pair's folder is read where it is; meta.json holds its version."""
    return [] if resources(pair) else list(_own_model(pair).glob("meta.json"))


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    for name in resources(pair):
        _unpack(fetch(name, offline), folder / _UNPACKED)
    pipeline = _load(pair, folder)
    if not any(token.pos_ for token in pipeline("a b c")):
        raise MetisError(f"the spaCy pipeline {pipeline.meta['name']} gives no parts of speech")
    return {"pipeline": pipeline.meta["name"], "version": pipeline.meta["version"]}


def open_tagger(pair: Pair, folder: Path) -> Tagger:
    store.open_model(folder)
    return _SpacyTagger(_load(pair, folder))


class _SpacyTagger:
    def __init__(self, pipeline: "Language") -> None:
        self._pipeline = pipeline
        self._in_use = threading.Lock()

    def tag(self, sentence: Sentence) -> list[Word]:
        with self._in_use:
            tagged = [
                Tagged(t.text, [universal_reading(t.text, t.lemma_, t.pos_, str(t.morph))])
                for t in self._pipeline(plain_line(sentence))
                if not t.is_space
            ]
        return aligned_words(sentence, tagged)


def _own_model(pair: Pair) -> Path:
    return pair.own_path(pair.setting("tagger.model", str))


def _model_under(path: Path) -> Path | None:
    """A package holds its pipeline one folder down."""
    configs = [*path.glob(_CONFIG), *path.glob(f"*/{_CONFIG}")] if path.is_dir() else []
    return configs[0].parent if configs else None


def _installed(name: str) -> Path | None:
    module = name.replace("-", "_")
    package = find_spec(module) if module.isidentifier() else None
    return _model_under(Path(package.origin).parent) if package and package.origin else None


def _unpack(archive: Archive, folder: Path) -> None:
    if not (configs := archive.names(f"*/{_CONFIG}")):
        raise MetisError(f"{archive.path} is not a spaCy pipeline: it has no {_CONFIG}")
    archive.extract(configs[0].removesuffix(_CONFIG), folder)


def _load(pair: Pair, folder: Path) -> "Language":
    """Always by path: loading by name would import whatever module pair.toml names."""
    import spacy

    path = folder / _UNPACKED if resources(pair) else _own_model(pair)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pipelines from an earlier spaCy work well enough
        try:
            return spacy.load(path, exclude=_UNUSED)
        except Exception as error:  # spaCy and its readers raise many kinds
            cause = " ".join(str(error).split())[:300]
            raise MetisError(f"cannot load the spaCy pipeline {path}: {cause}") from error
