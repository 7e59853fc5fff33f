"""What Apertium's analyser knows of Basque stems."""

import mmap
from pathlib import Path

from metis._native import PackedTransducer
from metis.base.errors import DamagedModelError

ANALYSER_FILE = "analyser.fst"
_POS_BY_TAG = {
    **{"n": "NOUN", "np": "PROPN", "adj": "ADJ", "adv": "ADV", "vblex": "VERB", "vbsint": "AUX"},
    **{"det": "DET", "prn": "PRON", "num": "NUM", "cnjcoo": "CCONJ", "cnjsub": "SCONJ"},
}


class Stems:
    """A model without the analyser, as one made from a ready n-gram file, knows no stem."""

    def __init__(self, folder: Path) -> None:
        self._analyser = None
        if (folder / ANALYSER_FILE).is_file():
            with (folder / ANALYSER_FILE).open("rb") as file:
                try:
                    mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                    self._analyser = PackedTransducer(mapped)
                except (ValueError, RuntimeError) as error:
                    raise DamagedModelError.at(folder, error) from error

    def lemmas(self, form: str) -> list[tuple[str, str]]:
        """Each lemma that the form may have, with its part of speech."""
        analyses = self._analyser.apply(form) if self._analyser else ()
        parts = (analysis.partition(">")[0].partition("<") for analysis in analyses)
        return list(dict.fromkeys((lemma, _POS_BY_TAG.get(tag, "ADV")) for lemma, _, tag in parts))

    def has_soft_r(self, stem: str) -> bool:
        """Spelling does not tell ur, ura from lur, lurra."""

        def declines(ending: str) -> bool:
            return any(lemma == stem for lemma, _ in self.lemmas(stem + ending))

        return stem.endswith("r") and declines("ekin") and not declines("rekin")
