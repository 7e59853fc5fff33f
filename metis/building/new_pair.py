"""Writes the folder of a new pair, or of a user's additions to a shipped one."""

import json
import re
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dictionaries.importers.detection import detect_format
from dictionaries.importers.languages import language_code
from dictionaries.local_files import dictionary_files
from metis.analysis.morphology import table_rows
from metis.base import home
from metis.base.errors import MetisError
from metis.base.pairs import (
    FORMAT_VERSION,
    SETTINGS_FILE,
    TRAITS,
    open_pair,
    read_toml,
    shipped_folder,
)
from metis.building.pair_models import ensure_models
from metis.taggers import lttoolbox
from metis.taggers.kinds import kind_named, kind_names
from metis.taggers.trust import trust

_NAME = re.compile(r"([a-z]{2,3})-([a-z]{2,3})(?:-[a-z0-9-]{1,40})?")
_SHARED_RULES = ("function-words", "general-order", "chunks", "english-forms")
_TARGET = "en"
_SMALL_WORDS = "small-words"
_LEXICON = """\
# Your own entries, which rank above the dictionaries. `metis pair check PAIR TEXT` drafts rows.
# For example: casa<TAB>NOUN<TAB>house:60 | home:40
source\tpos\ttranslations\tclasses
"""
_RULES = "# Your own rules. One with the name of a shared or shipped rule replaces it.\n"


def create_pair(
    name: str,
    tagger: str,
    dictionaries: Sequence[Path],
    traits: Mapping[str, bool],
    *,
    pivots: Sequence[tuple[Path, Path]] = (),
    folder: Path | None = None,
    offline: bool = False,
) -> Path:
    """Also builds the pair. If that fails, no folder is left."""
    if not (languages := _NAME.fullmatch(name)):
        raise MetisError(f'"{name}" is no name for a pair; use language codes, as in it-en')
    source, target = languages.groups()
    if target != _TARGET:
        raise MetisError(f"a new pair must translate into English, as {source}-{_TARGET} does")
    if folder is None and (shipped_folder() / name / SETTINGS_FILE).exists():
        raise MetisError(
            f"{name} comes with Metis; add to it with `metis pair extend {name}`, "
            f"or choose a name such as {name}-mine"
        )
    kind, colon, what = tagger.partition(":")
    if not colon or not what.strip():
        raise MetisError(f"give the tagger as KIND:WHAT; the kinds are {', '.join(kind_names())}")

    def fill(draft: Path) -> None:
        declare = getattr(kind_named(kind), "declare", None)
        if declare is None and (model := _shipped_with_tagger(kind, what)):
            _start_from(model, draft, traits)
            sources = _sources_text(source, {}, dictionaries, pivots, draft)
            (draft / "sources.toml").write_text(sources, encoding="utf-8")
            return
        declare = declare or (lambda what, _: {"model": what})
        settings = {"kind": kind, **declare(what, draft)}
        sources = _sources_text(source, settings, dictionaries, pivots, draft)
        (draft / "sources.toml").write_text(sources, encoding="utf-8")
        text = _pair_text(source, settings, traits)
        (draft / SETTINGS_FILE).write_text(text, encoding="utf-8")
        if kind == "lttoolbox" and (found := lttoolbox.contractions(open_pair(str(draft)))):
            text += "\n" + _table("spelling.contractions", {_value(k): v for k, v in found.items()})
            (draft / SETTINGS_FILE).write_text(text, encoding="utf-8")

    made = _make_folder(folder or home.user_pairs() / name, fill)
    try:
        pair = open_pair(str(made))
        if kind == "conllu":
            trust(pair)  # the user has just typed the command
        ensure_models(pair, offline=offline)
    except BaseException:
        shutil.rmtree(made)
        raise
    return made


def create_extension(name: str) -> Path:
    pair = open_pair(name)
    if shipped_folder() / pair.name not in pair.folders:
        raise MetisError(f"{pair.name} is your own pair; edit its files in {pair.folders[0]}")
    return _make_folder(home.user_pairs() / pair.name, lambda draft: None)


def _shipped_with_tagger(kind: str, what: str) -> Path | None:
    """The folder of a shipped pair with this tagger, named by its model or its language."""
    for path in sorted(shipped_folder().glob(f"*/{SETTINGS_FILE}")):
        settings = read_toml(path)
        tagger = settings["tagger"]
        if tagger["kind"] == kind and what in (tagger.get("model"), settings["source"]):
            return path.parent
    return None


def _start_from(shipped: Path, draft: Path, traits: Mapping[str, bool]) -> None:
    """Such a tagger needs its language's tables of tags and small words, and the rules for them."""
    if traits:
        raise MetisError(f"this tagger brings the word order of {shipped.name}; give no traits")
    for pattern in ("*.tsv", SETTINGS_FILE, "weights.toml", "rules/*.rules", "lexicon/closed*"):
        for path in shipped.glob(pattern):
            shutil.copyfile(path, draft / path.relative_to(shipped))


