"""Training a sequence model with CRFsuite."""

import errno
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pycrfsuite


def train_crf(
    examples: Iterable[tuple[Any, Sequence[str]]],
    model: Path,
    algorithm: str,
    settings: Mapping[str, float],
    after_pass: Callable[[], None],
) -> None:
    """`examples` are sentences' features and labels."""

    class Trainer(pycrfsuite.Trainer):  # type: ignore[misc]
        def message(self, message: str) -> None:
            if message.startswith("***** Iteration"):
                after_pass()

    trainer = Trainer(algorithm, dict(settings))
    for features, labels in examples:
        trainer.append(features, labels)
    trainer.train(str(model))
    # CRFsuite ignores failed writes. Its header holds the length that the file should have.
    written = model.read_bytes() if model.exists() else b""
    if not written or int.from_bytes(written[4:8], "little") != len(written):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(model))
