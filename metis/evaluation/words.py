"""The words that metrics count: those of mteval-v13a's tokenisation, with case kept."""

from functools import lru_cache
from itertools import chain

from sacrebleu.tokenizers.tokenizer_13a import Tokenizer13a

_tokenize = Tokenizer13a()  # type: ignore[no-untyped-call]


def words_of(text: str) -> list[str]:
    # No rule of 13a looks across a space, so each distinct piece is tokenised only once.
    return list(chain.from_iterable(map(words_of_piece, text.split())))


@lru_cache(maxsize=1 << 17)
def words_of_piece(piece: str) -> tuple[str, ...]:
    """The words of a stretch of text without spaces."""
    return (piece,) if piece.isalnum() else tuple(_tokenize(piece).split())
