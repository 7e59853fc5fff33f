"""The C++ extension. Its sources are in metis/native. KenLM's failures raise RuntimeError."""

from collections.abc import Sequence

class NgramModel:
    def __init__(self, path: str) -> None: ...
    @property
    def order(self) -> int: ...
    def index(self, word: str) -> int:
        """0 for a word that the model lacks."""
    def score(self, words: Sequence[str], begin: bool = True, end: bool = True) -> float:
        """log10 probability, with or without the sentence's boundaries."""

def compile_arpa(arpa_path: str, binary_path: str) -> None: ...
