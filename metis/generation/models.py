"""The built models of a target language, opened for translating."""

from collections.abc import Iterable
from pathlib import Path

from metis._native import NgramModel
from metis.base import store
from metis.base.errors import DamagedModelError
from metis.base.tables import Table

FORMS_FILE = "forms.lmdb"
LEMMAS_FILE = "lemmas.lmdb"
CASES_FILE = "cases.lmdb"


def ngram_file(kind: str) -> str:
    return f"{kind}.kenlm"


class TargetModels:
    """Everything is memory-mapped. A model made from a ready n-gram file may lack the lemma, tag
    and speech models; without the tables, it has no counts and leaves case alone."""

    def __init__(self, folder: Path) -> None:
        manifest = store.open_model(folder)
        self.folder = folder
        try:
            about = manifest["about"]
            self.language: str = about["language"]
            self.tokens: int = about["tokens"]
            """The size of the corpus behind the counts."""
            self.lowercase: bool = about["lowercase"]
            """Whether the word model has no capitals, and so must be asked in lower case."""
            self.ngrams: dict[str, NgramModel] = {
                kind: NgramModel(str(folder / ngram_file(kind))) for kind in about["ngrams"]
            }
        except (KeyError, TypeError) as error:
            raise DamagedModelError.at(folder, "it is not a language model") from error
        except RuntimeError as error:
            raise DamagedModelError.at(folder, "KenLM cannot read it") from error
        self._tables = {
            name: Table(folder / name)
            for name in (FORMS_FILE, LEMMAS_FILE, CASES_FILE)
            if name in manifest["files"]
        }

    def tag_counts(self, word: str) -> dict[str, int]:
        """How often this form, in exactly this case, had each tag."""
        return self._counts(FORMS_FILE, word)

    def lemma_counts(self, lemma: str) -> dict[str, int]:
        """How often the forms of this lemma, in any case, had each tag."""
        return self._counts(LEMMAS_FILE, lemma.lower())

    def lemmas(self) -> Iterable[str]:
        return self._tables[LEMMAS_FILE].keys() if LEMMAS_FILE in self._tables else ()

    def truecase(self, word: str) -> str:
        """The word as it is most often written inside a sentence; unchanged if unknown."""
        spellings = self._counts(CASES_FILE, word.lower())
        if word in spellings:  # then only its first letter is in doubt: "us" is not "US"
            spellings = {form: n for form, n in spellings.items() if form[1:] == word[1:]}
        return max(spellings, key=spellings.__getitem__, default=word)

    def _counts(self, table: str, key: str) -> dict[str, int]:
        counts: dict[str, int] = self._tables[table].get(key, {}) if table in self._tables else {}
        return counts
