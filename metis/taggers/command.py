"""A tagger's process: sentences go in as lines, and come back as CoNLL-U."""

import os
import select
import signal
import subprocess
import time
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from metis.analysis.readings import Reading
from metis.base.errors import MetisError
from metis.taggers.aligning import Tagged, letter_count, universal_reading

_COLUMNS = 10
_MOST_BYTES = 1 << 22  # of the answer for one sentence
_KEPT_ERROR_BYTES = 600
_EXIT_WAIT = 1.0


class NoAnswerError(MetisError):
    """The command is alive, but silent."""


class Command:
    def __init__(self, arguments: Sequence[str], folder: Path) -> None:
        self._name = f"the tagger `{' '.join(arguments)}`"
        self._unread = self._errors = b""
        try:
            self._process = subprocess.Popen(
                arguments,
                cwd=folder,
                env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                bufsize=0,
                start_new_session=True,  # so that its children can be ended with it
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise MetisError(f"cannot run {self._name}: {str(cause).lower()}") from error
        self.owner = os.getpid()
        self.close = weakref.finalize(self, _end, self._process, self.owner)

    def ask(self, line: str, seconds: float, *, last: bool = False) -> list[Tagged]:
        """With `last`, its input is closed, which some commands wait for. Any fault ends it."""
        try:
            return self._ask(line, seconds, last)
        except BaseException:
            self.close()
            raise

    def _ask(self, line: str, seconds: float, last: bool) -> list[Tagged]:
        process = self._process
        assert process.stdin and process.stdout and process.stderr
        os.set_blocking(process.stdin.fileno(), False)
        unsent = f"{line}\n\n".encode(errors="replace")
        outputs = [process.stdout, process.stderr]
        answer = _Answer(self._name, line)
        deadline, received = time.monotonic() + seconds, 0
        while True:
            if (left := deadline - time.monotonic()) <= 0:
                raise NoAnswerError(
                    f"{self._name} gave no answer in {seconds:g} seconds; "
                    f"if it is only slow, raise tagger.timeout in pair.toml{self._last_words()}"
                )
            readable, writable, _ = select.select(outputs, [process.stdin] * bool(unsent), [], left)
            if writable:
                try:
                    unsent = unsent[process.stdin.write(unsent) or 0 :]
                except BrokenPipeError:
                    unsent = b""
                if last and not unsent:
                    process.stdin.close()
            if process.stderr in readable:
                if not (data := process.stderr.read(1 << 16)):
                    outputs.remove(process.stderr)
                self._errors = (self._errors + data)[-_KEPT_ERROR_BYTES:]
            if process.stdout in readable:
                data = process.stdout.read(1 << 16)
                if (received := received + len(data)) > _MOST_BYTES:
                    raise MetisError(f"{self._name} wrote over 4 MB for one sentence")
                *rows, self._unread = (self._unread + (data or b"\n\n")).split(b"\n")
                if any([answer.add(row.decode(errors="replace")) for row in rows]):  # noqa: C419
                    return answer.tagged
                if not data:
                    raise self._death()

    def _death(self) -> MetisError:
        process = self._process
        with suppress(subprocess.TimeoutExpired):
            process.wait(_EXIT_WAIT)
        if process.stderr and select.select([process.stderr], [], [], 0)[0]:
            self._errors = (self._errors + process.stderr.read(1 << 16))[-_KEPT_ERROR_BYTES:]
        code = process.returncode or 0
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return MetisError(f"{self._name} {how} before it had tagged the text{self._last_words()}")

    def _last_words(self) -> str:
        lines = self._errors.decode(errors="replace").strip().splitlines()
        return f"; it said: {lines[-1].strip()}" if lines else ""


class _Answer:
    """The command may cut a line into several sentences, so letters tell when it is through."""

    def __init__(self, name: str, line: str) -> None:
        self.tagged: list[Tagged] = []
        self._name = name
        self._line = line
        self._letters_left = letter_count(line)
        self._parts: list[Reading] = []
        self._parts_left = 0

    def add(self, row: str) -> bool:
        """Whether the answer is now complete."""
        if not row.strip():
            if self._letters_left < 0:
                raise MetisError(f'{self._name} answered with other words than "{self._line[:60]}"')
            return self._letters_left == 0
        if row.startswith("#"):
            return False
        cells = row.rstrip("\r").split("\t")
        first, _, last = cells[0].partition("-")
        if len(cells) != _COLUMNS or not (first + last).replace(".", "").isdecimal():
            raise MetisError(f'{self._name} wrote a line that is not CoNLL-U: "{row[:80]}"')
        if "." in cells[0]:  # an empty node
            return False
        if last or not self._parts_left:
            self._parts, self._parts_left = [], int(last) - int(first or 0) + 1 if last else 1
            self.tagged.append(Tagged(cells[1], self._parts))
            self._letters_left -= letter_count(cells[1])
        if not last:
            self._parts.append(universal_reading(cells[1], cells[2], cells[3], cells[5]))
            self._parts_left -= 1
        return False


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:  # a forked worker leaves its parent's process alone
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
        pipe.close()
