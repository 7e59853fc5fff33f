"""Opens a built folder of Apertium's analysers, with its guesser and trained disambiguator."""

import mmap
from collections.abc import Mapping, Sequence
from pathlib import Path

from metis._native import PackedTransducer
from metis.analysis.candidates import CandidateFinder
from metis.analysis.disambiguator import MorphologicalTagger
from metis.analysis.guesser import Guesser
from metis.analysis.morphology import Analyser, Morphology, read_forms, read_tag_map
from metis.base import store
from metis.base.errors import DamagedModelError
from metis.base.pairs import Pair
from metis.base.tables import Table

ENDINGS_FILE = "endings.lmdb"
LEMMAS_FILE = "lemmas.lmdb"
CRF_FILE = "disambiguator.crf"


def transducer_file(number: int) -> str:
    return f"analyser-{number}.fst"


def open_transducers(pair: Pair, folder: Path) -> list[PackedTransducer]:
    transducers = []
    for number in range(len(pair.setting("tagger.analysers", list))):
        with (folder / transducer_file(number)).open("rb") as file:
            try:
                transducers.append(
                    PackedTransducer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
                )
            except (ValueError, RuntimeError) as error:
                raise DamagedModelError.at(folder, error) from error
    return transducers


def open_morphology(pair: Pair, folder: Path) -> Morphology:
    contractions = pair.setting("spelling.contractions", dict, {})
    return morphology_of(pair, open_transducers(pair, folder), contractions)


def morphology_of(
    pair: Pair, analysers: Sequence[Analyser], contractions: Mapping[str, str]
) -> Morphology:
    return Morphology(
        analysers,
        read_tag_map([*pair.files("tags.tsv"), pair.shared_file("apertium-tags.tsv")]),
        read_forms(pair.files("forms.tsv")),
        contractions,
    )


def open_finder(pair: Pair, folder: Path, morphology: Morphology) -> CandidateFinder:
    accented = pair.setting("spelling.accented_letters", str, "")
    return CandidateFinder(
        morphology,
        Guesser(morphology, Table(folder / ENDINGS_FILE), accented),
        Table(folder / LEMMAS_FILE),
        pair.setting("tagger.feature_costs", dict, {}),
    )


def open_tagger(pair: Pair, folder: Path) -> MorphologicalTagger:
    store.verify(folder)  # it is small
    finder = open_finder(pair, folder, open_morphology(pair, folder))
    return MorphologicalTagger(
        finder, folder / CRF_FILE, pair.setting("tagger.clause_initial", list, [])
    )
