"""Joins dictionaries through a third language."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dictionaries.importers.link import Link

# What these mean depends on the language's grammar, so they do not survive a detour.
_GRAMMATICAL = {"PRON", "DET", "AUX", "PART", "NUM"}


def compose(first: Iterable[Link], second: Iterable[Link]) -> list[Link]:
    """A link's weight is the sum over middle words of P(middle | source) P(target | middle)."""
    by_source = _by_source(first)
    middles = {link.target for links in by_source.values() for link in links}
    onward = _by_source(link for link in second if link.source in middles)
    weights: defaultdict[tuple[str, str, str, str], float] = defaultdict(float)
    for links in by_source.values():
        for link in links:
            fitting = [step for step in onward.get(link.target, ()) if _joins(link, step)]
            share = link.weight / _total([x for x in links if x.source_pos == link.source_pos])
            total = _total(fitting)
            for step in fitting:
                pos = link.source_pos or step.source_pos
                joined = (link.source, pos, step.target, step.target_pos or pos)
                weights[joined] += share * step.weight / total
    return [Link(*joined, weight) for joined, weight in weights.items()]


def _joins(link: Link, step: Link) -> bool:
    if _GRAMMATICAL.intersection((link.source_pos, step.source_pos)):
        return False
    if link.source[:1].isupper():  # only what both dictionaries call a name, and is translated
        return link.target_pos == step.source_pos == "PROPN" and link.source != step.target
    return link.target_pos == step.source_pos or not (link.target_pos and step.source_pos)


def _by_source(links: Iterable[Link]) -> dict[str, list[Link]]:
    grouped = defaultdict(list)
    for link in links:
        grouped[link.source].append(link)
    return grouped


def _total(links: Sequence[Link]) -> float:
    return sum(link.weight for link in links)
