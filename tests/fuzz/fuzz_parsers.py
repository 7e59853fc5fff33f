"""Fuzzes one of our parsers with atheris (docs/dictionaries.md). Only a MetisError may come out.

python tests/fuzz/fuzz_parsers.py TARGET [libFuzzer's options, such as -max_total_time=60]
"""

import io
import random
import re
import sys
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from importlib import import_module
from pathlib import Path

SEEDS = Path(__file__).with_name("seeds")
MODULES = (
    *("metis.analysis.transducer", "metis.rules.grammar", "metis.base.workbooks"),
    *("dictionaries.lexicon", "dictionaries.compile", "dictionaries.importers.detection"),
)

TOKEN = re.compile(rb"[\w\x80-\xff]+|.", re.DOTALL)
ODD_TOKENS = [
    *(b"0", b"-1", b"1e999", b"nan", b"null", b"[]", b"{}", rb"\ud800"),
    *(b"9" * 12, b"9" * 400, b"9" * 5000, b"a" * 600),
    *(letter.encode() for letter in "²٣İ\u0301"),
]


class TinyCorpus:
    def lemma_counts(self, lemma: str) -> dict[str, int]:
        return {"city": {"NN1": 50}, "go": {"VVI": 50}}.get(lemma, {})

    tag_counts = lemma_counts


def transducer(data: bytes, folder: Path) -> None:
    from itertools import islice

    from metis._native import PackedTransducer
    from metis.analysis.transducer import read_transducer

    machine = read_transducer(data, "fuzz.bin")
    packed = PackedTransducer(machine.pack())
    for word in ("", "a", "ab", *(left for left, _ in islice(machine.paths(), 5))):
        packed.apply(word)


def rules(data: bytes, folder: Path) -> None:
    from metis.generation.english.generator import EnglishGenerator
    from metis.rules.grammar import Grammar
    from metis.search.features import FeatureNames

    (folder / "fuzz.rules").write_bytes(data)
    english = EnglishGenerator
    Grammar([folder / "fuzz.rules"], english.vocabulary, english.inflecting_facts, FeatureNames([]))


def lexicon(data: bytes, folder: Path) -> None:
    from dictionaries.lexicon import compile_lexicon

    (folder / "fuzz.tsv").write_bytes(data)
    (folder / "out").unlink(missing_ok=True)
    compile_lexicon([folder / "fuzz.tsv"], folder / "out", {"al": "a el"})


def sources(data: bytes, folder: Path) -> None:
    from dictionaries.sources import read_declaration

    (folder / "sources.toml").write_bytes(data)
    read_declaration(folder / "sources.toml").resources()


def dictionary(data: bytes, folder: Path, name: str = "fuzz") -> None:
    """Any format that is one file, from detection to the written dictionary."""
    from dictionaries.compile import compile_sources

    (folder / name).write_bytes(data)
    (folder / "sources.toml").write_text(f'sources.fuzz = {{ file = "{name}", weight = 1 }}')
    (folder / "out").unlink(missing_ok=True)
    options = {"contractions": {}, "models": TinyCorpus(), "languages": ("it", "en")}
    compile_sources(folder / "sources.toml", folder / "out", offline=True, **options)


def dictd(data: bytes, folder: Path) -> None:
    index, _, articles = data.partition(b"\0")
    (folder / "fuzz.dict").write_bytes(articles)
    dictionary(index, folder, "fuzz.index")


def workbook(data: bytes, folder: Path) -> None:
    """A changed zip file would fail its checksums, so the parts are changed and then packed."""
    from metis.base.spreadsheets import parse_table

    packed = io.BytesIO()
    names = ("_rels/workbook.xml.rels", "workbook.xml", "strings.xml", "sheet.xml")
    with zipfile.ZipFile(packed, "w") as book:
        for name, part in zip(names, data.split(b"\n"), strict=False):
            book.writestr(f"xl/{name}", part)
    parse_table(data if data.startswith(b"PK") else packed.getvalue(), "fuzz.xlsx")


TARGETS: dict[str, Callable[[bytes, Path], None]] = {
    target.__name__: target
    for target in (transducer, rules, lexicon, sources, dictionary, dictd, workbook)
}


def attempt(target: str, data: bytes, folder: Path) -> None:
    from metis.base.errors import MetisError

    with suppress(MetisError), redirect_stderr(io.StringIO()):
        TARGETS[target](data, folder)


def changed_tokens(data: bytes, others: list[bytes], chance: random.Random) -> bytes:
    """Changed bytes mostly fail the first check. Changed words and long repeats reach further."""
    tokens = TOKEN.findall(data) or [b""]
    at, donor = chance.randrange(len(tokens)), chance.randrange(len(others))
    span = slice(at, at + chance.choice((0, 1, 1, 1, 2, 3, 8)))
    tokens[span] = chance.choice(
        [
            [],
            [chance.choice(ODD_TOKENS)],
            others[donor : donor + 1],
            others[donor : donor + chance.randrange(12)],
            tokens[span] * chance.choice((2, 30, 1500)),
        ]
    )
    return b"".join(tokens)


def main() -> None:
    import atheris

    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"name a target: {', '.join(TARGETS)}")
    target, *options = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with atheris.instrument_imports(include=["metis", "dictionaries"]):
            for module in MODULES:
                import_module(module)
            for seed in (SEEDS / target).iterdir():  # loads what is imported lazily
                attempt(target, seed.read_bytes(), folder)
        (folder / "corpus").mkdir()
        corpora = [str(folder / "corpus"), str(SEEDS / target)]
        arguments = [sys.argv[0], "-timeout=10", "-max_len=8192", *options, *corpora]
        known = TOKEN.findall(b"".join(seed.read_bytes() for seed in (SEEDS / target).iterdir()))

        def mutate(data: bytes, most: int, seed: int) -> bytes:
            if seed % 4 == 0:
                return atheris.Mutate(data, most)
            return changed_tokens(data, known, random.Random(seed))[:most]

        atheris.Setup(arguments, lambda data: attempt(target, data, folder), custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
