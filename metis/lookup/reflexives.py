"""Which clitic pronouns are reflexive, and to which verbs they belong."""

from collections.abc import Callable, Collection, Iterator, Sequence

from metis.analysis.readings import VERBAL_POS, Reading, Word

CLITIC = "clitic"
ENCLITIC = "enclitic"
_LONGEST_CHAIN = 4


def bound_reflexives(
    words: Sequence[Word], clitics: Sequence[int], raising_verbs: Collection[str]
) -> Iterator[tuple[int, int]]:
    """Pairs of a reflexive clitic and a verb that it may go with, both as positions."""
    for clitic in clitics:
        pronoun = _reading(words[clitic], lambda reading: CLITIC in reading.features)
        if pronoun is None or (
            "Person=3" in pronoun.features and "Reflex=Yes" not in pronoun.features
        ):
            continue
        if ENCLITIC in pronoun.features:
            verb = next(at for at in range(clitic, -1, -1) if not _is_enclitic(words[at]) or not at)
            finite = next((v for v in range(verb, -1, -1) if _finite(words[v])), None)
            if finite is None or _agree(pronoun, words[finite]) or "Reflex=Yes" in pronoun.features:
                yield clitic, verb
            continue
        verb = clitic + 1
        while verb in clitics:
            verb += 1
        if verb < len(words) and _agree(pronoun, words[verb]):
            yield clitic, _main_verb(words, verb, raising_verbs)


def _reading(word: Word, wanted: Callable[[Reading], bool]) -> Reading | None:
    return next((reading for reading, _ in word.readings if wanted(reading)), None)


def _is_enclitic(word: Word) -> bool:
    return ENCLITIC in word.readings[0][0].features


def _finite(word: Word) -> bool:
    return "VerbForm=Fin" in word.readings[0][0].features


def _agree(pronoun: Reading, verb: Word) -> bool:
    needed = {f for f in pronoun.features if f.startswith(("Person=", "Number="))}
    return any(
        reading.pos in VERBAL_POS and needed <= reading.features for reading, _ in verb.readings
    )


def _main_verb(words: Sequence[Word], finite: int, raising_verbs: Collection[str]) -> int:
    """A clitic climbs to the auxiliary, but belongs to the last verb of the chain."""
    main = finite
    for position in range(finite + 1, min(finite + 1 + _LONGEST_CHAIN, len(words))):
        if words[main].readings[0][0].lemma not in raising_verbs:
            break
        reading = words[position].readings[0][0]
        if reading.pos in VERBAL_POS and "VerbForm=Fin" not in reading.features:
            main = position
        elif reading.pos not in ("ADV", "ADP", "SCONJ"):
            break
    return main
