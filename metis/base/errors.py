"""The errors that a user can act on."""

import errno
from collections.abc import Iterable
from operator import ne


class MetisError(Exception):
    """Says what went wrong, where, and what to do. The command line prints it as it is."""


class UnfinishedError(MetisError):
    """The means failed, not the input, so the same work can be tried again."""


class DamagedModelError(MetisError):
    """A built model cannot be read."""

    @classmethod
    def at(cls, path: object, cause: object) -> "DamagedModelError":
        return cls(
            f"the model {path} is damaged ({cause}); "
            "build it again with `metis build --pair PAIR` or `metis lm build`"
        )


def is_disk_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT)


def cause_of(error: OSError) -> str:
    """The end of a message about a file."""
    if is_disk_full(error):
        return "the disk is full; free some space and run this again"
    if isinstance(error, IsADirectoryError):
        return "it is a folder, not a file"
    return (error.strerror or str(error)).lower()


def failed_to(action: str, error: OSError) -> MetisError:
    """Such as "cannot write out.txt: ...". A full disk is no fault of this one file."""
    kind = UnfinishedError if is_disk_full(error) else MetisError
    return kind(f"cannot {action}: {cause_of(error)}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: '; did you mean NOUN?', or nothing."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=3)
    # One wrong letter is the likeliest slip, but difflib rates a missing one as closer.
    close.sort(key=lambda name: len(name) != len(word) or sum(map(ne, name, word.lower())) > 1)
    return f"; did you mean {by_lower[close[0]]}?" if close else ""
