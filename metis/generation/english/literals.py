"""Numbers and punctuation, as English writes them."""

import re

from metis.generation.target import TargetWord

_MARKS = {"«": '"', "»": '"', "„": '"', "‚": "'", "“": '"', "”": '"', "\u037e": "?"}
_MARK_TAGS = {**dict.fromkeys("([{", "PUL"), **dict.fromkeys(")]}", "PUR"), '"': "PUQ", "'": "PUQ"}
_SPACED = re.compile(r"[ \u00a0\u202f]")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[.\s]\d{3})+(?:,\d+)?")
_TELEPHONE = re.compile(r"\d{3}\s\d{3}\s\d{3}")
_DECIMAL = re.compile(r"\d+,\d+")
# No decimal fraction ends like this, so the writer has used the comma for thousands.
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d\d0")


def literal_word(text: str, pos: str, decimal_mark: str) -> TargetWord | None:
    """None for a word that needs the corpus to tag it."""
    if pos == "PUNCT":
        mark = _MARKS.get(text, text)
        return TargetWord(mark, mark, _MARK_TAGS.get(mark, "PUN"))
    if pos == "X":
        return TargetWord(text, text, "NP0")
    if text[-1] in "ºª." and (digits := text[:-1].rstrip(".")).isdecimal():
        return TargetWord(ordinal := digits + _ordinal_ending(digits), ordinal, "ORD")
    if pos == "NUM" and (text[0].isdigit() or text[0] == "%"):
        number = _with_decimal_point(text) if decimal_mark == "," else text
        return TargetWord(number, number, "CRD")
    return None


def _with_decimal_point(number: str) -> str:
    groups = number.split(".")
    is_address = len(groups) == 4 and all(
        g.isdecimal() and len(g) < 4 and int(g) < 256 for g in groups
    )
    if (is_address or _TELEPHONE.fullmatch(number)) and not number.endswith("000"):
        return number
    if _GROUPED.fullmatch(number) or (
        _DECIMAL.fullmatch(number) and not _THOUSANDS.fullmatch(number)
    ):
        return _SPACED.sub(",", number.translate(str.maketrans(".,", ",.")))
    return number


def _ordinal_ending(digits: str) -> str:
    if digits[-2:-1] == "1":
        return "th"
    return {"1": "st", "2": "nd", "3": "rd"}.get(digits[-1], "th")
