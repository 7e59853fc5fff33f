"""Progress on standard error: bars in a terminal, plain lines elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PLAIN_STEPS = 4


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def progress(description: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Yields a function that advances the bar. Use one bar at a time."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress, TimeElapsedColumn

        columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
        with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bars:
            task = bars.add_task(escape(description), total=total)
            yield lambda amount: bars.advance(task, amount)
            bars.update(task, total=total or 1, completed=total or 1)
        return

    done = 0.0

    def advance(amount: float) -> None:
        nonlocal done
        before, done = done, done + amount
        if total and int(before * _PLAIN_STEPS / total) < int(done * _PLAIN_STEPS / total):
            tell(f"{description}: {min(done / total, 1):.0%}")

    tell(f"{description} ...")
    yield advance
