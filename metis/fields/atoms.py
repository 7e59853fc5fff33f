"""Words and fixed phrases as the smallest parts, with their quotation marks and brackets."""

from collections.abc import Callable, Container, Sequence
from functools import lru_cache

from metis.analysis.readings import VERBAL_POS, Casing, Reading, Word
from metis.base import cache_sizes
from metis.fields.agreement import ANY, cells_of
from metis.fields.entries import JOINED
from metis.fields.parts import (
    ADJECTIVE,
    ADVERB,
    BREAK,
    COMMA,
    CONJUNCTION,
    MARKER,
    NEGATION,
    OTHER,
    PARTICLE,
    SUBORDINATOR,
    VERB,
    Draft,
    Part,
    Role,
)
from metis.lookup.meanings import Meaning
from metis.lookup.senses import Senses
from metis.segmentation.tokens import Token

_QUOTES = frozenset("\"'„“”‚‘’«»‹›")
_BRACKETS = {"(": ")", "[": "]"}
_MARKS = _QUOTES | {"-", *_BRACKETS, *_BRACKETS.values()}
_LONGEST_ASIDE = 40
_FIXED_POS = ("SCONJ", "ADP", "ADV", "CCONJ", "PRON", "DET", "PROPN", "INTJ")
_ROLES = {
    **dict.fromkeys(VERBAL_POS, VERB),
    "ADV": ADVERB,
    "ADJ": ADJECTIVE,
    "SCONJ": SUBORDINATOR,
    "CCONJ": CONJUNCTION,
    "PUNCT": BREAK,
    "INTJ": BREAK,
}
_ROLES_BY_FACT = {
    "attributive": ADJECTIVE,
    "negation": NEGATION,
    "PartType=Inf": MARKER,
    "PartType=Vbp": PARTICLE,
}

_Description = tuple[str, str, frozenset[str], Role, int, Container[str]]
"""Form in lower case, part of speech, facts, role, cells, and the next words of its phrases."""


