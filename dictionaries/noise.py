"""Drops the kinds of translation that are mostly wrong when only one loose source gives them."""

from collections.abc import Set

from dictionaries.source_words import SourceWords
from dictionaries.target_words import TargetWords
from dictionaries.votes import Ballot, Head

_EVERYDAY_WORD = 30  # occurrences in the corpus


def without_noise(
    ballots: dict[Head, Ballot],
    loose: Set[str],
    source_words: SourceWords,
    target_words: TargetWords,
) -> dict[Head, Ballot]:
    kept = {}
    for head, ballot in ballots.items():
        voters = {name for votes in ballot.values() for name in votes}
        if head.pos == "PROPN":
            ballot = _credible_for_name(head, ballot, loose)
        elif len(voters) == 1 and voters <= loose:
            if ballot.keys() & {(name, head.pos) for name, _ in _as_name(head, ballots)}:
                continue  # a name that has lost its capital
            if " " in head.key:
                ballot = _credible_for_phrase(head, ballot, target_words)
            elif not head.capitalized and source_words.rules_out(head.key, head.pos):
                continue
        if ballot:
            kept[head] = ballot
    return kept


def _as_name(head: Head, ballots: dict[Head, Ballot]) -> Ballot:
    return ballots.get(Head(head.key, "PROPN", capitalized=True), {})


def _credible_for_name(head: Head, ballot: Ballot, loose: Set[str]) -> Ballot:
    """If a careful source leaves María as it is, Mary is a saint, not a translation."""
    careful = {name: votes for name, votes in ballot.items() if not votes.keys() <= loose}
    return careful if any(name.lower() == head.key for name, _ in careful) else ballot


def _credible_for_phrase(head: Head, ballot: Ballot, words: TargetWords) -> Ballot:
    """Most such phrases paraphrase one sense of a word: personaje público, name.

    They would win over the word-by-word translation just by being shorter.
    """
    if head.pos in ("VERB", "ADJ"):
        return {}
    if head.pos != "NOUN":
        return ballot
    return {
        (target, pos): votes
        for (target, pos), votes in ballot.items()
        if " " in target or words.frequency(target, pos) < _EVERYDAY_WORD
    }
