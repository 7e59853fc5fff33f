"""Lines in tasks for the workers. A defect that one line meets does not cost the other lines."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from metis.base.errors import MetisError
from metis.base.workers import Workers

Result = TypeVar("Result")

# Small tasks at first spread a short text over the workers; large ones are done faster.
_FIRST_TASK_CHARACTERS = 4000
_MOST_TASK_CHARACTERS = 16_000
_TASK_GROWTH = 1.2


class Failure(NamedTuple):
    """A line, or a document's sentence, that could not be translated."""

    line: int  # from 1, among those that were given; in DOCX and ODT, the paragraph
    text: str
    cause: str
    place: str = ""  # in a document: its name, and that line or paragraph


def refuse(failure: Failure) -> None:
    place = failure.place or f"line {failure.line}"
    raise MetisError(f"{place} could not be translated ({failure.cause})")


def in_parallel(
    function: Callable[[list[str]], list[Result]],
    batches: Iterable[Iterable[str]],
    jobs: int | None,
    stand_in: Callable[[Failure], Result] | None = None,
) -> Iterator[list[Result]]:
    """Each task's results, in order. `stand_in` gives that of a line on which `function` fails;
    without it, such a line ends the work."""
    done = 0
    with Workers(partial(_attempt, function), jobs, portable=True) as workers:
        for batch in batches:
            for attempts in workers.map(_tasks(batch)):
                results = []
                for line, result in enumerate(attempts, done + 1):
                    if not isinstance(result, Failure):
                        results.append(result)
                    elif stand_in:
                        results.append(stand_in(result._replace(line=line)))
                    else:
                        refuse(result._replace(line=line))
                done += len(attempts)
                yield results


def each_in_parallel(
    function: Callable[[str], Result], lines: Iterable[str], jobs: int | None
) -> Iterator[Result]:
    for results in in_parallel(lambda task: list(map(function, task)), [lines], jobs):
        yield from results


def _attempt(
    function: Callable[[list[str]], list[Result]], lines: list[str]
) -> list[Result | Failure]:
    try:
        return list(function(lines))
    except (MetisError, MemoryError, OSError):  # not the line's fault, so the rest would fail too
        raise
    except Exception as error:
        if len(lines) == 1:
            return [Failure(0, lines[0], f"{type(error).__name__}: {error}")]
    return [result for line in lines for result in _attempt(function, [line])]


def _tasks(lines: Iterable[str]) -> Iterator[list[str]]:
    task: list[str] = []
    size, wanted = 0, float(_FIRST_TASK_CHARACTERS)
    for line in lines:
        task.append(line)
        size += len(line) + 1
        if size >= wanted:
            yield task
            task, size, wanted = [], 0, min(wanted * _TASK_GROWTH, _MOST_TASK_CHARACTERS)
    if task:
        yield task
