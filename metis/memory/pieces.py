"""What an engine that translates whole sentences by itself must provide.

List it in `OWN_SEARCH`, and `--memory NAME:ENGINE` chooses it. Variables, capitals, spacing, the
glossary and `explain` are taken care of.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from metis.memory.stored import Memory

OWN_SEARCH = dict.fromkeys(
    ("igtree", "igtree-list", "igtree-markers", "igtree-words"), "metis.memory.memory_based"
)
"""By name, the module whose `open_engine(name, memory) -> SentenceEngine` makes it."""


class Piece(NamedTuple):
    """Words of the sentence, and an example of their translation by its place in the corpus.
    The pair must be one that `extraction.usable` lets through, so that no variable is lost."""

    start: int
    end: int
    source_start: int
    target_start: int
    target_end: int


class SentenceEngine(Protocol):
    def translate(self, words: Sequence[int]) -> Sequence[Piece | int]:
        """`words` number `Corpus.source_words`, with -1 for one that is not there or must be left
        alone. The result, in the target's order, covers each word once. A bare position stands for
        a word that the engine cannot translate."""


def open_engine(name: str, memory: "Memory") -> SentenceEngine:
    from importlib import import_module

    engine: SentenceEngine = import_module(OWN_SEARCH[name]).open_engine(name, memory)
    return engine
