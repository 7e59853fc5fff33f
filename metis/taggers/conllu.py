"""The `conllu` kind: a command of the user's, such as UDPipe or a script around Stanza."""

import os
import shlex
import threading
import time
from pathlib import Path
from typing import Any

from metis.analysis.readings import Tagger, Word
from metis.base import store
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair
from metis.base.progress import tell
from metis.segmentation.sentences import Sentence
from metis.taggers.aligning import aligned_words, plain_line
from metis.taggers.command import Command, NoAnswerError
from metis.taggers.own_files import copy_into
from metis.taggers.trust import command_files, command_of, require_trust

VERSION = 1

_TIMEOUT = 30
_LONGEST_TIMEOUT = 3600
_PROBE = "Metis 1 ."
_PROBE_SLACK = 2.0


def declare(what: str, folder: Path) -> dict[str, Any]:
    """Files that are named from the current folder are copied, since it runs in the pair's."""
    try:
        words = shlex.split(what)
    except ValueError as error:
        raise MetisError(f"cannot read the command {what}: {str(error).lower()}") from error
    command = [
        copy_into(folder, word) if not os.path.isabs(word) and os.path.isfile(word) else word  # noqa: PTH113, PTH117
        for word in words
    ]
    return {"command": command, "timeout": _TIMEOUT}


def resources(pair: Pair) -> list[str]:
    return []


def input_files(pair: Pair) -> list[Path]:
    return command_files(pair)


def build(pair: Pair, folder: Path, jobs: int, offline: bool) -> dict[str, Any]:
    """Finds out whether the command answers each line, or only when its input ends."""
    require_trust(pair)
    started = time.monotonic()
    _start(pair).ask(_PROBE, _timeout(pair), last=True)
    wait = 2 * (time.monotonic() - started) + _PROBE_SLACK
    command = _start(pair)
    try:
        for _ in range(2):
            command.ask(_PROBE, wait)
    except MetisError as error:
        cause = "waits for its input to end" if isinstance(error, NoAnswerError) else "ends early"
        tell(f"The tagger {cause}, so it will be started for each sentence, which is slow.")
        return {"stays_open": False}
    return {"stays_open": True}


def open_tagger(pair: Pair, folder: Path) -> Tagger:
    require_trust(pair)
    return _CommandTagger(pair, store.open_model(folder)["about"]["stays_open"])


class _CommandTagger:
    def __init__(self, pair: Pair, stays_open: bool) -> None:
        self._pair = pair
        self._stays_open = stays_open
        self._timeout = _timeout(pair)
        self._command: Command | None = None
        self._in_use = threading.Lock()

    def tag(self, sentence: Sentence) -> list[Word]:
        with self._in_use:
            command, self._command = self._command, None
            if command is None or command.owner != os.getpid():
                command = _start(self._pair)
            tagged = command.ask(plain_line(sentence), self._timeout, last=not self._stays_open)
            self._command = command if self._stays_open else None
        return aligned_words(sentence, tagged)


def _start(pair: Pair) -> Command:
    return Command(command_of(pair), pair.folders[0])


def _timeout(pair: Pair) -> float:
    seconds = pair.setting("tagger", dict).get("timeout", _TIMEOUT)
    if not isinstance(seconds, int | float) or not 0 < seconds <= _LONGEST_TIMEOUT:
        raise MetisError(
            f"{pair.files(SETTINGS_FILE)[0]}: tagger.timeout must be a number of seconds, "
            f"up to {_LONGEST_TIMEOUT}"
        )
    return seconds
