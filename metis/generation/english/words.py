"""Splits English text into the tokens that the language models know."""

import re

ABBREVIATIONS = frozenset(
    """Mr Mrs Ms Dr Prof St Mt Ft Jr Sr Gen Gov Sen Sens Rep Reps Lt Col Sgt Capt Maj Adm Cmdr Rev
    Hon hon Messrs Inc Ltd Co Corp Bros Ave Blvd Dept Jan Feb Aug Sep Sept Oct Nov Dec Calif
    Fla Ph.D etc vs v approx cf ca al pp vol Vol""".split()  # noqa: SIM905
)

# Look-alikes of the apostrophe, the double quote and the hyphen, and invisible characters.
_PLAIN = str.maketrans(
    dict.fromkeys("’‘‚‛`´ʼ", "'")
    | dict.fromkeys("“”„‟«»", '"')
    | dict.fromkeys("‐‑", "-")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
    | {"…": "..."}
)
_TOKEN = re.compile(
    rf"""[A-Za-z]+(?=[ ,])                               # most words: decided at once
    | (?:https?://|www\.)\S*[\w/]
    | (?:[A-Za-z]\.){{2,}}(?:-\w+)*                      # U.S., a.m., U.S.-led
    | (?:{"|".join(map(re.escape, sorted(ABBREVIATIONS)))})\.(?![\w.])
    | No\.(?=\ ?\d) | [A-HJ-Z]\.(?=\ [A-Z])
    | \w+(?:(?:[-'&@]|(?<=\d)[.,:/](?=\d)|\.(?=(?:com|org|net|gov)\b))\w+)*
    | '[sS]\b | \.{{2,}} | [-‒–—―]+ | \S""",
    re.VERBOSE,
)
_CONTRACTION = re.compile(r"(.+?)(n't|'(?:s|m|re|ve|ll|d))", re.IGNORECASE)
_BEFORE_NOT = {"ca": "can", "wo": "will", "sha": "shall", "ai": "is"}
_FULL_FORMS = {"n't": "not", "'m": "am", "'re": "are", "'ve": "have", "'ll": "will"}
_RUN_TOGETHER = {"cannot": ("can", "not"), "gonna": ("going", "to"), "wanna": ("want", "to")}
_NO_GENITIVE = re.compile(r"it|s?he|that|t?here|wh(?:at|o|ere|en|y)|how", re.IGNORECASE)
_SUBJECT = re.compile(r"i|you|s?he|it|we|they|there|that", re.IGNORECASE)
_ASKS = re.compile(r"\W+|why|how|and|but|so", re.IGNORECASE)
_ADVERBS = r"(?:(?:not|never|ever|already|always|just|also|only|\w+ly) )*"
_PARTICIPLES = "been|got|gotten|had|gone|become|happened|seen"
_HAS_FOLLOWS = re.compile(
    rf"{_ADVERBS}(?:{_PARTICIPLES}|come|(?!called)(?:\w+ed|done|made|taken|given|lost|won|said)"
    r" (?:an?|the|his|her|my|me|us|him|them|it|so|no|some))\b"
)
_HAD_FOLLOWS = re.compile(
    rf"{_ADVERBS}(?:{_PARTICIPLES}|better|\w+[^e\W]ed|done|made|taken|given|lost|left|heard|known)\b"
)


def plain_punctuation(text: str) -> str:
    return text.replace("``", '"').translate(_PLAIN).replace("''", '"')


def split_words(phrase: str) -> list[str]:
    """Tokens, with contractions expanded, genitives as 's, quotes as " and dashes as -."""
    phrase = plain_punctuation(phrase)
    tokens: list[str] = _TOKEN.findall(phrase)
    words: list[str] = []
    quoting = False
    asks_at = -1
    end = 0
    for place, token in enumerate(tokens):
        start = phrase.index(token, end)
        end = start + len(token)
        if token == "'":
            opens = (start == 0 or phrase[start - 1] in ' ("') and phrase[end : end + 1].isalnum()
            genitive = not opens and not quoting and phrase[start - 1 : start] in ("s", "S")
            words.append("'s" if genitive else '"')
            quoting = opens
        elif "'" in token:
            starts_clause = not words or _ASKS.fullmatch(words[-1])
            words += _expanded(token, " ".join(tokens[place + 1 : place + 5]))
            if starts_clause and words[-1] == "not":
                asks_at = place + 1
        elif token[0] in "-‒–—―":
            words.append("-")
        elif parts := _RUN_TOGETHER.get(token.lower()):
            words += (token[0] + parts[0][1:], parts[1])
        elif place == asks_at and _SUBJECT.fullmatch(token):
            words.insert(-1, token)  # "Don't you" is "Do you not"
        else:
            words.append(token)
    return words


def _expanded(token: str, following: str) -> list[str]:
    match = _CONTRACTION.fullmatch(token)
    if not match:
        return ["'s" if token == "'S" else token]
    host, clitic = match[1], match[2].lower()
    if clitic == "n't" and (full := _BEFORE_NOT.get(host.lower())):
        host = full.capitalize() if host[0].isupper() else full
    if clitic == "'d":
        word = "had" if _HAD_FOLLOWS.match(following) else "would"
    elif clitic != "'s":
        word = _FULL_FORMS[clitic]
    elif host.lower() == "let":
        word = "us"
    elif _NO_GENITIVE.fullmatch(host):
        word = "has" if _HAS_FOLLOWS.match(following) else "is"
    else:
        word = "'s"
    # One more clitic at most, as in "shouldn't've".
    inner = host.count("'") == 1 and _CONTRACTION.fullmatch(host)
    return [*(_expanded(host, word) if inner else [host]), word]
