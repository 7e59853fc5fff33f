"""What a format is given: the languages, and a way to translate segments."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from metis.documents.flattening import flatten
from metis.documents.inline import Segment
from metis.documents.projection import project

if TYPE_CHECKING:
    from metis.alignment import Translation

WORTH_TRANSLATING = re.compile(r"[^\W\d_]|\d[.,]\d")  # a letter, or a number's separator


@dataclass(frozen=True)
class Job:
    name: str  # of the document, for messages
    source_language: str
    target_language: str
    translate_lines: Callable[[Iterable[str]], Iterator[str]]
    align: Callable[[Iterable[str]], Iterator["Translation"]]
    warn: Callable[[str], None]

    def translate(self, segments: Sequence[Segment]) -> list[Segment]:
        """A segment in which nothing changes comes back as the same object."""
        flats = list(map(flatten, segments))
        numbers: dict[str, list[int]] = {}
        for number, flat in enumerate(flats):
            if WORTH_TRANSLATING.search(flat.text):
                numbers.setdefault(flat.text, []).append(number)
        results = list(segments)
        for translation in self.align(numbers):
            if translation.text != translation.source:
                for number in numbers[translation.source]:
                    results[number] = project(flats[number], translation)
        return results

    def is_source(self, language_tag: str) -> bool:
        return _language(language_tag) == self.source_language

    def is_target(self, language_tag: str) -> bool:
        return _language(language_tag) == self.target_language

    def check_target(self, language_tag: str) -> None:
        """For a catalogue that says what language its translations are in."""
        if not self.is_target(language_tag):
            self.warn(
                f'{self.name} is a catalogue for "{language_tag}", '
                f'but the entries added to it are in "{self.target_language}"'
            )


def _language(tag: str) -> str:
    return tag.strip().lower().replace("_", "-").partition("-")[0]
