"""The bag matcher (Carl et al. 2008, §6.2): words are ordered into chunks, and then chunks, for
which their heads stand, into larger ones."""

from collections.abc import Sequence
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

from metis.base import cache_sizes
from metis.proposers.constituents import Constituent, kinds_of, main_verb
from metis.proposers.elements import Element, Group
from metis.proposers.index import ANY, ClausePattern, CorpusChunk, CorpusIndex, chunk_key, pair_key
from metis.proposers.proposals import Part, Proposals, Words
from metis.proposers.tags import CONTENT, NOMINALS
from metis.rules.grammar import FUNCTION_WORD

Member = tuple[str, tuple[str, ...]]
"""One element of a bag: its tag, and the lemmas that may translate it."""

_MOST_UNMATCHED = 4
_MOST_PATTERNS = 3
_FUNCTION_TAGS = ("ADP", "PART")
_LEAST_GAIN = -0.25


class BagMatch(NamedTuple):
    score: float
    order: tuple[int, ...]  # of the members that have a place in the corpus chunk
    lemmas: dict[int, int]  # by member: which of its lemmas matched
    chunk: CorpusChunk


def match_accuracy(matched: int, bag_size: int, surplus: int) -> float:
    """How well a corpus chunk fits a bag: 1.0 is exact (eq. 2)."""
    return matched / (bag_size + surplus**2)


def match_score(accuracy: float, frequency: int, total: int) -> float:
    """`total` is the frequency of all chunks in which at least as many elements match (eq. 3)."""
    return accuracy * sqrt(frequency / total)


def match_bag(bag: Sequence[Member], chunks: Sequence[CorpusChunk]) -> list[BagMatch]:
    """Best first. A bag of words holds no function words, so those of a chunk are not surplus."""
    found = []
    for chunk in chunks:
        places: dict[int, int] = {}
        lemmas: dict[int, int] = {}
        for member, (_, own) in enumerate(bag):
            for place, lemma in enumerate(chunk.lemmas):
                if lemma and lemma in own and place not in places:
                    places[place], lemmas[member] = member, own.index(lemma)
                    break
        surplus = 0
        for place, tag in enumerate(chunk.tags):
            if place not in places and tag not in _FUNCTION_TAGS:
                for member, (own_tag, _) in enumerate(bag):
                    if own_tag == tag and member not in places.values():
                        places[place] = member
                        break
                else:
                    surplus += 1
        if lemmas and len(lemmas) >= len(bag) - _MOST_UNMATCHED:
            found.append((chunk, tuple([places[at] for at in sorted(places)]), lemmas, surplus))
    matches = []
    for chunk, order, lemmas, surplus in found:
        total = sum([other[0].frequency for other in found if len(other[2]) >= len(lemmas)])
        accuracy = match_accuracy(len(lemmas), len(bag), surplus)
        matches.append(
            BagMatch(match_score(accuracy, chunk.frequency, total), order, lemmas, chunk)
        )
    matches.sort(key=lambda match: -match.score)
    return matches


