"""What a format is given: the languages, and a way to translate segments."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from metis.documents.flattening import STAND_IN, Flattened, flatten
from metis.documents.inline import Segment
from metis.documents.origins import Origin
from metis.documents.projection import project
from metis.line_tasks import Failure

if TYPE_CHECKING:
    from metis.alignment import Translation
    from metis.salvage import Copied

WORTH_TRANSLATING = re.compile(r"[^\W\d_]|\d[.,]\d")  # a letter, or a number's separator


@dataclass(frozen=True)
class Job:
    name: str  # of the document, for messages
    source_language: str
    target_language: str
    translate_lines: Callable[[Iterable[str]], Iterator[str]]
    align: Callable[[Iterable[str]], Iterator[tuple["Translation", list["Copied"]]]]
    warn: Callable[[str], None]
    on_failure: Callable[[Failure], None]
    lines_before: int = 0  # where the text is embedded in a document of another format

    def translate(self, segments: Sequence[Segment], origins: Sequence[Origin]) -> list[Segment]:
        """A segment in which nothing changes comes back as the same object."""
        flats = list(map(flatten, segments))
        numbers: dict[str, list[int]] = {}
        for number, flat in enumerate(flats):
            if WORTH_TRANSLATING.search(flat.text):
                numbers.setdefault(flat.text, []).append(number)
        results = list(segments)
        for translation, copied in self.align(numbers):
            for number in numbers[translation.source]:
                flat = flats[number]
                failed: Sequence[tuple[int, int, str]] = copied
                try:
                    if translation.text != translation.source:
                        results[number] = project(flat, translation)
                except (MemoryError, RecursionError):  # which have messages of their own
                    raise
                except Exception as error:
                    start = len(flat.text) - len(flat.text.lstrip())
                    failed = [(start, len(flat.text), f"{type(error).__name__}: {error}")]
                for start, end, cause in failed:
                    self._report(flat, origins[number], start, end, cause)
        return results

    def _report(self, flat: Flattened, origin: Origin, start: int, end: int, cause: str) -> None:
        origin = origin.within(flat, start)
        origin = origin._replace(number=origin.number + self.lines_before)
        text = STAND_IN.sub("{}", flat.text[start:end])
        self.on_failure(Failure(origin.number, text, cause, origin.in_document(self.name)))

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
