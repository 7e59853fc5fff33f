"""Keeps slurs and obscenities from being offered as senses of innocent words."""

import re
from collections.abc import Mapping
from pathlib import Path

from dictionaries.votes import Ballot, Head

_INNOCENT, _COARSE, _SLUR = range(3)
_GRADES = {"coarse": _COARSE, "slur": _SLUR}
_CLEAR_LEAD = 1.5  # times the votes of the best innocent translation
_WORD_BREAK = re.compile("[ -]")


def without_offensive(ballots: dict[Head, Ballot], language: str) -> dict[Head, Ballot]:
    listed = _read_list(language)
    targets = {target for ballot in ballots.values() for target, _ in ballot}
    grades = {target: grade for target in targets if (grade := _grade(target, listed))}
    words = {head: ballot for head, ballot in ballots.items() if head.pos != "PROPN"}
    has_other_sense = {
        head.key
        for head, ballot in words.items()
        if any(grades.get(target) != _SLUR for target, _ in ballot)
    }
    kept = dict(ballots)
    for head, ballot in words.items():
        if head.key in has_other_sense and any(target in grades for target, _ in ballot):
            kept[head] = _filtered(ballot, grades)
    return {head: ballot for head, ballot in kept.items() if ballot}


def _filtered(ballot: Ballot, grades: Mapping[str, int]) -> Ballot:
    totals = {translation: sum(votes.values()) for translation, votes in ballot.items()}
    innocent = max((totals[own] for own in ballot if own[0] not in grades), default=0.0)
    return {
        own: votes
        for own, votes in ballot.items()
        if own[0] not in grades
        or (grades[own[0]] == _COARSE and totals[own] >= _CLEAR_LEAD * innocent)
    }


def _grade(target: str, listed: Mapping[str, int]) -> int:
    """A phrase is as bad as its worst word, and a plural as its singular."""
    whole = target.lower()
    parts = {whole, *_WORD_BREAK.split(whole)}
    forms = parts | {part.removesuffix("s") for part in parts}
    return max(listed.get(form, _INNOCENT) for form in forms)


def _read_list(language: str) -> dict[str, int]:
    path = Path(__file__).with_name("shared") / f"offensive-{language}.tsv"
    lines = path.read_text("utf-8").splitlines() if path.is_file() else []
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {word: _GRADES[grade] for word, grade in rows}
