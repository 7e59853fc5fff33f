"""What the extension asks about the target language while it makes bags. It caches the answers."""

from collections.abc import Mapping, Sequence
from math import log10
from typing import NamedTuple

from metis._native import quickly_made
from metis.analysis.readings import Casing
from metis.generation.models import TargetModels
from metis.generation.target import Generator, Phrase, TargetWord
from metis.lookup.meanings import COPIED
from metis.lookup.senses import GLOSSARY, Option, without_accents
from metis.rules.compiled import Split
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.rules.wordings import SENSE, Part

_SMALL_WORD = 3
_USUAL_LOG_FREQUENCY = -4.0


@quickly_made
class Choice(NamedTuple):
    """Words of a translation, and where they came from."""

    words: Phrase
    entry: str  # "" for words that a rule wrote
    sense: Option | None
    place: str  # of the rule that wrote them
    features: Sequence[tuple[int, float]]
    is_extra: bool = False  # written beside a sense, like the will of a future


class WordSource:
    choice_type = Choice
    sense_mark = SENSE
    copied_origin = COPIED
    glossary_origin = GLOSSARY

    def __init__(
        self,
        grammar: Grammar,
        generator: Generator,
        models: TargetModels,
        features: Mapping[str, int],
        decimal_mark: str,
    ) -> None:
        self.features = features
        self.rows = grammar.rows
        self.function_word_fact = grammar.fact_numbers[FUNCTION_WORD]
        self.model_kinds = list(models.ngrams)
        self.phrases = generator.phrases
        self.spellings = generator.spellings
        self.model_keys = generator.model_keys
        self._generator = generator
        self._models = models
        self._decimal_mark = decimal_mark

    def relevant_facts(self, bits: int, form: str) -> frozenset[str]:
        """`bits` has one for each of the generator's inflecting facts."""
        names = self._generator.inflecting_facts
        facts = frozenset(name for at, name in enumerate(names) if bits >> at & 1)
        return self._generator.relevant_facts(form, facts)

    def function_word(self, part: Part, facts: frozenset[str]) -> Sequence[Phrase]:
        pos = "AUX" if part.form else part.pos
        return self.phrases(part.word, pos, part.form, facts - {"Voice=Pass"})

    def literal(self, text: str, pos: str) -> Phrase:
        return self._generator.literal(text, pos, self._decimal_mark)

    def split(
        self, phrase: Phrase, pos: str, split: int, facts: frozenset[str]
    ) -> tuple[Phrase, Phrase]:
        return self._generator.split(phrase, pos, Split(split), facts)

    def log_frequency(self, target: str) -> float:
        """The models favour common words; a negative weight on this evens that out."""
        models = self._models
        if not models.tokens:
            return 0.0
        count = min([sum(models.lemma_counts(word).values()) for word in target.split()])
        return log10((count + 3) / models.tokens) - _USUAL_LOG_FREQUENCY

    @staticmethod
    def plain_letters(word: str) -> str:
        """As it is compared with its cognates."""
        return without_accents(word.lower())

    @staticmethod
    def cased(phrase: Phrase, casing: Casing) -> Phrase:
        if casing is Casing.UPPER:
            return tuple([TargetWord(form.upper(), lemma, tag) for form, lemma, tag in phrase])
        return tuple(
            TargetWord(form[0].upper() + form[1:], lemma, tag)
            if len(form) > _SMALL_WORD or len(phrase) == 1 or tag.startswith(("N", "AJ"))
            else TargetWord(form, lemma, tag)
            for form, lemma, tag in phrase
        )
