"""A build on a cluster, whose workers read and write the files of this machine's METIS_HOME."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from metis.base import home
from metis.base.cluster import use_cluster


@contextmanager
def building_on(address: str) -> Iterator[None]:
    # A new file tells a shared folder from another one that has the same path.
    sign = home.user_models() / f".cluster-{os.urandom(8).hex()}"
    sign.parent.mkdir(parents=True, exist_ok=True)
    sign.touch()
    try:
        with use_cluster(address, partial(_missing_storage, sign)):
            yield
    finally:
        sign.unlink(missing_ok=True)


def _missing_storage(sign: Path) -> str | None:
    if not os.access(sign, os.F_OK):
        return f"does not share the folder {sign.parents[1]}; mount it there at the same path"
    return None if os.access(sign.parent, os.W_OK) else f"may not write to {sign.parent}"
