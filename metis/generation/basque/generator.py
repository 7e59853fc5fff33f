"""Basque morphemes from senses and form names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

from metis.base import cache_sizes
from metis.generation.basque import verbs
from metis.generation.basque.model_keys import model_keys
from metis.generation.basque.segmenter import Segmenter
from metis.generation.basque.stems import Stems
from metis.generation.basque.suffixes import CASES, PLURAL, SUFFIXES, attach
from metis.generation.models import TargetModels
from metis.generation.target import Phrase, TargetWord
from metis.rules.compiled import Split
from metis.rules.wordings import Vocabulary

_NEGATIONS = "ez ezin ezean ezta gabe gabeko barik ezezko ezik"
_FUNCTION_WORDS = """
    bat batzuk hau hori hura hauek horiek haiek bera bere haren haien beren elkar
    eta edo ala baina ez ezin ere baino bezain bezala gisa nahiz baldin arren zeina non al
    gabe arte buruz ondoren aurretik bidez arabera zehar artean gehiago gutxiago
    duela zorian inguru halaber gainera ,"""
_NO_FACTS: frozenset[str] = frozenset()
_CODE_MARKS = frozenset("/@%{}$<>_\\")
_STOPS = frozenset(",.;:!?([")


class BasqueGenerator:
    vocabulary = Vocabulary(
        (*verbs.FINITE_FORMS, *verbs.NONFINITE_FORMS, "plural"),
        SUFFIXES | frozenset(_FUNCTION_WORDS.split()),
        frozenset(_NEGATIONS.split()),
    )
    inflecting_facts: Sequence[str] = verbs.FACTS

    def __init__(self, models: TargetModels) -> None:
        self._models = models
        self._stems = Stems(models.folder)
        self.inflected = lru_cache(cache_sizes.WORDS)(self._inflected)

    def relevant_facts(self, form: str, facts: frozenset[str]) -> frozenset[str]:
        return facts if form in verbs.FINITE_FORMS else _NO_FACTS

    def phrases(self, target: str, pos: str, form: str, facts: frozenset[str]) -> Sequence[Phrase]:
        """Number is the article's, which ends the whole phrase, so nouns have but one form."""
        words = target.split()
        if not words:
            return [()]
        if pos not in ("VERB", "AUX"):
            return [tuple(_word(word, pos) for word in words)]
        before = tuple(_word(word, "NOUN") for word in words[:-1])
        if form in verbs.FINITE_FORMS:
            return [verbs.finite(before, words[-1], form, facts)]
        return [(*before, *verbs.nonfinite(words[-1], form))]

    def literal(self, text: str, pos: str, decimal_mark: str) -> Phrase:
        if decimal_mark == "." and text.replace(".", "").replace(",", "").isdigit():
            text = text.translate(str.maketrans(".,", ",."))
        is_name = pos == "X" or text in SUFFIXES or (text[0].isupper() and pos != "NOUN")
        return (TargetWord(text, text, "PROPN" if is_name else pos),)

    def read(self, word: str) -> Phrase:
        """Whole, unless its morphemes make exactly this word again."""
        if word[0].isdigit():
            return tuple(self._segmenter.numeral(word))
        stem, *suffixes = self._segmenter.sentence([word])
        if word[0].isupper():
            is_kept = word.lower().startswith(stem.form.lower())
            stem = stem._replace(form=word[: len(stem.form)] if is_kept else stem.form.capitalize())
        if self.finish([stem, *suffixes])[0][0] == word:
            return (stem, *suffixes)
        return (stem._replace(form=word),)

    @cached_property
    def _segmenter(self) -> Segmenter:
        counts = self._models.lemma_counts
        return Segmenter(self._stems, {}, lambda stem: sum(counts(stem).values()))

    def singular(self, noun: str) -> str:
        """Only the analyser can tell the article of eskolak from the end of a stem."""
        *rest, last = noun.split(" ")
        if last == PLURAL:
            return " ".join(rest)
        for lemma, pos in self._stems.lemmas(last) if last.endswith("ak") else ():
            if pos in ("NOUN", "ADJ") and self.inflected(lemma, pos, (PLURAL,)) == last:
                return " ".join([*rest, lemma])
        return noun

    def parts_of_speech(self, target: str) -> Sequence[str]:
        last = target.split(" ")[-1]
        counts = Counter(self._models.lemma_counts(last))
        counts.update(pos for lemma, pos in self._stems.lemmas(last) if lemma == last)
        usual = [pos for pos, _ in counts.most_common()]
        guessed = ["VERB", "NOUN"] if last.endswith(("tu", "du")) else ["NOUN", "ADJ", "VERB"]
        return list(dict.fromkeys(usual + guessed))

    def spellings(self, target: str) -> Sequence[str]:
        return ()

    def split(
        self, phrase: Phrase, pos: str, split: Split, facts: frozenset[str]
    ) -> tuple[Phrase, Phrase]:
        """Only a negated chain opens: ez du ... egiten."""
        if not phrase or phrase[0].form not in ("ez", "ezin"):
            return (), phrase
        end = 2 + (len(phrase) > 2 and phrase[2].form in SUFFIXES)
        return (phrase[:end], phrase[end:]) if phrase[end:] else ((), phrase)

    def model_keys(self, word: TargetWord) -> Mapping[str, str]:
        return model_keys(*word)

    def finish(self, words: Sequence[TargetWord]) -> list[tuple[str, bool]]:
        """A stem is written with its suffixes, which are left empty. They pass closing quotes."""
        suffixes: dict[int, list[str]] = {}
        finished = []
        host = -1
        for at, word in enumerate(words):
            if word.form in SUFFIXES and word.tag != "PROPN":
                if host >= 0:
                    suffixes.setdefault(host, []).append(word.form)
                finished.append(("", True))
                continue
            finished.append((word.form, False))
            if word.form[-1:].isalnum() or word.form[-2:-1].isalnum():
                host = at
            elif word.form in _STOPS:
                host = -1
        for at, own in suffixes.items():
            finished[at] = (self.inflected(words[at].form, words[at].tag, tuple(own)), False)
        return finished

    def _inflected(self, stem: str, pos: str, suffixes: tuple[str, ...]) -> str:
        if pos == "NOUN" and suffixes[0] in ("-a", PLURAL) and stem.endswith("ak"):
            singular = self.singular(stem)  # a term that was given in the plural
            if singular != stem:
                stem, suffixes = singular, (PLURAL, *suffixes[1:])
        if _CODE_MARKS.isdisjoint(stem):
            return attach(stem, pos, suffixes, soft_r=self._stems.has_soft_r(stem))
        # An address or a placeholder must stay usable, so its suffix stands apart.
        ending = attach("X", "PROPN", [own for own in suffixes if own in CASES])[1:]
        gap = " " if "/" in stem or "@" in stem else ""
        return f"{stem}{gap}-{ending}" if ending else stem


def _word(form: str, pos: str) -> TargetWord:
    if form in SUFFIXES:
        return verbs.suffix_word(form)
    return TargetWord(form, form, "PROPN" if form[0].isupper() and pos == "NOUN" else pos)
