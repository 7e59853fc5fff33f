"""Terms as the pair's tagger and dictionaries see them, and an index of them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from metis.analysis.readings import FUNCTION_POS, Reading, Tagger, Word
from metis.generation.models import TargetModels
from metis.generation.target import Generator
from metis.glossary.terms import Term
from metis.lookup.dictionary import dictionary_key
from metis.lookup.senses import Headword, Senses
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Token, Tokenizer

NOMINAL_POS = frozenset(("NOUN", "PROPN", "ADJ"))
PLURAL = "Number=Plur"

_WORD_START = re.compile(r"(?<!\w)\w{1,3}|[^\w\s]")
_ELIDED = re.compile(r"\w+['’](?=\w)")
_SHORTEST_STEM = 4
_LONGEST_ACRONYM = 4
_CACHED = 20_000


class TermWord(NamedTuple):
    text: str  # as a key
    lemmas: frozenset[str]  # other keys that stand for it
    is_small: bool  # a function word, which must be as written


class Entry(NamedTuple):
    term: Term
    key: str  # as the dictionaries have it
    words: tuple[TermWord, ...]
    kinds: dict[str, str]  # the source's parts of speech, each with the target's
    ordinary: tuple[Headword, ...]  # what the dictionaries say of it
    is_known: bool  # to the dictionaries
    is_plural: bool
    is_name: bool  # it matches only with its capitals


def word_key(text: str) -> str:
    return text.casefold().replace("’", "'")


@lru_cache(_CACHED)
def unaccented(key: str) -> str:
    letters = unicodedata.normalize("NFD", key)
    return "".join([letter for letter in letters if not unicodedata.combining(letter)])


def spelled_words(tokens: Sequence[Token], words: Sequence[Word]) -> list[tuple[str, list[int]]]:
    """Each token's text, with the positions of its words. An elided word, like the l' of
    "l'illa", counts as a token."""
    positions: dict[int, list[int]] = {}
    for position, word in enumerate(words):
        positions.setdefault(word.token, []).append(position)
    spelled = []
    for token, own in positions.items():
        text = tokens[token].text
        # A suffix that is a word of its own (-rekin) is no part of a term.
        own = [at for at in own if not words[at].readings[0][0].lemma.startswith("-")] or own
        while len(own) > 1 and (elided := _ELIDED.match(text)):
            if words[own[0]].readings[0][0].pos not in FUNCTION_POS:
                break
            spelled.append((elided[0], [own.pop(0)]))
            text = text[elided.end() :]
        spelled.append((text, own))
    return spelled


class TermReader:
    """One for a pair. It remembers terms, so a glossary that comes again costs little."""

    def __init__(
        self,
        tokenizer: Tokenizer,
        tagger: Tagger,
        senses: Senses,
        generator: Generator,
        models: TargetModels,
        contractions: dict[str, str],
    ) -> None:
        self.generator, self.models, self.senses = generator, models, senses
        self._tokenizer, self._tagger, self._contractions = tokenizer, tagger, contractions
        self.entry = lru_cache(_CACHED)(self._read)

    def readings_alone(self, word: str) -> list[Reading]:
        tagged = self._tagger.tag(
            Sentence(self._tokenizer.tokenize(word), Style.PLAIN, frozenset())
        )
        return [reading for reading, _ in tagged[0].readings]

    def _read(self, term: Term) -> Entry:
        source, target, pos = term
        is_acronym = source.isupper() and len(source) <= _LONGEST_ACRONYM
        is_name = is_acronym or (source != source.lower() and target in ("", source))
        if target.startswith("to ") and pos in ("", "VERB") and self._may_be_verb(source):
            term = Term(source, target.removeprefix("to "), "VERB")
        tokens = self._tokenizer.tokenize(source)
        openings = frozenset((0,) if source[0].isupper() else ())
        style = Style.UPPER if source.isupper() and not is_name else Style.PLAIN
        tagged = self._tagger.tag(Sentence(tokens, style, openings)) if tokens else []
        spelled = spelled_words(tokens, tagged)
        texts, hosts = [text for text, _ in spelled], [tagged[own[0]] for _, own in spelled]
        key = dictionary_key(source, self._contractions)
        own = self._headwords(key)
        head = _plural_head(hosts, term)
        if head and not self._is_plural(term.target):
            head = None  # then the source is a word of its own, whatever it looks like
        singular = self._headwords(head.lemma.lower()) if head and len(hosts) == 1 else {}
        stands_alone = any(h.in_lexicon for (pos, _), h in own.items() if pos == "NOUN")
        if head and stands_alone and not _shares_sense(own, singular, self.generator):
            return self._entry(term, key, texts, hosts, own, None, True, is_name)
        return self._entry(term, key, texts, hosts, singular or own, head, bool(head), is_name)

    def _entry(
        self,
        term: Term,
        key: str,
        texts: Sequence[str],
        hosts: Sequence[Word],
        ordinary: dict[tuple[str, bool], Headword],
        plural_head: Reading | None,
        is_plural: bool,
        is_name: bool,
    ) -> Entry:
        words = []
        for text, host in zip(texts, hosts, strict=True):
            best = host.readings[0][0]
            is_head = any(reading is plural_head for reading, _ in host.readings)
            lemmas = {
                word_key(reading.lemma)
                for reading, _ in host.readings
                if reading is plural_head or (len(texts) > 1 and reading.pos == "ADJ")
            }
            if len(texts) > 1 and not is_head and not is_plural and best.pos == "NOUN":
                lemmas.add(word_key(best.lemma))
            is_small = len(texts) > 1 and best.pos in FUNCTION_POS - {"AUX"}
            words.append(TermWord(word_key(text), frozenset(lemmas), is_small))
        kinds = {"NOUN": "NOUN"} if is_plural else self._kinds(term, hosts, ordinary)
        known = tuple(h for (pos, _), h in ordinary.items() if pos in kinds)
        return Entry(term, key, tuple(words), kinds, known, bool(ordinary), is_plural, is_name)

    def _headwords(self, key: str) -> dict[tuple[str, bool], Headword]:
        node = self.senses.node(key)
        return node.headwords if node else {}

    def _is_plural(self, noun: str) -> bool:
        return self.generator.singular(noun) != noun

    def _may_be_verb(self, source: str) -> bool:
        own = self._headwords(dictionary_key(source, self._contractions))
        return not own or any(pos == "VERB" for pos, _ in own)

    def _kinds(
        self, term: Term, hosts: Sequence[Word], ordinary: dict[tuple[str, bool], Headword]
    ) -> dict[str, str]:
        """Those in which the dictionaries have this very translation; else what fits the target."""
        attested = {
            pos: option.pos
            for (pos, _), headword in ordinary.items()
            for option in reversed(headword.options)
            if option.target.lower() == term.target.lower() != ""
        }
        if term.pos:
            return {term.pos: attested.get(term.pos, term.pos)}
        listed = [pos for (pos, _), headword in ordinary.items() if headword.in_lexicon]
        listed = listed or [pos for pos, _ in ordinary]
        if attested.keys() & listed:
            return attested
        if not term.target:
            return {pos: pos for pos in listed or ["NOUN"]}
        usual = self.generator.parts_of_speech(term.target)
        if not listed:
            ends = [reading for word in (*hosts[:1], *hosts[-1:]) for reading, _ in word.readings]
            is_infinitive = any("VerbForm=Inf" in reading.features for reading in ends)
            if len(hosts) > 1:
                is_infinitive &= not any(r.pos == "NOUN" for r, _ in hosts[0].readings[:1]) or (
                    "VerbForm=Inf" in hosts[-1].readings[0][0].features
                )
            if is_infinitive and "VERB" in usual and term.target.islower():
                return {"VERB": "VERB"}
            listed = ["NOUN", *(pos for pos in usual[:1] if pos != "VERB")]
        pos = next((pos for pos in (*usual, "NOUN") if pos in listed), listed[0])
        kinds = {pos: pos}
        if pos in NOMINAL_POS:
            kinds |= {other: other for other in listed if other in NOMINAL_POS and ordinary}
        elif pos != "VERB":  # nothing tells an adverb's translation from a preposition's
            kinds |= {other: other for other in listed if other not in (*NOMINAL_POS, "VERB")}
        return attested | kinds


def _plural_head(hosts: Sequence[Word], term: Term) -> Reading | None:
    if term.pos not in ("", "NOUN") or not term.target:
        return None
    nouns = (r for word in hosts for r, _ in word.readings if r.pos == "NOUN")
    heads = [r for r in nouns if PLURAL in r.features and word_key(r.lemma) != word_key(r.form)]
    return heads[0] if heads else None


def _shares_sense(
    plural: dict[tuple[str, bool], Headword],
    singular: dict[tuple[str, bool], Headword],
    generator: Generator,
) -> bool:
    """Whether a plural's own entry means what its singular does. Handcuffs are not wives."""
    senses = {option.target for headword in singular.values() for option in headword.options}
    return not singular or any(
        generator.singular(headword.options[0].target) in senses for headword in plural.values()
    )


