"""Written stress, which moves as a word inflects and is lost in capitals."""

import re
import unicodedata

_ACUTE = "\u0301"


class Stress:
    def __init__(self, nuclei: str) -> None:
        """`nuclei` lists vowels and digraphs, with the acute accent on the last letter of each."""
        spellings = sorted(nuclei.split(), key=len, reverse=True)
        self.nuclei = [(plain, own) for own in spellings if (plain := _without_acute(own))]
        letters = {nucleus[-1] for nucleus in spellings}
        bare = {letter: _without_acute(letter) for letter in letters}
        self._plain = {ord(own): ord(plain) for own, plain in bare.items() if len(plain) == 1}
        self.plain_letters = list(self._plain.items())
        self._mark = re.compile("|".join(sorted(letters)) or "(?!)")

    def plain(self, word: str) -> str:
        """Of the same length as the word."""
        return word.translate(self._plain)

    def single(self, word: str) -> str:
        """Without the second mark that an enclitic brings."""
        first = self._mark.search(word)
        return word[: first.end()] + self.plain(word[first.end() :]) if first else word


def _without_acute(text: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).replace(_ACUTE, ""))
