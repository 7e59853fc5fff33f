"""Finds the slips in a pair's folder that would otherwise pass in silence."""

from collections.abc import Collection, Iterator

from metis.base.errors import suggestion
from metis.base.pairs import SETTINGS_FILE, Pair, read_toml, shipped_folder


def warnings_about(pair: Pair, features: Collection[str]) -> Iterator[str]:
    """Call it once the pair is open for translating, when every setting in use has been read."""
    known = {".".join(key.split(".")[:2]) for key in pair.keys_read}
    for table, value in pair.settings.items():
        inner = isinstance(value, dict) and table not in ("tagger", "traits")
        keys = [f"{table}.{name}" for name in value] if inner else [table]
        for key in keys:
            if key not in known and key != "description" and not (inner and table in known):
                yield f'{SETTINGS_FILE}: nothing reads "{key}"{suggestion(key, known)}'
    for path in pair.files("weights.toml"):
        for name in read_toml(path) if shipped_folder() not in path.parents else ():
            if name not in features:
                yield f'{path.name}: there is no feature "{name}"{suggestion(name, features)}'
    for folder, used in (("lexicon", pair.lexicon_files()), ("rules", pair.rule_files())):
        for path in pair.files(f"{folder}/*"):
            if path not in used:
                ending = ".tsv" if folder == "lexicon" else ".rules"
                yield f"{folder}/{path.name} is not read, since its name does not end in {ending}"
