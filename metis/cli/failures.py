"""Text that could not be translated: each is reported at once, and the command fails at its end."""

from typing import TYPE_CHECKING

from metis.base.errors import MetisError
from metis.base.progress import tell

if TYPE_CHECKING:
    from metis.line_tasks import Failure

_QUOTED_CHARACTERS = 60


class Failures:
    def __init__(self, name: str) -> None:
        self._name = name
        self._unit = "lines"
        self._count = 0

    def report(self, failure: "Failure") -> None:
        self._count += 1
        message = f"copied, because translating it failed ({failure.cause})"
        if failure.place:  # a document's line may hold much else
            self._unit = "sentences"
            text = " ".join(failure.text.split())
            more = "..." if len(text) > _QUOTED_CHARACTERS else ""
            tell(f"{failure.place}: {message}: {text[:_QUOTED_CHARACTERS] + more!r}")
        else:
            tell(f"{self._name}:{failure.line}: {message}")

    def check(self) -> None:
        """Call it once all is written."""
        if self._count:
            raise MetisError(
                f"{self._count:,} of the {self._unit} could not be translated; the rest were"
            )