class BagMatcher:
    def __init__(self, index: CorpusIndex) -> None:
        self._index = index
        self._chunks = index.chunks
        self._words = index.function_words
        self.shape = lru_cache(cache_sizes.PARTS)(self._shape)
        self._matches = lru_cache(cache_sizes.PARTS)(self._find_matches)
        self._holding = lru_cache(cache_sizes.PARTS)(self._find_holding)

    def propose(self, groups: Sequence[Group], proposals: Proposals) -> None:
        before: tuple[Group, Sequence[int]] | None = None
        for group in groups:
            if group.label not in ("NP", "PP"):
                if group.label == "VG" and len(group.tags) > 1:
                    self._propose_verb_group(group, proposals)
                before = None
                continue
            order, gain = self.shape(group.label, group.tags, group.head)
            if gain:
                order, match = self.order(group)
                if match and len(match.lemmas) > 1:
                    gain = match.score
                    _favour([e for e in group.elements if e.term.tag in CONTENT], match, proposals)
                spans = [group.elements[at][:2] for at in order]
                proposals.reorder("bags", spans, {"bag_score": gain, "moved": 1.0})
            current = (group, order) if group.tags[group.head] in NOMINALS else None
            if before and current:
                if self._is_genitive(group, 0):
                    self._join(before, current, proposals)
                elif self._is_genitive(before[0], -1):
                    self._join(current, before, proposals)
            before = current

    def propose_clause(self, clause: Sequence[Constituent], proposals: Proposals) -> None:
        if not self._index.is_usual_order(kinds_of(clause)) and (
            match := self.match_clause(clause)
        ):
            spans = [span for at in match.order for span in clause[at].spans]
            proposals.reorder("bags", spans, {"bag_score": match.score, "rearranged": 1.0})

    def match_clause(self, clause: Sequence[Constituent]) -> BagMatch | None:
        """The best match of the chunks' heads that has a place for each of them."""
        kinds = kinds_of(clause)
        heads = [own.head.term.lemmas if own.head else () for own in clause]
        bag = list(zip(kinds, heads, strict=True))
        patterns = self._holding(main_verb(clause).term.lemmas[0], tuple(sorted(kinds)))
        chunks = [_as_chunk(pattern, own_kinds, bag) for pattern, own_kinds in patterns]
        return next((m for m in match_bag(bag, chunks) if len(m.order) == len(bag)), None)

    def order(self, group: Group) -> tuple[Sequence[int], BagMatch | None]:
        """The commonest order of the chunk's tags, refined by the best match of its lemmas."""
        order = list(self.shape(group.label, group.tags, group.head)[0])
        content = [at for at, tag in enumerate(group.tags) if tag in CONTENT]
        if len(content) < 2 or group.head not in content:
            return order, None
        bag = tuple([(group.tags[at], group.elements[at].term.lemmas) for at in content])
        matches = self._matches(bag, content.index(group.head), False)
        if not matches:
            return order, None
        matched = [content[member] for member in matches[0].order]
        for place, at in zip(sorted(map(order.index, matched)), matched, strict=True):
            order[place] = at
        return order, matches[0]

    def _propose_verb_group(self, group: Group, proposals: Proposals) -> None:
        order, score = self.shape(group.label, group.tags, group.head)
        if score:
            spans = [group.elements[at][:2] for at in order]
            proposals.reorder("bags", spans, {"bag_score": score, "moved": 1.0})

    def _shape(self, label: str, tags: tuple[str, ...], head: int) -> tuple[Sequence[int], float]:
        """The commonest order of these tags and its score; theirs and 0 if it is usual too."""
        if self._index.is_usual_chunk(label, tags):
            return range(len(tags)), 0.0
        shapes = self._chunks(chunk_key(label, ANY, tags))
        total = sum(shape.frequency for shape in shapes)
        return arranged(tags, head, shapes[0].tags), match_score(1.0, shapes[0].frequency, total)

    def _find_matches(self, bag: tuple[Member, ...], head: int, back_off: bool) -> list[BagMatch]:
        head_tag, heads = bag[head]
        others = [member for at, member in enumerate(bag) if at != head]
        keys = [pair_key(own, lemma) for own in heads for _, lemmas in others for lemma in lemmas]
        chunks = [chunk for key in keys for chunk in self._chunks(key)]
        if back_off and not chunks:
            tag, lemmas = others[0]
            keys = [pair_key(heads[0], tag), pair_key(head_tag, lemmas[0])]
            chunks = [chunk for key in keys for chunk in self._chunks(key)]
        if len(others) > 1:  # a chunk is filed under each of its modifiers
            chunks = list({tuple(chunk.lemmas): chunk for chunk in chunks}.values())
        return match_bag(bag, chunks)

    def _find_holding(
        self, verb: str, kinds: tuple[str, ...]
    ) -> list[tuple[ClausePattern, list[str]]]:
        """The verb's commonest patterns that have room for these kinds of chunk, with their own."""
        found = []
        for pattern in self._index.retrieve(verb, len(kinds)):
            own = [slot.role if slot.role in kinds else slot.label for slot in pattern.slots]
            if all(own.count(kind) >= kinds.count(kind) for kind in kinds):
                found.append((pattern, own))
        return sorted(found, key=lambda entry: -entry[0].frequency)[:_MOST_PATTERNS]

    def _is_genitive(self, group: Group, at: int) -> bool:
        term = group.elements[at].term
        return (
            term.senses[0] == self._words.genitive
            and term.tag == "ADP"
            and FUNCTION_WORD in term.facts
        )

    def _join(
        self,
        main: tuple[Group, Sequence[int]],
        genitive: tuple[Group, Sequence[int]],
        proposals: Proposals,
    ) -> None:
        """Matches the heads of a chunk and its genitive, and proposes how the corpus joins them."""
        heads = [group.elements[group.head] for group, _ in (main, genitive)]
        matches = self._matches(tuple([(e.term.tag, e.term.lemmas) for e in heads]), 0, True)
        matches = [match for match in matches if len(match.order) == 2]
        linked = next((match for match in matches if match.order == (0, 1)), None)
        fronted = next((match for match in matches if match.order == (1, 0)), None)
        if matches and len(matches[0].lemmas) == 2:
            _favour(heads, matches[0], proposals)
        if genitive[0].start < main[0].start:
            spans = [(main[0].start, main[0].end), (genitive[0].start, genitive[0].end)]
            score = linked.score if linked else 0.0
            proposals.reorder("bags", spans, {"bag_score": score, "moved": 1.0})
        if fronted and (gain := fronted.score - (linked.score if linked else 0.0)) > _LEAST_GAIN:
            possessive = (
                self._words.possessive in fronted.chunk.lemmas and "PART" in fronted.chunk.tags
            )
            if parts := self._fronted(main, genitive, possessive):
                deleted = sum(isinstance(part, Words) and not part.choices for part in parts)
                features = {"bag_score": gain, "moved": 1.0, "deleted": float(deleted)}
                proposals.reorder("bags", parts, features)

    def _fronted(
        self,
        main: tuple[Group, Sequence[int]],
        genitive: tuple[Group, Sequence[int]],
        possessive: bool,
    ) -> list[Part]:
        """The genitive before the main noun: as its possessor, or else in a compound with it."""
        words, owner = ([group.elements[at] for at in order] for group, order in (main, genitive))
        link = genitive[0].elements[0 if genitive[0].start > main[0].start else -1]
        owner.remove(link)
        determiners = [e for e in (words if possessive else owner) if e.term.tag not in CONTENT]
        dropped = [e for e in determiners if e.term.tag != "ADP"]
        if any(e.term.tag == "ADP" for e in owner) or not all(map(self._is_article, dropped)):
            return []
        parts: list[Part] = [Words(e.start, e.end) for e in dropped]
        modifier: list[Part] = [e[:2] for e in owner if e not in dropped]
        kept = [e for e in words if e not in dropped]
        if possessive:
            cut = sum(e.term.tag == "ADP" for e in kept)
            parts += modifier
            parts.append(Words(link.start, link.end, ((self._words.possessive, "PART", 0.0),)))
        else:
            cut = kept.index(main[0].elements[main[0].head])
            parts += [Words(link.start, link.end), *modifier]
        return [*(e[:2] for e in kept[:cut]), *parts, *(e[:2] for e in kept[cut:])]

    def _is_article(self, element: Element) -> bool:
        term = element.term
        return term.tag == self._words.optional.get(term.senses[0]) and FUNCTION_WORD in term.facts


