"""Chooses the adposition or case of a verb's complements, by the cascade of Agirre et al. (2009):
selection rules, then triples, then subcategorization frames, then the first sense."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from metis._native import Chart
from metis.base import cache_sizes, store
from metis.base.errors import MetisError
from metis.base.pairs import Pair
from metis.base.tables import Table
from metis.lookup.meanings import Meaning
from metis.lookup.units import Unit
from metis.rules.grammar import Grammar
from metis.search.features import FeatureNames
from metis.structure.chunks import Chunk
from metis.structure.clauses import Clause

COUNTS_FILE = "cases.lmdb"
TECHNIQUES = ("rules", "triples", "frames", "first")
MARKER = "Marker"
"""The feature that selection rules set, on a preposition or on the head of a bare phrase."""

_FEATURES = {"triples": "case_triple", "frames": "case_frame", "cascade": "case_cascade"}
_MOST_ASSIGNMENTS = 200
_LONGEST_LEMMA = 40


def frames_key(verb: str) -> str:
    return verb


def triple_key(verb: str, head: str) -> str:
    return f"{verb}\t{head}"


class Slot(NamedTuple):
    """One complement of a verb."""

    start: int
    unit: int  # its preposition, or else its head
    is_bare: bool
    candidates: tuple[str, ...]  # the first sense first
    head: str
    by_rule: str | None
    is_subject: bool = False


class CaseChooser:
    def __init__(self, pair: Pair, folder: Path, grammar: Grammar, features: FeatureNames) -> None:
        store.open_model(folder)
        self._counts = lru_cache(cache_sizes.PARTS)(Table(folder / COUNTS_FILE).get)
        self._features = {name: features.add(own) for name, own in _FEATURES.items()}
        markers = pair.setting("cases.markers", dict, {})
        self._bare = tuple(pair.setting("cases.bare", list, []))
        self._subject = pair.setting("cases.subject", str, "")
        self._skipped = grammar.fact_numbers.get(pair.setting("cases.skipped", str, ""))
        if not all(isinstance(text, str) for text in (*markers.values(), *self._bare)):
            raise MetisError(f"{pair.name}: cases.markers and cases.bare must hold text")
        self._markers = {
            number: marker
            for name, marker in markers.items()
            if (number := grammar.fact_numbers.get(f"{MARKER}={name}")) is not None
        }
        self._facts = {marker: number for number, marker in self._markers.items()}
        self._framed = lru_cache(cache_sizes.PARTS)(self._first_frame)

    def choose(self, chart: Chart, units: Sequence[Unit], clauses: Iterable[Clause]) -> None:
        """Where no rule decided, a preposition's senses get features, and a bare phrase a fact."""
        for verb, slots in self.slots(chart, units, clauses):
            if all(slot.by_rule is not None for slot in slots):
                continue
            picks = {name: self.cascade(verb, slots, [name]) for name in ("triples", "frames")}
            picks["cascade"] = self.cascade(verb, slots, TECHNIQUES)
            for at, slot in enumerate(slots):
                if slot.by_rule is not None:
                    continue
                if not slot.is_bare:
                    for name, feature in self._features.items():
                        if (pick := picks[name][at]) is not None:
                            chart.add_sense_feature(slot.unit, pick, feature, 1.0)
                elif (pick := picks["cascade"][at]) and pick in self._facts:
                    chart.add_facts([(units[slot.unit][1], self._facts[pick])])

    def cascade(
        self, verb: str, slots: Sequence[Slot], techniques: Iterable[str]
    ) -> list[str | None]:
        """Each technique decides only what those before it left open."""
        chosen: list[str | None] = [None] * len(slots)
        for technique in techniques:
            picks: Sequence[str | None]
            if technique == "rules":
                picks = [slot.by_rule for slot in slots]
            elif technique == "triples":
                picks = [self._by_triple(verb, slot) for slot in slots]
            elif technique == "frames":
                picks = self._framed(verb, tuple(map(self._open, slots, chosen)))
            else:
                picks = [slot.candidates[0] for slot in slots]
            chosen = [new if old is None else old for old, new in zip(chosen, picks, strict=True)]
        return chosen

    def slots(
        self, chart: Chart, units: Sequence[Unit], clauses: Iterable[Clause]
    ) -> Iterator[tuple[str, list[Slot]]]:
        """Each verb's translation, with the phrases from it to the next verb, and its subject."""
        likely = {unit[1]: number for number, unit in enumerate(units) if unit[4]}
        for clause in clauses:
            groups: list[tuple[str, list[Slot]]] = [("", [])]
            finite = 0
            for chunk in clause.chunks:
                if chunk.label in ("VG", "InP"):
                    finite = len(groups) if chunk is clause.verb else finite
                    inside = (likely.get(at) for at in range(chunk.start, chunk.end))
                    meanings = [units[own][0].meaning for own in inside if own is not None]
                    verbs = [own for own in meanings if own.reading.pos in ("VERB", "AUX")]
                    groups.append((_lemma(verbs[-1] if verbs else chunk.head), []))
                elif chunk.label in ("NP", "PP"):
                    number = likely.get(chunk.head_start if chunk.label == "NP" else chunk.start)
                    if number is not None and (
                        slot := self._slot(chart, chunk, number, units[number][0].meaning, clause)
                    ):
                        groups[-1][1].append(slot)
            if finite:
                groups[finite][1][:0] = groups[0][1]
                del groups[0]
            yield from (group for group in groups if group[1])

    def _slot(
        self, chart: Chart, chunk: Chunk, unit: int, meaning: Meaning, clause: Clause
    ) -> Slot | None:
        is_bare = chunk.label == "NP"
        candidates = self._bare if is_bare else tuple(own.target for own in meaning.options)
        facts = chart.facts_of(unit)
        by_rule = next((self._markers[fact] for fact in facts if fact in self._markers), None)
        if not candidates or self._skipped in facts:
            return None
        head = _lemma(chunk.head)
        return Slot(chunk.start, unit, is_bare, candidates, head, by_rule, chunk is clause.subject)

    def _open(self, slot: Slot, chosen: str | None) -> tuple[str, ...]:
        if chosen is not None:
            return (chosen,)
        if not slot.is_bare:
            return slot.candidates
        if slot.is_subject:
            return (self._subject, slot.candidates[0])
        return tuple(own for own in slot.candidates if own != self._subject or not own)

    def _by_triple(self, verb: str, slot: Slot) -> str | None:
        counts = self._counts(triple_key(verb, slot.head), None) or {}
        seen = [own for own in slot.candidates if own in counts]
        return max(seen, key=counts.__getitem__, default=None)

    def _first_frame(self, verb: str, choices: tuple[tuple[str, ...], ...]) -> Sequence[str | None]:
        """The commonest frame that has room for all the complements."""
        for frame in (self._counts(frames_key(verb), None) or ()) if verb else ():
            fitting = [[own for own in choice if own in frame] for choice in choices]
            room = Counter(frame)
            for assignment in islice(product(*fitting), _MOST_ASSIGNMENTS):
                if Counter(assignment) <= room:
                    return assignment
        return [None] * len(choices)


def _lemma(meaning: Meaning) -> str:
    return meaning.options[0].target.lower()[:_LONGEST_LEMMA]