class AtomFinder:
    def __init__(self, senses: Senses, meaning_of: Callable[[Reading], Meaning]) -> None:
        self._senses = senses
        self._meaning_of = meaning_of
        self._described = lru_cache(cache_sizes.WORDS)(self._describe)

    def facts_of(self, reading: Reading) -> frozenset[str]:
        return self._described(reading)[2]

    def atoms(
        self, draft: Draft, tokens: Sequence[Token], arrange: Callable[[list[Part]], list[int]]
    ) -> list[Part]:
        """`arrange` orders what stands in brackets."""
        words = draft.words
        described = [self._described(word.readings[0][0]) for word in words]
        forms = [own[0] for own in described]
        atoms: list[Part] = []
        quote = bracket = -1
        position, count = 0, len(forms)
        while position < count:
            form, pos, facts, role, cells, followers = described[position]
            if pos in ("DET", "PRON", "ADP"):
                for other, _ in words[position].readings[1:]:
                    cells |= cells_of(other) if other.pos == pos else 0
            atom = Part([position], position, pos, facts, role, cells)
            position += 1
            if position < count and forms[position] in followers:
                atom = self._fixed_phrase(draft, forms, atom, followers)
                position += len(atom.positions) - 1
            atoms.append(atom)
            if form not in _MARKS:
                continue
            if form == "-" and len(atoms) > 1 and _is_suspended(draft, tokens, atom.head):
                draft.mark(atom.head, JOINED)
                draft.mark(atoms[-2].head, "truncated")
                first = atoms[-2]
                first.positions += atoms.pop().positions
                first.pos, first.role, first.cells = "ADJ", ADJECTIVE, ANY
                first.facts = frozenset(("attributive",))
            elif form == "-" and len(atoms) > 1 and _is_glued(draft, tokens, atom.head):
                first = atoms[-2]  # „Tatort“-Folge
                first.positions += atoms.pop().positions
                if first.role not in (VERB, BREAK):
                    first.pos, first.role, first.cells = "ADJ", ADJECTIVE, ANY
                    first.facts = frozenset(("attributive",))
            elif form in _BRACKETS:
                bracket = len(atoms) - 1
            elif form in _BRACKETS.values() and 0 <= bracket >= len(atoms) - _LONGEST_ASIDE:
                _close_bracket(atoms, bracket, arrange)
                quote, bracket = quote if quote < bracket else -1, -1
            elif form in _QUOTES:
                token = draft.words[atom.head].token
                if not token or tokens[token].gap or tokens[token - 1].text in _BRACKETS:
                    quote = len(atoms) - 1
                    continue
                draft.mark(atom.head, "closing")
                if quote > bracket:
                    _close_quote(atoms, quote)
                    quote = -1
        return atoms

    def _fixed_phrase(
        self, draft: Draft, forms: Sequence[str], atom: Part, followers: Container[str]
    ) -> Part:
        """The longest that begins with this word, or else the word."""
        start = atom.head
        reading = draft.reading(start)
        key = forms[start]
        for end in range(start + 1, len(forms)):
            if forms[end] not in followers or not (
                node := self._senses.node(f"{key} {forms[end]}")
            ):
                break
            key, followers = node.key, node.followers
            for (pos, _), headword in node.headwords.items():
                if pos == "PROPN" and not (reading.casing or reading.pos in ("PROPN", "NOUN")):
                    continue
                if headword.in_lexicon and pos in _FIXED_POS and "literal" not in headword.classes:
                    facts = headword.classes | {pos}
                    atom = Part([*range(start, end + 1)], start, pos, facts, _role(pos, facts), ANY)
        if atom.pos == "PROPN" and len(atom.positions) > 1:
            for position in atom.positions:
                token, readings = draft.words[position]
                cased = tuple((own._replace(casing=Casing.TITLE), cost) for own, cost in readings)
                draft.words[position] = Word(token, cased)
        return atom

    def _describe(self, reading: Reading) -> _Description:
        facts, form = self._meaning_of(reading).facts, reading.form.lower()
        role = COMMA if form == "," else _role("ADV" if "ADV" in facts else reading.pos, facts)
        node = self._senses.node(form)
        return form, reading.pos, facts, role, cells_of(reading), node.followers if node else ()


def _is_glued(draft: Draft, tokens: Sequence[Token], hyphen: int) -> bool:
    token = draft.words[hyphen].token
    if tokens[token].gap or hyphen + 1 == len(draft.words) or tokens[token + 1].gap:
        return False
    return draft.reading(hyphen + 1).pos == "NOUN" and draft.reading(hyphen - 1).pos == "PUNCT"


def _is_suspended(draft: Draft, tokens: Sequence[Token], hyphen: int) -> bool:
    """As in `Wasser- und Stromkosten`."""
    if tokens[draft.words[hyphen].token].gap or hyphen + 1 == len(draft.words):
        return False
    following = draft.reading(hyphen + 1)
    return following.pos == "CCONJ" or following.form == ","


@lru_cache(cache_sizes.PARTS)
def _role(pos: str, facts: frozenset[str]) -> Role:
    by_fact = (role for fact, role in _ROLES_BY_FACT.items() if fact in facts)
    return next(by_fact, _ROLES.get(pos, OTHER))


def _close_bracket(
    atoms: list[Part], opening: int, arrange: Callable[[list[Part]], list[int]]
) -> None:
    aside = atoms[opening]
    aside.positions += arrange(atoms[opening + 1 : -1]) + atoms[-1].positions
    aside.role = OTHER
    del atoms[opening + 1 :]
    if opening and atoms[opening - 1].pos in ("NOUN", "PROPN", "NUM", "ADJ", "SYM"):
        atoms[opening - 1].positions += atoms.pop().positions


def _close_quote(atoms: list[Part], opening: int) -> None:
    """Marks around a clause stay where they are. Those around a phrase travel with it."""
    inner = atoms[opening + 1 : -1]
    if inner and all(atom.role not in (VERB, BREAK) for atom in inner):
        inner[0].positions[:0] = atoms[opening].positions
        inner[-1].positions += atoms[-1].positions
        atoms[opening:] = inner
