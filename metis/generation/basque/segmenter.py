"""Splits Basque words into the morphemes from which the generator would make them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import product

from metis.generation.basque.auxiliaries import PERSONS, TENSES, Agreement, auxiliary, synthetic
from metis.generation.basque.stems import Stems
from metis.generation.basque.suffixes import ARTICLES, CASES, SUBORDINATORS, attach, radical
from metis.generation.target import TargetWord

_Suffixes = tuple[str, ...]
_DECLENSION: list[_Suffixes] = [
    *((article,) for article in ARTICLES),
    *product(ARTICLES, CASES),
    *((case,) for case in CASES),
]
_NOMINAL = [*_DECLENSION, *((a, "-ko", b) for a in ARTICLES for b in ARTICLES)]
_NOMINAL += [(degree, *rest) for degree in ("-ago", "-en") for rest in ((), ("-a",), ("-ak",))]
_VERBAL: list[_Suffixes] = [("-ten",), ("-go",), ("-ta",), ("-tako",), ("-z",)]
_VERBAL += [("-te", "-a", *case) for case in ((), ("-ko",), ("-n",), ("-ra",), ("-k",))]
_POSTPOSITIONS = frozenset(
    ("buruz", "gabe", "arte", "bidez", "arabera", "zehar", "artean", "ondoren", "aurka", "gisa")
) | {"gainean", "azpian", "aurrean", "bezala", "esker"}
_SHORTEST_GUESSED_STEM = 3


class Segmenter:
    """The analyser names the lemma where it can. For other words, the likeliest stem is the one
    that explains most forms of the corpus."""

    def __init__(
        self, stems: Stems, forms: Mapping[str, int], support: Callable[[str], int] | None = None
    ) -> None:
        """With no corpus at hand, `support` tells how well attested a stem is."""
        self._stems = stems
        self._forms = forms
        self._finite = _finite_verbs()
        self._by_ending = _suffixes_by_ending()
        self._guesses = cache(self._guessed)
        explained = Counter(
            stem
            for form in {form.lower() for form in forms if form.isalpha()}
            for stem in {form, *(stem for stem, _ in self._guesses(form))}
        )
        self._support = support or explained.__getitem__
        self._word = cache(self._split)

    def sentence(self, words: Sequence[str]) -> list[TargetWord]:
        return [morpheme for word in words for morpheme in self._word(word)]

    def numeral(self, form: str) -> list[TargetWord]:
        """As 2003ko, which the corpus's own text keeps whole."""
        digits = form.rstrip("abcdefghijklmnopqrstuvwxyz-")
        own = next((own for own in _DECLENSION if attach(digits, "NUM", own) == form), None)
        if own is None:
            return [TargetWord(form, form, "NUM")]
        return [TargetWord(digits, digits, "NUM"), *(TargetWord(s, s, _tag(s)) for s in own)]

    def _split(self, form: str) -> list[TargetWord]:
        if not form[0].isalpha():
            return [TargetWord(form, form, "NUM" if form[0].isdigit() else "PUNCT")]
        lower = form.lower()
        if lower in _POSTPOSITIONS or lower == "ez":
            return [TargetWord(lower, lower, "PART" if lower == "ez" else "ADP")]
        stem, pos, suffixes = self._finite.get(lower) or self._known(lower) or self._unknown(form)
        lemma = stem.lower()
        if pos == "VERB" and not suffixes:
            stem = lower
        return [TargetWord(stem, lemma, pos), *(TargetWord(s, s, _tag(s)) for s in suffixes)]

    def _known(self, form: str) -> tuple[str, str, _Suffixes] | None:
        lemmas = self._stems.lemmas(form)
        verbs = [lemma for lemma, pos in lemmas if pos == "VERB"]
        for lemma, suffixes in product(verbs, _VERBAL):
            if attach(lemma, "VERB", suffixes) == form:
                return lemma, "VERB", suffixes
        for lemma, pos in lemmas:
            if form == lemma and (pos != "VERB" or len(lemmas) == 1):
                return lemma, pos, ()
        for lemma in verbs:
            if form in (lemma, radical(lemma)):
                return lemma, "VERB", ()
        for lemma, pos in lemmas:
            soft_r = self._stems.has_soft_r(lemma)
            is_plain = pos in ("DET", "PRON", "NUM")
            for suffixes in [(case,) for case in CASES] * is_plain + _NOMINAL:
                if attach(lemma, pos, suffixes, soft_r=soft_r) == form:
                    return lemma, pos, suffixes
        return (form, lemmas[0][1], ()) if lemmas else None

    def _unknown(self, form: str) -> tuple[str, str, _Suffixes]:
        lower = form.lower()
        for suffixes, ending in product(_VERBAL[:-1], ("tu", "du")):
            tail = attach("a" + ending, "VERB", suffixes)[1:]
            lemma = lower.removesuffix(tail) + ending
            if lower.endswith(tail) and lemma in self._forms:
                return lemma, "VERB", suffixes
        if lower.endswith("tu"):
            return lower, "VERB", ()
        stem, suffixes = max(
            [(lower, ()), *self._guesses(lower)], key=lambda guess: self._support(guess[0])
        )
        if form != lower and lower not in self._forms:
            return form[0] + stem[1:], "PROPN", suffixes
        return stem, "NOUN", suffixes

    def _guessed(self, form: str) -> list[tuple[str, _Suffixes]]:
        return [
            (stem, suffixes)
            for cut in range(len(form) - 1, _SHORTEST_GUESSED_STEM - 1, -1)
            for suffixes in self._by_ending.get(form[cut:], ())
            for stem in (form[:cut], form[:cut] + "a")
            if attach(stem, "NOUN", suffixes) == form
        ]


def _tag(suffix: str) -> str:
    return "ADP" if suffix in CASES else "DET" if suffix in ARTICLES else "PART"


def _suffixes_by_ending() -> dict[str, list[_Suffixes]]:
    by_ending: dict[str, list[_Suffixes]] = {}
    for suffixes, stem in product(_DECLENSION, ("etxe", "lan", "lur")):
        own = by_ending.setdefault(attach(stem, "NOUN", suffixes)[len(stem) :], [])
        if suffixes not in own:
            own.append(suffixes)
    return by_ending


def _finite_verbs() -> dict[str, tuple[str, str, _Suffixes]]:
    plain = set(_paradigms())
    plain |= {"ba" + verb for verb in plain}
    forms: dict[str, tuple[str, str, _Suffixes]] = {
        attach(verb, "AUX", [suffix]): (verb, "AUX", (suffix,))
        for verb, suffix in product(sorted(plain), SUBORDINATORS)
    }
    return forms | {verb: (verb, "AUX", ()) for verb in plain}


def _paradigms() -> Iterator[str]:
    for dative, ergative in product(("", *PERSONS), repeat=2):
        for absolutive in ("3Sing", "3Plur") if dative or ergative else PERSONS:
            agreement = Agreement(absolutive, dative, ergative)
            yield from (auxiliary(tense, agreement) for tense in TENSES)
            yield from filter(None, (synthetic("egon", past, agreement) for past in (False, True)))
