"""What a target language must provide."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from metis._native import quickly_made
from metis.base.targets import target_part
from metis.generation.models import TargetModels
from metis.rules.compiled import Split
from metis.rules.wordings import Vocabulary


@quickly_made
class TargetWord(NamedTuple):
    form: str
    lemma: str
    tag: str


Phrase = tuple[TargetWord, ...]


class Generator(Protocol):
    vocabulary: Vocabulary
    inflecting_facts: Sequence[str]
    """The facts of a source word that its translation's form may depend on."""

    def relevant_facts(self, form: str, facts: frozenset[str]) -> frozenset[str]:
        """Those of the inflecting facts that make a difference to a form."""

    def phrases(self, target: str, pos: str, form: str, facts: frozenset[str]) -> Sequence[Phrase]:
        """A sense in a form of the vocabulary, or as written for "". Empty if it lacks the form."""

    def literal(self, text: str, pos: str, decimal_mark: str) -> Phrase:
        """A word that is taken over from the source, whose numbers have that decimal mark."""

    def read(self, word: str) -> Phrase:
        """A word of the target language's own text, as its stem and any suffixes."""

    def singular(self, noun: str) -> str:
        """A noun or noun phrase, unchanged unless it is in the plural."""

    def parts_of_speech(self, target: str) -> Sequence[str]:
        """Those that a sense may have, commonest first."""

    def spellings(self, target: str) -> Sequence[str]:
        """Other ways to spell a sense."""

    def split(
        self, phrase: Phrase, pos: str, split: Split, facts: frozenset[str]
    ) -> tuple[Phrase, Phrase]:
        """The parts before and after the place where other words go into a verb."""

    def model_keys(self, word: TargetWord) -> Mapping[str, str]:
        """How each n-gram model spells the word; "" if it skips it."""

    def finish(self, words: Sequence[TargetWord]) -> list[tuple[str, bool]]:
        """Each word's final spelling among its neighbours, and whether it joins the one before.
        A suffix that was written with its stem is empty."""


def generator_for(language: str, models: TargetModels) -> Generator:
    generator: Generator = target_part(language, "generator")(models)
    return generator
