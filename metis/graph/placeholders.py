"""Placeholders that a program fills in turn, such as %s and {}, must keep their order."""

import re
from collections.abc import Mapping, Sequence
from operator import attrgetter, countOf
from typing import Any

from metis.analysis.readings import Word
from metis.segmentation.tokens import Kind, Token

UNNUMBERED = re.compile(r"%[-+#0]?\d*(?:\.\d+)?[hlz]{0,2}[a-zA-Z@]|\{(?:[:!][^{}]*)?\}")
_KIND = attrgetter("kind")
_Leaves = Sequence[tuple[Any, int, int, bool]]


def unnumbered_places(tokens: Sequence[Token], words: Sequence[Word]) -> dict[int, int]:
    """If there are two or more, each one's token by its position among the words, which an
    earlier stage may have rearranged."""
    protected = Kind.PROTECTED
    if countOf(map(_KIND, tokens), protected) < 2:
        return {}
    found = [
        at for at, own in enumerate(tokens) if own.kind is protected and UNNUMBERED.match(own.text)
    ]
    if len(found) < 2:
        return {}
    return {at: word.token for at, word in enumerate(words) if word.token in found}


def is_in_order(leaves: _Leaves, places: Mapping[int, int]) -> bool:
    tokens = [places[leaves[at][1]] for at in _slots(leaves, places)]
    return tokens == sorted(tokens)


def put_in_order(leaves: _Leaves, places: Mapping[int, int]) -> _Leaves:
    """The last resort: a wrong sentence can be corrected, but crossed placeholders crash."""
    slots = _slots(leaves, places)
    ordered = sorted((leaves[at] for at in slots), key=lambda leaf: places[leaf[1]])
    moved = dict(zip(slots, ordered, strict=True))
    return [moved.get(at, leaf) for at, leaf in enumerate(leaves)]


def _slots(leaves: _Leaves, places: Mapping[int, int]) -> list[int]:
    return [
        at
        for at, (choice, start, _, covers) in enumerate(leaves)
        if covers and start in places and choice.sense
    ]