def arranged(tags: Sequence[str], head: int, shape: Sequence[str]) -> list[int]:
    """Words in the order of a shape with the same tags. Words of one tag keep their order, unless
    they are adjectives that cross the head: those keep their distance from it."""
    waiting = {tag: [at for at, own in enumerate(tags) if own == tag] for tag in tags}
    order = [waiting[tag].pop(0) for tag in shape]
    crossing = [
        place
        for place, at in enumerate(order)
        if tags[at] == "ADJ" and (at < head) != (place < order.index(head))
    ]
    for place, at in zip(crossing, [order[place] for place in reversed(crossing)], strict=True):
        order[place] = at
    return order


def _as_chunk(pattern: ClausePattern, kinds: Sequence[str], bag: Sequence[Member]) -> CorpusChunk:
    """A pattern stands for many clauses; this is the one whose heads are most like the bag's."""
    lemmas = [
        next((w for own, words in bag if own == kind for w in words if w in slot.lemmas), "")
        for kind, slot in zip(kinds, pattern.slots, strict=True)
    ]
    return CorpusChunk(pattern.frequency, lemmas, kinds)


def _favour(elements: Sequence[Element], match: BagMatch, proposals: Proposals) -> None:
    for member, sense in match.lemmas.items():
        _, _, unit, term = elements[member]
        if len(term.senses) > 1:
            proposals.favour(unit, term.senses[sense], match.score)
