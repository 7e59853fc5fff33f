"""A tagger that decodes with tables made from a HanTa model, and keeps rival readings."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from metis._native import MorphemeAnalyser, TagTrigrams, quickly_made
from metis.analysis.morpheme_readings import ATTRIBUTIVE, ReadingMaker, Readings, Spelling
from metis.analysis.readings import VERBAL_POS, Reading, Word, literal_reading
from metis.base import cache_sizes
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token

_POLITE = "Polite=Form"
_QUOTES = frozenset("\"'„“”‚‘’«»‹›")
_WORD = Kind.WORD


@quickly_made
class Candidates(NamedTuple):
    emissions: Sequence[tuple[int, float]]
    """A word's tags, each with a number proportional to P(word | tag)."""
    by_tag: Sequence[Readings]
    untagged: Readings = ()  # from the pair's table, under none of the model's tags
    words: Sequence[Readings] = ()  # if context has nothing to decide


def is_structural(reading: Reading) -> bool:
    """Such a reading is kept at any cost, for a clause may turn out to need it."""
    return reading.pos in ("VERB", "AUX", "SCONJ") or "PronType=Rel" in reading.features


class MorphemeTagger:
    def __init__(
        self,
        analyser: MorphemeAnalyser,
        trigrams: TagTrigrams,
        maker: ReadingMaker,
        spelling: Spelling,
        name_tag: int,
    ) -> None:
        self._analyser = analyser
        self._trigrams = trigrams
        self._maker = maker
        self._contractions = spelling.contractions
        self._clitics = spelling.clitics
        self._clitic_endings = tuple(spelling.clitics)
        self._capitalized_nouns = spelling.capitalized_nouns
        self._name_tag = name_tag
        self._candidates = lru_cache(cache_sizes.WORDS)(self._find)

    def tag(self, sentence: Sentence) -> list[Word]:
        plain, openings = sentence.style is not Style.UPPER, sentence.openings
        plain &= sentence.style is Style.PLAIN or self._capitalized_nouns
        candidates = self._candidates
        return self._trigrams.words(
            [
                candidates(token.text, token.kind, plain and at not in openings)
                for at, token in enumerate(sentence.tokens)
            ]
        )

    def _find(self, text: str, kind: Kind, case_counts: bool) -> Candidates:
        if kind is not _WORD:
            return self._literal(Token(text, kind, 0, 0, ""))
        form, maker = text.lower(), self._maker
        if form.endswith(self._clitic_endings) and (joined := self._with_clitic(text, form)):
            return joined
        cuts = self._analyser.analyses(text, form, case_counts)
        if form in self._contractions:
            parts = tuple(
                maker.listed(part)[:1] or ((Reading(part, part, "X"), 0.0),)
                for part in self._contractions[form].split()
            )
            return Candidates((cuts[0][:2],), (), (), parts)
        if text == form:
            form = text  # one string in the place of two
        listed = maker.listed(form)
        if listed and self._capitalized_nouns and (case_counts or text == form):  # Sie, but sie
            listed = (
                tuple(r for r in listed if (_POLITE in r[0].features) == (text != form)) or listed
            )
        tagged = [
            (cut[:2], own)
            for cut in cuts
            if (own := maker.readings(text, form, cut, listed, case_counts))
        ]
        if not tagged:
            return Candidates(tuple(cut[:2] for cut in cuts), (), (), (listed,))
        if len(tagged) > 1 and self._capitalized_nouns and case_counts and text != form:
            tagged = [row for row in tagged if row[1][0][0].pos not in VERBAL_POS] or tagged
        emissions, by_tag = zip(*tagged)  # noqa: B905
        if listed:
            used = {reading for readings in by_tag for reading, _ in readings}
            listed = tuple(row for row in listed if row[0] not in used)
        if len(by_tag) > 1:
            return Candidates(emissions, by_tag, listed)
        if listed or len(by_tag[0]) > 1 or by_tag[0][0][1]:
            by_tag = (self._trigrams.ranked_alone(Candidates(emissions, by_tag, listed)),)
        return Candidates(emissions, (), (), by_tag)

    def _with_clitic(self, text: str, form: str) -> Candidates | None:
        for ending, clitic in self._clitics.items():
            host = text[: -len(ending)] if form.endswith(ending) else ""
            plain = host.lower()
            for cut in self._analyser.analyses(plain, plain, False)[:1]:
                readings = self._maker.readings(host, plain, cut, self._maker.listed(plain), False)
                if readings and readings[0][0].pos in VERBAL_POS:
                    words = (readings, self._maker.listed(clitic)[:1])
                    return Candidates(((cut[0], 1.0),), (), (), words)
        return None

    def _literal(self, token: Token) -> Candidates:
        reading = literal_reading(token)
        readings: Readings = ((reading, 0.0),)
        like = '"' if token.text in _QUOTES else token.text
        if token.kind is Kind.NUMBER:
            like = "2." if like.endswith(".") else "1990" if "year" in reading.features else "20"
            if like == "2.":  # in a date, English has the plain number
                readings = ((reading._replace(features=reading.features | {ATTRIBUTIVE}), 0.0),)
                day = literal_reading(token._replace(text=token.text[:-1]))
                readings += ((day._replace(features=day.features | {"day"}), 0.2),)
        usual = self._analyser.usual_tag
        tag = usual(like) or (usual("-") if reading.pos == "PUNCT" else None)
        return Candidates(((tag or self._name_tag, 1.0),), (), (), (readings,))
