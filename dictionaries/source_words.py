"""What is known about headwords: their parts of speech, and whether they are dictionary forms."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from dictionaries.importers.apertium import Analysis, parse_analysis
from dictionaries.importers.link import Link
from metis._native import PackedTransducer

_ENDING_LETTERS = 3
_ENOUGH_FOR_SHAPES = 5000  # headwords with a part of speech
_LONGEST_CLITICS = 5  # letters that may be attached to a verb: arreglár|selas


class SourceWords:
    """Learns from the links that have a part of speech, and from an analyser if there is one."""

    def __init__(self, links: Iterable[Link], analyser: PackedTransducer | None) -> None:
        self._analyser = analyser
        self._by_word: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._by_shape: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for source, pos in dict.fromkeys((link.source, link.source_pos) for link in links):
            if pos:
                self._by_word[source][pos] += 1
                self._by_shape[_shape(source)][pos] += 1

    def likely_pos(self, source: str) -> dict[str, float]:
        """From other dictionaries or the analyser, or else from words of the same shape."""
        counts = self._by_word.get(source, Counter()) + Counter(
            dict.fromkeys((x.pos for x in self._readings(source) if x.lemma == source and x.pos), 1)
        )
        if not counts and len(self._by_word) >= _ENOUGH_FOR_SHAPES:
            counts = self._by_shape.get(_shape(source), counts)
        return {pos: count / counts.total() for pos, count in counts.items()}

    def knows(self, source: str) -> bool:
        return source in self._by_word or bool(self._readings(source))

    def is_headword(self, source: str, pos: str) -> bool:
        """False for a plural or an agreeing form, which would hide the entry of its lemma, and
        for a verb phrase that does not begin with a verb's dictionary form."""
        if pos == "VERB" and " " in source:
            first = source.split()[0]
            cuts = range(len(first), max(len(first) - _LONGEST_CLITICS, 2) - 1, -1)
            return any({"VERB", "AUX"} & self._by_word.get(first[:x], {}).keys() for x in cuts)
        if " " in source or pos not in ("NOUN", "ADJ", "VERB"):
            return True
        readings = self._readings(source)
        if pos == "VERB":
            return not readings or any(
                x.lemma == source and x.pos in ("VERB", "AUX") for x in readings
            )
        # A participle is an adjective's headword in the form that is not marked for agreement.
        readings = [x for x in readings if x.pos == pos] or readings
        marks = {"pl"} if pos == "NOUN" else {"pl", "f"}
        return not readings or any(x.lemma == source or not marks & set(x.tags) for x in readings)

    def rules_out(self, source: str, pos: str) -> bool:
        """Whether the analyser knows the word, but never in this part of speech."""
        known = {reading.pos for reading in self._readings(source)} - {"PROPN"}
        if "VERB" in known:  # a participle or an infinitive may be either
            known |= {"ADJ", "NOUN"}
        return bool(known) and pos not in known | {"PROPN"}

    def _readings(self, source: str) -> list[Analysis]:
        outputs = self._analyser.apply(source) if self._analyser else []
        return [reading for output in outputs if (reading := parse_analysis(output))]


def _shape(source: str) -> str:
    """A word's ending, or the ending of a phrase's first word."""
    first, space, _ = source.partition(" ")
    return first[-_ENDING_LETTERS:] + space