def _make_folder(folder: Path, fill: Callable[[Path], None]) -> Path:
    folder = folder.expanduser().absolute()
    taken = MetisError(f"{folder} already exists; remove it, or choose another name")
    if folder.exists() or folder.is_symlink():
        raise taken
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".") as scratch:
        draft = Path(scratch) / "pair"
        for file, text in (("lexicon/words.tsv", _LEXICON), ("rules/own.rules", _RULES)):
            (draft / file).parent.mkdir(parents=True)
            (draft / file).write_text(text, encoding="utf-8")
        fill(draft)
        try:
            folder.mkdir()  # claims the name, in case another process wants it too
        except FileExistsError:
            raise taken from None
        draft.rename(folder)
    return folder


def _pair_text(source: str, tagger: Mapping[str, Any], traits: Mapping[str, bool]) -> str:
    language, decimal_mark = _language_facts(source)
    top = {
        "format": FORMAT_VERSION,
        "description": f"{language} to English",
        "source": source,
        "target": _TARGET,
        "shared_rules": _SHARED_RULES,
        "guess_classes": True,
    }
    unset = "".join(f"# {name} = true\n" for name in TRAITS if name not in traits)
    return "\n".join(
        (
            "# docs/pairs.md explains each key.\n" + _table("", top),
            _table("tagger", tagger),
            _table("traits", traits) + unset,
            _table("spelling", {"decimal_mark": decimal_mark, "abbreviations": []}),
            _table("derivation", {"lookalikes": True}),
        )
    )


def _language_facts(code: str) -> tuple[str, str]:
    """Its English name, and its decimal mark."""
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    try:
        locale = Locale.parse(code)
    except (UnknownLocaleError, ValueError):
        return code, "."
    return locale.get_language_name(_TARGET) or code, get_decimal_symbol(locale)


def _sources_text(
    source: str,
    tagger: Mapping[str, Any],
    dictionaries: Sequence[Path],
    pivots: Sequence[tuple[Path, Path]],
    folder: Path,
) -> str:
    top: dict[str, Any] = {"languages": [source, _TARGET]}
    if "analysers" in tagger:  # it knows the parts of speech that the dictionaries leave out
        top["analyser"] = tagger["analysers"][0]
    tables = ["# docs/dictionaries.md explains each key.\n" + _table("", top)]

    def add(path: Path, **fields: float) -> str:
        name = re.sub(r"[^A-Za-z0-9]+", "-", f"{len(tables)} {path.stem}").strip("-")
        tables.append(_table(f"sources.{name}", _copied_dictionary(path, folder, name) | fields))
        return name

    for path in dictionaries:
        add(path, weight=1.0)
    for steps in pivots:
        fields = {"pivots": [[add(path)] for path in steps], "loose": True, "weight": 1.0}
        tables.append(_table(f"sources.{len(tables)}-pivot", fields))
    if small_words := _small_words(source):
        file = f"dictionaries/{_SMALL_WORDS}-{source}.tsv"
        (folder / file).parent.mkdir(exist_ok=True)
        if not (folder / file).exists():  # or else the user has brought another pair's copy
            (folder / file).write_text(small_words, encoding="utf-8")
            own = {"file": file, "format": "wordlist", "weight": 3.0}
            tables.append(_table(f"sources.{_SMALL_WORDS}", own))
    if _language_facts(source)[0] != source:
        tables.append(_table("sources.cldr", {"format": "cldr", "weight": 1.5}))
    return "\n".join(tables)


def _small_words(language: str) -> str:
    """A word list, or nothing for a language that the shared table lacks."""
    table = shipped_folder() / "shared" / f"{_SMALL_WORDS}-{_TARGET}.tsv"
    codes = {language, language_code(language)}
    rows = [row for _, (own, *row) in table_rows(table, 4) if codes.intersection(own.split())]
    header = ["source", "pos", "translations"]
    return "".join("\t".join(row) + "\n" for row in (header, *rows)) if rows else ""


def _copied_dictionary(path: Path, folder: Path, name: str) -> dict[str, Any]:
    """Its keys in sources.toml."""
    kind = detect_format(path)
    own = folder / "dictionaries"
    if any((own / file.name).exists() for file in dictionary_files(path)):
        own /= name
    own.mkdir(exist_ok=True)
    for file in dictionary_files(path):
        shutil.copyfile(file, own / file.name)
    fields = {"file": (own / path.name).relative_to(folder).as_posix(), "format": kind}
    return fields | {"run_together": True} if kind == "dictd" else fields


def _table(name: str, fields: Mapping[str, Any]) -> str:
    heading = f"[{name}]\n" if name else ""
    return heading + "".join(f"{key} = {_value(value)}\n" for key, value in fields.items())


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_value(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