class TermIndex:
    """A term is tagged only when a word that starts like it is met, so any size opens quickly."""

    def __init__(self, terms: Iterable[Term], reader: TermReader) -> None:
        self._reader = reader
        self._unread: dict[str, list[Term]] = {}
        self._by_prefix: dict[str, dict[str, list[Entry]]] = {}
        for term in terms:
            words = word_key(term.source).split()
            for prefix in set(map(_prefix, _WORD_START.findall(f"{words[0]} {words[-1]}"))):
                self._unread.setdefault(prefix, []).append(term)

    def entries(self, key: str) -> Sequence[Entry]:
        """Those whose first or last word has this key, but for accents."""
        return self._bucket(_prefix(key)).get(unaccented(key), ())

    def may_start(self, text: str) -> bool:
        return _prefix(text) in self._unread

    def _bucket(self, prefix: str) -> dict[str, list[Entry]]:
        if prefix not in self._unread:
            return {}
        if prefix not in self._by_prefix:
            bucket: dict[str, list[Entry]] = {}
            for entry in map(self._reader.entry, self._unread[prefix]):
                for key in dict.fromkeys(_keys(entry)):
                    bucket.setdefault(key, []).append(entry)
            self._by_prefix[prefix] = bucket
        return self._by_prefix[prefix]


def stems(key: str) -> list[str]:
    """What may be left of a word that no dictionary knows when it is inflected."""
    plain = unaccented(key)
    return [plain[:end] for end in range(len(plain), max(len(plain) - 2, _SHORTEST_STEM) - 1, -1)]


def _keys(entry: Entry) -> Iterator[str]:
    for word in (*entry.words[:1], *entry.words[-1:]):
        yield from map(unaccented, (word.text, *word.lemmas))
        if not entry.is_known:
            yield from stems(word.text)


def _prefix(key: str) -> str:
    start = _WORD_START.search(key)
    return unaccented(start[0]) if start else ""
