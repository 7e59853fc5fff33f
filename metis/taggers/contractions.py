"""Asks an analyser for its language's contractions and elisions, for a new pair's settings."""

from collections.abc import Iterator, Sequence
from itertools import product
from string import ascii_lowercase

from metis.analysis.morphology import Morphology
from metis.analysis.readings import FUNCTION_POS

_ALL_UP_TO = 3  # letters; longer ones are found by adding to these


def find_contractions(morphology: Morphology) -> dict[str, str]:
    """Those that can be nothing else: {"au": "à le", "l'": "le"}."""
    found: dict[str, str] = {}
    for stem in _strings(_ALL_UP_TO):
        if _is_contraction(morphology, stem):
            forms = [stem + ending for ending in ("", *_strings(2))]
        else:
            forms = [stem]
        for form in (spelling for plain in forms for spelling in (plain, plain + "'")):
            if words := _words(morphology, form):
                found[form] = " ".join(words)
    return dict(sorted(found.items()))


def _strings(longest: int) -> Iterator[str]:
    for length in range(1, longest + 1):
        yield from map("".join, product(ascii_lowercase, repeat=length))


def _is_contraction(morphology: Morphology, form: str) -> bool:
    return any(len(analysis.parts) > 1 for analysis in morphology.analyses(form))


def _words(morphology: Morphology, form: str) -> Sequence[str]:
    analyses = morphology.analyses(form)
    if form.endswith("'"):
        analyses = analyses[:1]
    elif not all(len(parts) > 1 and parts[0].pos in FUNCTION_POS for parts, _ in analyses):
        return ()
    return [part.form for part in analyses[0].parts] if analyses else ()
