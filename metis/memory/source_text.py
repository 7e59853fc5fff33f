"""How a memory spells the words of a source sentence, when it learns and when it looks up."""

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

from metis.analysis.readings import FUNCTION_POS, Word
from metis.memory.flags import CLOSER, MARKER, PUNCTUATION, VARIABLE
from metis.segmentation.sentences import Sentence
from metis.segmentation.tokens import Kind, Token

NUMBER, PROTECTED = "<number>", "<protected>"
VARIABLE_KEYS = {Kind.NUMBER: NUMBER, Kind.PROTECTED: PROTECTED}
_TOKEN = itemgetter(0)
_PLAIN_QUOTES = dict.fromkeys("“”„«»", '"') | dict.fromkeys("‘’‚", "'")


def source_keys(sentence: Sentence, words: Sequence[Word]) -> list[str]:
    """As written, but for a capital that opens the sentence. A token that holds several words, as
    a Basque noun with its suffixes does, gives a key for each."""
    tokens = sentence.tokens
    first = min(sentence.openings, default=-1)
    shares = Counter(map(_TOKEN, words)) if len(words) != len(tokens) else None
    keys = []
    for number, readings in words:
        text, kind = tokens[number][:2]
        if shares and shares[number] > 1:
            reading = readings[0][0]
            own = reading.form if len(reading.form) < len(text) else reading.lemma
            if text[0].isupper() and number != first and reading.pos not in FUNCTION_POS:
                own = own[:1].upper() + own[1:]
            keys.append(own or reading.lemma)
        elif kind is Kind.WORD:
            keys.append(text.lower() if number == first and text[1:] == text[1:].lower() else text)
        else:
            keys.append(VARIABLE_KEYS.get(kind) or _PLAIN_QUOTES.get(text, text))
    return keys


def source_flags(sentence: Sentence, words: Sequence[Word], keys: Sequence[str]) -> list[int]:
    flags = []
    content = {word.token for word in words if word.readings[0][0].pos not in FUNCTION_POS}
    met: set[int] = set()
    for (number, readings), key in zip(words, keys, strict=True):
        if key in (NUMBER, PROTECTED):
            flags.append(VARIABLE)
        elif sentence.tokens[number].kind is Kind.PUNCTUATION:
            flags.append(CLOSER | PUNCTUATION)
        elif readings[0][0].pos not in FUNCTION_POS:
            flags.append(0)
            met.add(number)
        else:  # a suffix that was moved before its stem works as a preposition does
            flags.append(CLOSER if number in content and number in met else MARKER)
    return flags


def variable_value(token: Token) -> str:
    """Equal for 1.000,5 and 1,000.5."""
    return "".join(filter(str.isdigit, token.text)) if token.kind is Kind.NUMBER else token.text
