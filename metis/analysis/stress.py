"""Written stress, which moves as a word inflects and is lost in capitals."""

import re
import unicodedata

_ACUTE = "\u0301"
_MARKED_SYLLABLES = 3  # counted from the end of a word


class Stress:
    def __init__(self, nuclei: str) -> None:
        """`nuclei` lists vowels and digraphs, with the acute accent on the last letter of each."""
        spellings = sorted(nuclei.split(), key=len, reverse=True)
        self._marked = {_without_acute(nucleus): nucleus for nucleus in spellings}
        letters = {nucleus[-1] for nucleus in spellings}
        self._plain = str.maketrans({letter: _without_acute(letter) for letter in letters})
        self._nucleus = re.compile("|".join(map(re.escape, self._marked)) or "(?!)")
        self._mark = re.compile("|".join(sorted(letters)) or "(?!)")

    def plain(self, word: str) -> str:
        """Of the same length as the word."""
        return word.translate(self._plain)

    def single(self, word: str) -> str:
        """Without the second mark that an enclitic brings."""
        first = self._mark.search(word)
        return word[: first.end()] + self.plain(word[first.end() :]) if first else word

    def placings(self, plain: str, end: str) -> list[str]:
        """The word with a mark on each syllable before `end` that may bear one, from the right."""
        nuclei = list(self._nucleus.finditer(plain))
        has_syllable = bool(self._nucleus.search(end))
        marked = [
            plain[: found.start()] + self._marked[found[0]] + plain[found.end() :] + end
            for found in nuclei[: has_syllable - _MARKED_SYLLABLES - 1 : -1]
        ]
        # A word of one syllable has no mark, even if it is spelled with two vowels.
        return marked if len(nuclei) + has_syllable > 2 else [*marked, plain + end]


def _without_acute(text: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).replace(_ACUTE, ""))
