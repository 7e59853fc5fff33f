"""What a sentence's graph has to offer, whichever path wins."""

from collections.abc import Iterable
from typing import NamedTuple

from metis.engine import Engine
from metis.graph.export import option_texts
from metis.lookup.meanings import UNKNOWN
from metis.segmentation.sentences import Sentence
from metis.segmentation.tokens import Kind


class Survey(NamedTuple):
    words: int  # of the source, without numbers and punctuation
    unknown: list[str]  # those that the best translation copies for want of an entry
    options: set[str]  # the text of every option of every leaf
    candidates: list[str]  # best first


def survey(engine: Engine, sentences: Iterable[Sentence], candidates: list[str]) -> Survey:
    words = 0
    unknown = []
    options: set[str] = set()
    for sentence in sentences:
        stages = engine.stages(sentence)
        words += sum(token.kind is Kind.WORD for token in sentence.tokens)
        copied = {
            stages.words[start].token
            for choice, start, *_ in engine.search(stages)[0].leaves
            if choice.sense and UNKNOWN in choice.sense.origins
        }
        unknown += [sentence.tokens[token].text for token in sorted(copied)]
        options |= option_texts(stages.graph)
    return Survey(words, unknown, options, candidates)
