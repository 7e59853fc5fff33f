"""The tagger commands that this user has agreed to run. A pair's folder cannot grant that."""

import hashlib
import json
import shlex
from pathlib import Path

from metis.base import home, store
from metis.base.errors import MetisError
from metis.base.pairs import SETTINGS_FILE, Pair


def command_of(pair: Pair) -> list[str]:
    command: list[str] = pair.setting("tagger.command", list)
    if not command or not all(isinstance(argument, str) for argument in command):
        raise MetisError(
            f'{pair.files(SETTINGS_FILE)[0]}: tagger.command must be like ["udpipe", "--tag"]'
        )
    return command


def command_files(pair: Pair) -> list[Path]:
    """Those in the pair's folder that the command names."""
    folder = pair.folders[0]
    own = {str(path.relative_to(folder)): path for path in folder.rglob("*") if path.is_file()}
    return [own[name] for word in command_of(pair) if (name := word.removeprefix("./")) in own]


def shown_command(pair: Pair) -> str:
    """With control characters spelled out, since they could hide a part of it."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shlex.join(command_of(pair)))


def trust(pair: Pair) -> None:
    record = _record(pair)
    record.parent.mkdir(parents=True, exist_ok=True)
    record.write_text(f"{pair.folders[0]}\n{shown_command(pair)}\n", encoding="utf-8")


def require_trust(pair: Pair) -> None:
    if not _record(pair).is_file():
        raise MetisError(
            f"{pair.name} tags text by running `{shown_command(pair)}`, which you have not allowed "
            f"as it now stands. If you trust it, run `metis pair trust "
            f"{shlex.quote(str(pair.folders[0]))}`"
        )


def _record(pair: Pair) -> Path:
    """Another place, command or script needs a new say."""
    hashes = [store.file_hash(path) for path in command_files(pair)]
    subject = json.dumps([str(pair.folders[0].resolve()), command_of(pair), hashes])
    return home.home() / "trusted" / hashlib.sha256(subject.encode()).hexdigest()
