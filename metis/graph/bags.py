"""Bags: all the ways to put one unit into target words, each with its features. The work is done
in metis/native/bag_maker.cc."""

from collections.abc import Mapping

from metis import _native
from metis.base import cache_sizes
from metis.generation.models import TargetModels
from metis.generation.target import Generator
from metis.graph.target_words import Choice, WordSource
from metis.lookup.meanings import Meaning
from metis.rules.grammar import FUNCTION_WORD, Grammar
from metis.rules.wordings import SENSE

__all__ = ["BagMaker", "Choice", "Features"]

Features = list[tuple[int, float]]


class BagMaker(_native.BagMaker):
    def __init__(
        self,
        grammar: Grammar,
        generator: Generator,
        models: TargetModels,
        ranker: _native.Ranker,
        weights: Mapping[str, float],
        margin: float,
        decimal_mark: str,
    ) -> None:
        features = {name: number for number, name in enumerate(weights)}
        source = WordSource(grammar, generator, models, features, decimal_mark)
        super().__init__(ranker, source, list(weights.values()), margin, cache_sizes.TARGETS)
        self._grammar = grammar
        self._generator = generator

    def rivals(self, meaning: Meaning, chosen: Choice) -> list[Choice]:
        """The meaning's senses in the form that the chosen one has; none if that is unclear."""
        wordings = (wording for _, own in self._grammar.rows for wording in own)
        for form in sorted({p.form for own in wordings for p in own.parts if p.word == SENSE}):
            facts = self._generator.relevant_facts(form, meaning.facts)
            bag = self.senses_in_form(meaning, FUNCTION_WORD in meaning.facts, form, facts)
            choices = [choice for option in bag.choices for choice in option] if bag else []
            if any(own.words == chosen.words for own in choices):
                return choices
        return []
