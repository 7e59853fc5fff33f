"""The packages that Metis takes data from, as recipes.toml declares them."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from metis.base.errors import MetisError, suggestion


class Recipe(NamedTuple):
    package: str
    kind: Literal["pypi", "debian"]
    version: str
    size: int  # bytes
    licence: str
    credit: str
    purpose: str
    sha256: str = ""  # none for Debian, whose versions move and whose signatures apt checks

    @property
    def pin(self) -> str:
        """Names the data for a model's fingerprint, without needing the download."""
        return f"{self.kind}:{self.package}=={self.version}" + (
            f"#{self.sha256}" if self.sha256 else ""
        )


@cache
def all_recipes() -> dict[str, Recipe]:
    declared = tomllib.loads(Path(__file__).with_name("recipes.toml").read_text(encoding="utf-8"))
    return {name: Recipe(package=name, **fields) for name, fields in declared.items()}


def recipe(name: str) -> Recipe:
    known = all_recipes()
    if name not in known:
        hint = suggestion(name, known) or "; `metis sources` lists them"
        raise MetisError(f'unknown resource "{name}"{hint}')
    return known[name]
