"""How much of a text a pair can translate, and what it lacks most."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from metis.analysis.readings import GUESSED, UNLISTED
from metis.engine import Stages
from metis.lookup.meanings import COPIED, UNKNOWN, Meaning
from metis.rules.grammar import FUNCTION_WORD
from metis.segmentation.tokens import Kind

_GUESSES = frozenset(("cognate", "lookalike"))
# The small words that shared/function-words.rules translates from their features alone.
_WORDED_BY_RULES = frozenset(
    ("Definite=Def", "indefinite", "PronType=Prs", "PronType=Dem", "be", "have", "particle")
)


@dataclass
class Gap:
    count: int = 0
    forms: Counter[str] = field(default_factory=Counter)
    guess: str = ""


@dataclass
class Coverage:
    words: Counter[str] = field(default_factory=Counter)
    """By where the translation is from: lexicon, dictionaries, rules, names, guessed, missing."""
    unanalysed: int = 0
    gaps: dict[tuple[str, str], Gap] = field(default_factory=dict)  # by lemma and part of speech

    def commonest_gaps(self, count: int) -> list[tuple[tuple[str, str], Gap]]:
        return sorted(self.gaps.items(), key=lambda row: (-row[1].count, row[0]))[:count]


def measure_coverage(sentences: Iterable[Stages]) -> Coverage:
    coverage = Coverage()
    for stages in sentences:
        best: dict[int, Meaning] = {}
        in_phrase: dict[int, Meaning] = {}
        for item, start, end, _, _ in stages.units.units:
            if end - start == 1:
                best.setdefault(start, item.meaning)
            else:
                in_phrase |= dict.fromkeys(range(start, end), item.meaning)
        for position, word in enumerate(stages.words):
            if stages.sentence.tokens[word.token].kind is not Kind.WORD:
                continue
            reading = word.readings[0][0]
            coverage.unanalysed += GUESSED in reading.features
            meaning = best.get(position) or in_phrase[position]
            origin = _origin(meaning)
            if origin in ("guessed", "missing") and position in in_phrase:
                origin = _origin(in_phrase[position])
            coverage.words[origin] += 1
            if origin in ("guessed", "missing"):
                gap = coverage.gaps.setdefault((reading.lemma.lower(), reading.pos), Gap())
                gap.count += 1
                gap.forms[reading.form] += 1
                gap.guess = meaning.options[0].target if origin == "guessed" else gap.guess
    return coverage


def _origin(meaning: Meaning) -> str:
    origins = meaning.options[0].origins if meaning.options else (UNKNOWN,)
    if UNKNOWN in origins:
        is_small = {UNLISTED, FUNCTION_WORD} <= meaning.facts
        return "rules" if is_small and _WORDED_BY_RULES & meaning.facts else "missing"
    if origins[0] == COPIED:
        return "names"
    if origins[0] in _GUESSES:
        return "guessed"
    return "lexicon" if meaning.in_lexicon else "dictionaries"
