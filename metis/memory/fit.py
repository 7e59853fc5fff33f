"""How well a sentence fits a memory, and the rankers that give the memory that much say."""

from collections.abc import Mapping, Sequence
from math import ceil, log

from metis._native import NgramModel, Ranker
from metis.memory.flags import CLOSER, MARKER, UNSEEN, VARIABLE

LEVELS = 5
_NO_FIT, _FULL_FIT = 0.37, 0.82
_FAMILIARITY_WEIGHT, _NO_LIKENESS, _LIKENESS_STEP = 0.36, 0.5, 0.1
_FEW_WORDS, _AMPLE_WORDS = 2_000, 20_000
_LEAST_OF_GENERAL_MODELS = 0.05


def fit(
    words: Sequence[int], flags: Sequence[int], tokens: Sequence[int], is_seen: Sequence[bool]
) -> float:
    """The mean of two shares: of the content words that the memory has, and of their bigrams.
    Morphemes recur in any domain, so a word that has suffixes is judged together with them.
    `is_seen` tells the bigrams that the memory has."""
    is_content = [not flag & (MARKER | CLOSER | VARIABLE) for flag in flags]
    new = {tokens[at] for at, own in enumerate(is_seen) if not own and tokens[at] == tokens[at + 1]}
    known = [
        word != UNSEEN and token not in new
        for word, token, own in zip(words, tokens, is_content, strict=True)
        if own
    ]
    bigrams = [
        own and tokens[at] not in new and tokens[at + 1] not in new
        for at, own in enumerate(is_seen)
        if (is_content[at] or is_content[at + 1]) and tokens[at] != tokens[at + 1]
    ]
    share = sum(known) / len(known) if known else 0.0
    # One bigram is made up, so that a short sentence is judged mostly by its words.
    return (share + (sum(bigrams) + share / 2) / (len(bigrams) + 1)) / 2


def level_of(fit: float) -> int:
    return max(0, min(round(LEVELS * (fit - _NO_FIT) / (_FULL_FIT - _NO_FIT)), LEVELS))


def smallness(words: int) -> float:
    """From 1 for a memory of a few pages to 0 for one whose links and models can be relied on."""
    return max(0.0, min(log(_AMPLE_WORDS / max(words, 1), _AMPLE_WORDS / _FEW_WORDS), 1.0))


def revision_level(fit: float, familiarity: float, smallness: float) -> int:
    """Common words fit any memory, so the draft must also sound more like the memory than like the
    target language at large."""
    likeness = fit + _FAMILIARITY_WEIGHT * familiarity
    level = ceil((likeness - _NO_LIKENESS) / _LIKENESS_STEP - smallness)
    return max(0, min(level, round(LEVELS - (LEVELS - 1) * smallness)))


def scaled_ranker(
    general: Sequence[NgramModel],
    own_model: NgramModel,
    weights: Mapping[str, float],
    say: float,
    pruning: tuple[int, float],
) -> Ranker:
    """Bags hold their scores and are shared by all sentences, so only the models can be reweighed.
    The bonus for each word therefore rides on the memory's model: see `word_bonus`."""
    scale = max(1 + say * weights["memory_general"], _LEAST_OF_GENERAL_MODELS)
    values = list(weights.values())
    values[: len(general)] = [scale * weight for weight in values[: len(general)]]
    values[len(general)] *= say
    return Ranker([*general, own_model], values, *pruning)


def word_bonus(weights: Mapping[str, float]) -> float:
    return weights["memory_words"] / weights["memory_model"] if weights["memory_model"] else 0.0
