"""Language pairs: folders of data. A user's folder with a shipped pair's name adds to that pair."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from metis.base import home
from metis.base.errors import MetisError, suggestion
from metis.base.pair_shapes import misshapen
from metis.base.textfiles import composed, read_lines

SETTINGS_FILE = "pair.toml"
FORMAT_VERSION = 1

TRAITS = {
    "adjectives_after": True,
    "dropped_subjects": True,
    "verb_final": False,
    "postpositions": False,
}
"""Each trait, and whether its rules are offered to the search when the pair does not say."""

_LENT_SETTINGS = ("tagger", "spelling")
_LENT_FILES = ("forms.tsv", "tags.tsv")
_NAME = re.compile(r"\w[\w.-]*")


def shipped_folder() -> Path:
    package = find_spec("dictionaries")
    assert package and package.origin
    return Path(package.origin).parent


@dataclass(frozen=True)
class Pair:
    name: str
    folders: tuple[Path, ...]  # the user's first
    settings: dict[str, Any]
    keys_read: set[str] = field(default_factory=set, compare=False)
    lender: "Pair | None" = None
    """The pair whose analysis of the source language this one shares."""

    @property
    def source(self) -> str:
        return str(self.setting("source", str))

    @property
    def target(self) -> str:
        return str(self.setting("target", str))

    def setting(self, key: str, kind: type[Any], default: Any = None) -> Any:
        """`key` may be dotted. Without a default, the setting is required."""
        self.keys_read.add(key)
        value: Any = self.settings
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        if value is None and default is not None:
            return default
        if kind is float and type(value) is int:
            return float(value)
        if not isinstance(value, kind):
            wanted = {str: "text", list: "a list", dict: "a table", bool: "true or false"}
            raise MetisError(
                f"{self.files(SETTINGS_FILE)[0]}: {key} must be {wanted.get(kind, 'a number')}"
            )
        return value

    def files(self, pattern: str) -> list[Path]:
        """In order of precedence. Hidden files, such as editors' locks, are passed over."""
        lent = self.lender.folders if self.lender and pattern in _LENT_FILES else ()
        return [
            path
            for folder in (*self.folders, *lent)
            for path in sorted(folder.glob(pattern))
            if path.is_file() and not path.name.startswith((".", "~$"))
        ]

    def shared_file(self, name: str) -> Path:
        folder = shipped_folder() / "shared"
        known = [path.name for path in folder.iterdir()]
        if name not in known:
            raise MetisError(
                f'{self.name}: there is no shared file "{name}"{suggestion(name, known)}'
            )
        return folder / name

    def own_path(self, name: str) -> Path:
        """A file or folder that pair.toml names, relative to the pair's folder."""
        for folder in self.folders:
            if (path := folder / name).exists():
                return path
        raise MetisError(f"{self.files(SETTINGS_FILE)[0]} names {name}, which is missing")

    def traits(self) -> list[str]:
        """Those whose shared rules apply. A pair without a `traits` table has none."""
        if "traits" not in self.settings:
            return []
        for name in self.setting("traits", dict).keys() - TRAITS.keys():
            raise MetisError(
                f'{self.files(SETTINGS_FILE)[0]}: unknown trait "{name}"{suggestion(name, TRAITS)}'
            )
        return [
            name for name, usual in TRAITS.items() if self.setting(f"traits.{name}", bool, usual)
        ]

    def lexicon_files(self) -> list[Path]:
        return self.files("lexicon/*.[tT][sS][vV]")

    def rule_files(self) -> list[Path]:
        # Traits come last, so that a subject can be put before all that other rules reorder.
        traits = [trait.replace("_", "-") for trait in self.traits()]
        shared = self.setting("shared_rules", list, []) + traits
        return self.files("rules/*.rules") + [self.shared_file(f"{name}.rules") for name in shared]


def pair_names() -> list[str]:
    parents = (shipped_folder(), home.user_pairs())
    return sorted(
        {path.parent.name for parent in parents for path in parent.glob(f"*/{SETTINGS_FILE}")}
    )


def open_pair(name: str, *, may_borrow: bool = True) -> Pair:
    """By name, or by the path of its folder."""
    folders: list[Path] = []
    if _NAME.fullmatch(name):
        name = name if name in pair_names() else name.lower().replace("_", "-")
        folders = [parent / name for parent in (home.user_pairs(), shipped_folder())]
    if not any((folder / SETTINGS_FILE).is_file() for folder in folders):
        folder = Path(name).expanduser().resolve()
        if not (folder / SETTINGS_FILE).is_file():
            known = pair_names()
            hint = suggestion(name, known) or f"; the pairs are {', '.join(known)}"
            raise MetisError(f'unknown pair "{name}"{hint}')
        name, folders = folder.name, [folder]
    settings: dict[str, Any] = {}
    for folder in reversed(folders):
        if (folder / SETTINGS_FILE).is_file():
            settings = _merged(settings, _read_settings(folder / SETTINGS_FILE))
    pair = Pair(name, tuple(folder for folder in folders if folder.is_dir()), settings)
    pair.setting("format", int, FORMAT_VERSION)
    if not (lender_name := pair.setting("analysis_from", str, "")):
        return pair
    if not may_borrow:
        raise MetisError(f"{name} borrows its analysis, so analysis_from cannot name it")
    lender = open_pair(lender_name, may_borrow=False)
    lent = {key: lender.settings[key] for key in _LENT_SETTINGS if key in lender.settings}
    return replace(pair, settings=_merged(lent, settings), lender=lender)


def _read_settings(path: Path) -> dict[str, Any]:
    settings = read_toml(path, composed)
    if isinstance(version := settings.get("format"), int) and version > FORMAT_VERSION:
        raise MetisError(
            f"the pair {path.parent.name} was written for a newer Metis; upgrade to use it"
        )
    for problem in misshapen(settings):
        raise MetisError(f"{path}: {problem}")
    return settings


def read_toml(path: Path, clean: Callable[[str], str] = str) -> dict[str, Any]:
    try:
        return tomllib.loads(clean("\n".join(read_lines(path))))
    except (ValueError, RecursionError) as error:
        raise MetisError(f"{path}: {error}") from error


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = base | changes
    for key in base.keys() & changes.keys():
        if isinstance(base[key], dict) and isinstance(changes[key], dict):
            merged[key] = _merged(base[key], changes[key])
    return merged
