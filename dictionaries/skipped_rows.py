"""Counts what an importer could not use, and keeps the first few cases to show."""

_MOST_SHOWN = 10


class SkippedRows:
    def __init__(self) -> None:
        self._skipped = self._kept = 0
        self._cases: list[str] = []

    def add(self, place: str, cause: str, *, kept: bool = False) -> None:
        self._kept += kept
        self._skipped += not kept
        if len(self._cases) < _MOST_SHOWN:
            case = f"  {place}: {cause}" + (" (kept without it)" if kept else "")
            self._cases.append("".join(x if x.isprintable() else "\ufffd" for x in case))

    def report(self) -> list[str]:
        """Lines for the user; none if all was read."""
        counts = {"skipped": self._skipped, "read in part": self._kept}
        heading = ", ".join(f"{n:,} row{'s' * (n > 1)} {what}" for what, n in counts.items() if n)
        more = self._skipped + self._kept - len(self._cases)
        return [heading, *self._cases, *[f"  and {more:,} more"] * (more > 0)] if heading else []
