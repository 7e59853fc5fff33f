"""Turns the votes for a head's translations into senses with shares (docs/dictionaries.md)."""

from dictionaries.target_words import TargetWords
from dictionaries.votes import Ballot, Head
from metis.generation.english.spelling import spelling_variants
from metis.lookup.dictionary import Sense

MOST_SENSES = 8
VOTE_EXPONENT = 1.5
FREQUENCY_EXPONENT = 0.25
LEAST_SHARE = 0.015
_LEAST_SPELLING_PART = 0.05


def rank_senses(head: Head, ballot: Ballot, words: TargetWords) -> tuple[Sense, ...]:
    """Largest share first. Empty if nothing is worth keeping."""
    ballot = _pool_spellings(ballot)
    frequencies = {
        (target, pos): sum(words.frequency(x, pos) for x in (target, *spelling_variants(target)))
        for target, pos in ballot
    }
    # A rare word that several dictionaries give is no junk, even if the corpus lacks it.
    trusted = [x for x in ballot if frequencies[x] or len(ballot[x]) > 1]
    if not trusted and " " in head.key:
        return ()  # a phrase can still be translated word by word
    scores = {
        x: sum(ballot[x].values()) ** VOTE_EXPONENT * (frequencies[x] + 1) ** FREQUENCY_EXPONENT
        for x in trusted or ballot
    }
    best = sorted(scores, key=lambda x: (-scores[x], x))[:MOST_SENSES]
    least = LEAST_SHARE * sum(scores[x] for x in best)
    best = [x for x in best if scores[x] >= least]
    total = sum(scores[x] for x in best)
    senses = [
        Sense(spelling, x[1], round(part * scores[x] / total, 5), tuple(sorted(ballot[x])))
        for x in best
        for spelling, part in _spellings(*x, words)
    ]
    return tuple(sorted(senses, key=lambda sense: -sense.share))


def _pool_spellings(ballot: Ballot) -> Ballot:
    """Colour and color are one translation, as are home page and homepage. A source counts once."""
    pooled: Ballot = {}
    leaders: dict[tuple[str, str], tuple[str, str]] = {}
    for target, pos in sorted(ballot, key=lambda x: (-sum(ballot[x].values()), x)):
        letters = (
            min((target, *spelling_variants(target))).lower().replace("-", "").replace(" ", "")
        )
        leader = leaders.setdefault((letters, pos), (target, pos))
        votes = pooled.setdefault(leader, {})
        for source, vote in ballot[target, pos].items():
            votes[source] = max(vote, votes.get(source, 0.0))
    return pooled


def _spellings(target: str, pos: str, words: TargetWords) -> list[tuple[str, float]]:
    """The spellings that the corpus has, with the part of the share that each gets."""
    counts = {x: words.frequency(x, pos) for x in (target, *spelling_variants(target))}
    total = sum(counts.values())
    common = {x: count for x, count in counts.items() if count > _LEAST_SPELLING_PART * total}
    return [(x, count / sum(common.values())) for x, count in common.items()] or [(target, 1.0)]
