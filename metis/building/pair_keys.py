"""Finds the slips in a pair's folder that would otherwise pass in silence."""

from collections.abc import Iterator

from metis.base.errors import suggestion
from metis.base.pairs import SETTINGS_FILE, Pair


def warnings_about(pair: Pair) -> Iterator[str]:
    """Call it once the pair is open for translating, when every setting in use has been read."""
    known = {".".join(key.split(".")[:2]) for key in pair.keys_read}
    for table, value in pair.settings.items():
        inner = isinstance(value, dict) and table not in ("tagger", "traits")
        keys = [f"{table}.{name}" for name in value] if inner else [table]
        for key in keys:
            if key not in known and key != "description" and not (inner and table in known):
                yield f'{SETTINGS_FILE}: nothing reads "{key}"{suggestion(key, known)}'
    for folder, used in (("lexicon", pair.lexicon_files()), ("rules", pair.rule_files())):
        for path in pair.files(f"{folder}/*"):
            if path not in used:
                ending = ".tsv" if folder == "lexicon" else ".rules"
                yield f"{folder}/{path.name} is not read, since its name does not end in {ending}"
