"""Turns the links of each dictionary into clean, comparable votes for translations."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from dictionaries.importers.link import Link, is_plain
from dictionaries.source_words import SourceWords
from dictionaries.sources import Source
from dictionaries.target_words import TargetWords
from metis.lookup.dictionary import dictionary_key


class Head(NamedTuple):
    key: str
    pos: str
    capitalized: bool


Translation = tuple[str, str]
"""A target and its part of speech."""
Ballot = dict[Translation, dict[str, float]]
"""For each translation of one head, the vote of each source that gives it."""

_CYRILLIC_STRESS = re.compile("(?<=[\u0400-\u04ff])\u0301")
_SMALL_WORD_POS = frozenset(("ADP", "CCONJ", "SCONJ", "DET", "PRON"))
_MOSTLY = 0.8
_LEAST_POS_SHARE = 0.25
_MISFIT_WEIGHT = 0.3  # for a translation that the corpus never has in that part of speech


def collect_votes(
    links: Sequence[tuple[Source, Sequence[Link]]],
    source_words: SourceWords,
    target_words: TargetWords,
    contractions: Mapping[str, str],
) -> dict[Head, Ballot]:
    """A source's favourite translation of a head gets its whole weight, if it gives no other."""
    ballots: defaultdict[Head, Ballot] = defaultdict(dict)
    is_headword = cache(source_words.is_headword)
    usual_case = cache(target_words.usual_case)
    checked_pos = cache(target_words.checked_pos)
    for source, given in links:
        weights: defaultdict[Head, dict[Translation, float]] = defaultdict(dict)
        plain = _plain(map(_as_in_running_text, given) if source.is_local else given)
        # Where capitals are common, as for German nouns, they do not mark names.
        if source.is_local or _capitalizes_nouns(given):
            plain = _with_capitals_for_names_only(plain, target_words)
        tagged = _with_parts_of_speech(plain, source_words, target_words, source.is_local)
        for link in tagged:
            is_meant = source.inflected or (source.is_local and " " in link.source)
            if not (is_meant or is_headword(link.source, link.source_pos)):
                continue
            target = link.target.removeprefix("to ") if link.target_pos == "VERB" else link.target
            if source.run_together:
                target = target_words.separated(target)
            target = usual_case(target)
            pos = checked_pos(target, link.target_pos)
            key = dictionary_key(link.source, contractions)
            own = weights[Head(key, link.source_pos, link.source != link.source.lower())]
            translation = (target, pos or link.target_pos)
            weight = link.weight if pos else link.weight * _MISFIT_WEIGHT
            own[translation] = own.get(translation, 0.0) + weight
        for head, own in weights.items():
            # Halfway between one vote for each translation and one vote for them all.
            scale = source.weight / (sum(own.values()) * max(own.values())) ** 0.5
            for translation, weight in own.items():
                ballots[head].setdefault(translation, {})[source.name] = weight * scale
    return ballots


def _as_in_running_text(link: Link) -> Link:
    source = _CYRILLIC_STRESS.sub("", link.source).replace("’", "'")
    return link._replace(source=source, target=unicodedata.normalize("NFC", link.target))


def _plain(links: Iterable[Link]) -> Iterable[Link]:
    for link in links:
        if is_plain(link):
            yield (
                link._replace(target=link.target.replace("’", "'")) if "’" in link.target else link
            )


def _capitalizes_nouns(links: Sequence[Link]) -> bool:
    capitals = [link.source[:1].isupper() for link in links if link.source_pos == "NOUN"]
    return sum(capitals) > _MOSTLY * len(capitals)


def _with_capitals_for_names_only(links: Iterable[Link], words: TargetWords) -> Iterable[Link]:
    for link in links:
        if link.source_pos == "PROPN" or link.source.islower():
            yield link
            continue
        target = link.target
        is_sentence_case = target != link.source and target == target.capitalize()
        if is_sentence_case and words.is_usually_lower_case(target):
            target = target.lower()
        if target[0].isupper() and link.source_pos in ("", "NOUN"):
            yield Link(link.source, "PROPN", target, "PROPN", link.weight)
            if not link.source_pos:
                continue
        yield link._replace(source=link.source.lower(), target=target)


def _with_parts_of_speech(
    links: Iterable[Link], source_words: SourceWords, target_words: TargetWords, keep_all: bool
) -> Iterable[Link]:
    """A link without one gets each that both its headword and its translation often have.

    If nothing is known of the headword, the link goes or, with `keep_all`, the translation decides.
    """
    for link in links:
        if link.source[0].isupper() and link.source_pos in ("", "NOUN") and link.source.istitle():
            if link.target[0].isupper():
                yield link._replace(source_pos="PROPN", target_pos="PROPN")
            elif link.source_pos:
                yield link
        elif link.source_pos:
            yield link if link.target_pos else link._replace(target_pos=link.source_pos)
        else:
            uses = target_words.uses(link.target)
            if not uses and " " in link.target:  # a phrase is likely a verb if it begins with one
                first = target_words.uses(link.target.split()[0])
                uses = first if first["VERB"] * 2 > first.total() else uses
            fits = {
                pos: share * (uses[pos] + 1) ** 0.5
                for pos, share in source_words.likely_pos(link.source).items()
            }
            # A word's ending cannot tell that it is a conjunction, but its translation can.
            is_small = bool(uses) and uses.most_common(1)[0][0] in _SMALL_WORD_POS
            if keep_all and (not fits or (is_small and not source_words.knows(link.source))):
                is_infinitive = link.target.startswith("to ")
                fits = {"VERB": 1.0} if is_infinitive else {**+uses} or {"NOUN": 1.0}
            for pos, fit in fits.items():
                if fit >= _LEAST_POS_SHARE * sum(fits.values()):
                    yield link._replace(source_pos=pos, target_pos=link.target_pos or pos)
