"""Respells a word that no dictionary has, as the target language spells its loanwords."""

import re
from collections.abc import Mapping

from metis.base.errors import MetisError

_SPELLING = "spelling"


class Loans:
    def __init__(self, table: Mapping[str, object]) -> None:
        """`table` has rows of pattern and text for each part of speech, and for `spelling`."""
        self._rows: dict[str, list[tuple[re.Pattern[str], str]]] = {}
        for name, rows in table.items():
            try:
                self._rows[name] = [(re.compile(old), new) for old, new in rows]  # type: ignore[attr-defined]
                for pattern, new in self._rows[name]:
                    pattern.sub(new, "")
            except (TypeError, ValueError, re.error) as error:
                raise MetisError(
                    f"derivation.loans.{name} must list pairs of a pattern and its text: {error}"
                ) from error

    def borrowed(self, lemma: str, pos: str) -> str:
        """Empty for a part of speech that is not borrowed."""
        if pos not in self._rows or not lemma.isalpha():
            return ""
        for pattern, new in self._rows[pos]:
            lemma, count = pattern.subn(new, lemma, count=1)
            if count:
                break
        for pattern, new in self._rows.get(_SPELLING, ()):
            lemma = pattern.sub(new, lemma)
        return lemma
