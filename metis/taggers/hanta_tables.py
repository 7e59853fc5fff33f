"""Turns a HanTa model, which is a pickle, into tables that can be mapped into memory."""

import gzip
import io
import pickle
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from os.path import commonprefix
from typing import Any, NamedTuple

import numpy as np

from metis._native import MorphemeModel, pack_table
from metis.base.errors import MetisError

_UNSEEN_TAG_COST = 3.0  # for a tag that a word's morphemes allow, but that it was never seen with
_LEAST_PROBABILITY = 1e-9
_NOUN = re.compile(r"(?:^|; )([^\W\d_][\w-]*) \{(pl|[mfn](?:,[mfn])*)\}")

_Rows = Iterator[tuple[str, Sequence[int | float | str]]]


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
        (tag, [model.intercept + novelty + score for score in model.length_scores[tag]])
        for tag, novelty in model.novelty_scores.items()
        if tag in model.ending_scores
    ]
    capitalized = [tag for tag in model.priors if tag in model.capitalized]
    return {
        "names": list(model.names.items()),
        "transitions": [(*s, list(tags.items())) for s, tags in model.morpheme_transitions.items()],
        "open_tags": open_tags,
        "inflections": {tag: list(others) for tag, others in model.inflections.items()},
        "word_tags": [
            (tag, prior, model.casing[tag][False], model.casing[tag][True])
            for tag, prior in model.priors.items()
        ],
        "name_tag": min(capitalized, key=lambda tag: _name_rank(model, tag)),
        "size": max(model.priors) + 1,
    }


def _name_rank(model: HantaModel, tag: int) -> tuple[bool, float]:
    """The commonest of the tags that STTS and CGN have for proper names comes first."""
    return not model.names[tag].startswith(("NE", "N(eigen")), -model.priors[tag]


def word_table(
    model: HantaModel, facts: dict[str, Any], nouns: Mapping[str, list[tuple[str, str]]]
) -> bytes:
    """For `MorphemeModel`. The first letter of a key says which of the functions below made it."""
    rows = [*_morpheme_rows(model), *_ending_rows(model, facts), *_lemma_rows(model)]
    cutter = MorphemeModel(pack_table(rows), facts)
    return pack_table(chain(rows, _word_rows(model, cutter), _noun_rows(nouns)))


def _morpheme_rows(model: HantaModel) -> _Rows:
    """Tags with their scores. Every prefix is a key too, so that a search knows when to stop."""
    rows: defaultdict[str, list[float]] = defaultdict(list)
    for tag, scores in model.morpheme_scores.items():
        for morpheme, score in scores.items() if tag > 0 else ():
            rows["m" + morpheme] += (tag, round(float(score), 2))
            for length in range(1, len(morpheme)):
                rows.setdefault("m" + morpheme[:length], [])
    return iter(rows.items())


def _ending_rows(model: HantaModel, facts: Mapping[str, Any]) -> _Rows:
    """For the end of a new morpheme: places among the open tags, with their scores."""
    rows: defaultdict[str, list[float]] = defaultdict(list)
    for place, (tag, _) in enumerate(facts["open_tags"]):
        for ending, score in model.ending_scores[tag].items():
            rows["e" + ending] += (place, float(score))
    return iter(rows.items())


def _lemma_rows(model: HantaModel) -> _Rows:
    """A changed stem's tags with its plain forms, and what a lemma adds to the end of a stem."""
    stems: defaultdict[str, list[int | str]] = defaultdict(list)
    for tag, plain_forms in model.stems.items():
        for stem, plain in plain_forms.items():
            stems["s" + stem] += (tag, plain)
    yield from stems.items()
    for word_class, endings in model.lemma_endings.items():
        for end, added in endings.items():
            yield f"l{word_class} {end}", [str(added)]


def _word_rows(model: HantaModel, cutter: MorphemeModel) -> _Rows:
    """The words of HanTa's training text, with the tags that they had there ranked first. Each tag
    has its score, the number of morphemes, and the end and tag of each."""
    for word, seen in model.seen_words.items():
        cuts = {cut[0]: cut for cut in cutter.cuts(word, guess=False)}
        guessed = {cut[0]: cut for cut in cutter.cuts(word, guess=True)}
        rows = []
        for tag, score in seen:
            cut = cuts.pop(tag, None) or guessed.get(tag)
            rows.append((tag, round(float(score), 2), cut[2] if cut else [(len(word), tag)]))
        least = min(score for _, score, _ in rows)
        for tag, score, morphemes in cuts.values():
            rows.append((tag, round(min(score, least) - _UNSEEN_TAG_COST, 2), morphemes))
        cells: list[float] = []
        for tag, score, morphemes in sorted(rows, key=lambda row: -row[1]):
            cells += (tag, score, len(morphemes), *chain(*morphemes))
        yield "w" + word, cells


def _noun_rows(nouns: Mapping[str, list[tuple[str, str]]]) -> _Rows:
    """A lemma is the letters to drop and those to add, so that most nouns share their row."""
    for form, lemmas in nouns.items():
        cells: list[int | str] = []
        for lemma, mark in lemmas:
            kept = len(commonprefix([form, lemma]))  # noqa: RUF071
            cells += (len(form) - kept, lemma[kept:], f"{{{mark}}}")
        yield "n" + form, cells


def trigram_bytes(model: HantaModel, size: int) -> bytes:
    """For `TagTrigrams`. Most pairs of tags share their row of probabilities with others."""
    unseen = np.full(size, np.log(_LEAST_PROBABILITY), np.float32)
    rows = {np.exp(unseen).tobytes(): 0}
    numbers = np.zeros((size, size), np.uint32)
    for tags, scores in model.word_transitions.items():
        row = unseen.copy()
        row[list(scores)] = list(scores.values())
        numbers[tags] = rows.setdefault(np.exp(row).tobytes(), len(rows))
    return b"".join([numbers.tobytes(), *rows])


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
