"""Turns a HanTa model, which is a pickle, into tables that can be mapped into memory."""

import gzip
import io
import pickle
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from metis.analysis.morphemes import Cut, MorphemeModel
from metis.base.errors import MetisError

_UNSEEN_TAG_COST = 3.0  # for a tag that a word's morphemes allow, but that it was never seen with
_LEAST_PROBABILITY = 1e-9
_NOUN = re.compile(r"(?:^|; )([^\W\d_][\w-]*) \{(pl|[mfn](?:,[mfn])*)\}")


class HantaModel(NamedTuple):
    """The fields of the pickled tuple. Scores are natural logarithms."""

    numbers: dict[str, int]
    names: dict[int, str]
    ending_scores: dict[int, dict[str, float]]
    length_scores: dict[int, list[float]]
    intercept: float
    novelty_scores: dict[int, float]
    morpheme_transitions: dict[tuple[int, int], dict[int, float]]
    morpheme_scores: dict[int, dict[str, float]]
    stems: dict[int, dict[str, str]]
    word_transitions: dict[tuple[int, int], dict[int, float]]
    priors: dict[int, float]
    casing: dict[int, dict[bool, float]]
    inflections: dict[str, Sequence[int]]
    lemma_endings: dict[str, dict[str, str]]
    capitalized: set[int]
    seen_words: dict[str, list[tuple[int, float]]]


class _DataUnpickler(pickle.Unpickler):
    """Reads containers and numbers, and runs nothing."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == ("collections", "Counter"):
            return Counter
        if module.startswith("numpy") and name in ("dtype", "scalar"):
            return np.dtype if name == "dtype" else _scalar
        raise pickle.UnpicklingError(f"it asks for {module}.{name}")


def _scalar(kind: np.dtype[Any], data: bytes) -> float:
    return float(np.frombuffer(data, kind)[0])


def read_model(packed: bytes, name: str) -> HantaModel:
    try:
        return HantaModel(*_DataUnpickler(io.BytesIO(gzip.decompress(packed))).load())
    except (pickle.UnpicklingError, OSError, EOFError, TypeError, ValueError) as error:
        raise MetisError(f"{name} is not a HanTa model: {error}") from error


def respell(model: HantaModel, spellings: Mapping[str, str]) -> None:
    """Adds each word and morpheme in a newer spelling than that of the training text."""
    tables: list[dict[str, Any]] = [model.seen_words, *model.morpheme_scores.values()]
    for old, new in spellings.items():
        for table in (*tables, *model.stems.values()):
            for word in [word for word in table if old in word]:
                table.setdefault(word.replace(old, new), table[word])


def model_facts(model: HantaModel) -> dict[str, Any]:
    """The small parts, as JSON can hold them."""
    open_tags = [
        (
            tag,
            [model.intercept + novelty + score for score in model.length_scores[tag]],
            model.ending_scores[tag],
        )
        for tag, novelty in model.novelty_scores.items()
        if tag in model.ending_scores
    ]
    capitalized = [tag for tag in model.priors if tag in model.capitalized]
    return {
        "names": list(model.names.items()),
        "transitions": [(*s, list(tags.items())) for s, tags in model.morpheme_transitions.items()],
        "open_tags": open_tags,
        "stems": list(model.stems.items()),
        "inflections": {tag: list(others) for tag, others in model.inflections.items()},
        "lemma_endings": model.lemma_endings,
        "priors": list(model.priors.items()),
        "casing": [(tag, (cases[False], cases[True])) for tag, cases in model.casing.items()],
        "name_tag": min(capitalized, key=lambda tag: _name_rank(model, tag)),
        "size": max(model.priors) + 1,
    }


def _name_rank(model: HantaModel, tag: int) -> tuple[bool, float]:
    """The commonest of the tags that STTS and CGN have for proper names comes first."""
    return not model.names[tag].startswith(("NE", "N(eigen")), -model.priors[tag]


def morpheme_rows(model: HantaModel) -> dict[str, list[tuple[int, float]]]:
    """Every prefix of a morpheme is a key too, so that a search knows when to stop."""
    rows: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)
    for tag, scores in model.morpheme_scores.items():
        for morpheme, score in scores.items() if tag > 0 else ():
            rows[morpheme].append((tag, round(score, 2)))
            for length in range(1, len(morpheme)):
                rows.setdefault(morpheme[:length], [])
    return dict(rows)


def word_rows(model: HantaModel, cutter: MorphemeModel) -> Iterator[tuple[str, list[Cut]]]:
    """The words of HanTa's training text, with the tags that they had there ranked first."""
    for word, seen in model.seen_words.items():
        cuts = {cut.tag: cut for cut in cutter.cuts(word, guess=False)}
        guessed = {} if all(t in cuts for t, _ in seen) else {c.tag: c for c in cutter.cuts(word)}
        rows = []
        for tag, score in seen:
            cut = cuts.pop(tag, None) or guessed.get(tag)
            rows.append(Cut(tag, round(score, 2), cut.morphemes if cut else ((word, tag),)))
        least = min(row.score for row in rows)
        for cut in cuts.values():
            rows.append(cut._replace(score=round(min(cut.score, least) - _UNSEEN_TAG_COST, 2)))
        yield word, sorted(rows, key=lambda row: -row.score)


def trigram_bytes(model: HantaModel, size: int) -> bytes:
    table = np.full((size, size, size), np.log(_LEAST_PROBABILITY), np.float32)
    for (first, second), scores in model.word_transitions.items():
        table[first, second, list(scores)] = list(scores.values())
    return bytes(np.exp(table).tobytes())


def ding_nouns(text: str) -> Mapping[str, list[tuple[str, str]]]:
    """Each noun form's lemmas, with Ding's mark: `Haus {n} | Häuser {pl} :: house | houses`."""
    nouns: defaultdict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    for line in text.splitlines():
        singulars: list[str] = []
        for part in line.partition(" :: ")[0].lower().split(" | ")[:2]:
            found = _NOUN.findall(part)
            for form, marks in found:
                lemma = _singular_of(form, singulars) if marks == "pl" else form
                nouns[form].update({(lemma, mark): None for mark in marks.split(",")})
            singulars = [form for form, marks in found if marks != "pl"]
    return {form: list(rows) for form, rows in nouns.items()}


_WITHOUT_UMLAUTS = str.maketrans("äöü", "aou")


def _singular_of(plural: str, singulars: Sequence[str]) -> str:
    plain = plural.translate(_WITHOUT_UMLAUTS)
    for cut in (0, 1, 2):  # Haus, Firma, Museum
        for singular in sorted(singulars, key=len, reverse=True):
            stem = singular[: len(singular) - cut].translate(_WITHOUT_UMLAUTS)
            if plain.startswith(stem) and len(plain) - len(stem) <= 3:
                return singular
    return plural
